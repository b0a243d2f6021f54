"""`firing-orders`: every order that is open to an engine, ranked.

Every measure is a sum of one term for each cylinder, so the terms are computed once for each of
its delays and then only picked.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from crankcalc.commands.options import Value, choice, whole
from crankcalc.commands.run import Run
from crankcalc.driveline.steady.assessment import Assessment
from crankcalc.driveline.steady.resonances import Resonances
from crankcalc.errors import MissingDataError
from crankcalc.mechanics.bearings import main_bearing_load, throws_on
from crankcalc.mechanics.crank_train.balance import unbalance
from crankcalc.mechanics.crank_train.linkage import dead_centres
from crankcalc.mechanics.crank_train.model import CrankTrain
from crankcalc.mechanics.running import Running, alone
from crankcalc.numerics.arrays import Complexes, Integers, Reals, denoise
from crankcalc.operation.bearing_groups import main_bearing_positions
from crankcalc.operation.engine_run import EngineRun
from crankcalc.operation.line.misfire import placed_suspects
from crankcalc.operation.line.solution import POINTS, Solution
from crankcalc.operation.line.sources import Sources
from crankcalc.operation.line.worst import worst_shaft
from crankcalc.results.tables import Columns, Result, said, table, texts
from crankcalc.spec.building.engine.cylinders import Need
from crankcalc.spec.building.engine.engine import Engine
from crankcalc.spec.building.engine.rods import Lack
from crankcalc.spec.machine import Source
from crankcalc.spec.machine import load as load_machine
from crankcalc.studies.firing_orders import COMMAND, MEASURES
from crankcalc.studies.firing_orders.candidates import Candidates

_SOLVED_IN_FULL = 12
_BLOCK = 2_000_000


@dataclass(frozen=True)
class FiringOrders:
    run: EngineRun
    open: Candidates
    measures: list[str]
    top: int | None

    def review(self) -> None:
        main_bearing_positions(self.run)
        _ = self._line

    def _sum(self, terms: Complexes, states: Integers) -> Complexes:
        """Order × k, from terms of cylinder × state × k."""
        picks = (states[:, :, None] == np.arange(terms.shape[1])).reshape(len(states), -1)
        flat = np.ascontiguousarray(terms.reshape(picks.shape[1], -1))
        return np.asarray(picks.astype(float) @ flat.view(float)).view(complex)

    def _blocks(self, states: Integers, width: int) -> list[Integers]:
        return np.array_split(states, 1 + len(states) * max(width, 100) // _BLOCK)

    @cached_property
    def _shares(self) -> list[CrankTrain]:
        """The crank train as a sum of parts, one for each cylinder, with its throw's weights."""
        shares: list[CrankTrain] = []
        train = self.run.train
        has_end_weights = any(weight.throw is None for weight in train.counterweights)
        if self.open.any_crank and (train.balancers or has_end_weights):
            self.run.note("Balance shafts and end weights suit one crank only, and are left out.")
        for throw, cylinder in train.placed_cylinders():
            owners: list[int | None] = []
            if cylinder is throw.cylinders[0]:
                owners.append(train.throws.index(throw))
            if not (shares or self.open.any_crank):
                owners.append(None)  # the first share takes the weights that are on no throw
            webs, weights, shafts = (
                tuple(weight for weight in group if weight.throw in owners)
                for group in (train.webs, train.counterweights, train.balancers)
            )
            throws = (alone(throw, cylinder.number),)
            shares.append(CrankTrain(throws, train.cycle, webs, weights, shafts))
        return shares

    def _couples(self) -> dict[str, Reals]:
        """The greatest value that each order's force and couple reach in a turn."""
        orders = np.array([1, -1, 2, -2])
        terms = []
        for share in self._shares:
            free = unbalance(share, 2)
            couple = (
                free.couple[orders] + (share.middle - self.run.train.middle) * free.force[orders]
            )
            terms.append(self.run.speed**2 * np.r_[free.force[orders], couple])
        turned = np.exp(-1j * np.tile(orders, 2) * self.open.delays[..., None])
        delayed = np.array(terms)[:, None] * turned
        blocks = self._blocks(self.open.states, 8)
        sizes = np.abs(np.concatenate([self._sum(delayed, block) for block in blocks]))
        greatest = denoise(sizes[:, ::2] + sizes[:, 1::2], 100 * np.abs(delayed).max())
        forces = {said(f"force_{k}_N", f"force of order {k}"): greatest[:, k - 1] for k in (1, 2)}
        return forces | {
            said(f"couple_{k}_Nm", f"couple of order {k}"): greatest[:, k + 1] for k in (1, 2)
        }

    def _bearing_load(self) -> Reals:
        bearings = main_bearing_positions(self.run)
        greatest = np.zeros(len(self.open.states))
        for index in range(len(bearings)):
            involved = [
                slot
                for slot, share in enumerate(self._shares)
                if throws_on(share, bearings, index)
                or any(w.throw is None for w in share.counterweights)
            ]
            if not involved:
                continue
            gases = [
                {n: gas for n, gas in self.run.gas.items() if n == self.open.numbers[slot]}
                for slot in involved
            ]
            parts = [
                Running(self._shares[slot], self.run.speed, 0.0, gas)
                for slot, gas in zip(involved, gases, strict=True)
            ]
            delays = self.open.delays[involved]
            jumps = [
                g.curve.breaks()[0] + g.firing + d[:, None]
                for gas, d in zip(gases, delays, strict=True)
                for g in gas.values()
            ]
            corners = np.unique(
                np.concatenate([np.empty(0), *jumps], axis=None).round(12) % self.run.train.cycle
            )
            angles = np.r_[np.arange(0, self.run.train.cycle, math.radians(1)), corners + 1e-9]
            terms = np.empty((*delays.shape, len(angles)), complex)
            for (slot, state), delay in np.ndenumerate(delays):
                load = main_bearing_load(parts[slot], bearings, index, angles - delay)
                terms[slot, state] = load.force
            # Only the cylinders beside a bearing load it, so few orders differ for it.
            codes = self.open.states[:, involved] @ terms.shape[1] ** np.arange(len(involved))
            _, first, inverse = np.unique(codes, return_index=True, return_inverse=True)
            blocks = self._blocks(self.open.states[first][:, involved], len(angles))
            loads = np.concatenate([np.abs(self._sum(terms, b)).max(axis=1) for b in blocks])
            greatest = np.maximum(greatest, loads[inverse])
        return greatest

    @cached_property
    def _line(self) -> Solution | None:
        if (machine := self.run.machine).shaft_line is None:
            return None
        line = Solution(
            Sources(Run(machine), load=self.run.given_load), suspects=placed_suspects(machine, None)
        )
        try:
            return line if line.resonances else None
        except MissingDataError as error:
            self.run.add_warnings(error.problems)
            return None

    def _solved(self, line: Solution, state: Integers) -> Assessment:
        """The whole line over its speeds, with each cylinder delayed as this order has it."""
        delays = dict(
            zip(self.open.numbers, self.open.delays[np.arange(len(state)), state], strict=True)
        )
        excitation = line.excitation.delayed(delays)
        speeds = Resonances(line.system, excitation, *line.speed_range).grid(POINTS)
        return Assessment(line.system, excitation, speeds)

    def _by_stress(self, ranking: Integers) -> tuple[Integers, dict[str, Reals]]:
        """The strongest excitation need not give the highest stress, so the best few and the
        file's own order are solved in full.
        """
        stress, utilisation = np.full((2, len(ranking)), np.nan)
        if self.measures[0] == "torsion" and self._line:
            few = ranking[
                (np.arange(len(ranking)) < _SOLVED_IN_FULL)
                | self.open.is_own(self.open.states[ranking])
            ]
            severity = []
            for slot in few:
                assessment = self._solved(self._line, self.open.states[slot])
                worst = worst_shaft(assessment)
                stress[slot], utilisation[slot] = worst["stress_Pa"], worst["utilisation"]
                severity.append(assessment.worst()[2])
            ranking = np.r_[
                few[np.argsort(severity, kind="stable")], ranking[~np.isin(ranking, few)]
            ]
        return ranking, {"stress_Pa": stress, "utilisation": utilisation}

    def _torsion(self) -> dict[str, Reals]:
        """Of the resonances that the firing order changes, the most strongly excited."""
        names = ("vector_sum", "torsion_mode", "torsion_order", "torsion_Nm")
        unknown = dict.fromkeys(names, np.full(len(self.open.states), np.nan))
        if self._line is None:
            return unknown
        resonances = self._line.resonances
        sources = [source for source in resonances.excitation.sources if source.cylinder]
        if not sources:
            return unknown
        amplitudes, torques = resonances.terms(sources)
        orders = resonances.excitation.orders[resonances.index]
        modal = np.zeros((len(self.open.numbers), len(orders)), complex)
        np.add.at(
            modal,
            [self.open.numbers.index(source.cylinder) for source in sources],
            amplitudes * torques,
        )
        turned = np.exp(-1j * orders * self.open.delays[..., None])
        changes = np.flatnonzero(
            (np.abs(turned - turned[:, :1]) > 1e-6).any(axis=(0, 1)) & modal.any(axis=0)
        )
        if not len(changes):
            return unknown
        terms = (modal[:, None] * turned)[..., changes]
        worst = []
        sizes = []
        for block in self._blocks(self.open.states, len(changes)):
            sums = denoise(np.abs(self._sum(terms, block)), 100 * np.abs(terms).max())
            worst.append(changes[sums.argmax(axis=1)])
            sizes.append(sums.max(axis=1))
        which, size = np.concatenate(worst), np.concatenate(sizes)
        return {
            "vector_sum": size / np.abs(torques).max(axis=0)[which],
            said("torsion_mode", "mode"): resonances.mode[which] + 1.0,
            said("torsion_order", "order"): orders[which],
            said("torsion_Nm", "exciting torque"): size,
        }

    @table("Firing orders, best first", "rank firing_order")
    def orders(self) -> Columns:
        self.run.need(Need.ROD_LENGTH, Need.PISTON_MASS, Need.ROD_MASS, Need.POSITIONS)
        columns = {**self._couples(), "main_bearing_N": self._bearing_load(), **self._torsion()}
        keys = {
            "couples": columns["couple_1_Nm"] + columns["couple_2_Nm"],
            "bearings": columns["main_bearing_N"],
            "torsion": np.nan_to_num(columns["torsion_Nm"]),
        }
        # Differences under 0.1 % of the worst are ties, which the next measure settles.
        ranking = np.lexsort(
            [np.round(keys[name] / (keys[name].max() or 1), 3) for name in reversed(self.measures)]
        )
        ranking, solved = self._by_stress(ranking)
        times = self.open.times(self.open.states[ranking])
        current = self.open.is_own(self.open.states[ranking])
        kept = np.flatnonzero((np.arange(len(ranking)) < (self.top or len(ranking))) | current)
        names = np.array([str(number) for number in self.open.numbers], object)
        words = names[np.argsort(times[kept], axis=1, kind="stable")]
        intervals = self.open.intervals(times[kept])
        return {
            "rank": kept + 1,
            "firing_order": texts(["-".join(order) for order in words.tolist()]),
            "longest_interval_deg": np.degrees(intervals.max(axis=1)).round(4),
            **{name: values[ranking[kept]] for name, values in columns.items()},
            "current": current[kept],
            **{name: values[ranking[kept]] for name, values in solved.items()},
        }


def _firing_somehow(engine: Engine) -> Engine:
    """Every order is a delay from some start, so a file that has none starts at the first TDCs."""
    firing = engine.firing or {
        c.number: dead_centres(c.linkage).top_angle - throw.angle
        for throw, c in engine.train.placed_cylinders()
    }
    lacks: dict[Need, Lack] = {
        need: lack for need, lack in engine.lacks.items() if need not in (Need.CRANK, Need.FIRING)
    }
    return replace(engine, firing=firing, lacks=lacks)


def firing_orders(
    machine: Source,
    *,
    any_crank: bool = False,
    rank_by: str = "couples",
    top: Value | None = None,
    speed: Value | None = None,
    load: Value | None = None,
) -> Result:
    """The most even orders that the crank allows or, with `any_crank`, every even-firing order on
    any crank. `rank_by` is couples, bearings or torsion; the others break ties. `top` keeps
    that many, and the file's own order.
    """
    machine = load_machine(machine)
    if machine.engine is None:
        raise machine.lacks_section("engine")
    is_open = Need.CRANK in machine.engine.lacks
    candidates = Candidates(machine.engine, machine.file, any_crank or is_open)
    run = EngineRun(replace(machine, engine=_firing_somehow(machine.engine)), speed)
    run.with_gas(load)
    if is_open:
        run.note("The file fixes no crank, so every even order is listed, each on its own.")
    first = choice("rank by", rank_by, MEASURES)
    measures = [first, *(other for other in MEASURES if other != first)]
    kept = None if top is None else whole("top", top, 1, 10**6)
    return run.result(COMMAND, FiringOrders(run, candidates, measures, kept))
