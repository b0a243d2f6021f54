"""This module sums up the result of `torque` for the terminal and for a batch."""

import math

from crankcalc.output.blocks import Block, Paragraph, Row, first_values, table_block
from crankcalc.output.cells import format_roughly
from crankcalc.results.tables import Result


def short_answer(result: Result, system: str) -> list[Block]:
    """Return the table `summary`, with the torque, the power and the irregularity in words."""
    summary = result.tables["summary"]
    (row,) = summary.rows()
    names = [n for n in summary if n != "output_mean_Nm" or row[n] != row["mean_Nm"]]
    mean, low, high = (format_roughly(row, f"{name}_Nm", system) for name in ("mean", "min", "max"))
    words = f"The torque runs from {low} to {high}"
    if row["mean_Nm"]:
        words += f" about a mean of {mean}, which is {format_roughly(row, 'power_W', system)}"
    words += "."
    if math.isfinite(row["flange_power_W"]):
        words += (
            f" After friction, the flange gives {format_roughly(row, 'flange_power_W', system)}."
        )
    if math.isfinite(row["irregularity"]):
        inertia, share = (
            format_roughly(row, name, system) for name in ("flywheel_kg_m2", "irregularity")
        )
        words += f" With a rotating inertia of {inertia}, the speed fluctuates by {share}."
    return [table_block(summary, names), Paragraph(words)]


def batch_row(result: Result) -> Row:
    """Return one file's row in a batch: its torque's mean and extremes, power and irregularity."""
    return first_values(
        result.tables["summary"], "mean_Nm", "max_Nm", "min_Nm", "power_W", "irregularity"
    )
