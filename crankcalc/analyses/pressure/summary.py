"""This module sums up the result of `pressure` for the terminal and for a batch."""

import math

from crankcalc.output.blocks import (
    Block,
    Paragraph,
    Row,
    greatest_values,
    merge_alike_rows,
    row_of_greatest,
    table_block,
)
from crankcalc.output.cells import format_quantity, format_roughly
from crankcalc.results.tables import Result


def short_answer(result: Result, system: str) -> list[Block]:
    """Return the table of cylinders, or of ends if a crank end works, and the peak in words."""
    cylinders = result.tables["cylinders"]
    top = row_of_greatest(cylinders, cylinders["peak_Pa"])
    power = cylinders["power_W"].sum()
    words = (
        f"The pressure peaks at {format_roughly(top, 'peak_Pa', system)}, "
        f"in cylinder {top['cylinder']}."
    )
    if math.isfinite(power):
        amount = format_quantity("power_W", abs(power), system, digits=3)
        words += f" The gas {'gives' if power >= 0 else 'takes'} {amount}"
        if math.isfinite(flange := cylinders["flange_power_W"].sum()):
            words += f", and the flange {format_quantity('power_W', flange, system, digits=3)}"
        words += "."
    if "crank" in (ends := result.tables["ends"])["end"]:
        return [table_block(merge_alike_rows(ends, "cylinder")), Paragraph(words)]
    names = [name for name in cylinders if name not in ("firing_deg", "flange_power_W")]
    return [
        table_block(merge_alike_rows(cylinders, "cylinder", ["firing_deg"]), names),
        Paragraph(words),
    ]


def batch_row(result: Result) -> Row:
    """Return one file's row in a batch: its greatest peak pressure and IMEP, and its power."""
    cylinders = result.tables["cylinders"]
    return greatest_values(cylinders, "peak_Pa", "imep_Pa") | {
        "power_W": cylinders["power_W"].sum()
    }
