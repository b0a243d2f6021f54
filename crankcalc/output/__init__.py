"""Tables to the terminal, CSV, JSON, plots and HTML."""
