"""The short answer of `film` gives each bearing's film, and the thinnest over the duty."""

import numpy as np

from crankcalc.output.blocks import (
    Block,
    Paragraph,
    Row,
    merge_alike_rows,
    row_of_greatest,
    table_block,
)
from crankcalc.output.cells import format_roughly
from crankcalc.results.tables import Result, Table, from_records, with_heading
from crankcalc.verdicts.judgement import Outcome

_ALIKE = 5e-3  # films within this share count as equal, since the orbits repeat no more closely


def _thinnest_of_each_kind(duty: Table) -> Table:
    """Return the row of the thinnest film in each kind of bearing."""
    kinds = np.array([label.split()[0] for label in duty["bearing"]])
    by_kind = [duty.take(kinds == kind) for kind in dict.fromkeys(kinds)]
    rows = [row_of_greatest(kind, -kind["min_film_m"], _ALIKE) for kind in by_kind]
    relabelled = [row | {"bearing": row["bearing"].replace("_", " ")} for row in rows]
    return duty.with_columns(from_records(relabelled), "The thinnest over the duty")


def _bearing_and_condition(row: Row) -> str:
    words = f"{row['bearing'].replace('_', ' ')} at {row['speed_rpm']:.4g} rpm"
    return f"{words} ({row['condition']})" if row["condition"] else words


def _worst_in_words(result: Result, system: str) -> Paragraph:
    """Return the paragraph on the thinnest and the hottest film, and on what does not pass."""
    duty = result.tables["duty"]
    row = row_of_greatest(duty, -duty["min_film_m"], _ALIKE)
    if row["unbounded"]:
        return Paragraph(
            f"The film of {_bearing_and_condition(row)} {row['state']}, so the bearing fails.",
            "bad",
        )
    thickness = format_roughly(row, "min_film_m", system)
    words = f"The least film is {thickness}, in {_bearing_and_condition(row)}"
    words += f": {row['film_ratio']:.2g} times the roughness." if row["film_ratio"] > 0 else "."
    hottest = row_of_greatest(duty, duty["temperature_K"])
    if np.isfinite(hottest["temperature_K"]):
        temperature = format_roughly(hottest, "temperature_K", system)
        words += f" It reaches {temperature}, in {_bearing_and_condition(hottest)}."
    failed = [
        judgement.name for judgement in result.judgements if judgement.outcome > Outcome.UNJUDGED
    ]
    if failed:
        return Paragraph(f"{words} No pass on the {' or the '.join(failed)}.", "bad")
    return Paragraph(words)


def short_answer(result: Result, system: str) -> list[Block]:
    """Return the films at the rated speed and the worst of the duty, in this system of units."""
    # The duty is read first, since its batch solves the rated films too.
    duty, bearings = result.tables["duty"], result.tables["bearings"]
    state = ["state"] if duty["unbounded"].any() else []
    film = ["min_film_m", "film_ratio", "max_pressure_Pa"]
    names = ["bearing", *film, "friction_W", "flow_m3_s", "temperature_K", *state]
    shown = bearings.with_columns({name: bearings[name] for name in names})
    blocks: list[Block] = [table_block(merge_alike_rows(shown, "bearing", within=_ALIKE))]
    if duty.row_count > bearings.row_count:
        names = ["bearing", "speed_rpm", "condition", *film, "temperature_K", *state]
        blocks.append(table_block(_thinnest_of_each_kind(duty), names))
    return [*blocks, _worst_in_words(result, system)]


def batch_row(result: Result) -> Row:
    """Return one file's row in a batch: its thinnest film, peak pressure and whole friction."""
    bearings = result.tables["bearings"]
    thinnest = row_of_greatest(bearings, -bearings["min_film_m"], _ALIKE)
    return {
        "bearing": thinnest["bearing"],
        with_heading("min_film_m", "least film"): thinnest["min_film_m"],
        with_heading("max_pressure_Pa", "peak pressure"): bearings["max_pressure_Pa"].max(),
        with_heading("friction_W", "friction of all"): bearings["friction_W"].sum(),
    }
