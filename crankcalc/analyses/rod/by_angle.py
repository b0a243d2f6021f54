"""At one speed: a rod's inertia forces, its sliding mass and its shank's strength (after Hahn)."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np

from crankcalc.analyses.rod import cycles
from crankcalc.errors import NotApplicableError
from crankcalc.mechanics.crank_train.linkage import rod_motion
from crankcalc.mechanics.crank_train.model import Cylinder, Throw
from crankcalc.mechanics.rod import reciprocating_mass as sliding
from crankcalc.mechanics.rod import shank as physics
from crankcalc.mechanics.running import RunningEngine
from crankcalc.numerics.arrays import Reals, denoise, wrap
from crankcalc.numerics.peaks import cycle_peaks
from crankcalc.numerics.periodic import revolution_angles
from crankcalc.operation.duty_run import DutyRun
from crankcalc.results.tables import (
    Columns,
    from_named_tuples,
    from_records,
    long_table,
    table,
    with_heading,
)
from crankcalc.spec.building.engine.needs import MissingKey

Signals = dict[str, Reals]
_RULES = (("all of the rod", 1.0), ("two thirds", 2 / 3), ("half", 0.5), ("one third", 1 / 3))


class _Share(NamedTuple):
    cylinder: int
    rule: str
    share: float
    mass_kg: float
    mass_error: float
    torque_error_Nm: float
    torque_error: float


class _Loaded(NamedTuple):
    bent: physics.LoadedShank
    transverse: Reals  # the whole rod's inertia force


@dataclass(frozen=True)
class ByAngle:
    run: DutyRun
    numbers: list[int]
    fixed_angle: float | None
    axial_force: float | None

    def _placed(self) -> list[tuple[Throw, Cylinder]]:
        return [
            pair for pair in self.run.train.placed_cylinders() if pair[1].number in self.numbers
        ]

    @cached_property
    def _shanks(self) -> dict[int, physics.ShankBeam]:
        every = {number: self.run.engine.cylinders[number].rod.shank for number in self.numbers}
        shanks = {n: shank for n, shank in every.items() if isinstance(shank, physics.ShankBeam)}
        for lack in dict.fromkeys(
            shank for shank in every.values() if isinstance(shank, MissingKey)
        ):
            if not shanks:
                reason = f"{lack.reason}; the tables inertia and sliding_mass do without"
                raise self.run.machine.document.missing_key_error(
                    lack.path, reason, NotApplicableError
                )
            self.run.warn(lack.path, "missing, so these rods' strength is not checked")
        self.run.note(*self.run.machine.notes_on("shank"))
        if any(math.isnan(shank.second_moment_across) for shank in shanks.values()):
            self.run.note(
                "Buckling across the plane of motion is not checked: "
                "the section gives no second_moment_across."
            )
        return shanks

    def _checked(self) -> list[tuple[Throw, Cylinder]]:
        return [pair for pair in self._placed() if pair[1].number in self._shanks]

    def _loaded(
        self, throw: Throw, cylinder: Cylinder, angles: Reals, running: RunningEngine | None = None
    ) -> _Loaded:
        shank = self._shanks[cylinder.number]
        is_master = cycles.is_master(throw, cylinder)
        motion = rod_motion(cylinder.linkage, np.exp(1j * (angles + throw.angle)))
        inertia = physics.rod_inertia(cylinder, motion, (running or self.run).speed)
        axial = np.full(len(angles), self.axial_force or 0.0)
        end_moment = np.zeros(len(angles))
        if self.axial_force is None or is_master:
            loads = (running or self.run.running).loads(cycles.acting_on(throw, cylinder), angles)
            forces = loads.joints[1 if cylinder.is_link else 0]
            end_moment = end_moment + forces.link_moment
            if self.axial_force is None:
                ends = physics.end_thrusts(cylinder, shank, motion, forces, inertia)
                axial = physics.larger_thrust(*ends)
        if is_master:
            self.run.note(
                "A master rod's bending includes the moment of its link rods, "
                "taken at the big end's centre."
            )
        rising = physics.whip_load(shank, inertia, end_moment)
        return _Loaded(physics.LoadedShank(shank, rising, axial), inertia.force.imag)

    def _state(self, throw: Throw, cylinder: Cylinder, angles: Reals) -> Signals:
        bent, transverse = self._loaded(throw, cylinder, angles)
        shank, axial, bending = bent.shank, bent.thrust, bent.stress
        even = transverse / shank.length
        critical = physics.critical_load(shank, bent.bending)
        return {
            "axial_N": axial,
            "transverse_N": np.abs(transverse),
            with_heading("euler_N", "Euler load"): np.full_like(axial, shank.euler_load),
            with_heading("critical_uniform_N", "critical load after Hahn"): physics.critical_load(
                shank, physics.BendingLoad(even, even, bent.bending.end_moment)
            ),
            with_heading("critical_N", "critical load"): critical,
            "safety": physics.safety_factor(shank, axial, critical, bending),
            with_heading("euler_across_N", "Euler load across"): np.full_like(
                axial, shank.euler_load_across
            ),
            "axial_stress_Pa": axial / shank.area,
            "bending_stress_Pa": bending,
            "stress_Pa": np.abs(axial) / shank.area + bending,
        }

    def _worst(self, throw: Throw, cylinder: Cylinder) -> dict[str, tuple[float, Signals]]:
        """The angle and the state at which each measure is worst."""

        def measures(angles: Reals) -> Reals:
            bent = self._loaded(throw, cylinder, angles).bent
            axial = bent.thrust / bent.shank.area
            stresses = [-axial, axial, bent.stress, np.abs(axial) + bent.stress]
            return np.minimum(
                [1 / np.maximum(physics.screened_safety_factors(bent), 1e-9), *stresses], 1e15
            )

        names = ("safety", "tension", "compression", "bending", "combined")
        if self.fixed_angle is not None:
            at = np.full(len(names), self.fixed_angle)
        else:
            feels_gas = self.axial_force is None or len(throw.cylinders) > 1
            running = (
                self.run.running if feels_gas else RunningEngine(self.run.train, self.run.speed)
            )
            grid = running.grid([throw])
            _, at = cycle_peaks(measures, grid, measures(grid.angles))
        state = self._state(throw, cylinder, at)
        return {name: (at[i], {k: v[i] for k, v in state.items()}) for i, name in enumerate(names)}

    def _first_alike(self, throw: Throw, cylinder: Cylinder) -> tuple[Throw, Cylinder, float]:
        """The first plain rod that goes through the same cycle as this one, and how much
        earlier.
        """

        def make(throw: Throw, cylinder: Cylinder) -> object:
            gas = self.run.gas.get(cylinder.number)
            has_links = any(other.is_link for other in throw.cylinders)
            if gas is None or self.fixed_angle is not None or has_links:
                return cylinder.number
            return (
                cylinder.rod,
                cylinder.piston_mass,
                self._shanks[cylinder.number],
                gas._replace(firing=0, chamber=gas.chamber.upright()),
            )

        first = next(pair for pair in self._checked() if make(*pair) == make(throw, cylinder))
        if first[1] is cylinder:
            return *first, 0.0
        return *first, self.run.gas[cylinder.number].firing - self.run.gas[first[1].number].firing

    @cached_property
    def _worst_cases(self) -> dict[int, dict[str, tuple[float, Signals]]]:
        cases: dict[int, dict[str, tuple[float, Signals]]] = {}
        for throw, cylinder in self._checked():
            _, first, lag = self._first_alike(throw, cylinder)
            if first is cylinder:
                cases[cylinder.number] = self._worst(throw, cylinder)
            else:
                cycle = self.run.train.cycle
                known = cases[first.number].items()
                cases[cylinder.number] = {
                    name: (wrap(at + lag, cycle), state) for name, (at, state) in known
                }
        return cases

    def _by_angle(
        self,
        pairs: list[tuple[Throw, Cylinder]],
        signals: Callable[[Throw, Cylinder, Reals], Signals],
    ) -> Columns:
        angles = self.run.angles if self.fixed_angle is None else np.array([self.fixed_angle])
        by_rod = [signals(throw, cylinder, angles) for throw, cylinder in pairs]
        return long_table(
            [
                {"angle_deg": np.degrees(angles).round(9)},
                {"cylinder": [cylinder.number for _, cylinder in pairs]},
            ],
            {name: np.transpose([rod[name] for rod in by_rod]) for name in by_rod[0]},
        )

    def _slow_safety(self, throw: Throw, cylinder: Cylinder) -> float:
        """With the same gas but no speed, so that no inertia relieves the thrust."""
        is_given = self.fixed_angle is not None or self.axial_force is not None
        if is_given or cylinder.number not in self.run.gas:
            return math.nan
        slow = RunningEngine(self.run.train, 0.0, gas=self.run.gas)
        bent = self._loaded(throw, cylinder, slow.grid([throw]).angles, slow).bent
        return float(physics.screened_safety_factors(bent).min())

    def review(self) -> None:
        _ = self._shanks

    @table("Rod strength", "cylinder angle_deg")
    def strength(self) -> Columns:
        rows = []
        slow_safety = cache(self._slow_safety)
        for throw, cylinder in self._checked():
            at, state = self._worst_cases[cylinder.number]["safety"]
            row = {"cylinder": cylinder.number, "angle_deg": round(math.degrees(at), 4), **state}
            slow = slow_safety(*self._first_alike(throw, cylinder)[:2])
            rows.append(row | {with_heading("slow_safety", "safety when slow"): slow})
        return from_records(rows)

    @table("Greatest stresses in the shank", "cylinder")
    def stresses(self) -> Columns:
        return from_records(
            {
                "cylinder": number,
                "tension_Pa": max(0.0, -float(cases["tension"][1]["axial_stress_Pa"])),
                "compression_Pa": max(0.0, float(cases["compression"][1]["axial_stress_Pa"])),
                "bending_Pa": cases["bending"][1]["bending_stress_Pa"],
                "combined_Pa": cases["combined"][1]["stress_Pa"],
                "elastic_limit_Pa": self._shanks[number].elastic_limit,
            }
            for number, cases in self._worst_cases.items()
        )

    @table("Strength by crank angle", "angle_deg cylinder")
    def cycle(self) -> Columns:
        return self._by_angle(self._checked(), self._state)

    def _inertia(self, throw: Throw, cylinder: Cylinder, angles: Reals) -> Signals:
        motion = rod_motion(cylinder.linkage, np.exp(1j * (angles + throw.angle)))
        inertia = physics.rod_inertia(cylinder, motion, self.run.speed)
        scale = throw.radius * self.run.speed**2
        small, big = denoise(inertia.small_end, scale), denoise(inertia.big_end, scale)
        force = denoise(inertia.force, scale * cylinder.rod.mass)
        on_piston, equivalent = sliding.piston_equivalent(throw, cylinder, angles, self.run.speed)
        return {
            "small_end_axial_m_s2": small.real,
            "big_end_axial_m_s2": big.real,
            "small_end_transverse_m_s2": small.imag,
            "big_end_transverse_m_s2": big.imag,
            "axial_N": force.real,
            "transverse_N": force.imag,
            "from_small_end_m": inertia.transverse_lever(),
            "piston_force_N": on_piston,
            "equivalent_mass_kg": equivalent,
        }

    @table("The rod's accelerations and inertia forces", "angle_deg cylinder")
    def inertia(self) -> Columns:
        return self._by_angle(self._placed(), self._inertia)

    @table("The rod's share of the sliding mass", "cylinder rule")
    def sliding_mass(self) -> Columns:
        rows = []
        for throw, cylinder in self._placed():
            mass = cylinder.rod.mass
            exact = cylinder.small_end_mass
            torques = sliding.rod_torques(throw, cylinder, revolution_angles(), self.run.speed)
            if not mass:
                continue
            shares = ("exact", exact / mass), ("best for torque", torques.best_share()), *_RULES
            for rule, share in shares:
                error = np.abs(torques.error(share)).max()
                row = _Share(
                    cylinder.number,
                    rule,
                    share,
                    mass_kg=share * mass,
                    mass_error=float(denoise(share * mass / exact - 1, 1)) if exact else math.nan,
                    torque_error_Nm=error,
                    torque_error=error / (np.abs(torques.true).max() or math.nan),
                )
                rows.append(row)
        return from_named_tuples(_Share, rows)
