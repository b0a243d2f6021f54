"""These modules expand each type of `engine.layout` to a list of throws with their cylinders.

Start with `expansion.py`. It takes a `LayoutContext` and returns `ThrowPlan`s, which `plans.py`
defines. The types themselves are in `banks.py`, `boxer.py`, `radial.py` and `custom.py`.
"""
