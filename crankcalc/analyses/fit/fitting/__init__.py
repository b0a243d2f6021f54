"""These modules fit a factor on each of some keys, so that the model agrees with its measurements.

`varied_keys` reads the option --vary, `search` finds the least squares, and `intervals` says how
well the data determine each factor. `factors` joins them to the machine. The unknowns are the
factors' natural logarithms, so that a half and a double are equally far from the file's value.
"""
