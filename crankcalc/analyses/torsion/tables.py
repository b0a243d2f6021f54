"""`torsion`: modes, critical speeds and the forced response of a shaft line."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from crankcalc import bounds
from crankcalc.analyses.torsion import COMMAND, description
from crankcalc.analyses.torsion.criticals import criticals, in_every_shaft, phasing
from crankcalc.analyses.torsion.verdict import Verdict
from crankcalc.commands.options import OptionValue, load_share, positive, whole
from crankcalc.commands.run import Run
from crankcalc.driveline.steady import amplitudes, part_loads
from crankcalc.duty.condition import NO_LOAD
from crankcalc.duty.load_cases import is_unloaded_at
from crankcalc.errors import InputError
from crankcalc.numerics.arrays import RPM, Reals
from crankcalc.operation.line.loading import LineLoading
from crankcalc.operation.line.misfire import placed_misfire_candidates
from crankcalc.operation.line.solution import POINTS, TorsionSolution
from crankcalc.operation.line.worst import (
    barred_ranges,
    each_shaft,
    reversing_ranges,
    worst_shaft,
)
from crankcalc.operation.misfire import cases_for_a_limit, misfire_note
from crankcalc.readers.quantities import SPEED
from crankcalc.readers.wording import suggestion
from crankcalc.results.tables import (
    Columns,
    Result,
    Table,
    check_row_count,
    from_records,
    long_table,
    table,
    text_column,
    with_heading,
)
from crankcalc.spec.building.duty import WORST
from crankcalc.spec.machine import Machine, MachineSource
from crankcalc.verdicts import catalogue
from crankcalc.verdicts.judgement import Judgement

_FEWER = "give --speed, or fewer --points"
_WHATEVER_IS_LOST = ("misfire", "verdict", "duty", "peaks", "masses", "modes", "shapes", "links")


@dataclass(frozen=True)
class Torsion:
    line: TorsionSolution
    mass: int | None = None  # the one that the tables by speed keep
    shaft: int | None = None  # likewise, among the springs

    @cached_property
    def _verdict(self) -> Verdict:
        return Verdict(self.line)

    def judgements(self) -> list[Judgement]:
        return self._verdict.criteria

    def review(self) -> None:
        self._verdict.review()

    @property
    def _masses(self) -> slice:
        return slice(None) if self.mass is None else slice(self.mass, self.mass + 1)

    @property
    def _shafts(self) -> slice:
        return slice(None) if self.shaft is None else slice(self.shaft, self.shaft + 1)

    def _by_speed(
        self, label: str, names: list[str], by_order: bool, values: dict[str, Reals]
    ) -> Columns:
        """A long table from arrays of part × speed (× order)."""
        keys: list[Columns] = [
            {"speed_rpm": (self.line.speeds / RPM).round(10)},
            {label: text_column(names)},
        ]
        if by_order:
            keys.append({"order": self.line.excitation.orders})
        return long_table(keys, {name: array.swapaxes(0, 1) for name, array in values.items()})

    @table("Natural frequencies", "mode")
    def modes(self) -> Columns:
        return description.modes(self.line.system, self.line.spec.names)

    @table("Mode shapes", "mode mass")
    def shapes(self) -> Columns:
        return description.shapes(self.line.system, self.line.spec.names)

    @table("Critical speeds", "mode order speed_rpm shaft")
    def criticals(self) -> Columns:
        return criticals(self.line.resonances)

    @table("Torque in each shaft, by speed and order", "speed_rpm shaft order")
    def response(self) -> Columns:
        system = self.line.system
        shafts = self.line.assessment.shafts[self._shafts]
        check_row_count(
            len(self.line.speeds) * len(shafts) * len(self.line.excitation.orders), _FEWER
        )
        torques = system.over_speeds(
            self.line.excitation,
            self.line.speeds,
            lambda r, f: part_loads.amplitudes(system, r, f, shafts),
        )
        torques = torques.reshape(len(shafts), len(self.line.speeds), -1)
        values = {
            "torque_Nm": torques,
            "stress_Pa": torques / self.line.assessment.moduli[self._shafts, :, None],
            "unbounded": np.isinf(torques),
        }
        return self._by_speed("shaft", self.line.system.names_of(shafts), True, values)

    @table("Torque in each shaft, all orders together", "speed_rpm shaft")
    def synthesis(self) -> Columns:
        assessed = self.line.assessment
        values = {
            "torque_Nm": assessed.torques,
            "mean_Nm": assessed.means[assessed.shafts],
            "stress_Pa": assessed.torques / assessed.moduli,
            "continuous_limit_Pa": assessed.allowed[0] / assessed.moduli,
            "transient_limit_Pa": assessed.allowed[1] / assessed.moduli,
            "utilisation": assessed.utilisation,
            "unbounded": np.isinf(assessed.torques),
        }
        values = {name: by_shaft[self._shafts] for name, by_shaft in values.items()}
        names = self.line.system.names_of(assessed.shafts[self._shafts])
        return self._by_speed("shaft", names, False, values)

    @table("Keying the propeller", "mode order speed_rpm shaft")
    def phasing(self) -> Columns:
        propeller = self.line.spec.section.propeller
        return phasing(self.line.resonances, propeller.angle if propeller else 0.0)

    @table("Each shaft at its worst speed", "shaft speed_rpm")
    def shafts(self) -> Columns:
        return each_shaft(self.line.judged)

    @table("Speeds over the continuous limit", "shaft")
    def barred(self) -> Columns:
        line = self.line
        resonances = line.resonances if line.given_speeds is None else None
        ranges = [*line.judged.barred, *line.barred_when_unloaded]
        unloaded = [slot >= len(line.judged.barred) for slot in range(len(ranges))]
        return {
            **barred_ranges(ranges, resonances),
            with_heading("unloaded", "with no load"): unloaded,
        }

    @table("Speeds at which torque reverses: teeth hammer, and the linear model ends", "part")
    def reversals(self) -> Columns:
        if self.line.system.of_kind("gear", "coupling") and not self.line.judged.means.any():
            self.line.run.note(
                "No mean torque is known, so any vibration reverses; "
                "give propeller.power or absorbs."
            )
        return reversing_ranges(self.line.judged.reversals)

    @table("Verdict", "shaft speed_rpm")
    def verdict(self) -> Columns:
        verdict = self._verdict.whole
        if any(part.steel for part in self.line.spec.parts):
            self.line.run.note(
                "The permissible curves follow IACS UR M68 as a design-stage check, "
                "not a class approval."
            )
        way = max(
            self.line.responses(catalogue.TORSION.load_cases),
            key=lambda way: way.assessment.worst()[2],
        )
        worst = worst_shaft(way.assessment)
        figures = {
            "verdict": verdict.outcome.word,
            **worst,
            "acceptable": verdict.outcome.passes,
            "reason": verdict.reason,
            "condition": way.condition_at(worst["speed_rpm"] * RPM).load_in_words,
        }
        return from_records([figures])

    @table("Each shaft at its worst speed, in each way of running", "shaft speed_rpm condition")
    def duty(self) -> Columns:
        rows = []
        for way in self.line.responses(catalogue.TORSION.load_cases):
            for row in Table("", "", each_shaft(way.assessment)).rows():
                rows.append(
                    row | {"condition": way.condition_at(row["speed_rpm"] * RPM).load_in_words}
                )
        return from_records(rows)

    @table("The greatest torque with the mean, over the duty", "shaft condition")
    def peaks(self) -> Columns:
        return self._verdict.strength.table()

    @table("Heat in dampers and couplings", "speed_rpm part")
    def heat(self) -> Columns:
        assessed = self.line.assessment
        limits = np.array([self.line.spec.parts[part].max_heat for part in assessed.lossy_parts])[
            :, None
        ]
        return self._by_speed(
            "part",
            self.line.system.names_of(assessed.lossy_parts),
            False,
            {with_heading("power_W", "heat"): assessed.heat, "limit_W": limits},
        )

    @table("Swing of each mass, by speed and order", "speed_rpm mass order")
    def amplitudes(self) -> Columns:
        line = self.line
        names = self.line.spec.names[self._masses]
        check_row_count(len(names) * len(line.speeds) * len(line.excitation.orders), _FEWER)
        sizes, phases = amplitudes.by_order(line.system, line.excitation, line.speeds, self._masses)
        values = {"amplitude_deg": sizes, "phase_deg": phases, "unbounded": np.isinf(sizes)}
        return self._by_speed("mass", names, True, values)

    @table("Swing of each mass, all orders together", "speed_rpm mass")
    def motion(self) -> Columns:
        sizes = amplitudes.all_orders(
            self.line.system, self.line.excitation, self.line.speeds, self._masses
        )
        values = {"amplitude_deg": sizes, "unbounded": np.isinf(sizes)}
        return self._by_speed("mass", self.line.spec.names[self._masses], False, values)

    @table("Swing of each pendulum, all orders together", "speed_rpm part")
    def pendulums(self) -> Columns:
        line = self.line
        system = self.line.system
        sizes = np.empty((0, len(line.speeds)))
        if system.pendulums:
            sizes = amplitudes.pendulum_angles(system, line.excitation, line.speeds)
        values = {"swing_deg": sizes, "unbounded": np.isinf(sizes)}
        return self._by_speed("part", system.names_of(system.pendulums), False, values)

    @table("Losing one cylinder, worst first", "cylinder mass shaft speed_rpm")
    def misfire(self) -> Columns:
        self.line.need_combustion()
        suspects = placed_misfire_candidates(self.line.run.machine, WORST)
        rows = []
        for way, outcome in self.line.ranking(suspects):
            placed = suspects[str(way.misfiring)]
            names = {"cylinder": placed.number, "mass": self.line.spec.names[placed.disc]}
            rows.append({**names, **worst_shaft(way.assessment), "verdict": outcome.word})
        return from_records(rows)

    @table("Exciting torques at the rated or given speed", "mass source order")
    def excitation(self) -> Columns:
        speed = (
            (self.line.run.speed_rpm or 0) * RPM
            or self.line.run.machine.speed
            or self.line.speeds[-1]
        )
        return description.exciting_torques(self.line.excitation, self.line.spec.names, speed)

    @table("The masses as understood", "mass")
    def masses(self) -> Columns:
        return description.masses(self.line.system, self.line.spec.names)

    @table("The links as understood", "link")
    def links(self) -> Columns:
        return description.links(self.line.system, self.line.spec.names)

    @table("Each critical speed in every shaft", "mode order speed_rpm shaft")
    def critical_shafts(self) -> Columns:
        found = self.line.resonances
        check_row_count(len(found.speeds) * len(found.shafts), "lower the orders or the speeds")
        return in_every_shaft(found)


def _slot(option: str, wanted: str | None, names: list[str]) -> int | None:
    if wanted is None:
        return None
    folded = [name.casefold() for name in names]
    if wanted.casefold() not in folded:
        raise InputError(f"{option}: the line has no '{wanted}'; {suggestion(wanted, names)}")
    return folded.index(wanted.casefold())


def torsion(
    machine: MachineSource,
    *,
    speed: OptionValue | Iterable[OptionValue] | None = None,
    order: OptionValue | None = None,
    points: OptionValue = POINTS,
    misfire: OptionValue | None = None,
    load: OptionValue | None = None,
    mass: str | None = None,
    shaft: str | None = None,
) -> Result:
    """Torsional vibration with the engine's orders up to `order`: 12, or 15 on a two-stroke, and
    at least twice the firing order. The response is at `speed` (one or several), or else at
    `points` even speeds over the range and at every resonance. `misfire` is a cylinder's number,
    "3@port" for that of one of twin engines, "worst" or "none". `load` holds at all speeds.
    `mass` and `shaft` narrow the tables that go by speed, and no verdict.
    """
    speeds = None
    if speed is not None:
        given = [speed] if isinstance(speed, str) or not isinstance(speed, Iterable) else [*speed]
        whole("the number of speeds", len(given), 1, bounds.SPEEDS)
        speeds = np.unique([positive("speed", one, SPEED) for one in given])
    run = Run(machine, speeds[0] / RPM if speeds is not None and len(speeds) == 1 else None)
    share = load_share(load)
    duty = run.machine.duty
    if share is None and speeds is not None and all(is_unloaded_at(duty, one) for one in speeds):
        share = NO_LOAD
    sources = LineLoading(run, order, share)
    if load is not None and not sources.cylinders:
        raise InputError(f"load: no mass of {run.machine.file} takes a cylinder")
    count = whole("points", points, 2, bounds.SPEEDS)
    line = TorsionSolution(sources, count, speeds, placed_misfire_candidates(run.machine, misfire))
    run.note(*run.machine.notes_on("line"))
    if line.misfire_candidates:
        line.need_combustion()
    if len(line.misfire_candidates) == 1 and misfire is None:
        run.note(misfire_note(line.worst_misfire_label))
    springs = [] if shaft is None else line.system.names_of(line.system.springs)
    narrowed = _slot("mass", mass, line.spec.names), _slot("shaft", shaft, springs)
    return run.result(COMMAND, Torsion(line, *narrowed))


def misfires(machine: Machine, table: str, wanted: str | None) -> list[str]:
    """The cylinders whose misfire a limit on this table must hold for."""
    if table in _WHATEVER_IS_LOST:
        return []
    return cases_for_a_limit(list(placed_misfire_candidates(machine, wanted)), wanted)
