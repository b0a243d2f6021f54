"""The short answer of `rod` names the weakest part and the highest speed, then each part."""

import math

from crankcalc.output.blocks import (
    Block,
    Paragraph,
    Row,
    TableBlock,
    first_values,
    merge_alike_rows,
    row_of_greatest,
    table_block,
)
from crankcalc.output.cells import format_quantity
from crankcalc.results.tables import Result, Table, table_if_any, with_heading
from crankcalc.verdicts.judgement import Outcome

_SHOWN_COLUMNS = {
    "bolts": "pull_N preload_N clamp_safety amplitude_Pa highest_speed_rpm opening_speed_rpm",
    "pin": "force_N bending_Pa ovalising_Pa ovality_m safety",
    "piston_rod": "gas_N tension_N compression_N reversal_deg reversal_share stress_Pa",
}


def _is_at_one_angle(result: Result) -> bool:
    return len(set(result.tables["inertia"]["angle_deg"])) == 1


def _is_at_a_given_point(result: Result) -> bool:
    """Return whether an angle or an axial force was given, so that the duty is not judged."""
    return not result.judgements


def _shank_tables(result: Result, strength: Table, at_one_angle: bool) -> list[Block]:
    """Return the shanks' two tables. At a given angle, Hahn's critical load is shown too."""
    names = [
        "cylinder",
        "angle_deg",
        "axial_N",
        "critical_N",
        "euler_N",
        "euler_across_N",
        "safety",
    ]
    title = f"{strength.title} at the worst angle"
    if at_one_angle:
        names.insert(3, "critical_uniform_N")
        title = strength.title
    return [
        table_block(merge_alike_rows(strength, "cylinder", ["angle_deg"]), names, title),
        table_block(merge_alike_rows(result.tables["stresses"], "cylinder")),
    ]


def _answer_at_a_given_point(result: Result) -> list[Block]:
    """Return the short answer for a given angle or axial force."""
    strength = result.tables["strength"]
    at_one_angle = _is_at_one_angle(result)
    blocks = _shank_tables(result, strength, at_one_angle)
    if at_one_angle:
        blocks.append(table_block(result.tables["inertia"]))
    weakest = row_of_greatest(strength, -strength["safety"])
    words = (
        f"The least safety factor is {weakest['safety']:.3g}, "
        f"in the rod of cylinder {weakest['cylinder']}."
    )
    if weakest["safety"] < 1:
        return [*blocks, Paragraph(f"{words} The shank yields or buckles.", "bad")]
    return [*blocks, Paragraph(words)]


def _parts_table(parts: Table, system: str) -> TableBlock:
    """Return the table of criteria, with each value and limit written in its own unit."""

    def with_unit(row: Row, name: str) -> str:
        return format_quantity(row["result"], row[name], system, row["allowed"], digits=3)

    rows = parts.rows()
    columns = {
        "criterion": parts["criterion"],
        "where": parts["where"],
        "value": [with_unit(row, "value") for row in rows],
        "allowed": [f"{row['bound']} {with_unit(row, 'allowed')}" for row in rows],
        "verdict": parts["verdict"],
    }
    return table_block(parts.with_columns(columns, "The parts, weakest first"))


def _speed_in_words(verdict: Row) -> str:
    """Return the sentence on the highest speed, which is rounded down to three digits."""
    speed = verdict["highest_speed_rpm"]
    if math.isnan(speed):
        return "Slowing down does not make the rods hold."
    if math.isinf(speed):
        return "Nothing that is judged limits the speed."
    step = 10 ** (math.floor(math.log10(speed)) - 2)
    rounded = math.floor(speed / step) * step
    what = "What is judged holds" if verdict["not_judged"] else "The rods hold"
    return f"{what} up to {rounded:g} rpm; the limit is the {verdict['limited_by']}."


def _weakest_in_words(verdict: Row) -> Paragraph:
    """Return the opening paragraph. An unproven verdict names no highest speed."""
    words = f"The weakest is the {verdict['weakest']} ({verdict['where']})"
    share = verdict["utilisation"]
    words += f", at {100 * share:.0f} % of its limit." if math.isfinite(share) else "."
    if Outcome.named(verdict["verdict"]) is Outcome.UNPROVEN:
        return Paragraph(words)
    return Paragraph(f"{words} {_speed_in_words(verdict)}")


def _verdict_in_words(verdict: Row) -> Paragraph:
    outcome = Outcome.named(verdict["verdict"])
    reason = "Inertia is the only load." if outcome is Outcome.UNJUDGED else verdict["reason"]
    lines = [f"Verdict: {verdict['verdict']}. {reason}".strip()]
    if verdict["not_judged"]:
        lines.append(f"Not judged: {verdict['not_judged']}.")
    return Paragraph("\n".join(lines), outcome.tone)


def short_answer(result: Result, system: str) -> list[Block]:
    """Return the verdict with the worst figures of each part, in this system of units."""
    tables = result.tables
    if _is_at_a_given_point(result):
        return _answer_at_a_given_point(result)
    (verdict,) = tables["verdict"].rows()
    blocks: list[Block] = [_weakest_in_words(verdict), _parts_table(tables["parts"], system)]
    for name, columns in _SHOWN_COLUMNS.items():
        if part_table := table_if_any(result, name):
            blocks.append(
                table_block(
                    merge_alike_rows(part_table, "cylinder"), ["cylinder", *columns.split()]
                )
            )
    if strength := table_if_any(result, "strength"):
        blocks += _shank_tables(result, strength, at_one_angle=False)
    return [*blocks, _verdict_in_words(verdict)]


def batch_row(result: Result) -> Row:
    """Return one file's row in a batch: its weakest shank, its highest speed and its verdict."""
    verdict = None if _is_at_a_given_point(result) else result.tables["verdict"]
    strength = table_if_any(result, "strength") if verdict else result.tables["strength"]
    weakest = strength and strength.take([strength["safety"].argmin()])
    highest = verdict["highest_speed_rpm"][0] if verdict else math.nan
    return {
        **first_values(weakest, "cylinder", "angle_deg", "axial_N", "stress_Pa", "safety"),
        with_heading("highest_speed_rpm", "hold up to"): highest,
        "verdict": verdict["verdict"][0] if verdict else "",
    }
