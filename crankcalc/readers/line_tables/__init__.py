"""These modules read a shaft line from a mass-elastic table or a TORS file."""
