"""These are the rows that the measurements add to `check --design`.

Most are the command's own judgements, from `verdict/`. The criterion `measured height` is judged
here, since it needs the results of other commands.
"""

from collections.abc import Iterator
from contextlib import suppress

from crankcalc.commands.addresses import MachineResults
from crankcalc.errors import InputError, MissingDataError
from crankcalc.verdicts import catalogue
from crankcalc.verdicts.answers import answers_from, measurement_part
from crankcalc.verdicts.judgement import Judgement, Outcome, compared

# Their verdicts rest on the model's torsional vibration, and `measured stress` does not cover them.
_COMMANDS_ON_THE_MODEL_ALONE = ("crankshaft", "transient")


def _passes_on_the_model_alone(results: MachineResults) -> Iterator[tuple[float, Judgement]]:
    """Yield the share of its limit that each pass of those commands uses, with that judgement."""
    for command in _COMMANDS_ON_THE_MODEL_ALONE:
        with suppress(InputError):  # the command's own row reports the error
            for judgement in results.of(command).judgements:
                if judgement.outcome.passes and judgement.value > 0:
                    share = judgement.value / judgement.limit
                    yield share if judgement.bound == "max" else 1 / share, judgement


def _judge_heights(results: MachineResults) -> Iterator[Judgement]:
    """Yield a judgement on each measurement, which has a value if it is clearly above the model.

    A pass that rests on the model alone then needs that much in reserve. The one with the least is
    scaled by the ratio of the heights, and is unproven if that takes it over its limit.
    """
    agreement = results.of("fit").tables["agreement"]
    for entry, row in zip(results.machine.measurements, agreement.rows(), strict=True):
        is_higher = (ratio := row["amplitude_ratio"]) > 1 + entry.max_misfit
        if not (is_higher and (passes := list(_passes_on_the_model_alone(results)))):
            yield Judgement(Outcome.PASS, criterion=catalogue.MEASURED_HEIGHT)
            continue
        utilisation, tightest = max(passes, key=lambda pair: pair[0])
        judgement = compared(
            "max",
            utilisation * ratio,
            1.0,
            criterion=catalogue.MEASURED_HEIGHT,
            part=tightest.name,
            result="fit.stresses.utilisation",
        )
        if not judgement.outcome.passes:
            reason = (
                f"{row['measurement']} has a resonance {ratio:.2g} times as high as the model's, "
                f"on which '{tightest.name}' rests; correct the damping with `fit --vary`."
            )
            judgement = judgement.replace(outcome=Outcome.UNPROVEN, reason=reason)
        yield judgement


def judgements(results: MachineResults) -> Iterator[Judgement]:
    """Yield the judgements of the machine by its measurements; none if the file lists none.

    A measurement that is listed must be answered, so missing data raise a plain InputError. That
    leaves the design unproven, where it would otherwise count as not judged.
    """
    if not results.machine.measurements:
        return
    try:
        first, *others = results.of("fit").judgements
    except MissingDataError as error:
        raise InputError(*error.problems) from None
    for slot, height in enumerate(_judge_heights(results)):
        answers = answers_from([(measurement_part(slot), None, height)])
        if height.result:
            others.append(height.replace(answers=answers))
        else:  # it has no value to show, and so no row of its own
            first = first.replace(answers=first.answers + answers)
    yield from (first, *others)
