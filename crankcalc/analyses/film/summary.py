"""What `film` shows to a person."""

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

_ALIKE = 5e-3  # the orbits repeat only to about this


def _thinnest(duty: Table) -> Table:
    """Of each kind of bearing."""
    kinds = np.array([label.split()[0] for label in duty["bearing"]])
    by_kind = [duty.take(kinds == kind) for kind in dict.fromkeys(kinds)]
    rows = [row_of_greatest(kind, -kind["min_film_m"], _ALIKE) for kind in by_kind]
    spoken = [row | {"bearing": row["bearing"].replace("_", " ")} for row in rows]
    return duty.with_columns(from_records(spoken), "The thinnest over the duty")


def _where(row: Row) -> str:
    words = f"{row['bearing'].replace('_', ' ')} at {row['speed_rpm']:.4g} rpm"
    return f"{words} ({row['condition']})" if row["condition"] else words


def _in_words(result: Result, system: str) -> Paragraph:
    duty = result.tables["duty"]
    row = row_of_greatest(duty, -duty["min_film_m"], _ALIKE)
    if row["unbounded"]:
        return Paragraph(f"The film of {_where(row)} {row['state']}, so it does not live.", "bad")
    words = f"The least film is {format_roughly(row, 'min_film_m', system)}, in {_where(row)}"
    words += f": {row['film_ratio']:.2g} times the roughness." if row["film_ratio"] > 0 else "."
    hottest = row_of_greatest(duty, duty["temperature_K"])
    if np.isfinite(hottest["temperature_K"]):
        words += (
            f" It reaches {format_roughly(hottest, 'temperature_K', system)}, in {_where(hottest)}."
        )
    failed = [one.name for one in result.judgements if one.outcome > Outcome.UNJUDGED]
    if failed:
        return Paragraph(f"{words} No pass on the {' or the '.join(failed)}.", "bad")
    return Paragraph(words)


def short_answer(result: Result, system: str) -> list[Block]:
    duty, bearings = result.tables["duty"], result.tables["bearings"]  # the first solves both
    state = ["state"] if duty["unbounded"].any() else []
    film = ["min_film_m", "film_ratio", "max_pressure_Pa"]
    names = ["bearing", *film, "friction_W", "flow_m3_s", "temperature_K", *state]
    shown = bearings.with_columns({name: bearings[name] for name in names})
    blocks: list[Block] = [table_block(merge_alike_rows(shown, "bearing", within=_ALIKE))]
    if duty.row_count > bearings.row_count:
        names = ["bearing", "speed_rpm", "condition", *film, "temperature_K", *state]
        blocks.append(table_block(_thinnest(duty), names))
    return [*blocks, _in_words(result, system)]


def batch_row(result: Result) -> Row:
    bearings = result.tables["bearings"]
    thinnest = row_of_greatest(bearings, -bearings["min_film_m"], _ALIKE)
    return {
        "bearing": thinnest["bearing"],
        with_heading("min_film_m", "least film"): thinnest["min_film_m"],
        with_heading("max_pressure_Pa", "peak pressure"): bearings["max_pressure_Pa"].max(),
        with_heading("friction_W", "friction of all"): bearings["friction_W"].sum(),
    }
