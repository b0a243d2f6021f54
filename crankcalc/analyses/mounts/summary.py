"""What `mounts` shows to a person."""

import numpy as np

from crankcalc.mechanics.mounts.body import MOTIONS
from crankcalc.output.blocks import (
    Block,
    Paragraph,
    Row,
    TableBlock,
    first_values,
    optional_table,
    row_of_greatest,
    table_block,
)
from crankcalc.output.cells import format_roughly
from crankcalc.output.units import largest_magnitude
from crankcalc.results.tables import Result, Table, table_if_any, with_heading
from crankcalc.verdicts.judgement import Outcome

_SHOWN = 4
_SLIGHT = 0.01


def worst_criticals(criticals: Table, count: int = _SHOWN) -> Table:
    """Those in the running range come first, unless they are slight."""
    weights = np.where(criticals["running"], 10, 1) * criticals["resonant_m_s"]
    ranked = np.argsort(-weights, kind="stable")[:count]
    return criticals.take(ranked[weights[ranked] > _SLIGHT * largest_magnitude(weights)])


def _modes(modes: Table) -> TableBlock:
    shares = {with_heading(f"{name}_share", name): modes[name].round(2) for name in MOTIONS}
    return table_block(modes.with_columns({n: modes[n] for n in ("mode", "frequency_Hz")} | shares))


def _judged(running: Table, static: Table) -> Table:
    """The named points, or else the mounts."""
    named = ~np.isin(running["point"], static["mount"])
    return running.take(named) if named.any() else running


def _mounts(static: Table, peaks: Table) -> TableBlock:
    columns = {
        "mount": static["mount"],
        with_heading("load_N", "static load"): static["load_N"],
        with_heading("deflection_m", "static deflection"): static["deflection_m"],
        with_heading("peak_N", "greatest load"): peaks["load_N"],
        with_heading("peak_m", "greatest deflection"): peaks["deflection_m"],
        "utilisation": peaks["utilisation"],
    }
    return table_block(static.with_columns(columns, "The mounts, when running"))


def short_answer(result: Result, system: str) -> list[Block]:
    tables = result.tables
    blocks: list[Block] = [_modes(tables["modes"])]
    if (verdict := optional_table(result, "verdict")) is None:
        ends = [format_roughly(row, "frequency_Hz", system) for row in tables["modes"].rows()]
        if static := table_if_any(result, "static"):
            blocks.append(table_block(static, ["mount", "load_N", "deflection_m"]))
        return [*blocks, Paragraph(f"The modes lie from {ends[0]} to {ends[-1]}.")]
    if not result.speed_rpm and (criticals := worst_criticals(tables["criticals"])).row_count:
        names = ["mode", "mainly", "order", "speed_rpm", "velocity_m_s", "running"]
        blocks.append(table_block(criticals, names, "The worst critical speeds"))
    judged = _judged(tables["running"], tables["static"])
    worst = row_of_greatest(judged, judged["velocity_m_s"])
    (row,) = verdict.rows()
    words = (
        f"The engine shakes most at {worst['point']}: "
        f"{format_roughly(worst, 'velocity_m_s', system)} "
        f"at {format_roughly(worst, 'speed_rpm', system)}.\nVerdict: "
        f"{row['verdict']}. {row['reason']}"
    )
    return [
        *blocks,
        _mounts(tables["static"], tables["peaks"]),
        table_block(judged),
        Paragraph(words, Outcome.named(row["verdict"]).tone),
    ]


def batch_row(result: Result) -> Row:
    frequencies = result.tables["modes"]["frequency_Hz"]
    verdict = table_if_any(result, "verdict")
    judged = _judged(result.tables["running"], result.tables["static"]) if verdict else None
    return {
        with_heading("lowest_Hz", "lowest mode"): frequencies[0],
        with_heading("highest_Hz", "highest mode"): frequencies[-1],
        "velocity_m_s": judged["velocity_m_s"].max() if judged else np.nan,
        **first_values(verdict, "utilisation"),
        "verdict": verdict["verdict"][0] if verdict else "",
    }
