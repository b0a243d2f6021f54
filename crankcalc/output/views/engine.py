"""Short answers about a crank train."""

import numpy as np

from crankcalc.analyses.tables import Result, Table
from crankcalc.output.blocks import Block, Grid, Lines, Words, grid, optional_table

# The heading of each series, its symbol and the sign of its orders.
_SERIES = {
    "S_frame_forward": ("S", 1),
    "S_frame_backward": ("S", -1),
    "T_pin_forward": ("T", 1),
    "T_pin_backward": ("T", -1),
    "R_pin_radial": ("R", 1),
    "U_inertia_torque": ("U", 1),
    "V_rocking_couple": ("V", 1),
    "W_run-up_radial": ("W", 1),
}


def _by_order(coefficients: Table, title: str, *sources: str) -> Grid:
    """One row an order, and one column for each series that has values in these columns."""
    orders = np.arange(coefficients["order"].max() + 1)
    columns = {"order": orders}
    for source in sources:
        for name, (symbol, sign) in _SERIES.items():
            own = coefficients.where(symbol=symbol)
            own = own.take(own["order"] >= 0 if sign > 0 else own["order"] < 0)
            values = np.full(len(orders), np.nan)
            values[np.abs(own["order"])] = own[source]
            columns[f"{name}_{source.rpartition('_')[2]}"] = values
    return Grid(Table("coefficients", title, columns), even_decimals=True)


def harmonics(result: Result, system: str) -> list[Block]:
    table = result.tables["coefficients"]
    meanings = dict(zip(table["symbol"], table["meaning"], strict=True))
    blocks: list[Block] = [
        _by_order(table, table.title, "coefficient_kg"),
        Words("; ".join(f"{symbol}: {words}" for symbol, words in meanings.items()) + "."),
    ]
    if table["quadrature_kg"].any():
        title = "Their terms in quadrature, since the throw is not symmetric"
        blocks.append(_by_order(table, title, "quadrature_kg"))
    if result.speed_rpm:
        title = f"Their size at {result.speed_rpm:g} rpm"
        blocks.append(_by_order(table, title, "amplitude_N", "amplitude_Nm"))
    if orders := optional_table(result, "orders"):
        names = [name for name in orders if "phase" not in name]
        acting = (orders["order"] == 0) | (orders["torque_Nm"] + orders["overturning_Nm"] > 0)
        title = orders.title + " (orders that cancel are left out)" * (not acting.all())
        blocks.append(grid(orders.take(acting), names, title))
    return blocks


def paste_lines(paste: Table) -> list[Block]:
    if not paste.row_count:
        return [Words("Nothing is left to cancel.")]
    return [
        Words("To fit one remedy, paste its lines under engine:, in place of the same keys."),
        *(
            Lines(f"{r['remedy']}: cancels the {r['cancels']} of order {r['order']}", r["yaml"])
            for r in paste.rows()
        ),
    ]


def _in_words(verdict: Table) -> str:
    orders: dict[str, list[str]] = {}
    for row in verdict.rows():
        orders.setdefault(row["verdict"], []).append(str(row["order"]))
    return "\n".join(
        f"Order{'s' * (len(own) > 1)} {', '.join(own)}: {words}." for words, own in orders.items()
    )


def balance(result: Result, system: str) -> list[Block]:
    tables = result.tables
    free = tables["free"]
    # Four columns of zeros say no more than the words below do.
    forces, couples = ([name for name in free if name.endswith(end)] for end in ("_N", "_Nm"))
    acting = [names for names in (forces, couples) if any(free[name].any() for name in names)]
    shown_names = ["order", *(name for names in acting for name in names)]
    blocks: list[Block] = [grid(free, shown_names)] if acting else []
    blocks.append(Words(_in_words(tables["verdict"])))
    remedies, paste = tables["remedies"], tables["paste"]
    if not remedies.row_count:
        return blocks
    # Few engines are balanced past the second order.
    highest = max(2, remedies["order"].min())
    names = ("remedy", "place", "position_m", "speed_rpm", "mass_kg", "radius_m", "angle_deg")
    shown = remedies.take((remedies["order"] <= highest) & (remedies["remedy"] != "balance-factor"))
    signed = np.where(shown["direction"] == "forward", 1, -1) * shown["speed_rpm"]
    title = f"{remedies.title} (a negative speed is backward)"
    blocks.append(grid(Table("remedies", title, {**shown, "speed_rpm": signed}), names))
    blocks += paste_lines(paste.take(paste["order"] <= highest))
    if remedies["order"].max() > highest:
        blocks.append(Words("The tables remedies and paste go on to the higher orders."))
    return blocks


def bearings(result: Result, system: str) -> list[Block]:
    peaks = result.tables["peaks"]
    names = [name for name in peaks if name not in ("mean_specific_load_Pa", "position_m")]
    return [
        grid(peaks, names),
        Words(
            "The oil hole is the least-loaded angle on the pin or journal. The last three angles "
            "are on the shell: from x for a main bearing, and from the shank for a rod's."
        ),
    ]


def rod(result: Result, system: str) -> list[Block]:
    tables = result.tables
    strength, inertia, sliding = tables["strength"], tables["inertia"], tables["sliding_mass"]
    at_one_angle = len(set(inertia["angle_deg"])) == 1
    names = [name for name in strength if not name.endswith("stress_Pa")]
    title = strength.title + " at the worst angle" * (not at_one_angle)
    blocks: list[Block] = [grid(strength, names, title), grid(tables["stresses"])]
    if at_one_angle:
        blocks.append(grid(inertia))
    if sliding.row_count:
        first = sliding["cylinder"][0]
        title = f"{sliding.title}, cylinder {first}"
        blocks.append(grid(sliding.where(cylinder=first), list(sliding)[1:], title))
    return blocks
