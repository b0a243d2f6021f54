"""The tables of `fit` show the measurements beside the file's model and the fitted one."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from crankcalc.analyses.fit import COMMAND
from crankcalc.analyses.fit.comparison import MeasurementComparison
from crankcalc.analyses.fit.fitting.varied_keys import parse_varied_keys
from crankcalc.analyses.fit.reading.measurement import Measurement
from crankcalc.analyses.fit.reading.read import read_measurements
from crankcalc.analyses.fit.solution import FitSolution
from crankcalc.analyses.fit.verdict.agreement import judge_frequencies
from crankcalc.commands.run import CommandRun
from crankcalc.driveline.measurement.sensor import SensorQuantity
from crankcalc.driveline.measurement.tracks import MeasuredTrack
from crankcalc.errors import NotApplicableError
from crankcalc.numerics.arrays import RPM, Reals
from crankcalc.results.tables import (
    Columns,
    Result,
    from_named_tuples,
    from_records,
    table,
    text_column,
    with_heading,
)
from crankcalc.spec.machine import MachineSource
from crankcalc.verdicts.judgement import Judgement

_UNITS = {SensorQuantity.ANGLE: "deg", SensorQuantity.TORQUE: "N·m", SensorQuantity.STRESS: "Pa"}
_CURVE_SPEEDS = 300  # even speeds on each of the model's curves
_SETTING_DIGITS = 4


class _ResonanceRow(NamedTuple):
    """This is one row of the table `resonances`."""

    measurement: str
    mode: float
    order: float
    measured_rpm: float
    calculated_rpm: float
    difference: float
    amplitude_ratio: float
    fitted_rpm: float


class _StressRow(NamedTuple):
    """This is one row of the table `stresses`."""

    measurement: str
    order: float
    speed_rpm: float
    shaft: str
    torque_Nm: float
    stress_Pa: float
    limit_Pa: float
    utilisation: float
    reliable: bool


def _stacked(blocks: list[Columns]) -> Columns:
    """Return the rows of several blocks with the same columns, one block under the other."""
    return {name: np.concatenate([block[name] for block in blocks]) for name in blocks[0]}


def _amplitude_columns(
    measurement: Measurement, speeds: Reals, orders: Reals, **curves: Reals
) -> Columns:
    """Return a row for each speed and order, with these curves in SI and an angle in degrees."""
    sensor = measurement.sensor
    return {
        "measurement": text_column([measurement.name] * len(speeds)),
        "speed_rpm": (speeds / RPM).round(9),
        "order": orders,
        **{name: np.degrees(si) if sensor.reads_angle else si for name, si in curves.items()},
        "unit": text_column([_UNITS[sensor.quantity]] * len(speeds)),
    }


def _curve_speeds(track: MeasuredTrack, comparisons: Sequence[MeasurementComparison]) -> Reals:
    """Return even speeds over a track, and the models' peaks, which may be too narrow for those."""
    low, high = track.speeds[[0, -1]]
    peak_speeds: list[float] = []
    for comparison in comparisons:
        peak_speeds.extend(comparison.model.natural_frequencies((low + high) / 2) / track.order)
        peak_speeds.extend(
            resonance.calculated.speed
            for resonance in comparison.resonances
            if resonance.measured.order == track.order
        )
    inside = [speed for speed in peak_speeds if low < speed < high]
    return np.union1d(np.linspace(low, high, _CURVE_SPEEDS), inside)


@dataclass(frozen=True)
class FitTables:
    """These tables arrange a fit's solution. A column of the fitted model is NaN with no --vary."""

    solution: FitSolution

    def _originals_and_fitted(
        self,
    ) -> Iterator[tuple[MeasurementComparison, MeasurementComparison]]:
        return zip(self.solution.originals, self.solution.fitted, strict=True)

    def _nan_unless_fitted(self, value: Any) -> Any:
        return value if self.solution.varied_keys else value * math.nan

    def review(self) -> None:
        """Raise the warnings that belong to no judgement."""
        self.solution.warn_of_uneven_teeth()

    def judgements(self) -> list[Judgement]:
        """Return the judgements of the file as it is."""
        return self.solution.judgements()

    @table("Peak amplitudes, measured and calculated", "measurement speed_rpm order")
    def comparison(self) -> Columns:
        """Return each measured amplitude of an order that the model excites, with the models'."""
        blocks = [
            _amplitude_columns(
                original.measurement,
                original.measurement.speeds,
                original.measurement.orders,
                measured=original.measurement.amplitudes,
                calculated=original.calculated,
                fitted=self._nan_unless_fitted(fitted.calculated),
            )
            for original, fitted in self._originals_and_fitted()
        ]
        return _stacked(blocks)

    @table("Measured resonances", "measurement order measured_rpm")
    def resonances(self) -> Columns:
        """Return each measured resonance, with the speed at which each model has it."""
        rows = [
            _ResonanceRow(
                original.measurement.name,
                resonance.mode,
                resonance.measured.order,
                resonance.measured.speed / RPM,
                resonance.calculated.speed / RPM,
                resonance.frequency_error,
                resonance.height_ratio,
                self._nan_unless_fitted(when_fitted.calculated.speed / RPM),
            )
            for original, fitted in self._originals_and_fitted()
            for resonance, when_fitted in zip(original.resonances, fitted.resonances, strict=True)
        ]
        return from_named_tuples(_ResonanceRow, rows)

    @table("Factors on the file's values, with their 95 % intervals", "key")
    def parameters(self) -> Columns:
        """Return each varied key's factor. If any curve still fits poorly, none is determined."""
        keys, factors = self.solution.varied_keys, self.solution.factors
        is_poor = any(comparison.is_poor for comparison in self.solution.fitted)
        remarks = [fitted.remark or ("the fit is poor" if is_poor else "") for fitted in factors]
        settings = []
        for key, fitted in zip(keys, factors, strict=True):
            values = key.settings(fitted.factor, _SETTING_DIGITS)
            settings.append("\n".join(f"{name}={text}" for name, text in values.items()))
        return {
            "key": text_column([key.key for key in keys]),
            "factor": np.array([fitted.factor for fitted in factors]),
            "low": np.array([fitted.low for fitted in factors]),
            "high": np.array([fitted.high for fitted in factors]),
            "determined": np.array([not remark for remark in remarks], bool),
            "remark": text_column(remarks),
            "settings": text_column(settings),
            "unbounded": np.array([fitted.high == math.inf for fitted in factors], bool),
        }

    @table("Stresses that the measured resonances imply", "measurement order speed_rpm shaft")
    def stresses(self) -> Columns:
        """Return each spring's torque and stress at each measured resonance, by the fitted model.

        If another machine fits as well, only the part that has a gauge is reliable.
        """
        is_ambiguous = any(fitted.is_ambiguous for fitted in self.solution.factors)
        rows = [
            _StressRow(
                comparison.measurement.name,
                implied.peak.order,
                implied.peak.speed / RPM,
                implied.part.name,
                implied.torque,
                implied.torque / implied.part.section_modulus,
                implied.continuous_limit / implied.part.section_modulus,
                implied.torque / implied.continuous_limit,
                implied.is_gauged if is_ambiguous else implied.is_reliable,
            )
            for comparison in self.solution.fitted
            for implied in comparison.resonance_torques
        ]
        return from_named_tuples(_StressRow, rows)

    @table("How well each measurement agrees", "measurement")
    def agreement(self) -> Columns:
        """Return, for each measurement, the errors of the model's frequencies and curves."""
        rows = []
        for original, fitted in self._originals_and_fitted():
            frequencies = judge_frequencies(original)
            fitted_misfit = self._nan_unless_fitted(fitted.misfit)
            row = {
                "measurement": original.measurement.name,
                "resonances": len(original.resonances),
                "frequency_error": frequencies.value,
                with_heading("allowed_error", "allowed"): frequencies.limit,
                "agrees": frequencies.outcome.passes,
                with_heading("curve_error", "misfit"): original.misfit,
                with_heading("fitted_error", "misfit when fitted"): fitted_misfit,
                "poor": fitted.is_poor,
                "reason": frequencies.reason,
                "amplitude_ratio": max(original.height_ratios.values(), default=math.nan),
            }
            rows.append(row)
        return from_records(rows)

    @table("The model's peak amplitudes, on a fine grid", "measurement speed_rpm order")
    def curves(self) -> Columns:
        """Return both models' curves over the measured speeds, finely enough to draw them."""
        blocks = []
        for original, fitted in self._originals_and_fitted():
            tracks = original.measurement.excited_tracks
            grids = [_curve_speeds(track, (original, fitted)) for track in tracks]
            speeds = np.concatenate(grids)
            orders = np.repeat([track.order for track in tracks], [len(grid) for grid in grids])
            curves = {
                "calculated": original.model.readings(speeds, orders),
                "fitted": np.full(len(speeds), np.nan),
            }
            if self.solution.varied_keys:
                curves["fitted"] = fitted.model.readings(speeds, orders)
            blocks.append(_amplitude_columns(original.measurement, speeds, orders, **curves))
        return _stacked(blocks)


def fit(machine: MachineSource, *, vary: str | Sequence[str] = ()) -> Result:
    """Compare a shaft line's measured torsional vibration with its model, and fit keys to it.

    The measurements are those that the file lists under `measurements`. A measured run-up is taken
    as steady running at each speed. Every amplitude is a peak value.

    Args:
        machine: A `Machine`, the path of an engine file, an example's name, or a mapping of keys.
        vary: A key to fit, or several, such as "shaft_line.shafts.journal*.stiffness". One factor
            is fitted on all the numbers that a key matches. It lies between 1/3 and 3, between 0.1
            and 10 for a damping, or between the bounds in "KEY=0.5:2". With no key, the file's
            model is only compared.

    Returns:
        A `Result` with these tables, whose columns docs/certainty.md lists:
        - comparison: the measured, calculated and fitted amplitudes, by order and speed.
        - resonances: each measured resonance, and where the model has it.
        - parameters: each key's factor, its 95 % interval, and whether the data determine it.
        - stresses: the torque and the stress in each shaft that each measured resonance implies.
        - agreement: how far each measurement's frequencies and curves lie from the model's.
        - curves: the calculated and the fitted amplitudes on a fine grid of speeds.

    Raises:
        InputError: The file, a measurement or a key is wrong, or lacks what is needed. A table is
            computed when it is first read, and may raise this then.
    """
    run = CommandRun(machine)
    if not run.machine.measurements:
        reason = "list the files, such as [{file: runup.csv, at: pulley}]"
        raise run.machine.document.missing_key_error(("measurements",), reason, NotApplicableError)
    if run.machine.shaft_line is None:
        raise run.machine.missing_section_error("shaft_line")
    varied_keys = parse_varied_keys(run.machine, [vary] if isinstance(vary, str) else vary)
    run.note(*run.machine.notes_on("line"))
    solution = FitSolution(run, read_measurements(run), varied_keys)
    return run.result(COMMAND, FitTables(solution))
