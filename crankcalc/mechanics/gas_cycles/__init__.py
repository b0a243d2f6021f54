"""These modules give the cylinder pressure over a working cycle."""
