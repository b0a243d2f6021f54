"""This module sums up the result of `forces` for the terminal and for a batch."""

import numpy as np

from crankcalc.analyses.forces import JOINTS
from crankcalc.output.blocks import Block, Row, Words, alike_once, greatest_by_kind, grid, row_with
from crankcalc.output.cells import roughly
from crankcalc.results.tables import Result


def short_answer(result: Result, system: str) -> list[Block]:
    """Return the peaks by joint and any piston rods, with the greatest force in words."""
    peaks = result.tables["peaks"]
    by_joint = peaks.take(
        np.argsort([JOINTS.index(joint) for joint in peaks["joint"]], kind="stable")
    )
    names = [f"{row['joint']} {row['cylinder']}" for row in by_joint.rows()]
    joined = by_joint.with_columns({**by_joint, "joint": names})
    shown = alike_once(joined, "joint", ["cylinder", "at_deg"])
    top = row_with(peaks, peaks["max_N"])
    blocks: list[Block] = [grid(shown, [name for name in peaks if name != "cylinder"])]
    words = (
        f"The greatest force is {roughly(top, 'max_N', system)}, at the "
        f"{top['joint'].replace('_', ' ')} of cylinder {top['cylinder']}."
    )
    if (rods := result.tables["piston_rod"]).row_count:
        blocks.append(grid(alike_once(rods, "cylinder")))
        least = row_with(rods, -rods["reversal_deg"])
        words += f" The load on crosshead pin {least['cylinder']} "
        if least["reversal_deg"]:
            words += (
                f"reverses for {least['reversal_deg']:.0f}°, by "
                f"{roughly(least, 'reversal_share', system)}."
            )
        else:
            words += "never reverses, so oil is not drawn into it."
    return [*blocks, Words(words)]


def batch_row(result: Result) -> Row:
    """Return one file's row in a batch: the greatest force at each kind of joint."""
    peaks = result.tables["peaks"]
    return greatest_by_kind(peaks["max_N"], peaks["joint"], JOINTS)
