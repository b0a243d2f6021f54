"""An engine's bearings are named here, and put into the groups that are solved together."""

import re
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from crankcalc.errors import InputError
from crankcalc.mechanics import bearings as physics
from crankcalc.mechanics.crank_train.model import CrankTrain, Throw
from crankcalc.mechanics.running import RunningEngine
from crankcalc.numerics.arrays import Reals
from crankcalc.operation.engine_run import EngineRun
from crankcalc.readers.wording import suggestion
from crankcalc.spec.building.engine.needs import Need

_KINDS = ("main", "big_end", "link_pin", "small_end")  # in the order of the tables
ROTATING_KINDS = ("main", "big_end")  # the other kinds only oscillate


def main_bearing_positions(run: EngineRun) -> list[float]:
    """Return the main bearings' positions along the crankshaft, in m from cylinder 1.

    They are the file's, or else one between each two throws and one beyond each end. A single throw
    gets bearings a cylinder pitch apart, or without a pitch one crank radius clear of its outermost
    rod or counterweight. Raise MissingDataError if the throws' positions are unknown.
    """
    run.need(Need.POSITIONS)
    section = run.engine.section
    train = run.train
    given = section.bearings and section.bearings.main and section.bearings.main.positions
    if given:
        if any(not given[0] <= throw.position <= given[-1] for throw in train.throws):
            run.warn(
                ("engine", "bearings", "main", "positions"),
                "a throw overhangs the end bearings; positions count from cylinder 1",
            )
        return given
    span = section.layout.pitch if section.layout else None
    if span is None and len({throw.position for throw in train.throws}) == 1:
        weights = train.counterweights
        places = [c.position for _, c in train.placed_cylinders()] + [w.position for w in weights]
        reach = max(abs(place - train.middle) for place in places)
        span = 2 * (reach + train.throws[0].radius)
        if reach:
            run.note(
                f"The main bearings are taken {span * 1e3:g} mm apart; "
                "engine.bearings.main.positions places them."
            )
    return physics.bearings_between_throws(train, span or 0.0)


BearingName = tuple[str, int]  # its kind, and a main's number or else its cylinder's


class BearingGroup(NamedTuple):
    """A bearing group is one main bearing, or all the rod bearings of one throw.

    `throws` are those that load it. `loads` takes a running engine and crank angles in radians, and
    returns the load on each bearing of `names`, in that order.
    """

    names: list[BearingName]
    throws: list[Throw]
    loads: Callable[[RunningEngine, Reals], list[physics.BearingLoad]]


def _rod_loads(throw: Throw, running: RunningEngine, angles: Reals) -> list[physics.BearingLoad]:
    return list(physics.rod_bearing_loads(running.loads(throw, angles)))


def _main_load(
    mains: list[float], index: int, running: RunningEngine, angles: Reals
) -> list[physics.BearingLoad]:
    return [physics.main_bearing_load(running, mains, index, angles)]


def bearing_groups(train: CrankTrain, mains: list[float]) -> list[BearingGroup]:
    """Return a group for each main bearing at the positions `mains`, then one for each throw."""
    groups = []
    for index in range(len(mains)):
        throws = physics.throws_loading(train, mains, index)
        groups.append(
            BearingGroup([("main", index + 1)], throws, partial(_main_load, mains, index))
        )
    for throw in train.throws:
        names = [(k, c.number) for c in throw.cylinders for k in (c.inner_joint, "small_end")]
        groups.append(BearingGroup(names, [throw], partial(_rod_loads, throw)))
    return groups


def chosen_bearings(groups: list[BearingGroup], only: str | None) -> dict[BearingName, str]:
    """Return the label, such as "big_end 2", of each bearing that `--bearing` chooses.

    `only` is one label, a kind such as "main", or None for all. The bearings are in order of kind
    and number. Raise InputError if none matches.
    """
    names = sorted(
        (name for group in groups for name in group.names), key=lambda n: (_KINDS.index(n[0]), n[1])
    )
    labels = {name: f"{name[0]} {name[1]}" for name in names}
    wanted = only and re.sub(r"(?<=[a-z])[- ](?=end|pin)", "_", only.lower())
    chosen = {
        name: label for name, label in labels.items() if wanted in (None, label.lower(), name[0])
    }
    if not chosen:
        raise InputError(
            f"bearing: there is no '{only}'; {suggestion(wanted or '', labels.values())}"
        )
    return chosen
