"""These modules solve and assess a shaft line's steady torsional vibration."""
