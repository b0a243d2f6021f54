"""The coverage of a verdict has a cell for each criterion, part and kind of load case.

`called_for` lists the cells from the catalogue and the machine's parts, and asks no solver.
`matching` gives each the outcome that a solver answered, and `gaps` names what is left over.
"""
