"""This module picks what `propulsion` shows to a person."""

from crankcalc.output.blocks import (
    Block,
    Paragraph,
    Row,
    available_tables,
    first_values,
    row_of_greatest,
    table_block,
)
from crankcalc.output.cells import format_roughly
from crankcalc.results.tables import Result


def short_answer(result: Result, system: str) -> list[Block]:
    """Return those of the coefficients, wake and harmonics that exist, with a sentence on each."""
    blocks = list[Block]()
    sentences = []
    for table in available_tables(result, ("coefficients", "wake", "harmonics")):
        last = table.rows()[-1]
        if table.name == "coefficients":
            blocks.append(table_block(table))
            efficiency, speed = (
                format_roughly(last, n, system) for n in ("propulsive_efficiency", "ship_speed_m_s")
            )
            sentences.append(f"The propulsive efficiency is {efficiency} at {speed}.")
        elif table.name == "wake":
            blocks.append(
                table_block(table, [name for name in table if name != "volume_mean_wake"])
            )
            sentences.append(f"The disc's mean wake is {last['volume_mean_wake']:.3f}.")
        else:
            blocks.append(table_block(table.take(table["torque_share"] > 1e-3)))
            strongest = row_of_greatest(table, table["torque_share"] * (table["order"] > 0))
            if strongest["order"]:
                share = format_roughly(strongest, "torque_share", system)
                sentences.append(
                    f"The torque's greatest amplitude is {share} of its mean, "
                    f"in order {strongest['order']}."
                )
    return [*blocks, Paragraph(" ".join(sentences))]


def batch_row(result: Result) -> Row:
    """Return the first test point's main coefficients and the mean wake; NaN where unknown."""
    tables = {table.name: table for table in available_tables(result, ("coefficients", "wake"))}
    names = ("wake_fraction", "thrust_deduction", "propulsive_efficiency")
    coefficients = first_values(tables.get("coefficients"), *names)
    return coefficients | first_values(tables.get("wake"), "volume_mean_wake")
