"""This package solves the steady torsional vibration of a file's shaft line over its duty.

`loading.LineLoading` gives the torques that excite the line, and `solution.TorsionSolution` its
response in each load case. `model_limits` and `coverage` say what such a solution leaves out.
"""
