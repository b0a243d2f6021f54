"""Each folder here is one command, which takes a machine and returns named tables.

No folder imports another. What several of them solve is in `operation`, and the docstring of
`commands.declaration.Command` says what a folder holds.
"""
