"""What `shafting` shows to a person."""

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

_MOST_SHAFTS = 6


def _farthest_from_zero(values: Reals) -> float:
    return values[np.abs(values).argmax()]


def _bearings(reactions: Table) -> TableBlock:
    rows = []
    for bearing in dict.fromkeys(reactions["bearing"]):
        cases = reactions.where(bearing=bearing)
        loads = enumerate(zip(cases["condition"], cases["load_N"], strict=True))
        rows.append(
            {
                "bearing": bearing,
                **{with_heading(f"load_{slot}_N", name): load for slot, (name, load) in loads},
                with_heading("bears_Pa", "greatest pressure"): cases["pressure_Pa"].max(),
                with_heading("slope_rad", "worst slope"): _farthest_from_zero(cases["slope_rad"]),
                with_heading("gap_m", "lifts off by"): cases["gap_m"].max() or np.nan,
            }
        )
    return table_block(Table("reactions", "The bearings' loads", from_records(rows), ["bearing"]))


def _stresses(line: Table) -> TableBlock:
    ranked = line.take(np.argsort(-line["stress_Pa"].round(), kind="stable"))
    _, firsts = np.unique(ranked["shaft"], return_index=True)
    worst = ranked.take(np.sort(firsts)[:_MOST_SHAFTS])
    names = ["shaft", "condition", "position_m", "moment_Nm", "stress_Pa"]
    return table_block(worst, names, "The greatest bending stresses")


def _lowest(criticals: Table, top_rpm: float) -> Table:
    """The first mode, and any other that comes near the running speeds."""
    return criticals.take((criticals["mode"] == 1) | (criticals["speed_rpm"] <= top_rpm))


def short_answer(result: Result, system: str) -> list[Block]:
    tables = result.tables
    blocks: list[Block] = []
    speeds = table_if_any(result, "speeds")
    top = speeds["clear_to_rpm"][0] if speeds else np.nan
    axial = table_if_any(result, "axial")
    # With nothing at all to show, what the bearings lack is the error.
    if reactions := optional_table(result, "reactions") if axial else tables["reactions"]:
        whirling = _lowest(tables["whirling"], top)
        names = ["mode", "order", "direction", "frequency_Hz", "speed_rpm"]
        if len(set(whirling["beam"])) > 1:
            names.insert(0, "beam")
        blocks += [_bearings(reactions), _stresses(tables["line"]), table_block(whirling, names)]
    if axial:
        blocks.append(
            table_block(_lowest(axial, top), ["mode", "order", "frequency_Hz", "speed_rpm"])
        )
    (row,) = tables["verdict"].rows()
    words = f"Verdict: {row['verdict']}. {row['reason']}\nNot judged: {row['not_judged']}."
    return [*blocks, Paragraph(words, Outcome.named(row["verdict"]).tone)]


def batch_row(result: Result) -> Row:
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
