"""The tables of `bearings` show the loads on the main and rod bearings, and where to feed oil."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from crankcalc.analyses.bearings import COMMAND
from crankcalc.analyses.bearings.loads import BearingLoadSummary, summarise_loads
from crankcalc.analyses.bearings.shells import ShellVerdict, projected_area
from crankcalc.commands.options import OptionValue
from crankcalc.numerics.arrays import RPM, degrees, denoise
from crankcalc.operation.bearing_groups import (
    BearingGroup,
    BearingName,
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
class BearingsTables:
    """This class arranges the tables of `bearings`, with one method for each."""

    run: EngineRun
    wanted: str | None  # one bearing or a kind, as the user wrote it; None for all
    over_the_duty: ShellVerdict

    @cached_property
    def _main_positions(self) -> list[float]:
        return main_bearing_positions(self.run)

    def review(self) -> None:
        """Warn of a throw that overhangs the main bearings."""
        main_bearing_positions(self.run)

    def judgements(self) -> list[Judgement]:
        """Return the judgements of all the shells over the duty, whichever bearing is shown."""
        return self.over_the_duty.judgements()

    @cached_property
    def _groups(self) -> list[BearingGroup]:
        return bearing_groups(self.run.train, self._main_positions)

    @cached_property
    def _labels(self) -> dict[BearingName, str]:
        """Return the bearings that are shown, each with the label of its rows."""
        return chosen_bearings(self._groups, self.wanted)

    def _peaks_row(self, name: BearingName, load: BearingLoadSummary) -> Columns:
        kind, number = name
        area = projected_area(getattr(self.run.engine.section.bearings, kind, None))
        pin_hole, shell_hole, arc_start = (
            float(degrees(angle))
            for angle in (load.pin_oil_hole, load.shell_oil_hole, load.loaded_arc_start)
        )
        return {
            "bearing": self._labels[name],
            with_heading("max_N", "greatest"): load.peak,
            "mean_N": load.mean,
            with_heading("at_deg", "first at"): round(math.degrees(load.peak_angle), 4),
            "specific_load_Pa": load.peak / area,
            "mean_specific_load_Pa": load.mean / area,
            with_heading("oil_hole_deg", "oil hole in the pin"): pin_hole,
            with_heading("shell_oil_hole_deg", "oil feed in the shell"): shell_hole,
            with_heading("loaded_from_deg", "loaded arc begins"): arc_start,
            with_heading("loaded_arc_deg", "loaded arc spans"): math.degrees(load.loaded_arc_width),
            "position_m": self._main_positions[number - 1] if kind == "main" else math.nan,
        }

    @table("Bearing loads", "bearing")
    def peaks(self) -> Columns:
        """Return each bearing's greatest and mean load, its loaded arc and places for oil."""
        summaries: dict[BearingName, BearingLoadSummary] = {}
        for group in self._groups:
            if any(name in self._labels for name in group.names):
                summaries |= summarise_loads(self.run.running, group)
        return from_records(self._peaks_row(name, summaries[name]) for name in self._labels)

    @table("Bearing loads by crank angle", "angle_deg bearing")
    def cycle(self) -> Columns:
        """Return each load by crank angle, on the axes of the engine, the pin and the shell."""
        vectors = {}
        for group in self._groups:
            loads = group.loads(self.run.running, self.run.angles)
            for name, load in zip(group.names, loads, strict=True):
                vectors[name] = load.force, load.on_pin_axes, load.on_shell_axes
        force, on_pin, on_shell = np.stack([vectors[name] for name in self._labels], axis=-1)
        values = {"magnitude_N": np.abs(force)}
        for prefix, vector in (("", force), ("pin_", on_pin), ("shell_", on_shell)):
            vector = denoise(vector, values["magnitude_N"].max())
            values |= {f"{prefix}x_N": vector.real, f"{prefix}y_N": vector.imag}
        return long_table(
            [
                {"angle_deg": self.run.degrees},
                {"bearing": text_column(list(self._labels.values()))},
            ],
            values,
        )

    @table("The greatest specific bearing load over the duty", "bearing")
    def shells(self) -> Columns:
        """Return each sized bearing's greatest specific load over the duty, against its rating."""
        if not self.over_the_duty.loads:
            reason = "the specific load needs a diameter and a width"
            raise self.run.machine.document.missing_key_error(("engine", "bearings"), reason)
        columns = from_records(
            {
                "bearing": f"{load.kind} {load.number}",
                "speed_rpm": round(load.condition.speed / RPM, 9),
                "condition": load.condition.load_in_words,
                with_heading("max_N", "greatest"): load.force,
                "specific_load_Pa": load.specific_load,
                "limit_Pa": load.rating,
                "utilisation": load.specific_load / load.rating,
            }
            for load in self.over_the_duty.loads
        )
        # Rows are dropped last, so that the columns stay even where no row does.
        all_rows = Table("", "", columns)
        is_shown = np.isin(all_rows["bearing"], list(self._labels.values()))
        return {name: values[is_shown] for name, values in all_rows.items()}


def bearings(
    machine: MachineSource,
    *,
    speed: OptionValue | None = None,
    step: OptionValue = 1.0,
    bearing: str | None = None,
    angular_acceleration: OptionValue = 0.0,
    load: OptionValue | None = None,
) -> Result:
    """Return the load that each journal and pin puts on its shell, and where to feed its oil.

    The crankshaft is taken as hinged at each main bearing. Where the file gives a bearing's sizes,
    its greatest specific load over the duty is judged against the shell's rating.

    Each quantity is a number in the unit named here, or text with a unit of its own.

    Args:
        machine: A `Machine`, the path of an engine file, an example's name, or a mapping of keys.
        speed: The crankshaft's speed, in rpm. None takes the file's, and for `shells` the whole
            duty.
        step: The crank angle between rows, in degrees. Peaks and means do not depend on it.
        bearing: The only bearing to give, such as "main 2", or the only kind: "main", "big_end",
            "link_pin" or "small_end". None gives all.
        angular_acceleration: The crankshaft's angular acceleration, in rad/s². It does not count
            in `shells`.
        load: The share of the full torque at that speed, such as 0.5 or "50 %". 0 is no load.
            None is full load, and for `shells` the duty's loads.

    Returns:
        A `Result` with these tables, whose columns docs/tables.md lists:
        - peaks: each bearing's greatest and mean load, its loaded arc, and where to feed oil.
        - cycle: each load by crank angle, on the axes of the engine, the pin and the shell.
        - shells: each bearing's greatest specific load over the duty, against its rating.

    Raises:
        InputError: The file or an argument is wrong, or lacks what is needed. A table is computed
            when it is first read, and may raise this then.
    """
    run = EngineRun(machine, speed, step, angular_acceleration).with_load(load)
    shells = ShellVerdict(DutyRun(run.machine, speed, load=load))
    return run.result(COMMAND, BearingsTables(run, bearing, shells))
