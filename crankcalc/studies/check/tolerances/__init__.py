"""This package finds the worst of all the machines that a file's `tolerances` allow.

`axes` and `box` turn the tolerances into a unit cube, and `trial` evaluates the machine at a point
of it. `search` chooses the points, with the help of `resonances`. `worst` makes the rows of `check`
from the trials, and `costs` ranks the tolerances.
"""
