"""The short answer of `crankshaft` gives the weakest throw at each place, and the torque."""

from crankcalc.output.blocks import (
    Block,
    Paragraph,
    Row,
    merge_alike_rows,
    row_of_greatest,
    table_block,
)
from crankcalc.output.cells import format_roughly
from crankcalc.results.tables import Result, Table, from_records


def _weakest_places(safety: Table) -> Table:
    """Return the rows of the table `safety` that hold the weakest throw at each place."""
    by_place = [safety.where(place=place) for place in dict.fromkeys(safety["place"])]
    rows = [row_of_greatest(place, -place["safety"], 1e-6) for place in by_place]
    relabelled = [row | {"place": row["place"].replace("_", " ")} for row in rows]
    return safety.with_columns(
        from_records(relabelled), "Fatigue safety factors of the weakest throw"
    )


def _outcome_in_words(weakest: Table, torques: Table, system: str) -> Paragraph:
    """Return the paragraph on the least safety factor, its outcome and the governing torque."""
    row = row_of_greatest(weakest, -weakest["safety"])
    torque, is_rigid = torques.rows()[0], torques["rigid"].any()
    words = (
        f"The least safety factor is {row['safety']:.3g}, at the {row['place']} "
        f"of throw {row['throw']} ({row['speed_rpm']:.4g} rpm, {row['condition']})"
    )
    if row["doubt"]:
        words += f", but {row['doubt']}: no pass."
    else:
        words += f". It needs {row['min_safety']:g}: {'pass' if row['passed'] else 'fail'}."
    words += f"\nThe alternating torque is {format_roughly(torque, 'torque_Nm', system)}"
    if torque["shaft"]:
        words += f" ({torque['shaft']}) at {torque['speed_rpm']:.4g} rpm, with {torque['case']}."
    else:
        words += ", as given."
    if is_rigid and row["passed"]:
        words += (
            "\nThe crank's own torsional vibration is left out, "
            "so `check --design` does not count this pass."
        )
        return Paragraph(words)
    return Paragraph(words, "good" if row["passed"] else "bad")


def short_answer(result: Result, system: str) -> list[Block]:
    """Return the weakest places, the throws and the outcome, in this system of units."""
    tables = result.tables
    weakest = _weakest_places(tables["safety"])
    throws = tables["throws"]
    names = ["place", "throw", "bending_Pa", "torsion_Pa", "equivalent_Pa", "strength_Pa", "safety"]
    return [
        table_block(weakest, names),
        table_block(merge_alike_rows(throws, "throw"), list(throws)[:-1]),
        _outcome_in_words(weakest, tables["torques"], system),
    ]


def batch_row(result: Result) -> Row:
    """Return one file's row in a batch: the weakest place of its crankshaft."""
    safety = result.tables["safety"]
    row = row_of_greatest(safety, -safety["safety"])
    return {name: row[name] for name in ("throw", "place", "equivalent_Pa", "safety", "passed")}
