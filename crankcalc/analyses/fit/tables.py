"""`fit`: measured vibration over the model, and the keys that make them agree."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from crankcalc import bounds
from crankcalc.analyses.fit import COMMAND
from crankcalc.analyses.fit.comparison import Comparison, Resonance
from crankcalc.analyses.fit.measured import Measured
from crankcalc.analyses.fit.model import Model
from crankcalc.analyses.fit.parameters import Fitted, Varied, fit_factors, parse_varied
from crankcalc.analyses.fit.reading import read_measurement
from crankcalc.analyses.fit.verdict import MeasuredStress, has_limits
from crankcalc.commands.progress import watcher
from crankcalc.commands.run import Run
from crankcalc.errors import InputError, NotApplicableError
from crankcalc.numerics.arrays import RPM, Reals
from crankcalc.operation.line.loading import LineLoading
from crankcalc.operation.line.misfire import placed_misfire_candidates
from crankcalc.operation.line.solution import TorsionSolution
from crankcalc.results.tables import (
    Columns,
    Result,
    from_named_tuples,
    from_records,
    table,
    text_column,
    with_heading,
)
from crankcalc.spec.machine import Machine, MachineSource
from crankcalc.spec.numbers_at import path_of
from crankcalc.verdicts.judgement import Judgement, Outcome, least_margin, subject_to

UNITS = {"amplitude_deg": "deg", "torque_Nm": "N·m", "stress_Pa": "Pa"}
_FAR = 10.0  # the residual of a machine that is not valid
_CURVE_SPEEDS = 300


class _ResonanceRow(NamedTuple):
    measurement: str
    mode: float
    order: float
    measured_rpm: float
    calculated_rpm: float
    difference: float
    amplitude_ratio: float
    fitted_rpm: float


class _StressRow(NamedTuple):
    measurement: str
    order: float
    speed_rpm: float
    shaft: str
    torque_Nm: float
    stress_Pa: float
    limit_Pa: float
    utilisation: float
    reliable: bool


def _stacked(parts: list[Columns]) -> Columns:
    return {name: np.concatenate([columns[name] for columns in parts]) for name in parts[0]}


def _fine_speeds(given: Comparison, best: Comparison, order: float) -> Reals:
    """Over this order's measured speeds, and through both models' peaks."""
    measured = given.measured
    low, high = measured.speeds[measured.tracks[order]][[0, -1]]
    crests = np.concatenate([one.crest_speeds(order, (low + high) / 2) for one in (given, best)])
    inside = crests[(crests > low) & (crests < high)]
    return np.union1d(np.linspace(low, high, _CURVE_SPEEDS), inside)


@dataclass(frozen=True)
class Fit:
    run: Run
    measured: list[Measured]
    varied: list[Varied]

    @cached_property
    def _as_given(self) -> list[Comparison]:
        return [Comparison(Model(self.run, one)) for one in self.measured]

    def _models_at(self, factors: Sequence[float]) -> list[Model]:
        settings: dict[str, str] = {}
        for varied, factor in zip(self.varied, factors, strict=True):
            settings |= varied.settings(factor)
        run = Run(self.run.machine.with_values(settings))
        return [Model(run, given.measured, given.model.pieces) for given in self._as_given]

    def _residuals(self, logarithms: Reals) -> Reals:
        try:
            models = self._models_at(np.exp(logarithms).tolist())
            found = [model.measured.residuals(model.as_measured()) for model in models]
        except InputError:
            found = [np.full(len(one.speeds), _FAR) for one in self.measured]
        return np.nan_to_num(np.concatenate(found), nan=_FAR, posinf=_FAR)

    @cached_property
    def _factors(self) -> list[Fitted]:
        if not self.varied:
            return []
        tracks = []
        start = 0
        for given in self._as_given:
            tracks += [start + rows for rows in given.measured.tracks.values()]
            start += len(given.measured.speeds)
        if start <= 2 * len(self.varied):
            raise InputError(f"vary: {start} amplitude(s) cannot fix {len(self.varied)} key(s)")
        return fit_factors(self.varied, self._residuals, tracks)

    @cached_property
    def _best(self) -> list[Comparison]:
        """The fitted model; with no key to vary, the file's."""
        if not self.varied:
            return self._as_given
        models = self._models_at([one.factor for one in self._factors])
        return list(map(Comparison, models, self._as_given))

    def _pairs(self) -> Iterator[tuple[Comparison, Comparison]]:
        return zip(self._as_given, self._best, strict=True)

    def _if_fitted(self, value: Any) -> Any:
        return value if self.varied else value * math.nan

    def review(self) -> None:
        for given in self._as_given:
            if orders := given.orders_of_uneven_teeth():
                names = ", ".join(f"{order:g}" for order in orders)
                message = (
                    f"order {names} hardly changes with speed, and is not in the model; uneven "
                    "teeth or an eccentric wheel do that. Leave it out with 'orders'"
                )
                self.run.warn(given.measured.path, message)

    @cached_property
    def _stresses(self) -> list[Judgement]:
        machine = self.run.machine
        if not has_limits(self._as_given[0].model):
            return []
        sources = LineLoading(Run(machine))  # its notes and warnings are torsion's to give
        solution = None
        if machine.duty.range_of_part(sources.section.speed_range):
            solution = TorsionSolution(
                sources, misfire_candidates=placed_misfire_candidates(machine, None)
            )
        verdicts = [MeasuredStress(given, solution) for given in self._as_given]
        return [one for verdict in verdicts for one in verdict.judgements()]

    def judgements(self) -> list[Judgement]:
        """Of the file as it is, on which every other verdict rests."""
        found = [given.frequencies() for given in self._as_given]
        found += [one for given in self._as_given for one in given.missing_orders()]
        stresses = self._stresses
        if judged := [one for one in stresses if one.outcome is not Outcome.UNJUDGED]:
            found.append(least_margin(judged))
        found += [one for one in stresses if one.outcome is Outcome.UNJUDGED][:1]
        return [subject_to(one, self.run.reservations(COMMAND)) for one in found]

    @table("Peak amplitudes, measured and calculated", "measurement speed_rpm order")
    def comparison(self) -> Columns:
        each: list[Columns] = []
        for given, best in self._pairs():
            measured = given.measured
            count = len(measured.speeds)
            columns = {
                "measurement": text_column([measured.name] * count),
                "speed_rpm": (measured.speeds / RPM).round(9),
                "order": measured.orders,
                "measured": measured.in_table_unit(measured.amplitudes),
                "calculated": measured.in_table_unit(given.calculated),
                "fitted": self._if_fitted(measured.in_table_unit(best.calculated)),
                "unit": text_column([UNITS[measured.column]] * count),
            }
            each.append(columns)
        return _stacked(each)

    @table("Measured resonances", "measurement order measured_rpm")
    def resonances(self) -> Columns:
        def row(name: str, given: Resonance, best: Resonance) -> _ResonanceRow:
            return _ResonanceRow(
                name,
                given.mode,
                given.measured.order,
                given.measured.speed / RPM,
                given.calculated.speed / RPM,
                given.difference,
                given.measured.height / given.calculated.height,
                self._if_fitted(best.calculated.speed / RPM),
            )

        rows = [
            row(given.measured.name, *pair)
            for given, best in self._pairs()
            for pair in zip(given.resonances, best.resonances, strict=True)
        ]
        return from_named_tuples(_ResonanceRow, rows)

    @table("Factors on the file's values, with their 95 % intervals", "key")
    def parameters(self) -> Columns:
        is_poor = any(best.is_poor for best in self._best)
        remarks = [one.remark or ("the fit is poor" if is_poor else "") for one in self._factors]
        settings = [
            "\n".join(f"{key}={text}" for key, text in varied.settings(one.factor, 4).items())
            for varied, one in zip(self.varied, self._factors, strict=True)
        ]
        return {
            "key": text_column([varied.key for varied in self.varied]),
            "factor": np.array([one.factor for one in self._factors]),
            "low": np.array([one.low for one in self._factors]),
            "high": np.array([one.high for one in self._factors]),
            "determined": np.array([not remark for remark in remarks], bool),
            "remark": text_column(remarks),
            "settings": text_column(settings),
            "unbounded": np.array([one.high == math.inf for one in self._factors], bool),
        }

    @table("Stresses that the measured resonances imply", "measurement order speed_rpm shaft")
    def stresses(self) -> Columns:
        is_ambiguous = any(one.is_ambiguous for one in self._factors)
        rows = [
            _StressRow(
                best.measured.name,
                implied.peak.order,
                implied.peak.speed / RPM,
                implied.part.name,
                implied.torque,
                implied.torque / implied.part.section_modulus,
                implied.continuous / implied.part.section_modulus,
                implied.torque / implied.continuous,
                implied.is_gauged if is_ambiguous else implied.is_reliable,
            )
            for best in self._best
            for implied in best.implied
        ]
        return from_named_tuples(_StressRow, rows)

    @table("How well each measurement agrees", "measurement")
    def agreement(self) -> Columns:
        rows = []
        for given, best in self._pairs():
            judged = given.frequencies()
            row = {
                "measurement": given.measured.name,
                "resonances": len(given.resonances),
                "frequency_error": judged.value,
                with_heading("allowed_error", "allowed"): judged.limit,
                "agrees": judged.outcome.passes,
                with_heading("curve_error", "misfit"): given.misfit,
                with_heading("fitted_error", "misfit when fitted"): self._if_fitted(best.misfit),
                "poor": best.is_poor,
                "reason": judged.reason,
                "amplitude_ratio": max(given.height_ratios.values(), default=math.nan),
            }
            rows.append(row)
        return from_records(rows)

    @table("The model's peak amplitudes, on a fine grid", "measurement speed_rpm order")
    def curves(self) -> Columns:
        each = []
        for given, best in self._pairs():
            measured = given.measured
            grids = [_fine_speeds(given, best, order) for order in measured.tracks]
            speeds = np.concatenate(grids)
            orders = np.repeat(list(measured.tracks), [len(grid) for grid in grids])
            calculated = given.model.at(speeds, orders)
            fitted = best.model.at(speeds, orders) if self.varied else np.full(len(speeds), np.nan)
            columns: Columns = {
                "measurement": text_column([measured.name] * len(speeds)),
                "speed_rpm": (speeds / RPM).round(9),
                "order": orders,
                "calculated": measured.in_table_unit(calculated),
                "fitted": measured.in_table_unit(fitted),
                "unit": text_column([UNITS[measured.column]] * len(speeds)),
            }
            each.append(columns)
        return _stacked(each)


def _parsed(machine: Machine, keys: Sequence[str]) -> list[Varied]:
    if len(keys) > bounds.FITTED_KEYS:
        raise InputError(f"vary: {len(keys)} keys are over the limit of {bounds.FITTED_KEYS}")
    varied = [parse_varied(machine, key) for key in keys]
    seen = set()
    for number in (number for one in varied for number in one.numbers):
        is_supplied = machine.document.with_entry(number.key) is not machine.document
        name = number.key if is_supplied else path_of(machine, number.key)
        if name in seen:
            raise InputError(f"vary: {number.key} is named twice")
        seen.add(name)
    return varied


def fit(machine: MachineSource, *, vary: str | Sequence[str] = ()) -> Result:
    """The file's measurements over its shaft line. A factor is fitted on each key of `vary`, which
    may hold a `*`, and may end in the factors that bound it, as in "KEY=0.5:2".
    """
    run = Run(machine)
    if not run.machine.measurements:
        reason = "list the files, such as [{file: runup.csv, at: pulley}]"
        raise run.machine.document.missing_key_error(("measurements",), reason, NotApplicableError)
    if run.machine.shaft_line is None:
        raise run.machine.lacks_section("shaft_line")
    varied = _parsed(run.machine, [vary] if isinstance(vary, str) else vary)
    run.note(*run.machine.notes_on("line"))
    measured: list[Measured] = []
    for slot in range(count := len(run.machine.measurements)):
        one = read_measurement(run, slot)
        if one.name in (other.name for other in measured):
            one = replace(one, name=f"{one.name} ({slot + 1})")
        measured.append(one)
        watcher.get()("fit: reading", len(measured) / count)
    return run.result(COMMAND, Fit(run, measured, varied))
