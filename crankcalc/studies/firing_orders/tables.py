"""`firing-orders` ranks every firing order that is open to an engine, in one table."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from crankcalc.commands.options import OptionValue, parse_choice, parse_whole_number
from crankcalc.commands.run import CommandRun
from crankcalc.errors import MissingDataError
from crankcalc.numerics.arrays import Reals
from crankcalc.operation.bearing_groups import main_bearing_positions
from crankcalc.operation.engine_run import EngineRun
from crankcalc.operation.line.loading import LineLoading
from crankcalc.operation.line.misfire import placed_misfire_candidates
from crankcalc.operation.line.solution import TorsionSolution
from crankcalc.results.tables import Columns, Result, table, text_column, with_heading
from crankcalc.spec.building.engine.needs import Need
from crankcalc.spec.machine import MachineSource
from crankcalc.spec.machine import load as load_machine
from crankcalc.studies.firing_orders import COMMAND, MEASURES
from crankcalc.studies.firing_orders.candidates import CandidateOrders, with_some_firing
from crankcalc.studies.firing_orders.measures import (
    StrongestResonance,
    free_forces_and_couples,
    peak_main_bearing_loads,
    single_cylinder_trains,
    strongest_resonances,
)
from crankcalc.studies.firing_orders.ranking import rank_by_measures, rank_by_stress


@dataclass(frozen=True)
class FiringOrdersTables:
    """This class makes the table of `firing-orders` for one engine."""

    run: EngineRun
    candidates: CandidateOrders
    measures: list[str]  # the one to rank by, and then those that settle ties
    top: int | None  # how many of the best to keep; None keeps all

    def review(self) -> None:
        """Raise the warnings on the bearings and the shaft line, without ranking anything."""
        main_bearing_positions(self.run)
        _ = self._line

    @cached_property
    def _line(self) -> TorsionSolution | None:
        """Return the shaft line's solution, or None if there is no line or no resonance.

        A line that lacks data gives None too, with a warning.
        """
        if (machine := self.run.machine).shaft_line is None:
            return None
        line = TorsionSolution(
            LineLoading(CommandRun(machine), load=self.run.given_load),
            misfire_candidates=placed_misfire_candidates(machine, None),
        )
        try:
            return line if line.resonances else None
        except MissingDataError as error:
            self.run.add_warnings(error.problems)
            return None

    def _measure_columns(self) -> dict[str, Reals]:
        """Return the measures, in the candidates' own sequence. Torsion is NaN if unknown."""
        run, candidates = self.run, self.candidates
        singles = single_cylinder_trains(run, candidates.any_crank)
        force_1, force_2, couple_1, couple_2 = free_forces_and_couples(run, candidates, singles)
        bearing_loads = peak_main_bearing_loads(run, candidates, singles)
        resonance = strongest_resonances(self._line.resonances, candidates) if self._line else None
        if resonance is None:
            resonance = StrongestResonance(*np.full((4, len(candidates.states)), np.nan))
        return {
            with_heading("force_1_N", "force of order 1"): force_1,
            with_heading("force_2_N", "force of order 2"): force_2,
            with_heading("couple_1_Nm", "couple of order 1"): couple_1,
            with_heading("couple_2_Nm", "couple of order 2"): couple_2,
            "main_bearing_N": bearing_loads,
            "vector_sum": resonance.vector_sum,
            with_heading("torsion_mode", "mode"): resonance.mode,
            with_heading("torsion_order", "order"): resonance.order,
            with_heading("torsion_Nm", "exciting torque"): resonance.torque,
        }

    @table("Firing orders, best first", "rank firing_order")
    def orders(self) -> Columns:
        """Return a row for each of the `top` firing orders, and for the file's own."""
        self.run.need(Need.ROD_LENGTH, Need.PISTON_MASS, Need.ROD_MASS, Need.POSITIONS)
        candidates = self.candidates
        columns = self._measure_columns()
        by_measure = {
            "couples": columns["couple_1_Nm"] + columns["couple_2_Nm"],
            "bearings": columns["main_bearing_N"],
            "torsion": np.nan_to_num(columns["torsion_Nm"]),
        }
        ranking = rank_by_measures([by_measure[name] for name in self.measures])
        stress = utilisation = np.full(len(ranking), np.nan)
        if self.measures[0] == "torsion" and self._line:
            ranking, stress, utilisation = rank_by_stress(self._line, candidates, ranking)
        is_current = candidates.is_current(candidates.states[ranking])
        ranks = np.flatnonzero((np.arange(len(ranking)) < (self.top or len(ranking))) | is_current)
        kept = ranking[ranks]
        angles = candidates.firing_angles(candidates.states[kept])
        names = np.array([str(number) for number in candidates.numbers], object)
        sequences = names[np.argsort(angles, axis=1, kind="stable")]
        return {
            "rank": ranks + 1,
            "firing_order": text_column(["-".join(sequence) for sequence in sequences.tolist()]),
            "longest_interval_deg": np.degrees(candidates.intervals(angles).max(axis=1)).round(4),
            **{name: values[kept] for name, values in columns.items()},
            "current": is_current[ranks],
            "stress_Pa": stress[kept],
            "utilisation": utilisation[kept],
        }


def firing_orders(
    machine: MachineSource,
    *,
    any_crank: bool = False,
    rank_by: str = "couples",
    top: OptionValue | None = None,
    speed: OptionValue | None = None,
    load: OptionValue | None = None,
) -> Result:
    """Rank the firing orders that are open to an engine, in the table `orders`.

    Args:
        machine: A `Machine`, the path of an engine file, an example's name, or a mapping of keys.
        any_crank: Whether to list every even-firing order, each on the crank that it needs.
            Otherwise the most even orders that the file's crank allows are listed. It is implied
            if the file fixes no crank.
        rank_by: "couples", "bearings" or "torsion". The other two settle ties. With "torsion", the
            twelve least excited and the file's own are ranked by their worst shaft.
        top: How many of the best to keep, besides the file's own. All are kept if it is None.
        speed: The engine's speed, in rpm or as text with a unit; the file's if None.
        load: The share of the full torque at that speed, such as 0.5 or "50 %".

    Raises:
        InputError: An argument is wrong, the search is too large, or no even order exists where
            only those are searched.
    """
    machine = load_machine(machine)
    if machine.engine is None:
        raise machine.missing_section_error("engine")
    has_no_crank = Need.CRANK in machine.engine.missing_keys
    candidates = CandidateOrders(machine.engine, machine.file, any_crank or has_no_crank)
    run = EngineRun(replace(machine, engine=with_some_firing(machine.engine)), speed)
    run.with_load(load)
    if has_no_crank:
        run.note("The file fixes no crank, so every even order is listed, each on its own.")
    first = parse_choice("rank by", rank_by, MEASURES)
    measures = [first, *(other for other in MEASURES if other != first)]
    kept = None if top is None else parse_whole_number("top", top, 1, 10**6)
    return run.result(COMMAND, FiringOrdersTables(run, candidates, measures, kept))
