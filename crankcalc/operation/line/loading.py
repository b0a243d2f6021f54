"""The harmonic torques that a file puts on its shaft line."""

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np

from crankcalc import bounds
from crankcalc.commands.options import OptionValue, highest_order
from crankcalc.commands.run import Run
from crankcalc.driveline.excitation import LineExcitation, TorqueSource
from crankcalc.driveline.mean_torque import MeanLoading
from crankcalc.driveline.model import Disc
from crankcalc.driveline.propeller import DOREY_FACTOR
from crankcalc.driveline.system import TorsionalSystem
from crankcalc.errors import InputError
from crankcalc.mechanics.running import mean_inertia, with_one_cylinder
from crankcalc.operation.gas import engine_of, load_at
from crankcalc.operation.line.cylinders import CylinderTorques, makers_table
from crankcalc.operation.orders import usual_order
from crankcalc.operation.wake import wake_harmonics
from crankcalc.readers.yaml_tree import Path
from crankcalc.spec.building.engine.engine import MASSES
from crankcalc.spec.building.line.shaft_line import LINE
from crankcalc.spec.models.shaft_line import WAKE
from crankcalc.verdicts.judgement import Caution

_WAKE_MULTIPLES = 4
_PLAUSIBLE_PROPELLER = 0.2, 1.5  # of the engine's power


class PlacedCylinder(NamedTuple):
    """A cylinder on its mass. Twin engines have each number twice."""

    disc: int
    number: int


class LineLoading:
    """Makes the sources of one shaft line, with any cylinder misfiring. `load` is the engine's
    share of its full torque, in place of the file's `engine_load`.
    """

    def __init__(
        self, run: Run, order: OptionValue | None = None, load: float | None = None
    ) -> None:
        if (line := run.machine.shaft_line) is None:
            raise run.machine.lacks_section("shaft_line")
        self.run = run
        self.machine = run.machine
        self.line = line
        self.section = line.section
        self.load = load
        self.highest_order = usual_order(run.machine) if order is None else highest_order(order)
        self._excitations: dict[PlacedCylinder | None, LineExcitation] = {}
        self.cylinders = [
            PlacedCylinder(disc, number)
            for disc, mass in enumerate(self.section.masses)
            for number in mass.cylinders
        ]

    def at_load(self, load: float | None) -> "LineLoading":
        return self if load == self.load else LineLoading(self.run, self.highest_order, load)

    def load_at(self, speed: float) -> float:
        """NaN where no gas drives the line."""
        engine = self.machine.engine
        has_gas = engine and (engine.has_pressure or self.section.tangential_pressure)
        if not (self.cylinders and has_gas):
            return math.nan
        return load_at(self.machine, speed) if self.load is None else self.load

    def _of_the_cylinders(self, lost: PlacedCylinder | None) -> LineExcitation:
        """Return the cylinders' torques, which variants with the same engine and duty share."""
        phases = tuple(self.section.masses[placed.disc].phase for placed in self.cylinders)
        table = makers_table(self.section.tangential_pressure)
        torques = CylinderTorques(self.machine, table, self.highest_order, self.load)
        self.run.note(*torques.notes())

        def computed() -> LineExcitation:
            if lost is None:
                pairs = zip(self.cylinders, phases, strict=True)
                return LineExcitation(
                    [torques.source(*placed, phase, False) for placed, phase in pairs]
                )
            sources = list(self._of_the_cylinders(None).sources)
            slot = self.cylinders.index(lost)
            sources[slot] = torques.source(*lost, phases[slot], is_lost=True)
            return LineExcitation(sources)

        running = self.machine.duty, self.highest_order, self.load, lost
        key = LineExcitation, tuple(self.cylinders), phases, table, running
        return self.machine.cache.of_engine(key, computed)

    def excitation(self, lost: PlacedCylinder | None) -> LineExcitation:
        if lost not in self._excitations:
            others = [*self._typed, *self._propeller]
            if not self.cylinders:
                found = LineExcitation(others)
            elif others:
                found = LineExcitation([*self._of_the_cylinders(lost).sources, *others])
            else:
                found = self._of_the_cylinders(lost)
            if len(found.orders) > bounds.LIST_ITEMS:
                raise InputError(
                    f"the line is excited at more orders than the limit of {bounds.LIST_ITEMS}"
                )
            self._excitations[lost] = found
        return self._excitations[lost]

    @cached_property
    def discs(self) -> list[Disc]:
        """With the rods and pistons added."""
        masses = self.section.masses
        discs = list(self.line.discs)
        for index, mass in enumerate(masses):
            if mass.crank_inertia is not None:
                placed = engine_of(self.machine, *MASSES).train.placed_cylinders()
                rods = [
                    with_one_cylinder(t, c.number) for t, c in placed if c.number in mass.cylinders
                ]
                inertia = discs[index].inertia + sum(map(mean_inertia, rods))
                discs[index] = discs[index]._replace(inertia=inertia)
        return discs

    def check_dense_size(self, pieces: list[int], path: Path) -> None:
        if sum(pieces) >= bounds.DENSE_MASSES:
            message = (
                f"the line has {sum(pieces) + 1} masses and divisions of shafts; "
                f"the limit for this is {bounds.DENSE_MASSES}"
            )
            raise InputError(self.machine.document.problem(path, message))

    def system(self, pieces: list[int]) -> TorsionalSystem:
        """The line with each link cut into so many pieces."""
        line = self.line
        if self.section.modal_damping:
            self.check_dense_size(pieces, (*LINE, "modal_damping"))
        if sum(pieces) - len(pieces) > bounds.DIVISIONS:
            message = (
                f"the shafts would need more divisions than the limit of {bounds.DIVISIONS}; "
                "check their sizes, moduli and inertias, or lower the speeds or the orders"
            )
            raise InputError(self.machine.document.problem((*LINE, "shafts"), message))

        def assembled() -> TorsionalSystem:
            damping = self.section.modal_damping
            return TorsionalSystem(
                self.discs, line.links, line.parts, pieces, self.mean_load, damping
            )

        return self.machine.cache.of_machine((TorsionalSystem, self.load, *pieces), assembled)

    @property
    def mean_load(self) -> MeanLoading:
        masses = self.section.masses
        damping = self.section.propeller.damping if self.section.propeller else 0.0
        # What a generator takes is what the engine is loaded with.
        share = 1.0 if self.load is None or self.propeller_torque else self.load
        return MeanLoading(
            self.machine.speed,
            [share * (mass.absorbs or 0.0) for mass in masses],
            [mass.drives for mass in masses],
            self.line.propeller,
            self.propeller_torque,
            DOREY_FACTOR if isinstance(damping, str) else damping,
        )

    @cached_property
    def propeller_torque(self) -> float:
        """Its mean torque over the first mass's speed squared; 0 if the file does not give it."""
        propeller = self.section.propeller
        rated = self.machine.speed
        if propeller is None or rated is None:
            return 0.0
        shaft_speed = rated * self.line.discs[self.line.disc_by_name[propeller.at]].ratio
        return (propeller.torque or (propeller.power or 0.0) / shaft_speed) / rated**2

    @cached_property
    def _powers(self) -> tuple[float, float] | None:
        """What the line takes and what the cylinders give at rated speed, if both are known."""
        rated = self.machine.speed
        masses = self.section.masses
        if not rated or any(mass.drives for mass in masses):
            return None
        taken = sum(mass.absorbs or 0.0 for mass in masses)
        if self.line.propeller is not None:
            taken += self.propeller_torque * self.line.discs[self.line.propeller].ratio * rated**3
        sources = self.at_load(None).excitation(None).sources
        means = (s.at(np.array([rated]), -1)[0].real for s in sources if s.cylinder)
        given = rated * sum(means)
        return (taken, given) if taken > 0 and given > 0 else None

    def _mismatch(self, least: float, most: float) -> Caution | None:
        if self._powers is None:
            return None
        taken, given = self._powers
        if least < taken / given < most:
            return None
        message = (
            f"the line takes {taken / 1e3:.5g} kW at rated speed, "
            f"but the cylinders give {given / 1e3:.5g} kW; check both"
        )
        return Caution((*LINE, "propeller" if self.propeller_torque else "masses"), message)

    def shortfall(self) -> Caution | None:
        """Of a load that leaves more of the engine's power over than friction and gears explain."""
        return self._mismatch(self.section.min_power_share, math.inf)

    @property
    def spare_torque(self) -> float:
        """What the cylinders give at rated speed, and nothing takes."""
        taken, given = self._powers or (0.0, 0.0)
        return (given - taken) / (self.machine.speed or 1.0)

    def check_load(self) -> None:
        """A load that the engine cannot drive gives the propeller damping that it has not."""
        if self.propeller_torque and (caution := self._mismatch(*_PLAUSIBLE_PROPELLER)):
            self.run.warn(*caution)

    @cached_property
    def _typed(self) -> list[TorqueSource]:
        by_disc: dict[int, list[tuple[float, float, float]]] = {}
        for entry in self.section.excitations:
            entries = by_disc.setdefault(self.line.disc_by_name[entry.at], [])
            entries.append((entry.order, entry.torque, entry.phase))
        sources = []
        for disc, entries in by_disc.items():
            waves, torques, phases = np.array(entries).T
            orders = waves * self.line.discs[disc].ratio
            phasors = torques * np.exp(1j * phases)
            origin = "propeller" if disc == self.line.propeller else "typed"
            sources.append(
                TorqueSource(disc, origin, orders, phasors[None], np.zeros_like(phasors))
            )
        return sources

    @cached_property
    def _propeller(self) -> list[TorqueSource]:
        propeller = self.section.propeller
        if not (propeller and propeller.harmonics and propeller.blades):
            return []
        if propeller.harmonics[0].amplitude == WAKE:
            _, torque = wake_harmonics(self.run, _WAKE_MULTIPLES * propeller.blades)
            # The water resists, so what it puts on the shaft is the negative.
            shares = -torque[propeller.blades :: propeller.blades] / torque[0].real
            # The wake counts its angles from x, and the propeller's angle from throw 1.
            start = self.machine.engine.train.throws[0].angle if self.machine.engine else 0.0
            shares = shares * np.exp(1j * start * propeller.blades * np.arange(1, len(shares) + 1))
        else:
            shares = np.array(
                [float(h.amplitude) * np.exp(1j * h.phase) for h in propeller.harmonics]
            )
        disc = self.line.disc_by_name[propeller.at]
        waves = propeller.blades * np.arange(1, len(shares) + 1)
        keyed = shares * np.exp(1j * waves * propeller.angle) * self.propeller_torque
        orders = waves * self.line.discs[disc].ratio
        return [TorqueSource(disc, "propeller", orders, np.zeros((1, len(keyed))), keyed)]
