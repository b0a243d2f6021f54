"""The tables of `transient` show the governing case of each event."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from crankcalc.analyses.transient import COMMAND
from crankcalc.analyses.transient.case import EventCase
from crankcalc.analyses.transient.cycles import rainflow_counts
from crankcalc.analyses.transient.plan import plan_events
from crankcalc.analyses.transient.solution import RefusedEvent, TransientSolution, prepare_events
from crankcalc.commands.addresses import ResultAddress
from crankcalc.commands.options import OptionValue, parse_load, parse_positive
from crankcalc.commands.row_selection import matching_rows
from crankcalc.commands.run import CommandRun
from crankcalc.errors import InputError
from crankcalc.numerics.arrays import RPM, Reals
from crankcalc.operation.line.loading import LineLoading
from crankcalc.operation.line.misfire import placed_misfire_candidates
from crankcalc.operation.line.phases import with_phases_named
from crankcalc.operation.line.solution import TorsionSolution
from crankcalc.operation.misfire import misfire_options_for_limit
from crankcalc.readers.quantities import SPEED
from crankcalc.results.tables import Columns, Result, from_records, table, text_column, with_heading
from crankcalc.spec.building.line.shaft_line import LINE
from crankcalc.spec.machine import Machine, MachineSource
from crankcalc.verdicts.judgement import Judgement


def _by_event_and_part(
    cases: list[EventCase], names: str, read: Callable[[EventCase, int], Sequence[Reals]]
) -> Columns:
    """Return the columns that `read` gives for each part in each event, one below the other.

    `names` has the names of those columns, with spaces between them.
    """
    pairs = [(case, index) for case in cases for index in case.readings]
    if not pairs:
        return dict.fromkeys(("event", "shaft", *names.split()), ())
    blocks = [np.array(read(*pair)) for pair in pairs]
    counts = [block.shape[1] for block in blocks]
    return {
        "event": np.repeat(text_column([case.event.name for case, _ in pairs]), counts),
        "shaft": np.repeat(text_column([case.system.parts[i].name for case, i in pairs]), counts),
        **dict(zip(names.split(), np.hstack(blocks), strict=True)),
    }


@dataclass(frozen=True)
class TransientTables:
    """These tables arrange a transient solution. A `shaft` may be a coupling or a gear mesh too."""

    solution: TransientSolution

    def review(self) -> None:
        """Raise the warnings of all events, also of those that `judgements` leaves out."""
        self.solution.warn_of_cautions()

    def judgements(self) -> list[Judgement]:
        """Return the judgements on the events, for `check` and the report."""
        return self.solution.judgements()

    @table("Peak torques, with the mean", "event shaft")
    def peaks(self) -> Columns:
        """Return each part's extremes and utilisations in each event, at its own worst angle."""
        return from_records(
            {
                "event": case.event.name,
                "shaft": reading.part.name,
                with_heading("max_Nm", "highest"): reading.highest,
                with_heading("min_Nm", "lowest"): reading.lowest,
                "at_s": reading.peak_time,
                with_heading("stress_Pa", "vibratory stress"): (
                    reading.amplitude / reading.part.section_modulus
                ),
                "utilisation": reading.utilisation,
                "impacts": reading.trial.simulation.impacts[index],
                "amplitude_Nm": reading.amplitude,
                "peak_Nm": reading.peak,
                "peak_stress_Pa": reading.peak / reading.part.section_modulus,
                with_heading("yield_utilisation", "of yield"): reading.yield_utilisation,
                "peak_limit_Nm": reading.part.max_peak,
            }
            for case in self.solution.worst_cases
            for index, reading in case.readings.items()
        )

    @table("Torque and speed in time", "event time_s shaft")
    def history(self) -> Columns:
        """Return each part's torque and the line's mean speed, thinned to the torque's extremes."""

        def read(case: EventCase, index: int) -> Sequence[Reals]:
            reading = case.simulated_readings[index]
            times, speeds, torques = reading.trial.history(index, reading.channel)
            return times, torques, speeds / RPM

        columns = _by_event_and_part(self.solution.worst_cases, "time_s torque_Nm speed_rpm", read)
        return {
            name: columns[name] for name in ("event", "time_s", "shaft", "torque_Nm", "speed_rpm")
        }

    @table("Each mass's twist in time, about the line's mean rotation", "event time_s mass")
    def twist(self) -> Columns:
        """Return each mass's twist in time, from the angle that is worst for the worst part."""
        line = self.solution.run.machine.shaft_line
        assert line
        names = [mass.name for mass in line.section.masses]
        events, masses, curves = [], [], []
        for case in self.solution.worst_cases:
            events += [case.event.name] * len(names)
            masses += names
            curves += case.simulated_readings[case.worst_part].trial.twists(len(names))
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
        """Return the cycles of each part's torque over each whole event, greatest range first."""

        def read(case: EventCase, index: int) -> Sequence[Reals]:
            return list(rainflow_counts(case.simulated_readings[index], index))

        return _by_event_and_part(self.solution.worst_cases, "range_Nm mean_Nm count", read)

    @table("Each passage beside steady running", "event shaft speed_rpm")
    def envelope(self) -> Columns:
        """Return each part's amplitude by speed in each passage, with the steady one and the limit.

        A passage that no order excites has no rows.
        """

        def read(case: EventCase, index: int) -> Sequence[Reals]:
            reading = case.readings[index]
            speeds = case.event.speed(reading.trial.window_times)
            steady = case.steady_envelope[case.system.springs.index(index)]
            torques = np.array([reading.envelope, steady, case.allowed_amplitude(index, speeds)])
            return speeds / RPM, *torques[:2], *(torques / reading.part.section_modulus)

        passages = [
            case for case in self.solution.worst_cases if case.event.is_passage and case.has_orders
        ]
        columns = _by_event_and_part(
            passages, "speed_rpm torque_Nm steady_Nm stress_Pa steady_Pa limit_Pa", read
        )
        return {**columns, "unbounded": np.isinf(np.array(columns["steady_Nm"], float))}

    @table("Verdict on each event", "event")
    def verdict(self) -> Columns:
        """Return each event's verdict, with its reason, its load case and the speeds reached.

        An event that cannot be run has no speeds, and no rows in any other table.
        """
        rows = []
        for event, judgement in zip(self.solution.events, self.solution.verdicts, strict=True):
            if isinstance(event, RefusedEvent):
                slowest, fastest, condition = np.nan, np.nan, ""
            else:
                case = event.worst.case
                slowest, fastest = case.speeds_reached
                condition = case.condition.load_in_words
            row = {
                "event": event.planned.event.name,
                "verdict": judgement.outcome.word,
                "utilisation": judgement.value,
                with_heading("slowest_rpm", "lowest speed"): slowest / RPM,
                with_heading("fastest_rpm", "highest speed"): fastest / RPM,
                "acceptable": judgement.outcome.passes,
                "reason": with_phases_named(judgement.reason, judgement.part, judgement.condition),
                "condition": condition,
            }
            rows.append(row)
        return from_records(rows)


def transient(
    machine: MachineSource,
    *,
    event: str | None = None,
    order: OptionValue | None = None,
    misfire: OptionValue | None = None,
    speed: OptionValue | None = None,
    load: OptionValue | None = None,
) -> Result:
    """Follow a shaft line in time through its events, its barred ranges, its start and its stop.

    Args:
        machine: A `Machine`, the path of an engine file, an example's name, or a mapping of keys.
        event: The name of the only event to run. "start" and "stop" name all of their kind. If
            None, all are run.
        order: The highest of the engine's orders to include. If None it is 12 or 15, or twice the
            firing order.
        misfire: The number of a cylinder that compresses but does not fire ("N@MASS" on twin
            engines), "worst" or "none". If None, the duty's misfires are run beside normal firing,
            and the worst case is shown.
        speed: The speed of the events that give none, in rpm or as text with a unit. If None, they
            run at the rated speed.
        load: The engine's share of its full torque in the events that give none, such as 0.5 or
            "50%". It applies to the assumed passages too, but not to a start or a stop.

    Returns:
        A Result with the tables `peaks`, `history`, `cycles`, `envelope`, `verdict` and `twist`.
        The events are simulated when a table is first read.

    Raises:
        InputError: The file or an argument is faulty, or no event can be run. With `misfire`, one
            event that cannot be run is enough. Otherwise its row of `verdict` gives the reason.
    """
    given_speed = None if speed is None else parse_positive("speed", speed, SPEED)
    given_load = parse_load(load)
    run = CommandRun(machine)
    steady = TorsionSolution(
        LineLoading(run, order), misfire_candidates=placed_misfire_candidates(run.machine, misfire)
    )
    run.note(*run.machine.notes_on("line", "start"))
    if steady.misfire_candidates:
        steady.need_combustion()
    plan = plan_events(steady, event, given_speed, given_load)
    solution = prepare_events(steady, plan, with_normal_firing=misfire is None)
    if given_speed and given_speed not in (planned.event.first_speed for planned in plan):
        run.warn(LINE, "--speed changes nothing, since each event has speeds of its own")
    if any(link.loss_factor for link in steady.shaft_line.links):
        run.note("In time, a loss factor acts as the viscous damping that keeps each mode's peak.")
    return run.result(COMMAND, TransientTables(solution))


def misfires(machine: Machine, table: str, wanted: str | None) -> list[str]:
    """Return each value of `misfire` for which a limit on a table must hold.

    `wanted` is the limit's own `misfire` option, if it has one. All tables get the same list.
    """
    return misfire_options_for_limit(list(placed_misfire_candidates(machine, wanted)), wanted)


def check_complete(result: Result, address: ResultAddress) -> None:
    """Raise InputError if an event that the address covers cannot be run.

    Such an event has no rows, so a limit or a sweep would rest on the others alone.
    """
    events = result.tables["verdict"]
    refused = events.take(np.isnan(events["slowest_rpm"]))
    for name, text in address.where:
        if name.lower() == "event" and refused.row_count:
            refused = matching_rows(refused, name, text, True)
    if refused.row_count:
        raise InputError(f"event '{refused['event'][0]}': {refused['reason'][0].rstrip('.')}")
