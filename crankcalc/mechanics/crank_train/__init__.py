"""These modules give the motion, joint forces and balance of a rigid crank train."""
