"""Whether the measurements confirm the model that the other criteria rest on."""

from collections.abc import Iterator
from contextlib import suppress

from crankcalc.commands.addresses import MachineResults
from crankcalc.errors import InputError, MissingDataError
from crankcalc.verdicts import catalogue
from crankcalc.verdicts.judgement import Judgement, Outcome, compared

_ON_THE_MODEL_ALONE = ("crankshaft", "transient")


def _passed_on_the_model(results: MachineResults) -> Iterator[tuple[float, Judgement]]:
    """Each with the share of its limit that it uses."""
    for command in _ON_THE_MODEL_ALONE:
        with suppress(InputError):  # its own criterion says so
            for found in results.of(command).judgements:
                if found.outcome.passes and found.value > 0:
                    share = found.value / found.limit
                    yield share if found.bound == "max" else 1 / share, found


def _height(results: MachineResults) -> Iterator[Judgement]:
    """Where the line swings more than its model, what rests on that needs as much to spare."""
    agreement = results.of("fit").tables["agreement"]
    for entry, row in zip(results.machine.measurements, agreement.rows(), strict=True):
        if not (times := row["amplitude_ratio"]) > 1 + entry.max_misfit:
            continue
        if not (passed := list(_passed_on_the_model(results))):
            return
        share, nearest = max(passed, key=lambda pair: pair[0])
        found = compared(
            "max", share * times, 1.0, criterion=catalogue.MEASURED_HEIGHT, part=nearest.name
        )
        found = found.replace(result="fit.stresses.utilisation")
        if not found.outcome.passes:
            reason = (
                f"{row['measurement']} has a resonance {times:.2g} times as high as the model's, "
                f"on which '{nearest.name}' rests; correct the damping with `fit --vary`."
            )
            found = found.replace(outcome=Outcome.UNPROVEN, reason=reason)
        yield found


def judgements(results: MachineResults) -> Iterator[Judgement]:
    if not results.machine.measurements:
        return
    try:
        yield from results.of("fit").judgements
    except MissingDataError as error:  # a measurement that is listed must be answered
        raise InputError(*error.problems) from None
    yield from _height(results)
