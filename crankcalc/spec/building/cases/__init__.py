"""This package reads a file's operating cases, and works out what runs in each, at what load.

`spec.cases` builds the machines of a case from these pieces.
"""
