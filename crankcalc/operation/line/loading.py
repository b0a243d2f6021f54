"""A line's loading gathers the torques that a file puts on its shaft line, at one load."""

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np

from crankcalc import bounds
from crankcalc.commands.options import OptionValue, parse_highest_order
from crankcalc.commands.run import CommandRun
from crankcalc.driveline.excitation import LineExcitation, TorqueSource
from crankcalc.driveline.mean_torque import MeanLoading
from crankcalc.driveline.model import Disc
from crankcalc.driveline.propeller import DOREY_FACTOR
from crankcalc.driveline.system import TorsionalSystem
from crankcalc.errors import InputError
from crankcalc.mechanics.running import mean_inertia, with_one_cylinder
from crankcalc.operation.gas import engine_of, load_at
from crankcalc.operation.line.cylinders import CylinderTorques, makers_table
from crankcalc.operation.line.other_sources import propeller_sources, typed_sources
from crankcalc.operation.line.phases import with_free_engines
from crankcalc.operation.orders import default_highest_order
from crankcalc.readers.yaml_tree import Path
from crankcalc.spec.building.engine.engine import MASSES
from crankcalc.spec.building.line.shaft_line import LINE, ShaftLine
from crankcalc.verdicts.judgement import Caution

_PLAUSIBLE_PROPELLER = 0.2, 1.5  # the power that the line takes, as shares of the engine's


class PlacedCylinder(NamedTuple):
    """A placed cylinder is a cylinder on its mass. Twin engines have each number twice."""

    disc: int  # the index of the mass
    number: int


def cylinders_on_masses(line: ShaftLine) -> list[PlacedCylinder]:
    """Return every cylinder that acts on the line, in the order of the masses."""
    return [
        PlacedCylinder(disc, number)
        for disc, mass in enumerate(line.section.masses)
        for number in mass.cylinders
    ]


class LineLoading:
    """A line loading gives the excitation, the mean torques and the system of one shaft line.

    The excitation comes from the cylinders, of which any one may misfire, from the propeller, and
    from `shaft_line.excitations`. `order` is the option that gives the cylinders' highest order.
    `load` is a share of the engine's full torque that holds at all speeds; if it is None, each
    speed has the duty's load. Speeds are those of the first mass, in rad/s.

    Making one raises NotApplicableError if the machine has no shaft line.
    """

    def __init__(
        self, run: CommandRun, order: OptionValue | None = None, load: float | None = None
    ) -> None:
        if (line := run.machine.shaft_line) is None:
            raise run.machine.missing_section_error("shaft_line")
        self.run = run
        self.machine = run.machine
        self.line = line
        self.section = line.section
        self.load = load
        self.highest_order = (
            default_highest_order(run.machine) if order is None else parse_highest_order(order)
        )
        self._excitations: dict[PlacedCylinder | None, LineExcitation] = {}
        self.cylinders = cylinders_on_masses(line)

    def at_load(self, load: float | None) -> "LineLoading":
        """Return the loading of the same line and orders at another load; None is the duty's."""
        return self if load == self.load else LineLoading(self.run, self.highest_order, load)

    def load_at(self, speed: float) -> float:
        """Return the engine's load at this speed, or NaN if no gas drives the line."""
        engine = self.machine.engine
        has_gas = engine and (engine.has_pressure or self.section.tangential_pressure)
        if not (self.cylinders and has_gas):
            return math.nan
        return load_at(self.machine, speed) if self.load is None else self.load

    def _cylinder_excitation(self, misfiring: PlacedCylinder | None) -> LineExcitation:
        """Return the cylinders' torques, which variants with the same engine and duty share."""
        phases = tuple(self.section.masses[placed.disc].phase or 0.0 for placed in self.cylinders)
        table = makers_table(self.section.tangential_pressure)
        torques = CylinderTorques(self.machine, table, self.highest_order, self.load)
        self.run.note(*torques.notes())

        def computed() -> LineExcitation:
            if misfiring is None:
                pairs = zip(self.cylinders, phases, strict=True)
                return LineExcitation(
                    [torques.source(*placed, phase, is_misfiring=False) for placed, phase in pairs]
                )
            sources = list(self._cylinder_excitation(None).sources)
            slot = self.cylinders.index(misfiring)
            sources[slot] = torques.source(*misfiring, phases[slot], is_misfiring=True)
            return LineExcitation(sources)

        running = self.machine.duty, self.highest_order, self.load, misfiring
        key = LineExcitation, tuple(self.cylinders), phases, table, running
        return self.machine.cache.of_engine(key, computed)

    def excitation(self, misfiring: PlacedCylinder | None) -> LineExcitation:
        """Return all harmonic torques on the line, with this cylinder misfiring or none.

        Raise MissingDataError if the file lacks a key for them, and InputError if they have more
        orders than the package allows.
        """
        if misfiring not in self._excitations:
            others = self._other_sources
            if not self.cylinders:
                excitation = LineExcitation(others)
            elif others:
                excitation = LineExcitation(
                    [*self._cylinder_excitation(misfiring).sources, *others]
                )
            else:
                excitation = self._cylinder_excitation(misfiring)
            if len(excitation.orders) > bounds.LIST_ITEMS:
                raise InputError(
                    f"the line is excited at more orders than the limit of {bounds.LIST_ITEMS}"
                )
            self._excitations[misfiring] = with_free_engines(self.run, self.line, excitation)
        return self._excitations[misfiring]

    @cached_property
    def discs(self) -> list[Disc]:
        """Return the line's discs, with the mean inertia of rods and pistons added where it is due.

        It is due on each mass that gives `crank_inertia` in place of `inertia`.
        """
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
        """Raise InputError at `path` if so many `pieces` are too many for dense matrices."""
        if sum(pieces) >= bounds.DENSE_MASSES:
            message = (
                f"the line has {sum(pieces) + 1} masses and divisions of shafts; "
                f"the limit for this is {bounds.DENSE_MASSES}"
            )
            raise InputError(self.machine.document.problem(path, message))

    def system(self, pieces: list[int]) -> TorsionalSystem:
        """Return the torsional system in which each link is cut into its number of `pieces`.

        Raise InputError if that is more than the package allows.
        """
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
        """Return which masses supply the mean torque and which absorb it, at this load."""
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
        """Return the propeller's mean torque over the first mass's speed squared, in N·m·s².

        It is 0 if the file has no propeller, no power or torque for it, or no rated speed.
        """
        propeller = self.section.propeller
        rated = self.machine.speed
        if propeller is None or rated is None:
            return 0.0
        shaft_speed = rated * self.line.discs[self.line.disc_by_name[propeller.at]].ratio
        return (propeller.torque or (propeller.power or 0.0) / shaft_speed) / rated**2

    @cached_property
    def _rated_powers(self) -> tuple[float, float] | None:
        """Return the power that the line takes and the cylinders' power, at rated speed in W.

        It is None if either is unknown, or if some other mass drives the line too.
        """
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

    def _power_mismatch(self, least: float, most: float) -> Caution | None:
        """Return a caution if the line takes a share of the engine's power outside these bounds."""
        if self._rated_powers is None:
            return None
        taken, given = self._rated_powers
        if least < taken / given < most:
            return None
        message = (
            f"the line takes {taken / 1e3:.5g} kW at rated speed, "
            f"but the cylinders give {given / 1e3:.5g} kW; check both"
        )
        return Caution((*LINE, "propeller" if self.propeller_torque else "masses"), message)

    def power_shortfall(self) -> Caution | None:
        """Return a caution if the line takes less of the engine's power than losses would explain.

        The least share is the file's `min_power_share`. Below it, the mean torques are probably too
        low.
        """
        return self._power_mismatch(self.section.min_power_share, math.inf)

    @property
    def spare_torque(self) -> float:
        """Return the mean torque in N·m that the cylinders give at rated speed and nothing absorbs.

        It is 0 where the two powers cannot be compared.
        """
        taken, given = self._rated_powers or (0.0, 0.0)
        return (given - taken) / (self.machine.speed or 1.0)

    def check_propeller_power(self) -> None:
        """Warn if a line with a propeller takes far more or far less power than the engine gives.

        The propeller's damping goes with its torque, so too high a power gives it damping that it
        lacks.
        """
        if self.propeller_torque and (caution := self._power_mismatch(*_PLAUSIBLE_PROPELLER)):
            self.run.warn(*caution)

    @cached_property
    def _other_sources(self) -> list[TorqueSource]:
        """Return the sources beside the cylinders, which neither a load nor a misfire changes."""
        return [
            *typed_sources(self.line),
            *propeller_sources(self.run, self.line, self.propeller_torque),
        ]
