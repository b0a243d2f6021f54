"""The pydantic models in this package declare every key of the input file.

Each model is one section or block of the file. Its docstring and its keys' descriptions go into the
JSON Schema, so they are written for the user who writes the file. A model checks single values and
converts them to SI. The checks across several keys are in `crankcalc.spec.building`.
"""
