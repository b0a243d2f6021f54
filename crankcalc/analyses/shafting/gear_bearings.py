"""The two bearings of a gear's wheel must carry nearly equal loads.

Unequal loads put the journals at different places in their clearances. The wheel then tilts against
its pinion, and the teeth carry at one end.
"""

from collections.abc import Iterator
from typing import NamedTuple

from crankcalc.analyses.shafting.solution import ShaftingSolution
from crankcalc.verdicts import catalogue
from crankcalc.verdicts.answers import worst_with_answers
from crankcalc.verdicts.judgement import Judgement, Outcome, compared

_ASSUMED_DIFFERENCE = 0.2  # of the two loads' sum; a usual figure of gear makers, from memory


class WheelLoads(NamedTuple):
    """These are the loads on the nearest bearing on each side of a wheel, in one condition."""

    gear: str
    condition: str
    is_cold: bool
    bearings: tuple[str, str]  # in the order of their positions
    loads: tuple[float, float]  # N
    limit: float | None  # the file's max_bearing_difference

    @property
    def difference(self) -> float:
        """Return the loads' difference as a share of their sum; 1 unless both bearings carry."""
        first, second = self.loads
        return abs(first - second) / (first + second) if min(self.loads) > 0 else 1.0


def _loads_of_gear(solution: ShaftingSolution, index: int) -> Iterator[WheelLoads]:
    line = solution.line
    part = line.parts[index]
    limit = line.gear_section(index).max_bearing_difference
    wheel = line.wheel_of(index)
    for beam, equilibrium in solution.equilibria:
        if wheel is None or (slots := beam.bearings_beside(wheel)) is None:
            continue
        first, second = slots
        yield WheelLoads(
            part.name,
            equilibrium.condition.name,
            equilibrium.condition is beam.conditions[0],
            (beam.bearings[first].name, beam.bearings[second].name),
            (float(equilibrium.loads[first]), float(equilibrium.loads[second])),
            limit,
        )


def wheel_loads(solution: ShaftingSolution) -> list[WheelLoads]:
    """Return the loads of each gear whose wheel is between two bearings, in each condition."""
    gears = [index for index, part in enumerate(solution.line.parts) if part.kind == "gear"]
    return [loads for index in gears for loads in _loads_of_gear(solution, index)]


def _judge(wheel: WheelLoads) -> Judgement:
    """Judge one condition. Beyond a limit that is only assumed, it is unproven."""
    limit = _ASSUMED_DIFFERENCE if wheel.limit is None else wheel.limit
    judgement = compared(
        "max",
        wheel.difference,
        limit,
        criterion=catalogue.GEAR_BEARINGS,
        result="shafting.gears.difference_share",
        part=f"{wheel.gear}, {wheel.condition}",
    )
    if judgement.outcome.passes:
        return judgement
    first, second = (f"{load / 1e3:.4g}" for load in wheel.loads)
    reason = (
        f"In '{wheel.condition}', {' and '.join(wheel.bearings)} carry {first} and {second} kN, "
        f"which differ by {100 * wheel.difference:.0f} % of their sum"
    )
    if wheel.limit is not None:
        return judgement.replace(
            reason=f"{reason}, over the max_bearing_difference of {wheel.gear}."
        )
    reason += (
        f". The limit of {100 * limit:g} % is assumed; give the gear's max_bearing_difference."
    )
    return judgement.replace(outcome=Outcome.UNPROVEN, reason=reason)


def gear_judgements(solution: ShaftingSolution) -> list[Judgement]:
    """Return the worst judgement of any wheel, or none if there is no wheel or only the cold line.

    The cold line does not count, since it is set to give even loads once the gearbox is warm.
    """
    warm = [wheel for wheel in wheel_loads(solution) if not wheel.is_cold]
    return (
        [worst_with_answers([(wheel.gear, None, _judge(wheel)) for wheel in warm])] if warm else []
    )
