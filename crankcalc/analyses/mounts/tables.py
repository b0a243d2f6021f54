"""This module arranges how the engine moves on its mounts, and what reaches the foundation."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from crankcalc.analyses.mounts import COMMAND
from crankcalc.analyses.mounts.cautions import mount_cautions
from crankcalc.analyses.mounts.loading import engine_misfire_candidates
from crankcalc.analyses.mounts.runs import RunResult
from crankcalc.analyses.mounts.solution import MountSolution
from crankcalc.analyses.mounts.verdict import MountVerdict, judge_without_engine
from crankcalc.commands.options import OptionValue, parse_highest_order
from crankcalc.commands.run import CommandRun
from crankcalc.mechanics.mounts.body import MOTIONS, MountedBody
from crankcalc.mechanics.mounts.response import MountResponse
from crankcalc.mechanics.mounts.speeds import critical_speeds, resonant_velocities, within
from crankcalc.numerics.arrays import REVOLUTION, RPM, Reals, denoise
from crankcalc.operation.duty_run import DutyRun
from crankcalc.operation.misfire import misfire_options_for_limit
from crankcalc.results.tables import (
    Columns,
    Result,
    from_records,
    long_table,
    table,
    text_column,
    with_heading,
)
from crankcalc.spec.building.engine.needs import Need
from crankcalc.spec.building.mounting import Mounting
from crankcalc.spec.machine import Machine, MachineSource
from crankcalc.verdicts.judgement import Judgement

_TABLES_BY_SPEED = ("criticals", "motion", "transmitted", "severity")  # of one loading


def _rpm(speeds: Reals) -> Reals:
    """Return speeds in rpm, rounded so that a filter can match a round number."""
    return np.round(speeds / RPM, 9)


def _run_keys(results: list[RunResult]) -> Columns:
    """Return the columns that tell these starts and stops apart."""
    return {
        "run": text_column([result.run.case.kind.value for result in results]),
        "assumed": text_column([result.run.assumption for result in results]),
    }


@dataclass(frozen=True)
class MountTables:
    """This class makes the tables of `mounts`, with one method for each."""

    run: CommandRun
    mounting: Mounting
    solved: MountSolution | None  # None without an engine
    is_misfire_named: bool = False  # whether `--misfire` named the cylinder, so no note need do so

    @property
    def _body(self) -> MountedBody:
        return self.mounting.body

    @property
    def solution(self) -> MountSolution:
        """Return the solved vibration. Raises MissingDataError if the file has no engine."""
        if self.solved is None:
            raise self.run.machine.document.missing_key_error(
                ("engine",), "nothing shakes the mounts"
            )
        return self.solved

    @cached_property
    def _verdict(self) -> MountVerdict:
        if not self.is_misfire_named:
            self.solution.note_shown_misfire()
        return MountVerdict(self.solution)

    def review(self) -> None:
        """Raise every warning on the mounting, whichever table is read."""
        for caution in mount_cautions(self._verdict):
            self.run.warn(*caution)

    def judgements(self) -> list[Judgement]:
        """Return the rows that the mounting adds to `check`."""
        if self.solved is None:
            return [judge_without_engine(self.mounting)]
        return list(self._verdict.judgements())

    @cached_property
    def _shown(self) -> MountResponse:
        """Return the response for the tables by speed, and note if `--order` cuts it short."""
        solution = self._verdict.solution
        if solution.given_order and solution.given_order < solution.needed_order:
            self.run.note(
                f"The tables by speed stop at order {solution.given_order:g}; "
                f"the verdict counts up to {solution.needed_order:g}."
            )
        return solution.shown

    @cached_property
    def _mode_names(self) -> list[str]:
        """Return, for each mode, the motion that holds most of its kinetic energy."""
        shares = self._body.energy_shares[list(MOTIONS.values())]
        return [list(MOTIONS)[slot] for slot in shares.round(9).argmax(axis=0)]

    @table("Modes, with the shares of their energy", "mode")
    def modes(self) -> Columns:
        """Return the six rigid-body modes, with each motion's share of their kinetic energy."""
        return {
            "mode": np.arange(1, 7),
            "frequency_Hz": self._body.modes.frequencies / REVOLUTION,
            **{name: self._body.energy_shares[slot] for name, slot in MOTIONS.items()},
            "mainly": self._mode_names,
            "loss_factor": self._body.modes.losses,
        }

    @table("Critical speeds", "mode order")
    def criticals(self) -> Columns:
        """Return each speed at which an order meets a mode that it excites, and the velocity."""
        solution = self.solution
        shaking = self._shown.shaking
        criticals = critical_speeds(self._body, shaking, solution.speed_range)
        modes, orders, speeds = np.reshape(criticals, (-1, 3)).T
        points = solution.mounting.points[solution.judged_points]
        resonant = np.array(
            [
                resonant_velocities(self._body, shaking, points, critical).max()
                for critical in criticals
            ]
        )
        return {
            "mode": modes.astype(int) + 1,
            "order": orders,
            "speed_rpm": _rpm(speeds),
            "mainly": text_column([self._mode_names[int(mode)] for mode in modes]),
            "velocity_m_s": solution.single_order_velocities(orders, speeds),
            with_heading("resonant_m_s", "of the mode alone"): resonant,
            "running": within(speeds, solution.running_range),
            "unbounded": np.isinf(resonant),
        }

    def _speed_and_order_keys(self, *more: Columns) -> list[Columns]:
        """Return the label columns of a long table by speed, by order, and then by any others."""
        return [
            {"speed_rpm": _rpm(self._shown.speeds)},
            {"order": self._shown.shaking.orders},
            *more,
        ]

    @table("Amplitudes at the centre of gravity", "speed_rpm order")
    def motion(self) -> Columns:
        """Return the amplitudes of the three shifts and three rotations, by speed and order."""
        motion = self._shown.motion
        values = {}
        for name, slot in MOTIONS.items():
            if slot < 3:
                values[f"{name}_m"] = motion[..., slot]
            else:
                values[f"{name}_deg"] = np.degrees(motion[..., slot])
        return long_table(
            self._speed_and_order_keys(), values | {"unbounded": np.isinf(motion).any(axis=2)}
        )

    @table("Amplitudes of the forces on the foundation", "speed_rpm order mount")
    def transmitted(self) -> Columns:
        """Return the amplitudes of each mount's force on the engine's axes, by speed and order."""
        forces = self._shown.forces
        values = {f"{axis}_N": forces[..., slot] for slot, axis in enumerate("xyz")}
        return long_table(
            self._speed_and_order_keys({"mount": self.mounting.mount_names}),
            values | {"unbounded": np.isinf(forces).any(axis=3)},
        )

    @table("Vibration velocity, RMS of all orders", "speed_rpm point")
    def severity(self) -> Columns:
        """Return each mount's and point's RMS velocity by speed, at its worst and by axis."""
        speeds, (worst, along) = self._shown.speeds, self._shown.velocities
        values = {
            "velocity_m_s": worst,
            **{f"{axis}_m_s": along[..., slot] for slot, axis in enumerate("xyz")},
            "running": within(speeds, self.solution.running_range)[:, None],
            "unbounded": np.isinf(worst),
        }
        return long_table([{"speed_rpm": _rpm(speeds)}, {"point": self.mounting.names}], values)

    @table("Under the weight and the mean torque", "mount")
    def static(self) -> Columns:
        """Return each mount's steady load and deflection, which are positive downward."""
        body = self._body
        roll = self.solved.mean_roll_moment if self.solved else 0.0
        stopped, running = body.static_displacement(np.array([0.0, roll]))
        forces, shifts = body.static_forces @ running, body.shifts @ running
        return {
            "mount": self.mounting.mount_names,
            "load_N": denoise(-forces @ body.up, np.abs(forces).max()),
            "deflection_m": denoise(-shifts @ body.up, np.abs(shifts).max()),
            with_heading("side_N", "side load"): denoise(
                np.linalg.norm(np.cross(forces, body.up), axis=1), 1e3 * np.abs(forces).max()
            ),
            with_heading("stopped_N", "load when stopped"): -body.static_forces @ stopped @ body.up,
        }

    @table("The greatest velocity when running, RMS", "point")
    def running(self) -> Columns:
        """Return each mount's and point's greatest RMS velocity in continuous running."""
        velocity = self._verdict.maxima.velocity
        has_gas = self.solution.run.engine.has_pressure
        return {
            "point": self.mounting.names,
            "velocity_m_s": velocity.values,
            "speed_rpm": _rpm(velocity.speeds),
            "condition": [
                loading.name if has_gas else "inertia only" for loading in velocity.loadings
            ],
            "limit_m_s": velocity.limits,
            "utilisation": velocity.utilisations,
            "unbounded": np.isinf(velocity.values),
        }

    @table("The greatest load and deflection of each mount when running", "mount")
    def peaks(self) -> Columns:
        """Return each mount's greatest load and deflection, steady and vibratory together."""
        maxima = self._verdict.maxima
        loads, deflections = maxima.load, maxima.deflection
        passing = maxima.deflection_at_any_speed.values
        return {
            "mount": self.mounting.mount_names,
            "load_N": loads.values,
            "deflection_m": deflections.values,
            "utilisation": np.fmax(loads.utilisations, deflections.utilisations),
            with_heading("passing_m", "deflection at any speed"): passing,
            "unbounded": np.isinf(passing),
        }

    @property
    def _runs(self) -> list[RunResult]:
        return [result for results in self._verdict.starts.runs.results for result in results]

    @table("The greatest load and deflection in starts and stops", "run assumed mount")
    def starts(self) -> Columns:
        """Return each mount's peaks in each start and stop, at the worst crank phase."""
        runs, results = self._verdict.starts.runs, self._runs
        count = len(self._body.mounts)
        loads, deflections, speeds = (
            np.reshape(part, (-1, count))
            for part in (
                [result.loads.values for result in results],
                [result.deflections.values for result in results],
                [result.deflections.speeds for result in results],
            )
        )
        methods = ["in time" if result.is_simulated else "bound" for result in results]
        shares = np.fmax(loads / runs.load_limits, deflections / runs.deflection_limits)
        return long_table(
            [_run_keys(results), {"mount": self.mounting.mount_names}],
            {
                "time_s": np.array([result.run.duration for result in results])[:, None],
                "method": text_column(methods)[:, None],
                "load_N": loads,
                "deflection_m": deflections,
                "speed_rpm": _rpm(speeds),
                "utilisation": shares,
                "unbounded": np.isinf(deflections),
            },
        )

    @table(
        "Deflections through starts and stops, at the worst crank phase", "run assumed time_s mount"
    )
    def start_history(self) -> Columns:
        """Return each mount's deflection against time, in the runs that are followed in time."""
        parts = []
        for result in self._runs:
            times, speeds, deflections = result.history()
            keys = [
                _run_keys([result]),
                {"time_s": times, "speed_rpm": _rpm(speeds)},
                {"mount": self.mounting.mount_names},
            ]
            limits = self._verdict.starts.runs.deflection_limits
            parts.append(long_table(keys, {"deflection_m": deflections, "limit_m": limits}))
        if not parts:
            names = ["run", "assumed", "time_s", "speed_rpm", "mount", "deflection_m", "limit_m"]
            return {name: np.zeros(0) for name in names}
        return {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}

    @table("Verdict")
    def verdict(self) -> Columns:
        """Return one row with the outcome, the greatest share of any limit, and the reasons."""
        verdict = self._verdict
        row = {
            "verdict": verdict.overall.outcome.word,
            "utilisation": verdict.utilisation,
            with_heading("start_utilisation", "in starts and stops"): verdict.starts.utilisation,
            "acceptable": verdict.overall.outcome.passes,
            "reason": verdict.overall.reason,
            "doubt": " ".join(finding.reason for finding in verdict.reservations),
            "unbounded": len(self.solution.unbounded_speeds) > 0,
            with_heading("lacks_gas", "of inertia only"): self.solution.run.engine.lacks_pressure,
        }
        return from_records([row])

    @table(
        "Positions of the centre of gravity, the mounts, the points and the cylinders", "kind name"
    )
    def places(self) -> Columns:
        """Return the position of everything that the layout shows, in the engine's frame.

        A cylinder stands at about its piston pin's top dead centre, and its tilt is its axis.
        """
        mounting, body = self.mounting, self._body
        placed = []
        if self.solved:
            self.solved.run.need(Need.ROD_LENGTH, Need.POSITIONS)
            placed = self.solved.run.train.placed_cylinders()
        rows = [("cg", "cg", body.cg, np.nan)]
        tilts = [np.degrees(mount.tilt) for mount in body.mounts]
        for slot, (name, at) in enumerate(zip(mounting.names, mounting.points, strict=True)):
            if slot < len(tilts):
                rows.append(("mount", name, at, tilts[slot]))
            else:
                rows.append(("point", name, at, np.nan))
        for _, cylinder in placed:
            linkage = cylinder.linkage
            reach = linkage.crank_radius + (linkage.master or linkage).rod_length
            top = complex(reach, linkage.offset) * np.exp(1j * linkage.axis)
            at = denoise([top.real, top.imag, cylinder.position], reach)
            rows.append(("cylinder", str(cylinder.number), at, np.degrees(linkage.axis)))
        return from_records(
            {"kind": kind, "name": name, "x_m": at[0], "y_m": at[1], "z_m": at[2], "tilt_deg": tilt}
            for kind, name, at, tilt in rows
        )


def misfires(machine: Machine, table: str, wanted: str | None) -> list[str]:
    """Return the values of `--misfire` with each of which a limit on this table is tested.

    A table by speed shows one loading only, so each candidate needs a run of its own. The other
    tables need none, and get an empty list. `wanted` is the limit's own `misfire` option.
    """
    if table not in _TABLES_BY_SPEED:
        return []
    return misfire_options_for_limit(
        list(map(str, engine_misfire_candidates(machine, wanted))), wanted
    )


def mounts(
    machine: MachineSource,
    *,
    order: OptionValue | None = None,
    misfire: OptionValue | None = None,
    speed: OptionValue | None = None,
    load: OptionValue | None = None,
) -> Result:
    """Return the vibration of the engine on its mounts, and the forces on the foundation.

    The engine is one rigid body on linear springs. A file with a mounting but no engine gives only
    the tables `modes`, `static` and `places`.

    Each quantity is a number in the unit named here, or text with a unit of its own.

    Args:
        machine: A `Machine`, the path of an engine file, an example's name, or a mapping of keys.
        order: The highest order in the tables by speed. None takes 12, or 15 on a two-stroke, and
            more if the firing order or stiff mounts need it. The verdict never counts fewer.
        misfire: The cylinder that compresses without firing, "worst" to try each, or "none". None
            takes the duty's.
        speed: The only speed to solve and judge, in rpm. None covers the range.
        load: The share of the full torque, such as 0.5 or "50 %", at every speed. None takes the
            duty's, and judges the engine with no load too.

    Returns:
        A `Result` with these tables, whose columns docs/mounts.md lists:
        - modes, criticals: the six natural frequencies, and the speeds at which orders meet them.
        - motion, transmitted, severity: the amplitudes, the forces and the RMS velocity, by speed.
        - static: each mount's load and deflection under the weight and the mean torque.
        - running, peaks: the greatest velocities, loads and deflections over the duty.
        - starts, start_history: the mounts' peaks in starts and stops, and their course in time.
        - verdict: whether those are within their limits, and why.
        - places: the positions of the centre of gravity, the mounts, the points and the cylinders.

    Raises:
        InputError: The file or an argument is wrong, or lacks what is needed. A table is computed
            when it is first read, and may raise this then.
    """
    static_run = CommandRun(machine)
    machine = static_run.machine
    if machine.mounting is None:
        raise machine.missing_section_error("mounting")
    if machine.engine is None:
        return static_run.result(COMMAND, MountTables(static_run, machine.mounting, None))
    run = DutyRun(machine, speed, load=load)
    if speed is None:
        run.speed_rpm = None  # the result covers a range, and not just the rated speed
    run.note("The gyroscopic moments of the crank and the flywheel are neglected.")
    given_order = None if order is None else parse_highest_order(order)
    candidates = engine_misfire_candidates(machine, misfire)
    solution = MountSolution(run, machine.mounting, given_order, candidates, misfire is not None)
    is_named = misfire is not None and len(candidates) == 1
    return run.result(COMMAND, MountTables(run, machine.mounting, solution, is_named))
