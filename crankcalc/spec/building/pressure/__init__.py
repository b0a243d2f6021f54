"""These modules build the source of each cylinder's pressure."""
