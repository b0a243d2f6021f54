"""The short answer of `fit` shows the resonances, the stresses and the fitted factors."""

import shlex

import numpy as np

from crankcalc.output.blocks import Block, Paragraph, Row, Snippet, table_block
from crankcalc.results.tables import Result, Table, with_heading

_MAX_STRESS_ROWS = 8


def _resonance_blocks(result: Result) -> list[Block]:
    """Return the table of resonances without its idle columns, or nothing if it is empty."""
    resonances = result.tables["resonances"]
    if not resonances.row_count:
        return []
    columns = {
        "measurement": resonances["measurement"],
        "mode": resonances["mode"],
        "order": resonances["order"],
        "measured_rpm": resonances["measured_rpm"],
        "calculated_rpm": resonances["calculated_rpm"],
        with_heading("frequency_error", "difference"): resonances["difference"],
        "amplitude_ratio": resonances["amplitude_ratio"],
    }
    if result.tables["parameters"].row_count:
        columns["fitted_rpm"] = resonances["fitted_rpm"]
    if result.tables["agreement"].row_count == 1:
        del columns["measurement"]
    return [table_block(resonances.with_columns(columns))]


def _worst_stresses(stresses: Table) -> Table:
    """Return the row of the worst shaft at each resonance, the worst resonances first.

    Shafts are ranked by utilisation if any has a limit, else by stress, and else by torque.
    """
    measures = (stresses[name].astype(float) for name in ("utilisation", "stress_Pa", "torque_Nm"))
    ranking = next(
        (values for values in measures if not np.isnan(values).all()), stresses["torque_Nm"]
    )
    worst: dict[tuple[str, float], int] = {}
    for row in np.argsort(-np.nan_to_num(ranking, nan=-1.0)).tolist():
        worst.setdefault((stresses["measurement"][row], stresses["speed_rpm"][row]), row)
    return stresses.take(list(worst.values())[:_MAX_STRESS_ROWS])


def _parameter_blocks(parameters: Table) -> list[Block]:
    """Return the table of factors, and the --set options that apply the determined ones."""
    columns = {name: parameters[name] for name in ("key", "factor", "low", "high", "determined")}
    blocks: list[Block] = [table_block(parameters.with_columns(columns))]
    if settings := "\n".join(parameters["settings"][parameters["determined"]]):
        lines = [f"--set {shlex.quote(setting)}" for setting in settings.split("\n")]
        blocks.append(Snippet("The determined keys, as fitted", " \\\n".join(lines)))
    return blocks


def _frequency_sentence(row: Row) -> str:
    within = f"within {100 * row['allowed_error']:g} %"
    if not row["resonances"]:
        return row["reason"]
    if not row["agrees"]:
        return f"The file's frequencies do not agree {within}. {row['reason']}"
    worst = f"the worst is {100 * row['frequency_error']:.1f} % off"
    return f"The file's frequencies agree with {row['measurement']} {within}; {worst}."


def _curve_sentence(row: Row) -> str:
    apart = f"{100 * row['curve_error']:.0f} %"
    if np.isnan(row["fitted_error"]):
        return f"The curves lie {apart} apart{', which is poor' if row['poor'] else ''}."
    words = f"leaves the curves {100 * row['fitted_error']:.0f} % apart, from {apart}"
    if row["poor"]:
        return f"The fit is poor: it {words}. Check the load and the unit, or vary other keys."
    return f"The fit {words}."


def _conclusion(result: Result) -> Paragraph:
    """Say in words how well each measurement agrees, and what remains uncertain."""
    agreement, parameters, stresses = (
        result.tables[name] for name in ("agreement", "parameters", "stresses")
    )
    lines = [f"{_frequency_sentence(row)} {_curve_sentence(row)}" for row in agreement.rows()]
    lines += [
        f"{row['key']} is not determined: {row['remark']}."
        for row in parameters.rows()
        if row["remark"]
    ]
    if not stresses["reliable"].all():
        lines.append(
            "A stress is not reliable where the sensor is near a node, the model lacks the peak, "
            "or the fitted keys trade against each other."
        )
    if is_over := (stresses["utilisation"] > 1).any():
        lines.append("The measurement implies a stress over a continuous limit.")
    is_good = parameters["determined"].all() if parameters.row_count else agreement["agrees"].all()
    return Paragraph(
        "\n".join(lines), "good" if is_good and not (is_over or agreement["poor"].any()) else "bad"
    )


def short_answer(result: Result, system: str) -> list[Block]:
    """Return the resonances, the worst stress at each, any fitted factors, and a conclusion."""
    blocks = _resonance_blocks(result)
    if (stresses := result.tables["stresses"]).row_count:
        title = "The worst shaft at each resonance, by the measured amplitude of that order"
        blocks.append(table_block(_worst_stresses(stresses), list(stresses)[1:], title))
    if result.tables["parameters"].row_count:
        blocks += _parameter_blocks(result.tables["parameters"])
    return [*blocks, _conclusion(result)]


def batch_row(result: Result) -> Row:
    """Return one file's row in a batch, with the worst agreement of any of its measurements."""
    agreement = result.tables["agreement"]
    return {
        "frequency_error": np.fmax.reduce(agreement["frequency_error"]),
        "agrees": agreement["agrees"].all(),
        "curve_error": agreement["curve_error"].max(),
        "fitted_error": agreement["fitted_error"].max(),
        "poor": agreement["poor"].any(),
    }
