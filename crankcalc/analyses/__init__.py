"""One module a command: a machine in, named tables out."""
