"""What the speed range, the highest order and the model leave out, and whether that could
matter.
"""

import math
from collections.abc import Iterator

import numpy as np

from crankcalc import bounds
from crankcalc.commands.run import Run
from crankcalc.driveline.model import LinePart
from crankcalc.driveline.steady import amplitudes
from crankcalc.driveline.steady.assessment import SteadyAssessment
from crankcalc.driveline.steady.resonances import Resonances
from crankcalc.duty.speeds import format_speeds
from crankcalc.numerics.arrays import RPM
from crankcalc.operation.line.loading import LineLoading, PlacedCylinder
from crankcalc.operation.line.solution import TorsionSolution
from crankcalc.operation.orders import usual_order
from crankcalc.output.cells import format_quantity
from crankcalc.spec.building.line.shaft_line import LINE, ShaftLine
from crankcalc.verdicts.judgement import Judgement, Outcome, cautioned

_FURTHER_ORDERS = 3  # times the usual highest one
SMALL_SWING = 20.0  # degrees; a pendulum that swings further falls out of tune
_WORTH_TELLING = 0.05  # of a shaft's limit, or else of its greatest torque
_RANGE = (*LINE, "speed_range")


def _torque(value: float) -> str:
    return format_quantity("torque_Nm", value, "si", digits=3)


def _described(line: SteadyAssessment, slot: int, at: int) -> str:
    torque = line.torques[slot, at]
    if np.isinf(torque):
        return "an unbounded torque, for want of damping"
    modulus = line.moduli[slot, 0]
    size = (
        format_quantity("stress_Pa", torque / modulus, "si", digits=3)
        if modulus > 0
        else _torque(torque)
    )
    share = line.utilisation[slot, at]
    return f"{size}, {100 * share:.0f} % of its continuous limit" if share > 0 else size


def below_the_range(solution: TorsionSolution) -> Iterator[Judgement]:
    """Every start crosses the critical speeds below the range."""
    if solution.starting is None:
        return
    below = solution.starting.assessment
    system = below.system
    slot, at, severity = below.worst()
    if severity <= (1 if system.rated_parts else solution.judged.worst()[2]):
        return
    if not len(Resonances(system, below.excitation, *solution.start_speeds).speeds):
        return
    in_passing = np.nan_to_num(below.torques / below.allowed[1], posinf=np.inf)
    too_high = in_passing.max() > 1
    if too_high and in_passing[slot, at] <= 1:
        slot, at = map(int, np.unravel_index(in_passing.argmax(), in_passing.shape))
    words = (
        f"crosses {format_speeds(below.speeds[at], below.speeds[at])}, below the range, where "
        f"{system.parts[below.shafts[slot]].name} would settle at {_described(below, slot, at)}"
    )
    outcome = Outcome.FAIL if too_high else Outcome.PASS
    ending = ": too high to pass through" if too_high else ""
    yield cautioned(outcome, f"Every start {words}{ending}.", _RANGE, f"every start {words}")


def short_of_rated(solution: TorsionSolution) -> Iterator[Judgement]:
    top = solution.speed_range[1]
    if top < 0.999 * (solution.run.machine.speed or 0.0):
        end = f"{top / RPM:g} rpm"
        reason = f"The range ends at {end}, short of the rated speed."
        message = f"ends below the rated speed; nothing is known above {end}"
        yield cautioned(Outcome.UNPROVEN, reason, _RANGE, message)


def _major_orders(sources: LineLoading) -> Iterator[Judgement]:
    assert sources.machine.engine
    solved = sources.highest_order
    major = sources.machine.engine.major_order
    if solved < major:
        message = f"--order {solved:g} leaves out the firing order, {major:g}"
        reason = f"The firing order, {major:g}, is left out."
        yield cautioned(Outcome.UNPROVEN, reason, LINE, message)
    elif solved < 2 * major <= bounds.ORDER:
        message = f"--order {solved:g} leaves out the major order {2 * major:g}"
        yield cautioned(Outcome.PASS, "", LINE, message)


def higher_orders(
    sources: LineLoading, lost: PlacedCylinder | None, line: SteadyAssessment
) -> Iterator[Judgement]:
    """The resonances of the engine's orders beyond those solved, by the energy balance."""
    if not (sources.cylinders and sources.machine.engine):
        return
    yield from _major_orders(sources)
    system = line.system
    highest = min(_FURTHER_ORDERS * usual_order(sources.machine), bounds.ORDER)
    further = LineLoading(Run(sources.machine), highest, sources.load).excitation(lost)
    low, high = line.speeds[[0, -1]]
    found = Resonances(system, further, low, high, above=sources.highest_order)
    kept = ~np.isin(further.orders[found.index].round(9), line.excitation.orders.round(9))
    if not kept.any():
        return
    added = found.rough_torques() * kept
    there = np.array([np.interp(found.speeds, line.speeds, row) for row in line.torques])
    limits = np.array([system.permissible(part, found.speeds)[0] for part in line.shafts])
    crosses = (there <= limits) & (there + added > limits)
    greatest = line.torques.max(axis=1, keepdims=True)
    shares = np.nan_to_num(added / (limits if system.rated_parts else greatest + 1e-300))
    rises = there + added > (1 + _WORTH_TELLING) * greatest
    shares = np.where(crosses if crosses.any() else rises, shares, 0.0)
    if shares.max() <= (0 if crosses.any() else _WORTH_TELLING):
        return
    slot, at = np.unravel_index(shares.argmax(), shares.shape)
    order = further.orders[found.index[at]]
    words = (
        f"{order:g} is left out, but adds about {_torque(added[slot, at])} to "
        f"{system.parts[line.shafts[slot]].name} at "
        f"{format_speeds(found.speeds[at], found.speeds[at])}"
    )
    message = f"order {words}; give --order {math.ceil(order)}"
    if crosses.any():
        reason = f"Order {words}, which may pass its limit."
        yield cautioned(Outcome.UNPROVEN, reason, LINE, message)
    else:
        yield cautioned(Outcome.PASS, "", LINE, message)


def wide_swing(part: LinePart, degrees: float, where: str) -> Iterator[Judgement]:
    if degrees > SMALL_SWING:
        size = "without bound" if np.isinf(degrees) else f"{degrees:.3g}°"
        words = f"swings {size} {where}; a linear model holds only to about {SMALL_SWING:g}°"
        reason = f"The pendulum of {part.name} {words}."
        yield cautioned(Outcome.UNPROVEN, reason, (*part.path, "pendulum"), words)


def off_the_curve(
    line: ShaftLine, part: LinePart, highest: float, lowest: float
) -> Iterator[Judgement]:
    curve = line.section.couplings[int(part.path[-1])].curve
    assert curve
    start = curve.torque[0] if curve.torque[0] < 0 else -curve.torque[-1]
    if highest > curve.torque[-1] or lowest < start:
        words = f"reaches {_torque(highest if highest > curve.torque[-1] else lowest)}"
        reason = f"{part.name} {words}, beyond the end of its curve."
        message = f"the coupling {words}, where its last slope is carried on"
        yield cautioned(Outcome.UNPROVEN, reason, (*part.path, "curve"), message)


def beyond_the_model(spec: ShaftLine, line: SteadyAssessment) -> Iterator[Judgement]:
    system = line.system
    if system.pendulums:
        swings = amplitudes.pendulum_angles(system, line.excitation, line.speeds)
        for index, degrees in zip(system.pendulums, swings, strict=True):
            at = line.speeds[degrees.argmax()]
            yield from wide_swing(system.parts[index], degrees.max(), f"at {format_speeds(at, at)}")
    for index in system.progressive:
        mean = line.means[index]
        size = line.torques[line.shafts.index(index)]
        if np.isfinite(size).all():
            yield from off_the_curve(spec, system.parts[index], max(mean + size), min(mean - size))


def left_out(solution: TorsionSolution) -> list[Judgement]:
    """Of the running under load."""
    found = list(higher_orders(solution.sources, solution.worst_misfire, solution.judged))
    found += beyond_the_model(solution.spec, solution.judged)
    if solution.given_speeds is None:
        found += short_of_rated(solution)
    return found
