"""These modules solve a shaft line in bending and along its axis.

`model` describes it, and `mesh` and `matrices` make it into finite elements. `alignment` gives the
bearings' loads, and `whirling` and `axial` give the natural frequencies.
"""
