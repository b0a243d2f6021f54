"""This package puts a machine into its load cases, for the commands that share that work.

It gives the gas in each cylinder, the operating conditions of the crank train and the bearings'
loads, and in `line` the shaft line's excitation and response.
"""
