"""This module sums up the result of `kinematics` for the terminal and for a batch."""

from crankcalc.numerics.arrays import GRAVITY
from crankcalc.output.blocks import (
    Block,
    Paragraph,
    Row,
    greatest_values,
    merge_alike_rows,
    optional_table,
    row_of_greatest,
    table_block,
)
from crankcalc.output.cells import ABSENT, format_quantity, format_roughly
from crankcalc.results.tables import Result, table_if_any


def short_answer(result: Result, system: str) -> list[Block]:
    """Return the dead centres, the peaks if there is a speed, and a sentence on each."""
    cylinders = result.tables["cylinders"]
    swept = format_quantity("swept_m3", cylinders["swept_m3"].sum(), system)
    count = "1 cylinder" if cylinders.row_count == 1 else f"{cylinders.row_count} cylinders"
    sweeps = "" if swept == ABSENT else f" and sweeps {swept}"
    sentences = [f"The engine has {count}{sweeps}."]
    blocks: list[Block] = [table_block(cylinders)]
    if peaks := optional_table(result, "peaks"):
        names = [name for name in peaks if "sliding" not in name]
        blocks.append(table_block(merge_alike_rows(peaks, "cylinder"), names))
        top = row_of_greatest(peaks, peaks["max_acceleration_m_s2"])
        sentences.append(
            "Its mean piston speed is "
            f"{format_roughly(top, 'mean_velocity_m_s', system)}, and a piston "
            f"feels up to {top['max_acceleration_m_s2'] / GRAVITY:.0f} g."
        )
    return [*blocks, Paragraph(" ".join(sentences))]


def batch_row(result: Result) -> Row:
    """Return one file's row in a batch: its cylinder count, and its greatest stroke and motion."""
    cylinders = result.tables["cylinders"]
    peaks = table_if_any(result, "peaks")
    return {
        "cylinders": cylinders.row_count,
        **greatest_values(cylinders, "stroke_m", "compression_ratio"),
        **greatest_values(peaks, "mean_velocity_m_s", "max_acceleration_m_s2"),
    }
