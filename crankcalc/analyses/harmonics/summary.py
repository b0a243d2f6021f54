"""This module sums up the result of `harmonics` for the terminal and for a batch."""

import math

import numpy as np

from crankcalc.output.blocks import (
    Block,
    Paragraph,
    Row,
    TableBlock,
    optional_table,
    row_of_greatest,
    table_block,
)
from crankcalc.output.cells import format_roughly
from crankcalc.output.units import largest_magnitude
from crankcalc.results.tables import Result, Table, with_heading

# These are the headings of the series, by their symbol and the sign of their orders.
_SERIES = {
    ("S", 1): "on frame, forward (S)",
    ("S", -1): "on frame, backward (S)",
    ("T", 1): "on pin, forward (T)",
    ("T", -1): "on pin, backward (T)",
    ("R", 1): "radial on pin (R)",
    ("U", 1): "inertia torque (U)",
    ("V", 1): "rocking couple (V)",
    ("W", 1): "radial in run-up (W)",
}
_NEGLIGIBLE = 1e-4  # an order under this share of the strongest is not shown


def _by_order(coefficients: Table, title: str, *sources: str) -> TableBlock:
    """Return the coefficients with a row for each order, and a column for each series.

    `sources` names the columns of `coefficients` to spread out. One alone is shown in full. Several
    are the amplitudes at speed, of which the negligible ones are left out.
    """
    orders = np.arange(coefficients["order"].max() + 1)
    columns = {"order": orders}
    for source in sources:
        for (symbol, sign), words in _SERIES.items():
            terms = coefficients.where(symbol=symbol)
            terms = terms.take(terms["order"] >= 0 if sign > 0 else terms["order"] < 0)
            values = np.full(len(orders), np.nan)
            values[np.abs(terms["order"])] = terms[source]
            columns[with_heading(f"{symbol}{sign}_{source}", words)] = values
    table = Table("coefficients", title, columns)
    if len(sources) == 1:
        return TableBlock(table, even_decimals=True)
    # The amplitudes at speed are only for an impression, so the negligible ones are shown as 0.
    floors = {source: _NEGLIGIBLE * largest_magnitude(coefficients[source]) for source in sources}
    sizeable = {
        n: np.where(table[n] < floors[n.partition("_")[2]], 0, table[n]) for n in list(table)[1:]
    }
    rows = np.nansum(list(sizeable.values()), axis=0) > 0
    return TableBlock(table.with_columns({"order": orders, **sizeable}).take(rows))


def _strongest_orders(result: Result, orders: Table | None, system: str) -> str:
    """Return sentences that name the strongest order of the frame's force and of the torque."""
    table = result.tables["coefficients"]
    frame = table.where(symbol="S")
    top = row_of_greatest(frame, np.hypot(frame["coefficient_kg"], frame["quadrature_kg"]))
    size = "amplitude_N" if result.speed_rpm else "coefficient_kg"
    words = (
        f"One throw shakes the frame most in order {abs(top['order'])}, "
        f"with {format_roughly(top, size, system)}."
    )
    if orders and (waves := orders.take(orders["order"] > 0))["torque_Nm"].any():
        top = row_of_greatest(waves, waves["torque_Nm"])
        words += (
            f" The torque's strongest order is {top['order']:g}, "
            f"with {format_roughly(top, 'torque_Nm', system)}."
        )
    return words


def short_answer(result: Result, system: str) -> list[Block]:
    """Return the coefficients and the torque by order, with the strongest orders in words."""
    table = result.tables["coefficients"]
    blocks: list[Block] = [
        _by_order(table, table.title, "coefficient_kg"),
    ]
    if table["quadrature_kg"].any():
        title = "Their terms in quadrature, since the throw is not symmetric"
        blocks.append(_by_order(table, title, "quadrature_kg"))
    if result.speed_rpm:
        title = f"Their size at {result.speed_rpm:g} rpm"
        blocks.append(_by_order(table, title, "amplitude_N", "amplitude_Nm"))
    if orders := optional_table(result, "orders"):
        names = [name for name in orders if "phase" not in name]
        if not orders["gas_torque_Nm"].any():
            names = ["order", "frequency_Hz", "torque_Nm", "overturning_Nm"]
        sizes = np.abs(orders["torque_Nm"]) + np.abs(orders["overturning_Nm"])
        acting = sizes > _NEGLIGIBLE * sizes.max()
        title = orders.title
        if not acting.all():
            title += " (orders that cancel are left out)"
        if acting.any():
            blocks.append(table_block(orders.take(acting), names, title))
    return [*blocks, Paragraph(_strongest_orders(result, orders, system))]


def batch_row(result: Result) -> Row:
    """Return one file's row in a batch: its coefficients S of orders ±1 and ±2, and U of 2."""
    table = result.tables["coefficients"]
    row = {}
    for symbol, order in (("S", 1), ("S", -1), ("S", 2), ("S", -2), ("U", 2)):
        values = table.where(symbol=symbol, order=order)["coefficient_kg"]
        row[f"{symbol}({order})_kg"] = values[0] if len(values) else math.nan
    return row
