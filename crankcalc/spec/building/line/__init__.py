"""These modules build the shaft line from the `shaft_line` section."""
