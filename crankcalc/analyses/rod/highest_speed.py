"""This module finds the highest speed at which every rod part is within its limits.

The cylinder pressure stays that of the duty's top speed, under load and with none, while inertia
grows with the square of the speed. Speeds are in rad/s.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from crankcalc.analyses.rod.assembly import RodAssembly, utilisation
from crankcalc.analyses.rod.cycles import top_speed_cycles
from crankcalc.numerics.roots import find_root
from crankcalc.numerics.screening import is_exhaustive

_SPEED_STEP = 1.5  # the factor between the speeds that are tried above the duty's
_MAX_SPEED_STEPS = 12
_TOLERANCE = 5e-5  # how far under 1 the utilisation may be at the speed that is found
_CURVE_SPEEDS = 17


class RodSpeedLimit(NamedTuple):
    """A speed limit is the highest speed at which the rods hold, and the criterion that sets it."""

    speed: float  # infinite if nothing limits it, and NaN if slowing down does not help
    criterion_name: str = ""  # empty in both of those cases


def _excess(assembly: RodAssembly, speed: float) -> float:
    """Return the greatest utilisation less 1, which is positive where a part fails."""
    return max(map(utilisation, assembly.judgements_at(speed)), default=0.0) - 1


def _top_speed_utilisation(assembly: RodAssembly) -> float:
    return max(
        (
            utilisation(judgement)
            for cycle in top_speed_cycles(assembly.cycles)
            for judgement in assembly.judgements(cycle)
        ),
        default=0.0,
    )


def _speed_at_the_limit(assembly: RodAssembly, low: float, high: float) -> float:
    """Return the speed at which the first part reaches its limit, from the safe side.

    Every part holds at `low`, and one fails at `high`. The search is in the square of the speed,
    in which the utilisation is nearly straight.

    Screening: only the parts that fail at `high` are followed. Each load is linear in the square of
    the speed, so its peak is convex in it, and a part that holds at two speeds holds between them.
    """
    if not is_exhaustive():
        assembly = assembly._replace(parts=assembly.parts_failing_at(high))
    # The aim is the middle of the tolerance, so that all of it lies under the limit.
    half = _TOLERANCE / 2
    square = find_root(
        lambda square: _excess(assembly, math.sqrt(square)) + half, low**2, high**2, half
    )
    return math.sqrt(square)


def _highest_speed_of(assembly: RodAssembly, ceiling: float) -> float:
    """Return the highest speed at which one assembly holds, but no more than `ceiling`.

    It is NaN if the assembly fails at both ends of its speed range. A range of one speed is first
    widened downward.
    """
    if math.isfinite(ceiling) and _excess(assembly, ceiling) <= 0:
        return ceiling
    low, high = min(assembly.running_speeds), min(max(assembly.running_speeds), ceiling)
    if assembly.parts_failing_at(high):
        low = low / _SPEED_STEP**3 if low == high else low
        return _speed_at_the_limit(assembly, low, high) if _excess(assembly, low) <= 0 else math.nan
    for _ in range(_MAX_SPEED_STEPS):
        low, high = high, min(_SPEED_STEP * high, ceiling)
        if assembly.parts_failing_at(high):
            return _speed_at_the_limit(assembly, low, high)
    return ceiling


def find_speed_limit(assemblies: list[RodAssembly]) -> RodSpeedLimit:
    """Return the highest speed at which all of these assemblies hold.

    Screening: the assembly that is nearest its limit at the top speed is searched first. Another is
    searched only if it fails at the speed found so far. If it holds there, its own highest speed
    can be no lower.
    """
    speed, weakest = math.inf, None
    for assembly in sorted(assemblies, key=_top_speed_utilisation, reverse=True):
        own_speed = _highest_speed_of(assembly, math.inf if is_exhaustive() else speed)
        if math.isnan(own_speed):
            return RodSpeedLimit(math.nan)
        if own_speed < speed:
            speed, weakest = own_speed, assembly
    if weakest is None:
        return RodSpeedLimit(speed)
    return RodSpeedLimit(speed, max(weakest.judgements_at(speed), key=utilisation).name)


def utilisations_by_speed(
    assemblies: list[RodAssembly], highest_speed: float
) -> Iterator[tuple[float, dict[str, float]]]:
    """Yield even speeds, each with the greatest utilisation of every criterion by its name.

    The speeds end 10 % above both the duty's and `highest_speed`. They start at the duty's lowest,
    or at a third of that end if it is lower.
    """
    duty_speeds = assemblies[0].running_speeds
    top = 1.1 * max(*duty_speeds, highest_speed if math.isfinite(highest_speed) else 0.0)
    for speed in np.linspace(min(*duty_speeds, top / 3), top, _CURVE_SPEEDS).tolist():
        greatest: dict[str, float] = {}
        for assembly in assemblies:
            for judgement in assembly.judgements_at(speed):
                name = judgement.name
                greatest[name] = max(utilisation(judgement), greatest.get(name, 0.0))
        yield speed, greatest
