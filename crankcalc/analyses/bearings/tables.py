"""`bearings`: loads on the main and rod bearings, and where to feed their oil."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from crankcalc.analyses.bearings import COMMAND
from crankcalc.analyses.bearings.shells import Shells, carrying_area
from crankcalc.commands.options import OptionValue
from crankcalc.mechanics import bearings as physics
from crankcalc.numerics.arrays import Reals, degrees, denoise
from crankcalc.numerics.peaks import cycle_peaks
from crankcalc.operation.bearing_groups import (
    BearingGroup,
    bearing_groups,
    chosen_bearings,
    main_bearing_positions,
)
from crankcalc.operation.duty_run import DutyRun
from crankcalc.operation.engine_run import EngineRun
from crankcalc.results.tables import (
    Columns,
    Result,
    Table,
    from_records,
    long_table,
    table,
    text_column,
    with_heading,
)
from crankcalc.spec.machine import MachineSource
from crankcalc.verdicts.judgement import Judgement


@dataclass(frozen=True)
class Bearings:
    run: EngineRun
    only: str | None
    over_the_duty: Shells

    @cached_property
    def _mains(self) -> list[float]:
        return main_bearing_positions(self.run)

    def review(self) -> None:
        main_bearing_positions(self.run)

    def judgements(self) -> list[Judgement]:
        return self.over_the_duty.judgements()

    @cached_property
    def _groups(self) -> list[BearingGroup]:
        return bearing_groups(self.run.train, self._mains)

    @cached_property
    def _chosen(self) -> dict[tuple[str, int], str]:
        return chosen_bearings(self._groups, self.only)

    def _summaries(self, group: BearingGroup) -> dict[tuple[str, int], dict[str, float]]:
        def sizes(angles: Reals) -> Reals:
            return np.abs([load.force for load in group.loads(self.run.running, angles)])

        grid = self.run.running.grid(group.throws, panel_degrees=1.0)
        loads = group.loads(self.run.running, grid.angles)
        values = np.abs([load.force for load in loads])
        found = {}
        for name, load, greatest, at, mean in zip(
            group.names, loads, *cycle_peaks(sizes, grid, values), grid.mean(values), strict=True
        ):
            kind, number = name
            area = carrying_area(getattr(self.run.engine.section.bearings, kind, None))
            start, width = physics.loaded_arc(load.on_shell_axes)
            in_pin = physics.least_loaded_angle(load.on_pin_axes, grid.weights)
            in_shell = physics.least_loaded_angle(load.on_shell_axes, grid.weights)
            found[name] = {
                with_heading("max_N", "greatest"): greatest,
                "mean_N": mean,
                with_heading("at_deg", "first at"): round(math.degrees(at), 4),
                "specific_load_Pa": greatest / area,
                "mean_specific_load_Pa": mean / area,
                with_heading("oil_hole_deg", "oil hole in the pin"): float(degrees(in_pin)),
                with_heading("shell_oil_hole_deg", "oil feed in the shell"): float(
                    degrees(in_shell)
                ),
                with_heading("loaded_from_deg", "loaded arc begins"): float(degrees(start)),
                with_heading("loaded_arc_deg", "loaded arc spans"): math.degrees(width),
                "position_m": self._mains[number - 1] if kind == "main" else math.nan,
            }
        return found

    @table("Bearing loads", "bearing")
    def peaks(self) -> Columns:
        found = {}
        for group in self._groups:
            if any(name in self._chosen for name in group.names):
                found.update(self._summaries(group))
        return from_records({"bearing": label, **found[n]} for n, label in self._chosen.items())

    @table("Bearing loads by crank angle", "angle_deg bearing")
    def cycle(self) -> Columns:
        found = {}
        for group in self._groups:
            for name, load in zip(
                group.names, group.loads(self.run.running, self.run.angles), strict=True
            ):
                found[name] = load.force, load.on_pin_axes, load.on_shell_axes
        force, on_pin, on_shell = np.stack([found[name] for name in self._chosen], axis=-1)
        values = {"magnitude_N": np.abs(force)}
        for prefix, vector in (("", force), ("pin_", on_pin), ("shell_", on_shell)):
            vector = denoise(vector, values["magnitude_N"].max())
            values |= {f"{prefix}x_N": vector.real, f"{prefix}y_N": vector.imag}
        return long_table(
            [
                {"angle_deg": self.run.degrees},
                {"bearing": text_column(list(self._chosen.values()))},
            ],
            values,
        )

    @table("The greatest specific load over the duty", "bearing")
    def shells(self) -> Columns:
        every = Table("", "", self.over_the_duty.table())
        chosen = np.isin(every["bearing"], list(self._chosen.values()))
        return {name: values[chosen] for name, values in every.items()}


def bearings(
    machine: MachineSource,
    *,
    speed: OptionValue | None = None,
    step: OptionValue = 1.0,
    bearing: str | None = None,
    angular_acceleration: OptionValue = 0.0,
    load: OptionValue | None = None,
) -> Result:
    """What each journal and pin puts on its shell. `bearing` is one, or a kind such as "main"."""
    run = EngineRun(machine, speed, step, angular_acceleration).with_gas(load)
    shells = Shells(DutyRun(run.machine, speed, load=load))
    return run.result(COMMAND, Bearings(run, bearing, shells))
