"""`bearings`: loads on the main and rod bearings, and where to feed their oil."""

import math
from collections.abc import Callable
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from crankcalc.analyses.engine_analysis import EngineAnalysis
from crankcalc.analyses.options import Value
from crankcalc.analyses.tables import Columns, Result, from_rows, product, table, texts
from crankcalc.arrays import Reals, degrees, denoise
from crankcalc.errors import InputError
from crankcalc.mechanics import bearings as physics
from crankcalc.mechanics.model import Throw
from crankcalc.mechanics.periodic import peaks
from crankcalc.spec.document import suggestion
from crankcalc.spec.machine import Source

_KINDS = ("main", "big_end", "link_pin", "small_end")


def main_bearing_positions(analysis: EngineAnalysis) -> list[float]:
    analysis.need("positions")
    section, train = analysis.engine.section, analysis.train
    given = section.bearings and section.bearings.main and section.bearings.main.positions
    if given:
        if any(not given[0] <= throw.position <= given[-1] for throw in train.throws):
            analysis.warn(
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
            analysis.note(
                f"The main bearings are taken {span * 1e3:g} mm apart; "
                "engine.bearings.main.positions places them."
            )
    return physics.bearings_between_throws(train, span or 0.0)


class Group(NamedTuple):
    """Bearings that are solved together."""

    names: list[tuple[str, int]]
    throws: list[Throw]
    loads: Callable[[Reals], list[physics.BearingLoad]]


class Bearings(EngineAnalysis):
    command = "bearings"
    only: str | None

    def _rod_loads(self, throw: Throw, angles: Reals) -> list[physics.BearingLoad]:
        return list(physics.rod_bearing_loads(self.running.loads(throw, angles)))

    def _main_load(self, index: int, angles: Reals) -> list[physics.BearingLoad]:
        return [physics.main_bearing_load(self.running, self._mains, index, angles)]

    @cached_property
    def _mains(self) -> list[float]:
        return main_bearing_positions(self)

    @cached_property
    def _groups(self) -> list[Group]:
        mains = [
            Group(
                [("main", i + 1)],
                physics.throws_on(self.train, self._mains, i),
                partial(self._main_load, i),
            )
            for i in range(len(self._mains))
        ]
        rods = [
            Group(
                [
                    (kind, c.number)
                    for c in throw.cylinders
                    for kind in (c.inner_joint, "small_end")
                ],
                [throw],
                partial(self._rod_loads, throw),
            )
            for throw in self.train.throws
        ]
        return mains + rods

    @cached_property
    def _chosen(self) -> dict[tuple[str, int], str]:
        every = sorted(
            (name for group in self._groups for name in group.names),
            key=lambda n: (_KINDS.index(n[0]), n[1]),
        )
        labels = {name: f"{name[0]} {name[1]}" for name in every}
        wanted = self.only and self.only.lower().replace("-", "_")
        chosen = {name: label for name, label in labels.items() if wanted in (None, label, name[0])}
        if not chosen:
            raise InputError(
                f"bearing: there is no '{self.only}'; {suggestion(wanted or '', labels.values())}"
            )
        return chosen

    def _area(self, kind: str) -> float:
        sizes = getattr(self.engine.section.bearings, kind, None)
        return sizes.diameter * sizes.width if sizes and sizes.diameter else math.nan

    def _summaries(self, group: Group) -> dict[tuple[str, int], tuple[float, ...]]:
        def sizes(angles: Reals) -> Reals:
            return np.abs([load.force for load in group.loads(angles)])

        grid = self.running.grid(group.throws, panel_degrees=1.0)
        loads = group.loads(grid.angles)
        values = np.abs([load.force for load in loads])
        found = {}
        for name, load, greatest, at, mean in zip(
            group.names, loads, *peaks(sizes, grid, values), grid.mean(values), strict=True
        ):
            area, (start, width) = self._area(name[0]), physics.loaded_arc(load.on_shell_axes)
            holes = (
                physics.least_loaded_angle(f, grid.weights)
                for f in (load.on_pin_axes, load.on_shell_axes)
            )
            found[name] = (
                *(greatest, mean, round(math.degrees(at), 4), greatest / area, mean / area),
                *(float(degrees(angle)) for angle in (*holes, start)),
                math.degrees(width),
                self._mains[name[1] - 1] if name[0] == "main" else math.nan,
            )
        return found

    @table("Bearing loads")
    def peaks(self) -> Columns:
        found = {}
        for group in self._groups:
            if any(name in self._chosen for name in group.names):
                found.update(self._summaries(group))
        names = (
            *("bearing", "max_N", "mean_N", "at_deg", "specific_load_Pa", "mean_specific_load_Pa"),
            *(
                "oil_hole_deg",
                "shell_oil_hole_deg",
                "loaded_from_deg",
                "loaded_arc_deg",
                "position_m",
            ),
        )
        return from_rows(names, [(label, *found[name]) for name, label in self._chosen.items()])

    @table("Bearing loads by crank angle")
    def cycle(self) -> Columns:
        found = {}
        for group in self._groups:
            for name, load in zip(group.names, group.loads(self.angles), strict=True):
                found[name] = load.force, load.on_pin_axes, load.on_shell_axes
        force, on_pin, on_shell = np.stack([found[name] for name in self._chosen], axis=-1)
        values = {"magnitude_N": np.abs(force)}
        for prefix, vector in (("", force), ("pin_", on_pin), ("shell_", on_shell)):
            vector = denoise(vector, values["magnitude_N"].max())
            values |= {f"{prefix}x_N": vector.real, f"{prefix}y_N": vector.imag}
        return product(
            [{"angle_deg": self.degrees}, {"bearing": texts(list(self._chosen.values()))}], values
        )


def bearings(
    machine: Source,
    *,
    speed: Value | None = None,
    step: Value = 1.0,
    bearing: str | None = None,
    angular_acceleration: Value = 0.0,
) -> Result:
    """What each journal and pin puts on its shell. `bearing` is one, or a kind such as "main"."""
    analysis = Bearings(machine, speed, step, angular_acceleration)
    analysis.only = bearing
    return analysis.result()
