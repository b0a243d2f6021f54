"""These modules read dyno sheets, order tracks, pulses, torque histories and wake surveys."""
