"""This module holds the function `torsion`, and gives each of its tables a name and a title."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

from crankcalc.analyses.torsion import COMMAND, by_speed, description, over_the_duty
from crankcalc.analyses.torsion.criticals import (
    criticals_in_every_shaft,
    criticals_in_worst_shaft,
    propeller_phasing,
)
from crankcalc.analyses.torsion.gears import gear_columns
from crankcalc.analyses.torsion.options import slice_by_name, solution_for_options
from crankcalc.analyses.torsion.verdict import TorsionVerdict
from crankcalc.commands.options import OptionValue
from crankcalc.driveline.steady.resonances import Resonances
from crankcalc.numerics.arrays import RPM
from crankcalc.operation.line.columns import each_shaft_at_its_worst, reversal_columns
from crankcalc.operation.line.misfire import placed_misfire_candidates
from crankcalc.operation.line.solution import TorsionSolution
from crankcalc.operation.line.speed_grids import POINTS
from crankcalc.operation.misfire import misfire_options_for_limit
from crankcalc.results.tables import Columns, Result, check_row_count, table
from crankcalc.spec.machine import Machine, MachineSource
from crankcalc.verdicts.judgement import Judgement

# These cover every misfire candidate, or only describe the line.
_NEED_ONE_RUN = ("misfire", "verdict", "duty", "peaks", "masses", "modes", "shapes", "links")


@dataclass(frozen=True)
class TorsionTables:
    """This class makes the tables of `torsion`, with one method for each.

    A shaft here is any elastic part: a shaft, a coupling, or a gear with a stiffness.
    """

    solution: TorsionSolution
    shown_masses: slice  # those that the tables by speed keep
    shown_shafts: slice  # likewise

    @cached_property
    def _verdict(self) -> TorsionVerdict:
        return TorsionVerdict(self.solution)

    @cached_property
    def _resonances(self) -> Resonances:
        """Return the resonances as the tables show them, with any free engines in phase."""
        solution = self.solution
        if not solution.excitation.free_engines:
            return solution.resonances
        return Resonances(solution.system, solution.excitation.at_one_phase, *solution.speed_range)

    def judgements(self) -> list[Judgement]:
        """Return the rows that the shaft line's steady running adds to `check`."""
        return self._verdict.judgements

    def rows_that_may_warn(self) -> list[Judgement]:
        """Return those of the rows whose cautions must be read, which take less time than all."""
        return self._verdict.rows_that_may_warn

    def review(self) -> None:
        """Raise the warnings on the shaft line, whichever table is read."""
        self._verdict.raise_warnings()

    @table("Natural frequencies", "mode")
    def modes(self) -> Columns:
        """Return each undamped natural frequency, with the places of the mode's nodes."""
        return description.modes(self.solution.system, self.solution.shaft_line.names)

    @table("Mode shapes", "mode mass")
    def shapes(self) -> Columns:
        """Return each mass's relative amplitude in each mode."""
        return description.shapes(self.solution.system, self.solution.shaft_line.names)

    @table("Critical speeds", "mode order speed_rpm shaft")
    def criticals(self) -> Columns:
        """Return each speed at which an order meets a mode, with the worst shaft's torque."""
        return criticals_in_worst_shaft(self._resonances)

    @table("Torque in each shaft, by speed and order", "speed_rpm shaft order")
    def response(self) -> Columns:
        """Return the amplitude of each order's torque and stress in each shaft, by speed."""
        return by_speed.torques_by_order(self.solution, self.shown_shafts)

    @table("Torque in each shaft, all orders together", "speed_rpm shaft")
    def synthesis(self) -> Columns:
        """Return each shaft's vibratory torque with all orders summed, and its limits, by speed."""
        return by_speed.synthesised_torques(self.solution, self.shown_shafts)

    @table("Keying the propeller", "mode order speed_rpm shaft")
    def phasing(self) -> Columns:
        """Return the best and the worst propeller angle at each resonance that both excite."""
        propeller = self.solution.shaft_line.section.propeller
        return propeller_phasing(self._resonances, propeller.angle if propeller else 0.0)

    @table("Each shaft at its worst speed", "shaft speed_rpm")
    def shafts(self) -> Columns:
        """Return each shaft's greatest vibratory torque under load, with the worst misfire."""
        return each_shaft_at_its_worst(self.solution.judged_assessment)

    @table("Speeds over the continuous limit, or posted", "shaft")
    def barred(self) -> Columns:
        """Return each range in which a shaft is over its continuous limit, and the range to bar."""
        return over_the_duty.barred_speeds(self.solution)

    @table("Speeds at which torque reverses: teeth hammer, and the linear model ends", "part")
    def reversals(self) -> Columns:
        """Return each range in which the torque in a gear or a coupling changes sign."""
        solution = self.solution
        if (
            solution.system.of_kind("gear", "coupling")
            and not solution.judged_assessment.means.any()
        ):
            solution.run.note(
                "No mean torque is known, so any vibration reverses; "
                "give propeller.power or absorbs."
            )
        return reversal_columns(solution.judged_assessment.reversals)

    @table("Verdict", "shaft speed_rpm")
    def verdict(self) -> Columns:
        """Return one row with the outcome over the whole duty, its reasons and the worst shaft."""
        overall = self._verdict.overall
        if any(part.steel for part in self.solution.shaft_line.parts):
            self.solution.run.note(
                "The permissible curves follow IACS UR M68 as a design-stage check, "
                "not a class approval."
            )
        return over_the_duty.verdict_row(self.solution, overall, self._verdict.hammers)

    @table("Each shaft at its worst speed, in each load case", "shaft speed_rpm condition")
    def duty(self) -> Columns:
        """Return the rows of `shafts` for normal firing, for each misfire, and for no load."""
        return over_the_duty.shafts_by_load_case(self.solution)

    @table("The greatest torque with the mean, over the duty", "shaft condition")
    def peaks(self) -> Columns:
        """Return each shaft's greatest torque with the mean, against its peak limit and yield."""
        return over_the_duty.peaks(self._verdict.strength.torques)

    @table("Each gear's greatest vibratory torque, over the duty", "gear")
    def gears(self) -> Columns:
        """Return the greatest vibratory torque in each gear, whether rigid or elastic."""
        return gear_columns(self.solution)

    @table("Heat in dampers and couplings", "speed_rpm part")
    def heat(self) -> Columns:
        """Return the power that each damper and coupling turns into heat, by speed."""
        return by_speed.heat(self.solution)

    @table("Amplitude of each mass, by speed and order", "speed_rpm mass order")
    def amplitudes(self) -> Columns:
        """Return the angular amplitude and the phase of each order at each mass, by speed."""
        return by_speed.angles_by_order(self.solution, self.shown_masses)

    @table("Amplitude of each mass, all orders together", "speed_rpm mass")
    def motion(self) -> Columns:
        """Return each mass's angular amplitude with all orders summed, by speed."""
        return by_speed.synthesised_angles(self.solution, self.shown_masses)

    @table("Swing of each pendulum, all orders together", "speed_rpm part")
    def pendulums(self) -> Columns:
        """Return each pendulum absorber's greatest angle from its rest, by speed."""
        return by_speed.pendulum_swings(self.solution)

    @table("Each cylinder misfiring in turn, worst first", "cylinder mass shaft speed_rpm")
    def misfire(self) -> Columns:
        """Return the worst shaft and the outcome with each cylinder misfiring in turn."""
        return over_the_duty.ranked_misfires(self.solution)

    @table("Exciting torques at the rated or given speed", "mass source order")
    def excitation(self) -> Columns:
        """Return each source's harmonic torques at the given, the rated or the highest speed."""
        solution = self.solution
        run = solution.run
        speed = (run.speed_rpm or 0) * RPM or run.machine.speed or solution.speeds[-1]
        return description.exciting_torques(solution.excitation, solution.shaft_line.names, speed)

    @table("The masses as understood", "mass")
    def masses(self) -> Columns:
        """Return each mass as the file was understood, for the user to check."""
        return description.masses(self.solution.system, self.solution.shaft_line.names)

    @table("The links as understood", "link")
    def links(self) -> Columns:
        """Return each shaft, coupling, gear and damper as the file was understood."""
        return description.links(self.solution.system, self.solution.shaft_line.names)

    @table("Each critical speed in every shaft", "mode order speed_rpm shaft")
    def critical_shafts(self) -> Columns:
        """Return the resonant order's torque in every shaft, at each critical speed."""
        resonances = self._resonances
        check_row_count(
            len(resonances.speeds) * len(resonances.shafts), "lower the orders or the speeds"
        )
        return criticals_in_every_shaft(resonances)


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
    """Return a shaft line's torsional modes, critical speeds, steady response and verdict.

    The line is linear, and its gears have no play. A vibratory torque is an amplitude, or half the
    range where all orders are summed.

    Each quantity is a number in the unit named here, or text with a unit of its own.

    Args:
        machine: A `Machine`, the path of an engine file, an example's name, or a mapping of keys.
        speed: One speed or several to solve and judge, in rpm. None covers the range.
        order: The highest of the engine's orders. None takes 12, or 15 on a two-stroke, and at
            least twice the firing order.
        points: The number of even speeds over the range, to which every resonance is added. Fewer
            than the default change no verdict.
        misfire: The cylinder that compresses without firing: its number, "3@port" for cylinder 3 on
            the mass "port" of twin engines, "worst" to try each, or "none". None takes the duty's.
        load: The share of the full torque, such as 0.5 or "50 %", at every speed. None takes the
            duty's.
        mass: The name of the only mass in the tables by speed. It changes no verdict.
        shaft: The name of the only shaft or coupling in those tables. It changes no verdict.

    Returns:
        A `Result` with these tables, whose columns docs/torsion.md lists:
        - modes, shapes: the natural frequencies and the mode shapes.
        - criticals, critical_shafts: each critical speed, in its worst shaft and in every shaft.
        - phasing: the best and the worst angle at which to key the propeller.
        - response, synthesis: each shaft's torque against speed, by order and with all together.
        - amplitudes, motion: the same for each mass's angle.
        - heat, pendulums: the heat in dampers and couplings, and the pendulums' swing, by speed.
        - shafts, duty: each shaft at its worst speed, under load and in each load case.
        - peaks: each shaft's greatest torque with the mean.
        - barred, reversals: the speeds over a continuous limit, and those at which torque reverses.
        - misfire: the worst shaft with each cylinder misfiring in turn.
        - verdict: whether the line is within its limits, and why.
        - excitation, masses, links: the exciting torques, and the line as it was understood.

    Raises:
        InputError: The file or an argument is wrong, or lacks what is needed. A table is computed
            when it is first read, and may raise this then.
    """
    solution = solution_for_options(
        machine, speed=speed, order=order, points=points, misfire=misfire, load=load
    )
    # Naming the shafts assembles the system, which otherwise waits until a table needs it.
    shaft_names = [] if shaft is None else solution.system.names_of(solution.system.springs)
    tables = TorsionTables(
        solution,
        slice_by_name("mass", mass, solution.shaft_line.names),
        slice_by_name("shaft", shaft, shaft_names),
    )
    return solution.run.result(COMMAND, tables)


def misfires(machine: Machine, table: str, wanted: str | None) -> list[str]:
    """Return the values of `--misfire` with each of which a limit on this table is tested.

    Most tables show one misfire only, and the worst for one part is not the worst for another. The
    list is empty if one run is enough. `wanted` is the limit's own `misfire` option.
    """
    if table in _NEED_ONE_RUN:
        return []
    return misfire_options_for_limit(list(placed_misfire_candidates(machine, wanted)), wanted)
