"""This package holds the physics of the engine, as plain functions on frozen data and arrays.

Everything is in SI: metres, kilograms, seconds, pascals and radians, with speeds in rad/s. The
frames and signs are those of docs/conventions.md:

    z       runs along the crankshaft, from the first throw to the last
    x + iy  is a vector across the crankshaft, with y 90° on from x in the direction of rotation
    θ       is the crank angle; every angle and torque is positive in the direction of rotation

The engine frame is fixed in the crankcase. A cylinder's frame has its x along the bore, away from
the crankshaft. A rod's frame has its x along the shank, toward the small end.
"""
