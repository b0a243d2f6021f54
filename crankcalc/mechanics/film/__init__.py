"""These modules give the oil film of a plain bearing under a changing load.

`solver` is the way in. It follows each journal with `orbit`, which reads the maps in `mobility`,
which `reynolds` made. docs/film.md describes the method and what it leaves out.
"""
