"""These modules process the signals that were measured on a shaft line."""
