"""Each load case puts a loading of its own on the shaft line."""

from crankcalc.duty.balance import BalancedLoad, LineLoad
from crankcalc.duty.condition import EngineState
from crankcalc.duty.load_cases import LoadCase, LoadCaseKind
from crankcalc.operation.line.loading import LineLoading


def knows_part_loads(loading: LineLoading) -> bool:
    """Return whether the cylinders' torque is known at loads other than the full one.

    It is not if it is a maker's table that has no harmonics for compression only.
    """
    table = loading.section.tangential_pressure
    return not (table and table.compression_only is None)


def load_in(case: LoadCase) -> LineLoad:
    """Return the line's load in a steady load case. It is None, the duty's, in those under load."""
    if case.kind.is_under_load:
        return None
    if not case.state.is_firing:
        return case.state
    return BalancedLoad(case.state, case.propeller_share)


def loading_in(case: LoadCase, loaded: LineLoading) -> LineLoading:
    """Return the line's loading in a load case, given that under load.

    It is `loaded` itself where the load case changes nothing that the file tells.
    """
    changes_pitch = case.state is EngineState.IDLING
    if (
        not ((loaded.cylinders or changes_pitch) and knows_part_loads(loaded))
        or case.kind.is_under_load
    ):
        return loaded
    if case.kind is LoadCaseKind.START:
        # A start is bounded by steady running, in which a propeller keeps its load.
        has_propeller = loaded.line.propeller is not None or loaded.machine.duty.propeller_law
        return loaded if has_propeller else loaded.at_load(EngineState.UNFIRED)
    return loaded.at_load(load_in(case))
