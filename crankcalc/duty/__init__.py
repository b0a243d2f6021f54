"""How a machine is run: its speeds, and the load cases that every verdict must cover."""
