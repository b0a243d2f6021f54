"""Each load case puts a loading of its own on the shaft line."""

import math

from crankcalc.duty.balance import JUST_BELOW, AccelerationCurve, BalancedLoad, LineLoad
from crankcalc.duty.condition import EngineState
from crankcalc.duty.load_cases import LoadCase, LoadCaseKind
from crankcalc.operation.line.loading import LineLoading
from crankcalc.operation.line.rotor import rotor_of_line
from crankcalc.operation.start_stop import SpeedRun, speed_runs


def knows_part_loads(loading: LineLoading) -> bool:
    """Return whether the cylinders' torque is known at loads other than the full one.

    It is not if it is a maker's table that has no harmonics for compression only.
    """
    table = loading.section.tangential_pressure
    return not (table and table.compression_only is None)


def key_for_balanced_loads(loading: LineLoading) -> str:
    """Return the key without which an engine cannot be fired at a part load, or else ""."""
    engine = loading.machine.engine
    if not knows_part_loads(loading):
        return "shaft_line.tangential_pressure.compression_only"
    if engine is None or loading.section.tangential_pressure:
        return ""
    cylinders = [engine.cylinders[placed.number] for placed in loading.cylinders]
    firing = [one for one in cylinders if one.pressure and one.pressure.has_combustion]
    return "engine.compression_ratio" if any(math.isnan(one.chamber.head) for one in firing) else ""


def load_in(case: LoadCase) -> LineLoad:
    """Return the line's load in a steady load case. It is None, the duty's, in those under load."""
    if case.kind.is_under_load:
        return None
    if not case.state.is_firing:
        return case.state
    return BalancedLoad(case.state, case.propeller_share)


def runs_in(case: LoadCase, loaded: LineLoading) -> list[SpeedRun]:
    """Return the line's starts or stops in a load case of either kind, the slowest first."""
    return speed_runs(loaded.machine.duty, rotor_of_line(loaded), case)


def load_during(run: SpeedRun, loaded: LineLoading, is_then_held: bool = False) -> LineLoad:
    """Return the line's load during a start or a stop. `is_then_held` ends a start's acceleration.

    A line with no cylinders starts against its load, since nothing says that this can be taken off.
    The result is None, the duty's load, where the file tells no other: if it lacks a key for
    part loads, or in a start whose torque is unknown.
    """
    case, duty = run.case, loaded.machine.duty
    if key_for_balanced_loads(loaded) or (run.is_start and not run.is_timed):
        return None
    # Under the propeller law, the engine's load stands for a propeller whose power is not given.
    is_loaded = not loaded.cylinders or (duty.propeller_law and not loaded.propeller_torque)
    load = BalancedLoad(case.state, case.propeller_share, run.is_start and is_loaded)
    if not run.is_timed:
        return load
    speeds, values = run.speeds.tolist(), run.accelerations.tolist()
    if is_then_held:
        speeds[-1:], values[-1:] = [JUST_BELOW * speeds[-1], speeds[-1]], [values[-1], 0.0]
    curve = AccelerationCurve(tuple(speeds), tuple(values))
    return load._replace(acceleration=curve, fires_from=run.fires_from)


def loading_in(case: LoadCase, loaded: LineLoading) -> LineLoading:
    """Return the line's loading in a load case, given that under load.

    It is `loaded` itself where the load case changes nothing that the file tells. Of several
    starts or stops it is that of the fastest, which has the most fuel and the greatest mean torque.
    """
    if case.kind in (LoadCaseKind.START, LoadCaseKind.STOP):
        return loaded.at_load(load_during(runs_in(case, loaded)[-1], loaded))
    changes_pitch = case.state is EngineState.IDLING
    if (
        not ((loaded.cylinders or changes_pitch) and knows_part_loads(loaded))
        or case.kind.is_under_load
    ):
        return loaded
    return loaded.at_load(load_in(case))
