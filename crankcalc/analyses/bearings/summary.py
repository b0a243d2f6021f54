"""The short answer of `bearings` gives each bearing's loads, and names the most loaded."""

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


def _arc_in_words(start: float, width: float) -> str:
    """Return a loaded arc in words, from its start and its width in degrees."""
    if width > 359.5:
        return "all round"
    return f"{start:.0f}° to {(start + width) % 360:.0f}°" if width else "none"


def _bearing_in_words(row: Row) -> str:
    return row["bearing"].replace("_", " ")


def short_answer(result: Result, system: str) -> list[Block]:
    """Return the table of loads and oil holes, and the greatest load in this system of units."""
    peaks = result.tables["peaks"]
    shown = merge_alike_rows(
        peaks, "bearing", ["at_deg", "position_m", "loaded_from_deg", "loaded_arc_deg"]
    )
    arcs = [_arc_in_words(row["loaded_from_deg"], row["loaded_arc_deg"]) for row in shown.rows()]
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
    most_loaded = row_of_greatest(peaks, peaks["max_N"])
    load = format_roughly(most_loaded, "max_N", system)
    words = f"The greatest load is {load}, on {_bearing_in_words(most_loaded)}."
    if not np.isnan(peaks["specific_load_Pa"]).all():
        most_loaded = row_of_greatest(peaks, peaks["specific_load_Pa"])
        words += (
            f" For its size, {_bearing_in_words(most_loaded)} carries most: "
            f"{format_roughly(most_loaded, 'specific_load_Pa', system)}."
        )
    return [
        table_block(shown, names),
        Paragraph(
            "Oil goes in where the load is least. On a journal, 0° is the first cylinder's crank "
            "pin; on a crank pin, it is outward along that pin's own crank. On a shell, 0° is x "
            "for a main bearing, and the shank for a rod's."
        ),
        Paragraph(words),
    ]


def batch_row(result: Result) -> Row:
    """Return one file's row in a batch: the greatest load on each kind of bearing."""
    peaks = result.tables["peaks"]
    kinds = np.array([label.split()[0] for label in peaks["bearing"]])
    return greatest_by_kind(peaks["max_N"], kinds, ("main", "big_end", "link_pin", "small_end"))
