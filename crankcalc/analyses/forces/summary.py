"""This module sums up the result of `forces` for the terminal and for a batch."""

import numpy as np

from crankcalc.analyses.forces import JOINTS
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
from crankcalc.results.tables import Result


def short_answer(result: Result, system: str) -> list[Block]:
    """Return the peaks by joint and any piston rods, with the greatest force in words."""
    peaks = result.tables["peaks"]
    by_joint = peaks.take(
        np.argsort([JOINTS.index(joint) for joint in peaks["joint"]], kind="stable")
    )
    names = [f"{row['joint']} {row['cylinder']}" for row in by_joint.rows()]
    joined = by_joint.with_columns({**by_joint, "joint": names})
    shown = merge_alike_rows(joined, "joint", ["cylinder", "at_deg"])
    top = row_of_greatest(peaks, peaks["max_N"])
    blocks: list[Block] = [table_block(shown, [name for name in peaks if name != "cylinder"])]
    words = (
        f"The greatest force is {format_roughly(top, 'max_N', system)}, at the "
        f"{top['joint'].replace('_', ' ')} of cylinder {top['cylinder']}."
    )
    if (rods := result.tables["piston_rod"]).row_count:
        blocks.append(table_block(merge_alike_rows(rods, "cylinder")))
        least = row_of_greatest(rods, -rods["reversal_deg"])
        words += f" The load on crosshead pin {least['cylinder']} "
        if least["reversal_deg"]:
            words += (
                f"reverses for {least['reversal_deg']:.0f}°, by "
                f"{format_roughly(least, 'reversal_share', system)}."
            )
        else:
            words += "never reverses, so oil is not drawn into it."
    return [*blocks, Paragraph(words)]


def batch_row(result: Result) -> Row:
    """Return one file's row in a batch: the greatest force at each kind of joint."""
    peaks = result.tables["peaks"]
    return greatest_by_kind(peaks["max_N"], peaks["joint"], JOINTS)
