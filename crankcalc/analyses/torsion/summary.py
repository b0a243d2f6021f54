"""This module sums up the result of `torsion` for the terminal and for a batch."""

import numpy as np

from crankcalc.numerics.arrays import Reals
from crankcalc.output.blocks import Block, Paragraph, Row, first_values, optional_table, table_block
from crankcalc.output.cells import format_roughly
from crankcalc.output.units import largest_magnitude
from crankcalc.results.tables import Result, Table, table_if_any
from crankcalc.verdicts.judgement import Outcome

_SHOWN_ROWS = 6
_SHOWN_MODES = 4
_EXCITED = 0.01  # of the exact torque; a mode whose energy balance gives less is hardly excited
_NOISE = 1e-4  # of the greatest torque


def _severity(table: Table) -> Reals:
    """Return what ranks the rows: the share of a limit, else the stress, else the torque.

    A row that lacks the measure gets −1.
    """
    measures = [table[name] for name in ("utilisation", "stress_Pa", "torque_Nm") if name in table]
    known = next((values for values in measures if not np.isnan(values).all()), measures[-1])
    return np.where(np.isnan(known), -1.0, known)


def worst_rows(table: Table, count: int = _SHOWN_ROWS) -> Table:
    """Return up to `count` rows of a table of torques, the most severe first.

    A negligible torque is left out. So is a mode that is hardly excited, whose critical speed shows
    only the flank of another resonance.
    """
    torques = table["torque_Nm"]
    excited = table["estimate_Nm"] >= _EXCITED * torques if "estimate_Nm" in table else True
    acting = table.take(excited & (torques > _NOISE * largest_magnitude(torques)))
    return acting.take(np.argsort(-_severity(acting), kind="stable")[:count])


def _worth_keying(phasing: Table) -> Table:
    """Return the rows in which the propeller's angle changes the torque by 5 % or more."""
    return phasing.take(~(phasing["best_torque_Nm"] > 0.95 * phasing["worst_torque_Nm"]))


def _greatest_of_each_part(table: Table, column: str) -> Table:
    """Return, for each part, the row in which this column is greatest."""
    parts = [np.flatnonzero(table["part"] == name) for name in dict.fromkeys(table["part"])]
    return table.take([rows[table[column][rows].argmax()] for rows in parts])


def _verdict_paragraph(verdict: Table, system: str) -> Paragraph:
    """Return a sentence on the worst shaft, and the verdict with its reasons."""
    (row,) = verdict.rows()
    size = "stress_Pa" if np.isfinite(row["stress_Pa"]) else "torque_Nm"
    words = f"Worst shaft: {row['shaft']}, {format_roughly(row, size, system)} at "
    words += format_roughly(row, "speed_rpm", system)
    if row["condition"]:
        words += f" ({row['condition']})"
    if np.isfinite(row["utilisation"]):
        words += f", {100 * row['utilisation']:.0f} % of its continuous limit"
    words += f".\nVerdict: {row['verdict']}. {row['reason']}"
    return Paragraph(words, Outcome.named(row["verdict"]).tone)


def short_answer(result: Result, system: str) -> list[Block]:
    """Return the modes, the worst resonances and shafts, any speeds to avoid, and the verdict.

    A file that allows no forced response gets only the modes. `system` names the units of the
    sentences.
    """
    tables = result.tables
    modes = result.tables["modes"]
    title = modes.title
    if modes.row_count > _SHOWN_MODES:
        title += f" (the first {_SHOWN_MODES} of {modes.row_count})"
    blocks: list[Block] = [table_block(modes.take(slice(_SHOWN_MODES)), title=title)]
    if (verdict := optional_table(result, "verdict")) is None:
        return blocks
    if result.speed_rpm:
        names = ["shaft", "order", "torque_Nm", "stress_Pa"]
        blocks.append(table_block(worst_rows(tables["response"]), names, "The strongest orders"))
    elif (criticals := worst_rows(tables["criticals"])).row_count:
        names = [*list(criticals)[:7], "estimate_Nm", "peak_torque_Nm"]
        title = "The worst critical speeds"
        blocks.append(table_block(criticals, names, title))
        if (phasing := worst_rows(_worth_keying(tables["phasing"]), 3)).row_count:
            blocks.append(
                table_block(phasing, [name for name in list(phasing)[:8] if name != "shaft"])
            )
    else:
        blocks.append(Paragraph("No critical speed is excited in the range."))
    blocks.append(
        table_block(worst_rows(tables["shafts"], 3), title="The worst shafts, all orders together")
    )
    if tables["barred"].row_count:
        names = ["shaft", "from_rpm", "to_rpm", "torque_Nm", "stress_Pa"]
        is_posted = ~np.isnan(tables["barred"]["posted_from_rpm"])
        if not is_posted.all():
            names += ["post_from_rpm", "post_to_rpm"]
        if is_posted.any():
            names += ["posted_from_rpm", "posted_to_rpm"]
        names += [name for name in ("unloaded", "misfire") if tables["barred"][name].any()]
        blocks.append(table_block(tables["barred"], names))
    if tables["reversals"].row_count:
        blocks.append(table_block(tables["reversals"]))
    if tables["pendulums"].row_count:
        widest = _greatest_of_each_part(tables["pendulums"], "swing_deg")
        blocks.append(table_block(widest, ["part", "speed_rpm", "swing_deg"], "The widest swing"))
    if tables["heat"]["power_W"].any():
        names = ["part", "speed_rpm", "power_W", "limit_W"]
        blocks.append(
            table_block(
                _greatest_of_each_part(tables["heat"], "power_W"), names, "The greatest heat"
            )
        )
    return [*blocks, _verdict_paragraph(verdict, system)]


def batch_row(result: Result) -> Row:
    """Return one file's row in a batch: its first mode, its worst shaft's load and its verdict."""
    verdict = table_if_any(result, "verdict")
    return {
        "mode_1_Hz": first_values(result.tables["modes"], "frequency_Hz")["frequency_Hz"],
        **{
            f"worst_{column}": value
            for column, value in first_values(
                verdict, "speed_rpm", "torque_Nm", "stress_Pa"
            ).items()
        },
        "verdict": verdict["verdict"][0] if verdict else "",
    }
