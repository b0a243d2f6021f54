"""These modules read measured cylinder pressures and indicator cards."""
