"""The benchmarks time crankcalc against its peers and against itself.

Each speed is a ratio of two things measured in one run, so that it depends little on the machine. A
benchmark is a function that yields the rows of the printed table.
"""
