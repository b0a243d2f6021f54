"""This module picks what `balance` shows to a person."""

import numpy as np

from crankcalc.output.blocks import (
    Block,
    Paragraph,
    Row,
    Snippet,
    TableBlock,
    row_of_greatest,
    table_block,
)
from crankcalc.output.cells import format_quantity
from crankcalc.results.tables import Result, Table, table_if_any

NEGLIGIBLE = 1e-3  # as a share of the most that one moving part makes


def _paste_blocks(paste: Table) -> list[Block]:
    """Return each remedy's lines for the engine file, from the table `paste`."""
    if not paste.row_count:
        return [Paragraph("Nothing is left to cancel.")]
    return [
        Paragraph("To fit one remedy, paste its lines under engine:, in place of the same keys."),
        *(
            Snippet(f"{r['remedy']}: cancels the {r['cancels']} of order {r['order']}", r["yaml"])
            for r in paste.rows()
        ),
    ]


def _free_blocks(free: Table) -> list[Block]:
    """Return the free forces and couples, without the negligible orders and columns."""
    matters = {
        suffix: free[f"{what}_share"] > NEGLIGIBLE
        for what, suffix in (("force", "_N"), ("couple", "_Nm"))
    }
    columns = {"order": free["order"]}
    for suffix, rows in matters.items():
        names = [name for name in free if name.endswith(suffix) and (free[name] * rows).any()]
        columns |= {name: free[name] * rows for name in names}
    shown = free.with_columns(columns).take(matters["_N"] | matters["_Nm"])
    return [table_block(shown)] if shown.row_count else []


def _greatest_in_words(free: Table, system: str) -> str:
    """Return the greatest free force and couple in words, or "" if both are negligible."""
    phrases = []
    for what, unit in (("force", "N"), ("couple", "Nm")):
        row = row_of_greatest(free, free[f"{what}_share"])
        if row[f"{what}_share"] > NEGLIGIBLE:
            size = row[f"{what}_forward_{unit}"] + row[f"{what}_backward_{unit}"]
            amount = format_quantity(f"size_{unit}", size, system, digits=3)
            phrases.append(f"a {what} of {amount} in order {row['order']}")
    return " and ".join(phrases)


def _plan_block(plan: Table) -> TableBlock:
    """Return the masses to fit, with their speeds only if some are on balance shafts."""
    speeds = np.where(plan["direction"] == "forward", 1, -1) * plan["speed_rpm"]
    names = ["remedy", "place", "position_m", "mass_kg", "radius_m", "angle_deg"]
    title = plan.title
    if "balance shaft" in plan["place"]:
        names.append("speed_rpm")
        title += " (a negative speed is backward)"
    shown = plan.with_columns(
        {name: speeds if name == "speed_rpm" else plan[name] for name in names}
    )
    return table_block(shown, title=title)


def _stagger_in_words(result: Result, system: str) -> str:
    """Return a line on what staggered shafts do to the roll, or "" if that is unknown."""
    table = table_if_any(result, "stagger")
    if not (table and table.row_count):
        return ""
    (row,) = table.rows()
    roll, left = (
        format_quantity("roll_Nm", row[n], system, digits=3) for n in ("roll_Nm", "left_Nm")
    )
    apart = format_quantity("stagger_m", abs(row["stagger_m"]), system, digits=3)
    if row["left_Nm"] > (1 - NEGLIGIBLE) * row["roll_Nm"]:
        return f"\nThe roll of order 2 is {roll}; --table stagger places the shafts against it."
    return (
        f"\nWith the {'forward' if row['stagger_m'] > 0 else 'backward'} shaft {apart} further "
        f"along x than the other, the roll of order 2 falls from {roll} to {left} at this speed; "
        "--table stagger cancels it all."
    )


def _grams(mass: float) -> str:
    return f"{mass * 1e3:.1f}".removesuffix(".0") + " g"


def _bobweight_sum(row: Row) -> str:
    """Return a throw's bobweight written out as the sum of its parts."""
    rotating = f"big ends {_grams(row['big_ends_kg'])}"
    if row["anti_vibrator_kg"]:
        rotating += f" + anti-vibrator {_grams(row['anti_vibrator_kg'])}"
    reciprocating = (
        f"pistons {_grams(row['pistons_kg'])} + small ends {_grams(row['small_ends_kg'])}"
    )
    share = f"{100 * row['balance_factor']:.4g} %"
    return f"{_grams(row['bobweight_kg'])} = {rotating} + {share} of ({reciprocating})"


def _bobweight_paragraph(table: Table) -> Paragraph:
    """Return the bobweights in grams whatever the units, as balance cards have them."""
    throws: dict[str, list[str]] = {}
    for row in table.rows():
        throws.setdefault(_bobweight_sum(row), []).append(str(row["throw"]))
    if len(throws) == 1:
        return Paragraph(f"Bobweight: {next(iter(throws))}.")
    lines = [f"Bobweight of throw {', '.join(which)}: {items}." for items, which in throws.items()]
    return Paragraph("\n".join(lines))


def short_answer(result: Result, system: str) -> list[Block]:
    """Return what is free, the bobweights, the remedy to fit, and what that leaves."""
    tables = result.tables
    blocks = [*_free_blocks(tables["free"]), _bobweight_paragraph(tables["bobweights"])]
    free_now = _greatest_in_words(tables["free"], system)
    (fitted,) = tables["fitted"].rows()
    if not fitted["fit"]:
        slight = f"All that is free is {free_now}, too little to cancel."
        return [
            *blocks,
            Paragraph(slight if free_now else f"Balanced, up to order {tables['free'].row_count}."),
        ]
    left = _greatest_in_words(tables["left"], system)
    words = f"The engine shakes with {free_now}. " if free_now else ""
    words += (
        f"With {fitted['fit'].replace(',', ', ')} fitted, {left or 'nothing to speak of'} is left."
    )
    if "lanchester:2" in fitted["fit"].split(","):
        words += _stagger_in_words(result, system)
    if fitted["next"]:
        words += f"\nTo go on: --fit {fitted['fit']},{fitted['next']}"
    return [
        *blocks,
        _plan_block(tables["plan"]),
        Snippet("To paste under engine:, in place of the same keys", fitted["yaml"]),
        *_free_blocks(tables["left"]),
        Paragraph(words),
    ]


def one_table(table: Table, system: str) -> list[Block]:
    """Return the blocks for `--table`, where `paste` is shown as YAML to copy."""
    return _paste_blocks(table) if table.name == "paste" else [table_block(table)]


def batch_row(result: Result) -> Row:
    """Return the peak free force and couple of orders 1 and 2."""
    rows = result.tables["free"].rows()[:2]
    return {
        f"{what}_{row['order']}_{unit}": row[f"{what}_forward_{unit}"]
        + row[f"{what}_backward_{unit}"]
        for what, unit in (("force", "N"), ("couple", "Nm"))
        for row in rows
    }
