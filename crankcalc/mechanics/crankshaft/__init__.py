"""A crankshaft's drawing gives its fatigue stresses, and its throws' stiffness and inertia."""
