"""The tables of `rod` show each shank at one speed, and every rod part over the whole duty."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from crankcalc.analyses.rod import COMMAND
from crankcalc.analyses.rod.assembly import utilisation
from crankcalc.analyses.rod.highest_speed import utilisations_by_speed
from crankcalc.analyses.rod.inertia import (
    ReciprocatingShare,
    inertia_by_angle,
    reciprocating_shares,
)
from crankcalc.analyses.rod.shank_by_angle import ShanksByAngle, ShankState
from crankcalc.analyses.rod.verdict import RodVerdict
from crankcalc.commands.options import OptionValue
from crankcalc.errors import NotApplicableError
from crankcalc.mechanics.crank_train.model import Cylinder, Throw
from crankcalc.numerics.arrays import RPM, Reals
from crankcalc.operation.duty_run import DutyRun
from crankcalc.output.units import column_of
from crankcalc.readers.quantities import ANGLE, FORCE, parse_option
from crankcalc.results.tables import (
    Columns,
    Result,
    from_named_tuples,
    from_records,
    long_table,
    table,
    with_heading,
)
from crankcalc.spec.building.engine.needs import Need
from crankcalc.spec.machine import MachineSource
from crankcalc.verdicts.judgement import Judgement

# The key under `engine` that is asked for when a part's table would be empty.
_KEY_FOR_TABLE = {
    "duty": ("rod", "section"),
    "fatigue": ("rod", "material", "tensile_strength"),
    "bolts": ("rod", "bolts"),
    "pin": ("piston", "pin"),
    "piston_rod": ("piston", "rod_diameter"),
}


def _shank_columns(state: ShankState) -> Columns:
    return {
        "axial_N": state.thrust,
        "transverse_N": state.transverse_force,
        with_heading("euler_N", "Euler load"): state.euler_load,
        with_heading("critical_uniform_N", "critical load after Hahn"): state.hahn_critical_load,
        with_heading("critical_N", "critical load"): state.critical_load,
        "safety": state.safety_factor,
        with_heading("euler_across_N", "Euler load across"): state.euler_load_across,
        "axial_stress_Pa": state.axial_stress,
        "bending_stress_Pa": state.bending_stress,
        "stress_Pa": state.combined_stress,
    }


@dataclass(frozen=True)
class RodTables:
    """This class arranges the tables of `rod`, with one method for each."""

    run: DutyRun
    shanks: ShanksByAngle
    over_the_duty: RodVerdict

    def review(self) -> None:
        """Warn of any rods whose shank the file does not describe."""
        _ = self.shanks.beams

    def judgements(self) -> list[Judgement]:
        """Return the judgements over the duty, or none if an angle or an axial force is given."""
        return [] if self.shanks.is_at_a_given_point else self.over_the_duty.judgements()

    # At the rated or given speed

    def _by_angle(
        self,
        rods: list[tuple[Throw, Cylinder]],
        columns_of: Callable[[Throw, Cylinder, Reals], Columns],
    ) -> Columns:
        """Return a table with a row for each rod at each crank angle, or at the fixed angle."""
        fixed_angle = self.shanks.fixed_angle
        angles = self.run.angles if fixed_angle is None else np.array([fixed_angle])
        by_rod = [columns_of(throw, cylinder, angles) for throw, cylinder in rods]
        return long_table(
            [
                {"angle_deg": np.degrees(angles).round(9)},
                {"cylinder": [cylinder.number for _, cylinder in rods]},
            ],
            {name: np.transpose([columns[name] for columns in by_rod]) for name in by_rod[0]},
        )

    @table("Rod strength", "cylinder angle_deg")
    def strength(self) -> Columns:
        """Return each shank's state at the crank angle of its least safety factor."""
        slow_safety = with_heading("slow_safety", "safety when slow")
        return from_records(
            {
                "cylinder": number,
                "angle_deg": round(math.degrees(worst.safety_factor.angle), 4),
                **_shank_columns(worst.safety_factor),
                slow_safety: self.shanks.slow_safety_factors[number],
            }
            for number, worst in self.shanks.worst_states.items()
        )

    @table("Greatest stresses in the shank", "cylinder")
    def stresses(self) -> Columns:
        """Return each shank's greatest stresses, each at its own crank angle."""
        return from_records(
            {
                "cylinder": number,
                "tension_Pa": max(0.0, -float(worst.tension.axial_stress)),
                "compression_Pa": max(0.0, float(worst.compression.axial_stress)),
                "bending_Pa": worst.bending.bending_stress,
                "combined_Pa": worst.combined.combined_stress,
                "elastic_limit_Pa": self.shanks.beams[number].elastic_limit,
            }
            for number, worst in self.shanks.worst_states.items()
        )

    @table("Strength by crank angle", "angle_deg cylinder")
    def cycle(self) -> Columns:
        """Return each shank's loads, stresses and safety factor by crank angle."""

        def columns_of(throw: Throw, cylinder: Cylinder, angles: Reals) -> Columns:
            return _shank_columns(self.shanks.state(throw, cylinder, angles))

        return self._by_angle(self.shanks.described_rods, columns_of)

    @table("The rod's accelerations and inertia forces", "angle_deg cylinder")
    def inertia(self) -> Columns:
        """Return each rod's accelerations and inertia forces in its own frame, by crank angle."""

        def columns_of(throw: Throw, cylinder: Cylinder, angles: Reals) -> Columns:
            return inertia_by_angle(throw, cylinder, angles, self.run.speed)

        return self._by_angle(self.shanks.rods, columns_of)

    @table("The rod's share of the reciprocating mass", "cylinder rule")
    def sliding_mass(self) -> Columns:
        """Return the share of each rod's mass that reciprocates by each rule, with its errors."""
        rows = [
            row
            for throw, cylinder in self.shanks.rods
            for row in reciprocating_shares(throw, cylinder, self.run.speed)
        ]
        return from_named_tuples(ReciprocatingShare, rows)

    @table("The load at the crosshead pin; compression is positive", "angle_deg cylinder")
    def rod_load(self) -> Columns:
        """Return the load along the bore at each crosshead pin, beside the frame's ratings."""
        run = self.run
        by_cylinder = {}
        for throw, cylinder in self.shanks.rods:
            built = run.engine.cylinders[cylinder.number]
            if run.engine.has_crosshead(cylinder.number):
                loads = run.running.loads(throw, run.angles)
                combined = loads.joints[throw.cylinders.index(cylinder)].piston_pin.real
                gas = loads.gas.get(cylinder.number, 0 * combined)
                ratings = [built.piston.max_tension, built.piston.max_compression]
                limits = np.outer(np.array(ratings, float), np.ones(len(gas)))  # None becomes NaN
                by_cylinder[cylinder.number] = [gas, combined - gas, combined, *limits]
        if not by_cylinder:
            raise self._missing_key_error("piston_rod")
        names = ("gas_N", "inertia_N", "combined_N", "max_tension_N", "max_compression_N")
        values = dict(zip(names, np.transpose(list(by_cylinder.values()), (1, 2, 0)), strict=True))
        return long_table([{"angle_deg": run.degrees}, {"cylinder": list(by_cylinder)}], values)

    # Over the duty

    def _missing_key_error(self, table_name: str) -> Exception:
        path = ("engine", *_KEY_FOR_TABLE[table_name])
        return self.run.machine.document.missing_key_error(path, "give it", NotApplicableError)

    def _part_table(self, table_name: str) -> Columns:
        """Return the table of one kind of part, with a row for each cylinder that has it."""
        verdict = self.over_the_duty
        if not any(part.table == table_name for parts in verdict.parts.values() for part in parts):
            raise self._missing_key_error(table_name)
        rows: dict[int, Columns] = {}
        for numbers, parts, cycles in verdict.assemblies:
            for row in (part.row(cycles) for part in parts if part.table == table_name):
                rows |= {number: {"cylinder": number, **row} for number in numbers}
        return from_records(rows[number] for number in sorted(rows))

    @table("The shank's least safety factor over the duty", "cylinder")
    def duty(self) -> Columns:
        """Return each shank's least safety factor against yield and buckling."""
        return self._part_table("duty")

    @table("The shank's fatigue, at its worst over the duty", "cylinder")
    def fatigue(self) -> Columns:
        """Return the stresses and the fatigue safety factor of each shank's worst fibre."""
        return self._part_table("fatigue")

    @table("The bolts, at their worst over the duty", "cylinder")
    def bolts(self) -> Columns:
        """Return the pull on each big end's cap, and its bolts' safety factors."""
        return self._part_table("bolts")

    @table("The piston pin, at its worst over the duty", "cylinder")
    def pin(self) -> Columns:
        """Return each piston pin's stresses, ovality and fatigue safety factor."""
        return self._part_table("pin")

    @table("Rod load and the piston rod, each at its worst over the duty", "cylinder")
    def piston_rod(self) -> Columns:
        """Return each crosshead pin's loads and reversal, and its piston rod's safety factors."""
        return self._part_table("piston_rod")

    def _require_a_criterion(self) -> None:
        """Raise NotApplicableError if the file describes nothing that can be judged."""
        if not self.over_the_duty.worst:
            _ = self.shanks.beams  # its own error says best what the shank lacks
            raise self._missing_key_error("duty")

    @table("Each part, at its worst over the duty", "criterion")
    def parts(self) -> Columns:
        """Return each criterion's worst value against its limit, the highest utilisation first."""
        self._require_a_criterion()
        return from_records(
            {
                "criterion": judgement.name,
                "where": judgement.where,
                "result": column_of(judgement.result),
                "value": judgement.value,
                "bound": judgement.bound,
                "allowed": judgement.limit,
                "utilisation": utilisation(judgement),
                "verdict": judgement.outcome.word,
            }
            for judgement in sorted(self.over_the_duty.worst, key=utilisation, reverse=True)
        )

    @table("Verdict")
    def verdict(self) -> Columns:
        """Return one row with the outcome, the weakest criterion and the highest speed."""
        self._require_a_criterion()
        verdict = self.over_the_duty
        weakest = verdict.weakest
        outcome = max(judgement.outcome for judgement in verdict.worst)
        row = {
            "verdict": outcome.word,
            "weakest": weakest.name,
            "where": weakest.where,
            "utilisation": utilisation(weakest),
            "highest_speed_rpm": verdict.speed_limit.speed / RPM,
            "limited_by": verdict.speed_limit.criterion_name,
            "acceptable": outcome.passes,
            "reason": weakest.reason,
            "not_judged": "; ".join(gap.name for gap in verdict.not_judged),
        }
        return from_records([row])

    @table("Each part's utilisation by speed, under load or with none", "speed_rpm criterion")
    def speeds(self) -> Columns:
        """Return each criterion's greatest utilisation at even speeds, to beyond the highest."""
        self._require_a_criterion()
        verdict = self.over_the_duty
        rows = [
            {"speed_rpm": round(speed / RPM, 9), "criterion": name, "utilisation": share}
            for speed, shares in utilisations_by_speed(
                verdict.assemblies, verdict.speed_limit.speed
            )
            for name, share in shares.items()
        ]
        if not rows:
            raise self._missing_key_error("duty")
        return from_records(rows)


def rod(
    machine: MachineSource,
    *,
    speed: OptionValue | None = None,
    step: OptionValue = 1.0,
    cylinder: OptionValue | None = None,
    angle: OptionValue | None = None,
    axial_force: OptionValue | None = None,
    load: OptionValue | None = None,
) -> Result:
    """Judge each rod's shank, bolts, piston pin and piston rod, and find their highest speed.

    Each part that the file describes is judged over the whole duty. The shank is a pinned
    beam-column under its thrust and its own inertia (after Hahn), and fatigue follows Goodman's
    line. docs/rod.md gives the formulas.

    Each quantity is a number in the unit named here, or text with a unit of its own.

    Args:
        machine: A `Machine`, the path of an engine file, an example's name, or a mapping of keys.
        speed: The only speed to solve, in rpm. None takes the file's speed and the whole duty.
        step: The crank angle between rows, in degrees. The worst figures do not depend on it.
        cylinder: The number or name of the only cylinder to give. None gives all.
        angle: The crank angle at which to give the shank's figures, in degrees. None finds the
            worst. With it, the result has no judgements.
        axial_force: A thrust in place of the real one, in N and positive in compression. With it,
            the result has no judgements.
        load: The only load to solve, as a share of the full torque at that speed, such as 0.5 or
            "50 %". 0 is no load, and None takes the duty's loads.

    Returns:
        A `Result` with these tables, whose columns docs/rod.md lists. At the rated or given speed:
        - strength: each shank's loads and stresses at the angle of its least safety factor.
        - stresses: each shank's greatest tension, compression and bending.
        - cycle: the shanks' loads, stresses and safety factors by crank angle.
        - inertia: the rods' accelerations and inertia forces by crank angle.
        - sliding_mass: the share of each rod that counts as reciprocating mass, by several rules.
        - rod_load: the load at each crosshead pin by crank angle.

        Over the duty:
        - verdict: the outcome, the weakest criterion and the highest speed at which all hold.
        - parts: each criterion's worst value against its limit.
        - duty, fatigue, bolts, pin, piston_rod: the worst figures of the shank's strength, of its
          fatigue, and of each other part, by cylinder.
        - speeds: each criterion's utilisation by speed.

    Raises:
        InputError: The file or an argument is wrong, or lacks what is needed. A table is computed
            when it is first read, and may raise this then.
    """
    run = DutyRun(machine, speed, step, load)
    run.need(Need.ROD_LENGTH, Need.ROD_MASS)
    numbers = run.cylinder_numbers(cylinder)
    rods = [(throw, c) for throw, c in run.train.placed_cylinders() if c.number in numbers]
    fixed_angle = None if angle is None else parse_option("angle", angle, ANGLE)
    force = None if axial_force is None else parse_option("axial force", axial_force, FORCE)
    shanks = ShanksByAngle(run, rods, fixed_angle, force)
    return run.result(COMMAND, RodTables(run, shanks, RodVerdict(run, numbers)))
