"""A machine in its load cases: the cylinder gas, the bearings and the shaft line."""
