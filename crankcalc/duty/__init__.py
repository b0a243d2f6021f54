"""The duty says how a machine is run, and so which load cases every verdict must cover."""
