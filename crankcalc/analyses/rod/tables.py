"""`rod`: whether the rods hold, with their bolts, their pins and any piston rods."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from crankcalc.analyses.rod import COMMAND
from crankcalc.analyses.rod.by_angle import ByAngle
from crankcalc.analyses.rod.fitted import has_crosshead
from crankcalc.analyses.rod.verdict import Verdict, usage
from crankcalc.commands.options import OptionValue
from crankcalc.errors import NotApplicableError
from crankcalc.numerics.arrays import RPM
from crankcalc.operation.duty_run import DutyRun
from crankcalc.output.units import column_of
from crankcalc.readers.quantities import ANGLE, FORCE, parse_option
from crankcalc.results.tables import Columns, Result, from_records, long_table, table
from crankcalc.spec.building.engine.needs import Need
from crankcalc.spec.machine import MachineSource
from crankcalc.verdicts.judgement import Judgement, Outcome

_NEEDED = {
    "duty": ("rod", "section"),
    "fatigue": ("rod", "material", "tensile_strength"),
    "bolts": ("rod", "bolts"),
    "pin": ("piston", "pin"),
    "piston_rod": ("piston", "rod_diameter"),
}
_PLOTTED_SPEEDS = 17


@dataclass(frozen=True)
class Rod(ByAngle):
    @cached_property
    def _verdict(self) -> Verdict:
        return Verdict(self.run, self.numbers)

    def judgements(self) -> list[Judgement]:
        if self.fixed_angle is not None or self.axial_force is not None:
            return []
        found = self._verdict.worst
        listed = {(one.id, one.label) for one in found if one.outcome is Outcome.UNJUDGED}
        gaps = self._verdict.not_judged
        return [*found, *(gap for gap in gaps if (gap.id, gap.label) not in listed)]

    def _lacking(self, name: str) -> Exception:
        path = ("engine", *_NEEDED[name])
        return self.run.machine.document.missing_key_error(path, "give it", NotApplicableError)

    def _rows_of(self, name: str) -> Columns:
        if not any(part.table == name for parts in self._verdict.parts.values() for part in parts):
            raise self._lacking(name)
        rows: dict[int, Columns] = {}
        for numbers, parts, cycles in self._verdict.assemblies:
            for row in (part.row(cycles) for part in parts if part.table == name):
                rows |= {number: {"cylinder": number, **row} for number in numbers}
        return from_records(rows[number] for number in sorted(rows))

    @table("The shank's least safety over the duty", "cylinder")
    def duty(self) -> Columns:
        return self._rows_of("duty")

    @table("The shank's fatigue, at its worst over the duty", "cylinder")
    def fatigue(self) -> Columns:
        return self._rows_of("fatigue")

    @table("The bolts, at their worst over the duty", "cylinder")
    def bolts(self) -> Columns:
        return self._rows_of("bolts")

    @table("The piston pin, at its worst over the duty", "cylinder")
    def pin(self) -> Columns:
        return self._rows_of("pin")

    @table("Rod load and the piston rod, each at its worst over the duty", "cylinder")
    def piston_rod(self) -> Columns:
        return self._rows_of("piston_rod")

    @table("The load at the crosshead pin; compression is positive", "angle_deg cylinder")
    def rod_load(self) -> Columns:
        run = self.run
        each = {}
        for throw, cylinder in self._placed():
            data = run.engine.cylinders[cylinder.number]
            if has_crosshead(run, data):
                loads = run.running.loads(throw, run.angles)
                combined = loads.joints[throw.cylinders.index(cylinder)].piston_pin.real
                gas = loads.gas.get(cylinder.number, 0 * combined)
                ratings = [data.piston.max_tension, data.piston.max_compression]
                limits = np.outer(np.array(ratings, float), np.ones(len(gas)))
                each[cylinder.number] = [gas, combined - gas, combined, *limits]
        if not each:
            raise self._lacking("piston_rod")
        names = ("gas_N", "inertia_N", "combined_N", "max_tension_N", "max_compression_N")
        values = dict(zip(names, np.transpose(list(each.values()), (1, 2, 0)), strict=True))
        return long_table([{"angle_deg": run.degrees}, {"cylinder": list(each)}], values)

    def _need_a_criterion(self) -> None:
        if not self._verdict.worst:
            _ = self._shanks  # for its words on what is missing
            raise self._lacking("duty")

    @table("Each part, at its worst over the duty", "criterion")
    def parts(self) -> Columns:
        self._need_a_criterion()
        return from_records(
            {
                "criterion": found.name,
                "where": found.where,
                "result": column_of(found.result),
                "value": found.value,
                "bound": found.bound,
                "allowed": found.limit,
                "utilisation": usage(found),
                "verdict": found.outcome.word,
            }
            for found in sorted(self._verdict.worst, key=usage, reverse=True)
        )

    @table("Verdict")
    def verdict(self) -> Columns:
        self._need_a_criterion()
        weakest = self._verdict.weakest
        outcome = max(found.outcome for found in self._verdict.worst)
        speed, limited_by = self._verdict.highest_speed
        row = {
            "verdict": outcome.word,
            "weakest": weakest.name,
            "where": weakest.where,
            "utilisation": usage(weakest),
            "highest_speed_rpm": speed / RPM,
            "limited_by": limited_by,
            "acceptable": outcome.passes,
            "reason": weakest.reason,
            "not_judged": "; ".join(gap.name for gap in self._verdict.not_judged),
        }
        return from_records([row])

    @table(
        "Each part's share of its limit by speed, under load or with none", "speed_rpm criterion"
    )
    def speeds(self) -> Columns:
        self._need_a_criterion()
        assemblies = self._verdict.assemblies
        known = [cycle.condition.speed for cycle in assemblies[0].cycles if cycle.condition.speed]
        highest, _ = self._verdict.highest_speed
        top = 1.1 * max(*known, highest if math.isfinite(highest) else 0.0)
        rows = []
        for speed in np.linspace(min(min(known), top / 3), top, _PLOTTED_SPEEDS).tolist():
            shares: dict[str, float] = {}
            for found in (one for assembly in assemblies for one in assembly.at_speed(speed)):
                shares[found.name] = max(usage(found), shares.get(found.name, 0.0))
            rows += [
                {"speed_rpm": round(speed / RPM, 9), "criterion": name, "utilisation": share}
                for name, share in shares.items()
            ]
        if not rows:
            raise self._lacking("duty")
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
    """Each rod's parts over the duty, and its shank's stresses at its worst crank angle or at
    `angle`. There `axial_force`, positive in compression, stands in for the real one.
    """
    run = DutyRun(machine, speed, step, load)
    run.need(Need.ROD_LENGTH, Need.ROD_MASS)
    numbers = run.cylinder_numbers(cylinder)
    fixed = None if angle is None else parse_option("angle", angle, ANGLE)
    force = None if axial_force is None else parse_option("axial force", axial_force, FORCE)
    return run.result(COMMAND, Rod(run, numbers, fixed, force))
