"""What `rod` shows to a person."""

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

_SHOWN = {
    "bolts": "pull_N preload_N clamp_safety amplitude_Pa highest_speed_rpm opening_speed_rpm",
    "pin": "force_N bending_Pa ovalising_Pa ovality_m safety",
    "piston_rod": "gas_N tension_N compression_N reversal_deg reversal_share stress_Pa",
}


def _is_at_one_angle(result: Result) -> bool:
    return len(set(result.tables["inertia"]["angle_deg"])) == 1


def _is_given_a_point(result: Result) -> bool:
    """With an angle or an axial force, the duty is not judged."""
    return not result.judgements


def _shank(result: Result, strength: Table, at_one_angle: bool) -> list[Block]:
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


def _at_one_point(result: Result) -> list[Block]:
    """For an angle or an axial force that is given."""
    strength = result.tables["strength"]
    at_one_angle = _is_at_one_angle(result)
    blocks = _shank(result, strength, at_one_angle)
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


def _parts(parts: Table, system: str) -> TableBlock:
    def shown(row: Row, name: str) -> str:
        return format_quantity(row["result"], row[name], system, row["allowed"], digits=3)

    rows = parts.rows()
    columns = {
        "criterion": parts["criterion"],
        "where": parts["where"],
        "value": [shown(row, "value") for row in rows],
        "allowed": [f"{row['bound']} {shown(row, 'allowed')}" for row in rows],
        "verdict": parts["verdict"],
    }
    return table_block(parts.with_columns(columns, "The parts, weakest first"))


def _speed_in_words(verdict: Row) -> str:
    speed = verdict["highest_speed_rpm"]
    if math.isnan(speed):
        return "Slowing down does not make the rods hold."
    if math.isinf(speed):
        return "Nothing that is judged limits the speed."
    step = 10 ** (math.floor(math.log10(speed)) - 2)
    rounded = math.floor(speed / step) * step
    what = "What is judged holds" if verdict["not_judged"] else "The rods hold"
    return f"{what} up to {rounded:g} rpm; the limit is the {verdict['limited_by']}."


def _lead(verdict: Row) -> Paragraph:
    words = f"The weakest is the {verdict['weakest']} ({verdict['where']})"
    share = verdict["utilisation"]
    words += f", at {100 * share:.0f} % of its limit." if math.isfinite(share) else "."
    if Outcome.named(verdict["verdict"]) is Outcome.UNPROVEN:
        return Paragraph(words)
    return Paragraph(f"{words} {_speed_in_words(verdict)}")


def _in_words(verdict: Row) -> Paragraph:
    outcome = Outcome.named(verdict["verdict"])
    reason = "Inertia is the only load." if outcome is Outcome.UNJUDGED else verdict["reason"]
    lines = [f"Verdict: {verdict['verdict']}. {reason}".strip()]
    if verdict["not_judged"]:
        lines.append(f"Not judged: {verdict['not_judged']}.")
    return Paragraph("\n".join(lines), outcome.tone)


def short_answer(result: Result, system: str) -> list[Block]:
    tables = result.tables
    if _is_given_a_point(result):
        return _at_one_point(result)
    (verdict,) = tables["verdict"].rows()
    blocks: list[Block] = [_lead(verdict), _parts(tables["parts"], system)]
    for name, columns in _SHOWN.items():
        if found := table_if_any(result, name):
            blocks.append(
                table_block(merge_alike_rows(found, "cylinder"), ["cylinder", *columns.split()])
            )
    if strength := table_if_any(result, "strength"):
        blocks += _shank(result, strength, at_one_angle=False)
    return [*blocks, _in_words(verdict)]


def batch_row(result: Result) -> Row:
    verdict = None if _is_given_a_point(result) else result.tables["verdict"]
    strength = table_if_any(result, "strength") if verdict else result.tables["strength"]
    weakest = strength and strength.take([strength["safety"].argmin()])
    highest = verdict["highest_speed_rpm"][0] if verdict else math.nan
    return {
        **first_values(weakest, "cylinder", "angle_deg", "axial_N", "stress_Pa", "safety"),
        with_heading("highest_speed_rpm", "hold up to"): highest,
        "verdict": verdict["verdict"][0] if verdict else "",
    }
