"""Short answers about limits, sweeps and firing orders."""

import numpy as np

from crankcalc.analyses.tables import Result, Table, table_if_any
from crankcalc.output.blocks import Block, Grid, Words, grid
from crankcalc.output.cells import quantity

_FEW_ORDERS, _BEST_ORDERS = 60, 15


def limits_grid(limits: Table, system: str) -> Grid:
    rows = limits.rows()

    def shown(name: str) -> list[str]:
        return [quantity(r["result"].split("[")[0], r[name], system, r["allowed"]) for r in rows]

    owners = [f"{row['file']}: " if "file" in row else "" for row in rows]
    columns = {
        "limit": [
            owner + row["limit"].replace("[", " [") + f" ({row['row']})" * bool(row["row"])
            for owner, row in zip(owners, rows, strict=True)
        ],
        "value": shown("value"),
        "allowed": [f"{r['bound']} {text}" for r, text in zip(rows, shown("allowed"), strict=True)],
        "margin": limits["margin"],
        "status": ["ok" if row["passed"] else "EXCEEDED" for row in rows],
    }
    return Grid(Table(limits.name, limits.title, columns))


def limits_verdict(limits: Table) -> Words:
    if not limits.row_count:
        return Words("The file has no 'limits', so none was tested.")
    if exceeded := int((~limits["passed"]).sum()):
        return Words(f"Limits exceeded: {exceeded} of {limits.row_count}.", "bad")
    return Words(f"Limits kept: {limits.row_count} of {limits.row_count}.", "good")


def check(result: Result, system: str) -> list[Block]:
    limits = result.tables["limits"]
    tested = [limits_grid(limits, system)] if limits.row_count else []
    return [grid(result.tables["inputs"]), *tested, limits_verdict(limits)]


def sweep_grid(points: Table) -> Grid:
    """The column `problem` says what the two flags do."""
    return grid(points, [name for name in points if name not in ("valid", "within_limits")])


def sweep(result: Result, system: str) -> list[Block]:
    tables = result.tables["points"], table_if_any(result, "best")
    return [sweep_grid(table) for table in tables if table]


def firing_orders(result: Result, system: str) -> list[Block]:
    orders = result.tables["orders"]
    most = _BEST_ORDERS if orders.row_count > _FEW_ORDERS else np.inf
    shown = orders.take((orders["rank"] <= most) | orders["current"])
    marks = np.where(shown["current"], "*", "").astype(object)
    # An even-firing engine has the same intervals and free forces in every order.
    alike = [name for name in orders if name.startswith("force") and not orders[name].any()]
    alike += ["longest_interval_deg"] * (not np.ptp(orders["longest_interval_deg"]))
    names = [name for name in shown if name not in ("current", *alike)]
    marked = Table(
        orders.name, orders.title, {**shown, "firing_order": shown["firing_order"] + marks}
    )
    more = f" The table orders has all {orders.row_count}." * (shown.row_count < orders.row_count)
    return [
        grid(marked, names),
        Words(("* is the file's own order." * bool(shown["current"].any()) + more).strip()),
    ]
