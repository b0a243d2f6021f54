"""What `bearings` shows to a person."""

import numpy as np

from crankcalc.output.blocks import (
    Block,
    Paragraph,
    Row,
    greatest_by_kind,
    merge_alike_rows,
    row_of_greatest,
    table_block,
)
from crankcalc.output.cells import format_roughly
from crankcalc.results.tables import Result, with_heading


def _arc(start: float, width: float) -> str:
    if width > 359.5:
        return "all round"
    return f"{start:.0f}° to {(start + width) % 360:.0f}°" if width else "none"


def _spoken(row: Row) -> str:
    return row["bearing"].replace("_", " ")


def short_answer(result: Result, system: str) -> list[Block]:
    peaks = result.tables["peaks"]
    shown = merge_alike_rows(
        peaks, "bearing", ["at_deg", "position_m", "loaded_from_deg", "loaded_arc_deg"]
    )
    arcs = [_arc(row["loaded_from_deg"], row["loaded_arc_deg"]) for row in shown.rows()]
    shown = shown.with_columns({**shown, with_heading("arc", "loaded part of the shell"): arcs})
    names = [
        "bearing",
        "max_N",
        "mean_N",
        "specific_load_Pa",
        "oil_hole_deg",
        "shell_oil_hole_deg",
        "arc",
    ]
    top = row_of_greatest(peaks, peaks["max_N"])
    words = f"The greatest load is {format_roughly(top, 'max_N', system)}, on {_spoken(top)}."
    if not np.isnan(peaks["specific_load_Pa"]).all():
        top = row_of_greatest(peaks, peaks["specific_load_Pa"])
        words += (
            f" For its size, {_spoken(top)} carries most: "
            f"{format_roughly(top, 'specific_load_Pa', system)}."
        )
    return [
        table_block(shown, names),
        Paragraph(
            "Oil goes in where the load is least. On a journal, "
            "0° is the first cylinder's crank pin; on a "
            "crank pin, it is outward along that pin's own crank. On a shell, 0° is x for a main "
            "bearing, and the shank for a rod's."
        ),
        Paragraph(words),
    ]


def batch_row(result: Result) -> Row:
    peaks = result.tables["peaks"]
    kinds = np.array([label.split()[0] for label in peaks["bearing"]])
    return greatest_by_kind(peaks["max_N"], kinds, ("main", "big_end", "link_pin", "small_end"))
