"""`mounts`: how the engine moves on its mounts, and what they pass to the foundation."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from crankcalc.analyses.mounts import COMMAND
from crankcalc.analyses.mounts.solution import Solution
from crankcalc.analyses.mounts.sources import Way, firing_suspects
from crankcalc.analyses.mounts.verdict import Verdict, at_rest
from crankcalc.commands.options import OptionValue, highest_order
from crankcalc.commands.run import Run
from crankcalc.mechanics.mounts.body import MOTIONS, MountedBody
from crankcalc.mechanics.mounts.response import MountResponse
from crankcalc.mechanics.mounts.speeds import critical_speeds, resonant_velocities, within
from crankcalc.numerics.arrays import REVOLUTION, RPM, Reals, denoise
from crankcalc.operation.duty_run import DutyRun
from crankcalc.operation.misfire import cases_for_a_limit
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

_BY_CONDITION = ("criticals", "motion", "transmitted", "severity")


def _rpm(speeds: Reals) -> Reals:
    return np.round(speeds / RPM, 9)


@dataclass(frozen=True)
class Mounts:
    run: Run
    mounting: Mounting
    solved: Solution | None  # None without an engine
    names_the_misfire: bool = False

    @property
    def _body(self) -> MountedBody:
        return self.mounting.body

    @property
    def solution(self) -> Solution:
        if self.solved is None:
            raise self.run.machine.document.missing_key_error(
                ("engine",), "nothing shakes the mounts"
            )
        return self.solved

    @cached_property
    def _verdict(self) -> Verdict:
        self.solution.note_the_misfire(self.names_the_misfire)
        return Verdict(self.solution)

    def review(self) -> None:
        for caution in self._verdict.cautions():
            self.run.warn(*caution)

    def judgements(self) -> list[Judgement]:
        return list(self._verdict.criteria()) if self.solved else at_rest(self.mounting)

    @cached_property
    def _shown(self) -> MountResponse:
        solution = self._verdict.solution
        if solution.order and solution.order < solution.full_order:
            self.run.note(
                f"The tables by speed stop at order {solution.order:g}; "
                f"the verdict counts up to {solution.full_order:g}."
            )
        return solution.shown

    @cached_property
    def _mode_names(self) -> list[str]:
        shares = self._body.energy_shares[list(MOTIONS.values())]
        return [list(MOTIONS)[slot] for slot in shares.round(9).argmax(axis=0)]

    @table("Modes, with the shares of their energy", "mode")
    def modes(self) -> Columns:
        return {
            "mode": np.arange(1, 7),
            "frequency_Hz": self._body.modes.frequencies / REVOLUTION,
            **{name: self._body.energy_shares[slot] for name, slot in MOTIONS.items()},
            "mainly": self._mode_names,
            "loss_factor": self._body.modes.losses,
        }

    @table("Critical speeds", "mode order")
    def criticals(self) -> Columns:
        solution = self.solution
        shaking = self._shown.shaking
        found = critical_speeds(self._body, shaking, solution.speed_range)
        modes, orders, speeds = np.reshape(found, (-1, 3)).T
        velocities = np.zeros(len(found))
        for slot, order in enumerate(shaking.orders):
            if (rows := orders == order).any():
                alone = solution.at(shaking.only([slot]), speeds[rows])
                velocities[rows] = alone.velocities[0][:, solution.judged_points].max(axis=1)
        points = solution.mounting.points[solution.judged_points]
        resonant = np.array(
            [resonant_velocities(self._body, shaking, points, c).max() for c in found]
        )
        return {
            "mode": modes.astype(int) + 1,
            "order": orders,
            "speed_rpm": _rpm(speeds),
            "mainly": text_column([self._mode_names[int(mode)] for mode in modes]),
            "velocity_m_s": velocities,
            with_heading("resonant_m_s", "of the mode alone"): resonant,
            "running": within(speeds, solution.running_range),
            "unbounded": np.isinf(resonant),
        }

    def _by_order(self, *more: Columns) -> list[Columns]:
        return [
            {"speed_rpm": _rpm(self._shown.speeds)},
            {"order": self._shown.shaking.orders},
            *more,
        ]

    @table("Amplitudes at the centre of gravity", "speed_rpm order")
    def motion(self) -> Columns:
        motion = self._shown.motion
        values = {}
        for name, slot in MOTIONS.items():
            if slot < 3:
                values[f"{name}_m"] = motion[..., slot]
            else:
                values[f"{name}_deg"] = np.degrees(motion[..., slot])
        return long_table(self._by_order(), values | {"unbounded": np.isinf(motion).any(axis=2)})

    @table("Amplitudes of the forces on the foundation", "speed_rpm order mount")
    def transmitted(self) -> Columns:
        forces = self._shown.forces
        values = {f"{axis}_N": forces[..., slot] for slot, axis in enumerate("xyz")}
        return long_table(
            self._by_order({"mount": self.mounting.mount_names}),
            values | {"unbounded": np.isinf(forces).any(axis=3)},
        )

    @table("Vibration velocity, RMS of all orders", "speed_rpm point")
    def severity(self) -> Columns:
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
        body = self._body
        roll = 0.0
        if self.solved:
            (roll,) = self.solved.shaking(Way()).steady(np.array([self.solved.run.speed]))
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
        worst = self._verdict.velocity
        has_gas = self.solution.run.engine.has_pressure
        return {
            "point": self.mounting.names,
            "velocity_m_s": worst.values,
            "speed_rpm": _rpm(worst.speeds),
            "condition": [way.name if has_gas else "inertia only" for way in worst.ways],
            "limit_m_s": worst.limits,
            "utilisation": worst.shares,
            "unbounded": np.isinf(worst.values),
        }

    @table("The most that each mount takes when running", "mount")
    def peaks(self) -> Columns:
        loads, deflections = self._verdict.load, self._verdict.deflection
        passing = self._verdict.passing_deflection.values
        return {
            "mount": self.mounting.mount_names,
            "load_N": loads.values,
            "deflection_m": deflections.values,
            "utilisation": np.fmax(loads.shares, deflections.shares),
            with_heading("passing_m", "deflection at any speed"): passing,
            "unbounded": np.isinf(passing),
        }

    @table("Verdict")
    def verdict(self) -> Columns:
        verdict = self._verdict
        row = {
            "verdict": verdict.whole.outcome.word,
            "utilisation": verdict.utilisation,
            "acceptable": verdict.whole.outcome.passes,
            "reason": verdict.whole.reason,
            "doubt": " ".join(doubt.reason for doubt in verdict.doubts),
            "unbounded": len(verdict.unbounded_speeds) > 0,
            with_heading("lacks_gas", "of inertia only"): self.solution.run.engine.lacks_pressure,
        }
        return from_records([row])

    @table("Where everything is", "kind name")
    def places(self) -> Columns:
        mounting, body = self.mounting, self._body
        placed = []
        if self.solved:
            self.solved.run.need(Need.ROD_LENGTH, Need.POSITIONS)
            placed = self.solved.run.train.placed_cylinders()
        found = [("cg", "cg", body.cg, np.nan)]
        tilts = [np.degrees(mount.tilt) for mount in body.mounts]
        for slot, (name, at) in enumerate(zip(mounting.names, mounting.points, strict=True)):
            if slot < len(tilts):
                found.append(("mount", name, at, tilts[slot]))
            else:
                found.append(("point", name, at, np.nan))
        for _, cylinder in placed:
            linkage = cylinder.linkage
            reach = linkage.crank_radius + (linkage.master or linkage).rod_length
            top = complex(reach, linkage.offset) * np.exp(1j * linkage.axis)
            at = denoise([top.real, top.imag, cylinder.position], reach)
            found.append(("cylinder", str(cylinder.number), at, np.degrees(linkage.axis)))
        return from_records(
            {"kind": kind, "name": name, "x_m": at[0], "y_m": at[1], "z_m": at[2], "tilt_deg": tilt}
            for kind, name, at, tilt in found
        )


def misfires(machine: Machine, table: str, wanted: str | None) -> list[str]:
    """The cylinders whose misfire a limit on this table must be tried with, one by one."""
    if table not in _BY_CONDITION:
        return []
    return cases_for_a_limit(list(map(str, firing_suspects(machine, wanted))), wanted)


def mounts(
    machine: MachineSource,
    *,
    order: OptionValue | None = None,
    misfire: OptionValue | None = None,
    speed: OptionValue | None = None,
    load: OptionValue | None = None,
) -> Result:
    """The engine as a rigid body on its mounts, over its speeds or at one. `misfire` is a
    cylinder, "worst" or "none". A mounting with no engine has its modes and static loads.
    """
    plain = Run(machine)
    machine = plain.machine
    if machine.mounting is None:
        raise machine.lacks_section("mounting")
    if machine.engine is None:
        return plain.result(COMMAND, Mounts(plain, machine.mounting, None))
    run = DutyRun(machine, speed, load=load)
    if speed is None:
        run.speed_rpm = None
    run.note("The gyroscopic moments of the crank and the flywheel are neglected.")
    highest = None if order is None else highest_order(order)
    suspects = firing_suspects(machine, misfire)
    solution = Solution(run, machine.mounting, highest, suspects)
    is_named = misfire is not None and len(suspects) == 1
    return run.result(COMMAND, Mounts(run, machine.mounting, solution, is_named))
