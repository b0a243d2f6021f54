"""These modules build the crank train from the `engine` section.

`assembly.py` leads the work and calls the others, and `engine.py` holds the result. All values are
in SI units, with angles in radians.

Each step reports to a `Findings`. An error refuses the file. An implausible input is accepted, but
no verdict that rests on it passes. A missing key is only recorded where some analyses can do
without it.
"""
