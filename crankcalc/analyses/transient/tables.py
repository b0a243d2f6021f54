"""`transient`: a shaft line through its events."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from crankcalc.analyses.transient import COMMAND, assumed
from crankcalc.analyses.transient.case import Case
from crankcalc.analyses.transient.choice import Choice
from crankcalc.commands.options import OptionValue, load_share, positive
from crankcalc.commands.run import Run
from crankcalc.driveline.transient.event import TransientEvent
from crankcalc.duty.condition import NO_LOAD
from crankcalc.duty.load_cases import is_unloaded_at
from crankcalc.errors import InputError, MissingDataError
from crankcalc.numerics.arrays import RPM, Reals
from crankcalc.operation.line.coverage import PEAK_KEYS, on_the_whole_load, without_a_limit
from crankcalc.operation.line.loading import LineLoading
from crankcalc.operation.line.misfire import placed_misfire_candidates
from crankcalc.operation.line.solution import TorsionSolution
from crankcalc.operation.misfire import cases_for_a_limit
from crankcalc.readers.quantities import SPEED
from crankcalc.readers.wording import suggestion
from crankcalc.readers.yaml_tree import Path
from crankcalc.results.tables import Columns, Result, from_records, table, text_column, with_heading
from crankcalc.spec.building.line.shaft_line import LINE
from crankcalc.spec.machine import Machine, MachineSource
from crankcalc.verdicts import catalogue
from crankcalc.verdicts.criterion import Criterion
from crankcalc.verdicts.judgement import Judgement, Outcome

_SMALLEST_CYCLE = 1e-3  # of a shaft's whole range
_SAME_CYCLE = 1e-5


class Planned(NamedTuple):
    event: TransientEvent
    path: Path
    criterion: Criterion


def _rainflow(points: Reals) -> Reals:
    """Range, mean and count; the greatest range first."""
    import rainflow

    if (whole := np.ptp(points)) <= 1e-9 * np.abs(points).max():
        return np.empty((3, 0))
    cycles = np.array([cycle[:3] for cycle in rainflow.extract_cycles(points.tolist())])
    cycles = cycles[cycles[:, 0] >= _SMALLEST_CYCLE * whole]
    rounded = (cycles[:, :2] / (_SAME_CYCLE * whole)).round()
    _, first, kind = np.unique(-rounded, axis=0, return_index=True, return_inverse=True)
    return np.vstack([cycles[first, :2].T, np.bincount(kind.ravel(), cycles[:, 2])])


def _long(cases: list[Case], names: str, read: Callable[[Case, int], Sequence[Reals]]) -> Columns:
    """The rows that `read` gives for each part in each event, as these columns."""
    pairs = [(case, index) for case in cases for index in case.readings]
    if not pairs:
        return dict.fromkeys(("event", "shaft", *names.split()), ())
    each = [np.array(read(*pair)) for pair in pairs]
    counts = [values.shape[1] for values in each]
    return {
        "event": np.repeat(text_column([case.event.name for case, _ in pairs]), counts),
        "shaft": np.repeat(text_column([case.system.parts[i].name for case, i in pairs]), counts),
        **dict(zip(names.split(), np.hstack(each), strict=True)),
    }


@dataclass(frozen=True)
class Transient:
    run: Run
    choices: dict[tuple[Criterion, str], Choice]  # by its criterion and the event's name

    @cached_property
    def _cases(self) -> list[Case]:
        return [choice.worst[0] for choice in self.choices.values()]

    def review(self) -> None:
        """An event's cautions count even where no part has a limit."""
        for choice in self.choices.values():
            for caution in choice.worst[1].cautions:
                self.run.warn(*caution)

    def judgements(self) -> list[Judgement]:
        machine = self.run.machine
        assert machine.shaft_line
        found = []
        for (criterion, name), choice in self.choices.items():
            label = "" if criterion == catalogue.START else f"event {name}"
            judgement = choice.worst[1].replace(criterion=criterion, label=label)
            if judgement.outcome is not Outcome.UNJUDGED:
                found.append(on_the_whole_load(judgement, machine))
        unrated = {
            index
            for case in self._cases
            for index, reading in case.readings.items()
            if np.isnan(reading.utilisation)
        }
        if unrated:
            found.append(
                without_a_limit(
                    machine.shaft_line, catalogue.TRANSIENTS, sorted(unrated), PEAK_KEYS, "events"
                )
            )
        return found

    @table("Peak torques, with the mean", "event shaft")
    def peaks(self) -> Columns:
        return from_records(
            {
                "event": case.event.name,
                "shaft": reading.part.name,
                with_heading("max_Nm", "highest"): reading.highest,
                with_heading("min_Nm", "lowest"): reading.lowest,
                "at_s": reading.time,
                with_heading("stress_Pa", "vibratory stress"): (
                    reading.amplitude / reading.part.section_modulus
                ),
                "utilisation": reading.utilisation,
                "impacts": reading.trial.simulation.impacts[index],
                "amplitude_Nm": reading.amplitude,
                "peak_Nm": reading.peak,
                "peak_stress_Pa": reading.peak / reading.part.section_modulus,
                with_heading("yield_utilisation", "of yield"): reading.of_yield,
                "peak_limit_Nm": reading.part.max_peak,
            }
            for case in self._cases
            for index, reading in case.readings.items()
        )

    @table("Torque and speed in time", "event time_s shaft")
    def history(self) -> Columns:
        def read(case: Case, index: int) -> Sequence[Reals]:
            reading = case.in_time[index]
            times, speeds, torques = reading.trial.history(index, reading.channel)
            return times, torques, speeds / RPM

        columns = _long(self._cases, "time_s torque_Nm speed_rpm", read)
        return {
            name: columns[name] for name in ("event", "time_s", "shaft", "torque_Nm", "speed_rpm")
        }

    @table("Each mass's twist in time, about the line's mean rotation", "event time_s mass")
    def twist(self) -> Columns:
        assert self.run.machine.shaft_line
        names = [mass.name for mass in self.run.machine.shaft_line.section.masses]
        events, masses, curves = [], [], []
        for case in self._cases:
            events += [case.event.name] * len(names)
            masses += names
            curves += case.in_time[case.worst_part].trial.twists(len(names))
        counts = [len(times) for times, _ in curves]
        times, angles = np.hstack(curves)
        return {
            "event": np.repeat(text_column(events), counts),
            "time_s": times,
            "mass": np.repeat(text_column(masses), counts),
            "twist_deg": np.degrees(angles),
        }

    @table("Rainflow counts", "event shaft")
    def cycles(self) -> Columns:
        def read(case: Case, index: int) -> Sequence[Reals]:
            reading = case.in_time[index]
            simulation = reading.trial.simulation
            points = simulation.record.turning_points(reading.channel)
            return list(_rainflow(points / simulation.equations.referral_factor(index)))

        return _long(self._cases, "range_Nm mean_Nm count", read)

    @table("Each passage beside steady running", "event shaft speed_rpm")
    def envelope(self) -> Columns:
        def read(case: Case, index: int) -> Sequence[Reals]:
            reading = case.readings[index]
            speeds = case.event.speed(reading.trial.window_times)
            steady = case.steady_envelope[case.system.springs.index(index)]
            torques = np.array([reading.envelope, steady, case.allowed(index, speeds)])
            return speeds / RPM, *torques[:2], *(torques / reading.part.section_modulus)

        passages = [
            case for case in self._cases if case.event.is_passage and len(case.excitation.orders)
        ]
        columns = _long(
            passages, "speed_rpm torque_Nm steady_Nm stress_Pa steady_Pa limit_Pa", read
        )
        return {**columns, "unbounded": np.isinf(np.array(columns["steady_Nm"], float))}

    @table("Verdict on each event", "event")
    def verdict(self) -> Columns:
        rows = []
        for choice in self.choices.values():
            case, judgement = choice.worst
            slowest, fastest = case.speeds_reached
            row = {
                "event": case.event.name,
                "verdict": judgement.outcome.word,
                "utilisation": judgement.value,
                with_heading("slowest_rpm", "lowest speed"): slowest / RPM,
                with_heading("fastest_rpm", "highest speed"): fastest / RPM,
                "acceptable": judgement.outcome.passes,
                "reason": judgement.reason,
                "condition": case.condition.load_in_words,
            }
            rows.append(row)
        return from_records(rows)


def _listed(steady: TorsionSolution, speed: float | None, load: float | None) -> list[Planned]:
    """With the speed and the load of the run, for those that give none."""
    line = steady.spec
    found = []
    for slot, (event, keys) in enumerate(zip(line.events, line.section.events, strict=True)):
        if speed and keys.speed is None:
            event = event._replace(first_speed=speed, last_speed=speed)
            if keys.load is None and is_unloaded_at(steady.run.machine.duty, speed):
                event = event._replace(load=NO_LOAD)
        if load is not None and keys.load is None:
            event = event._replace(load=load)
        found.append(Planned(event, (*LINE, "events", slot), catalogue.EVENT))
    return found


def _of_the_duty(steady: TorsionSolution, load: float | None) -> list[Planned]:
    duty = steady.run.machine.duty
    passages = []
    try:
        passages = assumed.barred_passages(steady)
    except MissingDataError:  # with no speeds or no orders, nothing is barred
        if not steady.spec.events:
            raise
    if not (passages or steady.spec.events or duty.start_time):
        passages = [assumed.worst_passage(steady)]
    if load is not None:
        passages = [event._replace(load=load) for event in passages]
    found = [Planned(event, LINE, catalogue.PASSAGE) for event in passages]
    if duty.start_time:
        found.append(
            Planned(assumed.start(steady, duty.start_time), ("duty", "start"), catalogue.START)
        )
    return found


def transient(
    machine: MachineSource,
    *,
    event: str | None = None,
    order: OptionValue | None = None,
    misfire: OptionValue | None = None,
    speed: OptionValue | None = None,
    load: OptionValue | None = None,
) -> Result:
    """The shaft line through each of its events, each barred range and its start, or through the
    event that is named. `order` and `misfire` are as for `torsion`. `speed` and `load` are for
    the events that give none.
    """
    given = None if speed is None else positive("speed", speed, SPEED)
    share = load_share(load)
    run = Run(machine)
    steady = TorsionSolution(
        LineLoading(run, order), misfire_candidates=placed_misfire_candidates(run.machine, misfire)
    )
    run.note(*run.machine.notes_on("line"))
    if steady.misfire_candidates:
        steady.need_combustion()
    plans = _listed(steady, given, share)
    if event not in [plan.event.name for plan in plans]:
        plans += _of_the_duty(steady, share)
    names = [plan.event.name for plan in plans]
    if event is not None and event not in names:
        raise InputError(f"event: there is no '{event}'; {suggestion(event, names)}")
    choices = {}
    for planned, path, criterion in plans:
        if event in (None, planned.name):
            sources = steady.sources.at_load(planned.load)
            suspects = steady.misfire_candidates if planned.load != NO_LOAD else {}
            choices[criterion, planned.name] = Choice(
                sources, planned, path, suspects, misfire is None
            )
    if given and given not in (choice.event.first_speed for choice in choices.values()):
        run.warn(LINE, "--speed changes nothing, since each event has speeds of its own")
    if any(link.loss_factor for link in steady.spec.links):
        run.note("In time, a loss factor acts as the viscous damping that keeps each mode's peak.")
    return run.result(COMMAND, Transient(run, choices))


def misfires(machine: Machine, table: str, wanted: str | None) -> list[str]:
    """The cylinders whose misfire a limit must hold for."""
    return cases_for_a_limit(list(placed_misfire_candidates(machine, wanted)), wanted)
