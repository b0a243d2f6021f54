"""These modules build the crank train from the `engine` section."""
