"""This package merges the findings on a file's operating cases into one verdict.

`one_case` judges the machines of a case. `rows`, `cells` and `remarks` each take the cases one by
one, and keep only what the verdict needs, so that memory hardly grows with their number.
"""
