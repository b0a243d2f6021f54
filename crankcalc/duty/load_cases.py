"""Every solver takes its load cases from `load_cases`, so that all verdicts cover the same duty.

A solver gives the speed range of its own part, and decides how finely it samples each case. The
catalogue of criteria says in which kinds of load case each criterion counts.
"""

import math
from collections.abc import Iterable
from enum import Enum
from typing import NamedTuple

from crankcalc.duty.condition import EngineState
from crankcalc.duty.duty import BYPASS, Duty
from crankcalc.duty.speeds import SAME_SPEED, SpeedSpan, widest_range

_CRANKING_SHARE = 0.02  # of the highest loaded speed; the starter turns an engine faster than this


class LoadCaseKind(Enum):
    """A kind of load case is one way in which a machine is run."""

    LOADED = "loaded"  # every cylinder fires, at the duty's load or any part of it
    MISFIRE = "misfire"  # as loaded, but one cylinder compresses without firing
    NO_LOAD = "no load"  # from idle to the top of the loaded range, firing to cover the friction
    OVERRUN = "overrun"  # over the same speeds, unfired and driven by the load
    OVERSPEED = "overspeed"  # briefly and unfired, as after a trip or a missed gear
    START = "start"  # from the cranking speed up to the lowest running speed
    STOP = "stop"  # coasting down through the same speeds, unfired
    STANDSTILL = "standstill"  # at rest under pressure, with no inertia force to relieve it
    # `load_cases` does not list these two, since they follow from the shaft line.
    PASSAGE = "passage"  # a run through a barred speed range
    EVENT = "event"  # one of `shaft_line.events`, such as a short circuit

    @property
    def is_under_load(self) -> bool:
        """Return whether the cylinders carry the duty's load in this kind of load case."""
        return self in (LoadCaseKind.LOADED, LoadCaseKind.MISFIRE, LoadCaseKind.STANDSTILL)


class LoadCase(NamedTuple):
    """A load case is one way of running the machine, over a range of speeds in rad/s."""

    kind: LoadCaseKind
    speeds: SpeedSpan
    misfiring: int | None = None  # the cylinder's number
    state: EngineState = EngineState.WORKING
    propeller_share: float = 1.0  # of its torque, which is less at zero pitch


def _cases_with_no_load(duty: Duty, speeds: SpeedSpan) -> list[LoadCase]:
    """Return each way in which the machine may stay at these speeds with its load taken off.

    A fixed propeller keeps its torque. Under the propeller law that is the loaded case itself.
    """
    no_load = LoadCase(LoadCaseKind.NO_LOAD, speeds)
    cases = []
    if duty.zero_pitch_share is not None:
        share = duty.zero_pitch_share
        cases.append(no_load._replace(state=EngineState.IDLING, propeller_share=share))
    if not duty.propeller_law and (duty.has_fixed_pitch or duty.zero_pitch_share is None):
        cases += [
            no_load._replace(state=EngineState.BYPASS) if way == BYPASS else no_load
            for way in duty.unloaded
        ]
    if duty.may_overrun:
        cases.append(LoadCase(LoadCaseKind.OVERRUN, speeds, state=EngineState.OVERRUN))
    return cases


def _starts_and_stops(duty: Duty, speeds: SpeedSpan) -> list[LoadCase]:
    """Return a start and a stop for each propeller pitch, and each way to unload a compressor."""
    shares = [] if duty.zero_pitch_share is None else [duty.zero_pitch_share]
    if duty.has_fixed_pitch or not shares:
        shares.insert(0, 1.0)
    kinds = (LoadCaseKind.START, EngineState.WORKING), (LoadCaseKind.STOP, EngineState.UNFIRED)
    return [
        LoadCase(kind, speeds, None, EngineState.BYPASS if way == BYPASS else state, share)
        for kind, state in kinds
        for share in dict.fromkeys(shares)
        for way in duty.unloaded
    ]


def load_cases(
    duty: Duty,
    loaded: SpeedSpan,
    *,
    misfires: Iterable[int] | None = None,
    under_load_only: bool = False,
    also_reaches: float = 0.0,
) -> list[LoadCase]:
    """Return the load cases of the duty, for a part that runs under load over `loaded`.

    `misfires` replaces the duty's misfire candidates, as `--misfire` does. `under_load_only` is
    for a run that `--speed` or `--load` has narrowed. `also_reaches` is a speed above `loaded`
    that the file names for another part, and counts as an overspeed.
    """
    cases = [LoadCase(LoadCaseKind.LOADED, loaded)]
    for cylinder in duty.misfire_candidates if misfires is None else misfires:
        cases.append(LoadCase(LoadCaseKind.MISFIRE, loaded, cylinder))
    if under_load_only:
        return cases

    lowest, highest = loaded
    idle = min(duty.idle or math.inf, lowest)
    if with_no_load := _cases_with_no_load(duty, (idle, highest)):
        cases += with_no_load
        lowest = idle
    top = max(duty.overspeed or 0.0, also_reaches, highest)
    # Even a propeller loses its load for a moment, as when it leaves the water.
    if top > highest * (1 + SAME_SPEED) or duty.propeller_law or duty.has_propeller:
        cases.append(LoadCase(LoadCaseKind.OVERSPEED, (highest, top), state=EngineState.OVERSPEED))
    if duty.starts_connected:
        cases += _starts_and_stops(duty, (min(_CRANKING_SHARE * highest, lowest / 2), lowest))
    if duty.has_pressure_at_rest:
        cases.append(LoadCase(LoadCaseKind.STANDSTILL, (0.0, 0.0)))
    return cases


def speeds_of(cases: Iterable[LoadCase], kind: LoadCaseKind) -> SpeedSpan | None:
    """Return the speeds of the first load case of this kind, or None if there is none."""
    return next((case.speeds for case in cases if case.kind is kind), None)


def unloaded_case_at(duty: Duty, speed: float) -> LoadCase | None:
    """Return the load case of a speed that only idling or an overspeed reaches, or else None."""
    loaded = widest_range(duty.loaded_range, [duty.rated_speed] if duty.rated_speed else None)
    if loaded is None or loaded[0] <= speed <= loaded[1]:
        return None
    kinds = LoadCaseKind.NO_LOAD, LoadCaseKind.OVERSPEED
    cases = (case for case in load_cases(duty, loaded) if case.kind in kinds)
    return next((case for case in cases if case.speeds[0] <= speed <= case.speeds[1]), None)


def is_unloaded_at(duty: Duty, speed: float) -> bool:
    """Return whether the machine reaches this speed only with no load, at idle or overspeed."""
    return unloaded_case_at(duty, speed) is not None
