"""This package turns an input file into a checked machine in SI units.

`models` declares the file's keys and reads each value. `building` checks the keys against each
other, and builds the engine, the shaft line and the rest. `machine.load` runs both, and `cases`
builds the machines of the file's operating cases.
"""
