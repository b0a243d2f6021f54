"""These modules turn an entry of `measurements` into a `Measurement`; `read` is the way in."""
