"""These modules build the hull's and the propeller's data from the `ship` section."""
