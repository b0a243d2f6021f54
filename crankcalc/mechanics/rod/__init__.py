"""These modules give the strength of the connecting rod and of the parts fitted to it."""
