"""This module sums up the result of `mounts` for the terminal and for a batch."""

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

_SHOWN_CRITICALS = 4
_SLIGHT = 0.01  # of the worst critical speed's velocity; a weaker one is not shown
_RUNNING_WEIGHT = 10  # on the velocity of a critical speed in the running range


def worst_criticals(criticals: Table, count: int = _SHOWN_CRITICALS) -> Table:
    """Return up to `count` critical speeds, ranked by the velocity of the resonant mode alone.

    One in the running range counts tenfold, so it comes first unless it is slight. Those under 1 %
    of the worst are left out.
    """
    weights = np.where(criticals["running"], _RUNNING_WEIGHT, 1) * criticals["resonant_m_s"]
    ranked = np.argsort(-weights, kind="stable")[:count]
    return criticals.take(ranked[weights[ranked] > _SLIGHT * largest_magnitude(weights)])


def _modes_block(modes: Table) -> TableBlock:
    """Return the natural frequencies, with each mode's rounded shares of kinetic energy."""
    shares = {with_heading(f"{name}_share", name): modes[name].round(2) for name in MOTIONS}
    return table_block(modes.with_columns({n: modes[n] for n in ("mode", "frequency_Hz")} | shares))


def _judged_points(running: Table, static: Table) -> Table:
    """Return the rows of `running` for the named points, or for the mounts if there are none."""
    named = ~np.isin(running["point"], static["mount"])
    return running.take(named) if named.any() else running


def _mounts_block(static: Table, peaks: Table) -> TableBlock:
    """Return each mount's static load and deflection beside its greatest when running."""
    columns = {
        "mount": static["mount"],
        with_heading("load_N", "static load"): static["load_N"],
        with_heading("deflection_m", "static deflection"): static["deflection_m"],
        with_heading("peak_N", "greatest load"): peaks["load_N"],
        with_heading("peak_m", "greatest deflection"): peaks["deflection_m"],
        "utilisation": peaks["utilisation"],
    }
    return table_block(static.with_columns(columns, "The mounts, when running"))


def _starts_blocks(starts: Table) -> list[Block]:
    """Return the worst mount of each start and stop, or nothing if the options leave none."""
    if not starts.row_count:
        return []
    is_rated = not np.isnan(starts["utilisation"]).all()
    sizes = np.nan_to_num(starts["utilisation"]) if is_rated else starts["deflection_m"]
    by_run = sizes.round(9).reshape(-1, len(set(starts["mount"])))
    worst = starts.take(by_run.argmax(axis=1) + by_run.shape[1] * np.arange(len(by_run)))
    names = ["run", "assumed", "time_s", "method", "mount", "load_N", "deflection_m", "utilisation"]
    return [table_block(worst, names, "The worst mount in starts and stops")]


def short_answer(result: Result, system: str) -> list[Block]:
    """Return the modes, the worst critical speeds, the mounts' loads, the velocities and verdict.

    A file that allows no verdict, as without an engine, gets the modes and any static loads.
    `system` names the units of the sentences.
    """
    tables = result.tables
    blocks: list[Block] = [_modes_block(tables["modes"])]
    if (verdict := optional_table(result, "verdict")) is None:
        ends = [format_roughly(row, "frequency_Hz", system) for row in tables["modes"].rows()]
        if static := table_if_any(result, "static"):
            blocks.append(table_block(static, ["mount", "load_N", "deflection_m"]))
        return [*blocks, Paragraph(f"The modes lie from {ends[0]} to {ends[-1]}.")]
    if not result.speed_rpm and (criticals := worst_criticals(tables["criticals"])).row_count:
        names = ["mode", "mainly", "order", "speed_rpm", "velocity_m_s", "running"]
        blocks.append(table_block(criticals, names, "The worst critical speeds"))
    judged = _judged_points(tables["running"], tables["static"])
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
        _mounts_block(tables["static"], tables["peaks"]),
        *_starts_blocks(tables["starts"]),
        table_block(judged),
        Paragraph(words, Outcome.named(row["verdict"]).tone),
    ]


def batch_row(result: Result) -> Row:
    """Return one file's row in a batch: its range of modes, greatest velocity and verdict."""
    frequencies = result.tables["modes"]["frequency_Hz"]
    verdict = table_if_any(result, "verdict")
    judged = _judged_points(result.tables["running"], result.tables["static"]) if verdict else None
    return {
        with_heading("lowest_Hz", "lowest mode"): frequencies[0],
        with_heading("highest_Hz", "highest mode"): frequencies[-1],
        "velocity_m_s": judged["velocity_m_s"].max() if judged else np.nan,
        **first_values(verdict, "utilisation", "start_utilisation"),
        "verdict": verdict["verdict"][0] if verdict else "",
    }
