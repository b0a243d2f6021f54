"""An engine's bearings by name, in the groups that are solved together."""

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

_KINDS = ("main", "big_end", "link_pin", "small_end")


def main_bearing_positions(run: EngineRun) -> list[float]:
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


BearingName = tuple[str, int]  # its kind, and its number or its cylinder's


class BearingGroup(NamedTuple):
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
    """With their labels. `only` is one bearing, or a kind."""
    every = sorted(
        (name for group in groups for name in group.names), key=lambda n: (_KINDS.index(n[0]), n[1])
    )
    labels = {name: f"{name[0]} {name[1]}" for name in every}
    wanted = only and re.sub(r"(?<=[a-z])[- ](?=end|pin)", "_", only.lower())
    chosen = {
        name: label for name, label in labels.items() if wanted in (None, label.lower(), name[0])
    }
    if not chosen:
        raise InputError(
            f"bearing: there is no '{only}'; {suggestion(wanted or '', labels.values())}"
        )
    return chosen
