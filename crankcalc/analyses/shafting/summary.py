"""The short answer of `shafting` shows the loads, stresses, critical speeds and verdict."""

import numpy as np

from crankcalc.numerics.arrays import Reals
from crankcalc.output.blocks import (
    Block,
    Paragraph,
    Row,
    TableBlock,
    first_values,
    optional_table,
    table_block,
)
from crankcalc.results.tables import Result, Table, from_records, table_if_any, with_heading
from crankcalc.verdicts.judgement import Outcome

_MOST_SHAFTS = 6  # in the table of bending stresses


def _farthest_from_zero(values: Reals) -> float:
    return values[np.abs(values).argmax()]


def _bearings_block(reactions: Table) -> TableBlock:
    """Return a row for each bearing, with its load in each condition and its worst other values."""
    rows = []
    for bearing in dict.fromkeys(reactions["bearing"]):
        by_condition = reactions.where(bearing=bearing)
        loads = enumerate(zip(by_condition["condition"], by_condition["load_N"], strict=True))
        rows.append(
            {
                "bearing": bearing,
                **{with_heading(f"load_{slot}_N", name): load for slot, (name, load) in loads},
                with_heading("bears_Pa", "greatest pressure"): by_condition["pressure_Pa"].max(),
                with_heading("slope_rad", "worst slope"): _farthest_from_zero(
                    by_condition["slope_rad"]
                ),
                with_heading("gap_m", "lifts off by"): by_condition["gap_m"].max() or np.nan,
            }
        )
    return table_block(Table("reactions", "The bearings' loads", from_records(rows), ["bearing"]))


def _stresses_block(line: Table) -> TableBlock:
    """Return the greatest bending stress in each of the most stressed shafts."""
    ranked = line.take(np.argsort(-line["stress_Pa"].round(), kind="stable"))
    _, firsts = np.unique(ranked["shaft"], return_index=True)
    worst = ranked.take(np.sort(firsts)[:_MOST_SHAFTS])
    names = ["shaft", "condition", "position_m", "moment_Nm", "stress_Pa"]
    return table_block(worst, names, "The greatest bending stresses")


def _criticals_to_show(criticals: Table, top_rpm: float) -> Table:
    """Return the critical speeds of the first mode, and any others up to `top_rpm`."""
    return criticals.take((criticals["mode"] == 1) | (criticals["speed_rpm"] <= top_rpm))


def short_answer(result: Result, system: str) -> list[Block]:
    """Return the tables that the file has the data for, and then the verdict in words.

    Raises MissingDataError if neither a beam nor the axial rod can be solved.
    """
    tables = result.tables
    blocks: list[Block] = []
    speeds = table_if_any(result, "speeds")
    top_rpm = speeds["clear_to_rpm"][0] if speeds else np.nan
    axial = table_if_any(result, "axial")
    # Without axial modes there is nothing else to show, so what the beams lack is raised.
    if reactions := optional_table(result, "reactions") if axial else tables["reactions"]:
        whirling = _criticals_to_show(tables["whirling"], top_rpm)
        names = ["mode", "order", "direction", "frequency_Hz", "speed_rpm"]
        if len(set(whirling["beam"])) > 1:
            names.insert(0, "beam")
        blocks += [
            _bearings_block(reactions),
            _stresses_block(tables["line"]),
            table_block(whirling, names),
        ]
    if axial:
        blocks.append(
            table_block(
                _criticals_to_show(axial, top_rpm), ["mode", "order", "frequency_Hz", "speed_rpm"]
            )
        )
    (row,) = tables["verdict"].rows()
    words = f"Verdict: {row['verdict']}. {row['reason']}\nNot judged: {row['not_judged']}."
    return [*blocks, Paragraph(words, Outcome.named(row["verdict"]).tone)]


def batch_row(result: Result) -> Row:
    """Return one file's row in a batch: its least bearing load, lowest modes and verdict."""
    reactions, shapes, axial = (table_if_any(result, n) for n in ("reactions", "shapes", "axial"))
    if not axial:
        reactions = result.tables["reactions"]
    return {
        with_heading("least_N", "least load"): reactions["load_N"].min() if reactions else np.nan,
        with_heading("whirling_Hz", "whirling at rest"): first_values(shapes, "frequency_Hz")[
            "frequency_Hz"
        ],
        "axial_Hz": first_values(axial, "frequency_Hz")["frequency_Hz"],
        **first_values(result.tables["verdict"], "utilisation", "verdict"),
    }
