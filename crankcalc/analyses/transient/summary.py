"""The short answer of `transient` names the worst parts and the verdict of each event."""

import numpy as np

from crankcalc.duty.speeds import format_speeds
from crankcalc.numerics.arrays import RPM
from crankcalc.output.blocks import Block, Paragraph, Row, table_block
from crankcalc.output.cells import format_roughly
from crankcalc.results.tables import Result, Table
from crankcalc.verdicts.judgement import Outcome

_PARTS_SHOWN = 3  # parts in each event


def worst_parts(peaks: Table, count: int = _PARTS_SHOWN) -> Table:
    """Return the `count` worst rows of `peaks`, and then any other part that has impacts.

    They are ranked by utilisation, then by vibratory stress, and then by amplitude.
    """
    measures = [
        -np.nan_to_num(peaks[name]) for name in ("amplitude_Nm", "stress_Pa", "utilisation")
    ]
    order = np.lexsort(measures)
    return peaks.take([*order[:count], *(row for row in order[count:] if peaks["impacts"][row])])


def _was_run(event: Row) -> bool:
    return bool(np.isfinite(event["slowest_rpm"]))


def _event_in_words(result: Result, event: Row, system: str) -> str:
    """Return a few sentences on an event's worst part and verdict, from its row of `verdict`."""
    name = event["event"]
    if not _was_run(event):
        return f"{name} was not run. Verdict: {event['verdict']}. {event['reason']}"
    row = worst_parts(result.tables["peaks"].where(event=name)).rows()[0]
    by_stress = np.isfinite(row["stress_Pa"]) and np.isnan(row["peak_limit_Nm"])
    amount = format_roughly(row, "stress_Pa" if by_stress else "peak_Nm", system)
    label = f"{name} ({event['condition']})" if event["condition"] else name
    reaches = "reaches a vibratory stress of" if by_stress else "reaches"
    words = f"{label}: {row['shaft']} {reaches} {amount}"
    envelope = result.tables["envelope"]
    if by_stress and envelope.row_count and name in envelope["event"]:
        steady = {"stress_Pa": envelope.where(event=name, shaft=row["shaft"])["steady_Pa"].max()}
        words += f" (steady running: {format_roughly(steady, 'stress_Pa', system)})"
    if np.isfinite(row["utilisation"]):
        words += f", {100 * row['utilisation']:.0f} % of its limit"
    return f"{words}. Verdict: {event['verdict']}. {event['reason']}"


def short_answer(result: Result, system: str) -> list[Block]:
    """Return a table of the worst parts in each event, and then all the verdicts in words.

    `system` names the system of units.
    """
    peaks = result.tables["peaks"]
    events = result.tables["verdict"].rows()
    blocks: list[Block] = []
    for event in filter(_was_run, events):
        parts = worst_parts(peaks.where(event=event["event"]))
        names = ["shaft", "max_Nm", "min_Nm", "at_s", "stress_Pa", "utilisation"]
        speeds = format_speeds(event["slowest_rpm"] * RPM, event["fastest_rpm"] * RPM)
        title = f"The worst parts in '{event['event']}', where the speed covers {speeds}"
        if parts["impacts"].any():
            names.append("impacts")
        blocks.append(table_block(parts, names, title))
    tone = max(Outcome.named(event["verdict"]) for event in events).tone
    return [
        *blocks,
        Paragraph("\n".join(_event_in_words(result, event, system) for event in events), tone),
    ]


def batch_row(result: Result) -> Row:
    """Return one file's row in a batch: its worst part in any event, and its worst verdict."""
    row = worst_parts(result.tables["peaks"]).rows()[0]
    figures = {
        name: row[name] for name in ("event", "shaft", "peak_Nm", "stress_Pa", "utilisation")
    }
    return {**figures, "verdict": max(result.tables["verdict"]["verdict"], key=Outcome.named)}
