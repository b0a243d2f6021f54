"""This module sums up the result of `pressure` for the terminal and for a batch."""

import math

from crankcalc.output.blocks import Block, Row, Words, alike_once, greatest_of, grid, row_with
from crankcalc.output.cells import quantity, roughly
from crankcalc.results.tables import Result


def short_answer(result: Result, system: str) -> list[Block]:
    """Return the table of cylinders, or of ends if a crank end works, and the peak in words."""
    cylinders = result.tables["cylinders"]
    top = row_with(cylinders, cylinders["peak_Pa"])
    power = cylinders["power_W"].sum()
    words = (
        f"The pressure peaks at {roughly(top, 'peak_Pa', system)}, in cylinder {top['cylinder']}."
    )
    if math.isfinite(power):
        amount = quantity("power_W", abs(power), system, digits=3)
        words += f" The gas {'gives' if power >= 0 else 'takes'} {amount}"
        if math.isfinite(flange := cylinders["flange_power_W"].sum()):
            words += f", and the flange {quantity('power_W', flange, system, digits=3)}"
        words += "."
    if "crank" in (ends := result.tables["ends"])["end"]:
        return [grid(alike_once(ends, "cylinder")), Words(words)]
    names = [name for name in cylinders if name not in ("firing_deg", "flange_power_W")]
    return [grid(alike_once(cylinders, "cylinder", ["firing_deg"]), names), Words(words)]


def batch_row(result: Result) -> Row:
    """Return one file's row in a batch: its greatest peak pressure and IMEP, and its power."""
    cylinders = result.tables["cylinders"]
    return greatest_of(cylinders, "peak_Pa", "imep_Pa") | {"power_W": cylinders["power_W"].sum()}
