"""Several engines with no typed phase are judged at every phase, and the worst one is named."""

from crankcalc.commands.run import CommandRun
from crankcalc.driveline.excitation import LineExcitation
from crankcalc.driveline.steady.assessment import SteadyAssessment
from crankcalc.driveline.steady.worst_phases import LoadMeasure, worst_phases
from crankcalc.duty.condition import OperatingCondition
from crankcalc.spec.building.line.shaft_line import ShaftLine


def with_free_engines(
    run: CommandRun, line: ShaftLine, excitation: LineExcitation
) -> LineExcitation:
    """Return the excitation with the line's free engines marked, and add a note if it has any."""
    if line.free_engines:
        run.note(
            "Clutches engage at any angle, so the verdicts on the calculated torques cover every "
            "phase between the engines. The tables of critical speeds, of torques and amplitudes "
            "by speed, and those of `fit` keep phase 0. To solve one phase, give `phase` to "
            "each of an engine's masses, as in --set shaft_line.masses.NAME.phase=60deg."
        )
    return excitation.with_free_engines(line.free_engines)


def at_worst_phases(
    condition: OperatingCondition,
    assessment: SteadyAssessment,
    part: int,
    load: LoadMeasure = LoadMeasure.VIBRATORY,
) -> OperatingCondition:
    """Return the condition with the phases of any free engines that are worst for a part's load."""
    phases = worst_phases(assessment.system, assessment.excitation, part, condition.speed, load)
    return condition._replace(phases=tuple(phases.items()))


def with_phases_named(reason: str, part: str, condition: OperatingCondition | None) -> str:
    """Return a verdict's reason with a sentence on the condition's phases, if it has any."""
    if not (condition and condition.phases):
        return reason
    sentence = f"The load in {part} is greatest with {condition.phases_in_words}."
    # A reason may end in a line to paste, which nothing should follow.
    return f"{reason} {sentence}" if reason.endswith(".") else f"{sentence} {reason}"


def at_phases_of_peak(
    condition: OperatingCondition, assessment: SteadyAssessment, part: int
) -> OperatingCondition:
    """Return the condition with the phases that give a part its greatest torque with the mean.

    The condition's speed must be one of the assessment's.
    """
    if not assessment.excitation.free_engines:
        return condition
    at = assessment.speeds.searchsorted(condition.speed)
    highest, lowest = assessment.extremes[:, assessment.shafts.index(part), at]
    load = LoadMeasure.HIGHEST if highest >= -lowest else LoadMeasure.LOWEST
    return at_worst_phases(condition, assessment, part, load)


def at_phases_of_nearest_limit(
    condition: OperatingCondition, assessment: SteadyAssessment, name: str
) -> OperatingCondition:
    """Return the condition with the worst phases for what `nearest_limit` gave this name."""
    names = [part.name for part in assessment.system.parts]
    if name in names:
        return at_worst_phases(condition, assessment, names.index(name))
    part = names.index(name.removeprefix("heat in "))
    return at_worst_phases(condition, assessment, part, LoadMeasure.HEAT)
