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
from crankcalc.driveline.model import Disc, referred_inertia
from crankcalc.driveline.propeller import DOREY_FACTOR
from crankcalc.driveline.system import TorsionalSystem
from crankcalc.duty.balance import (
    JUST_BELOW,
    AccelerationCurve,
    BalancedLoad,
    LineLoad,
    acceleration_at,
)
from crankcalc.duty.condition import FULL_LOAD, NO_LOAD, EngineState, OperatingCondition
from crankcalc.errors import InputError
from crankcalc.mechanics.running import mean_inertia, with_one_cylinder
from crankcalc.numerics.arrays import Reals
from crankcalc.operation.gas import engine_of, load_at
from crankcalc.operation.line.cylinders import (
    CylinderLoad,
    CylinderTorques,
    makers_table,
    station_speeds,
)
from crankcalc.operation.line.other_sources import propeller_sources, typed_sources
from crankcalc.operation.line.phases import with_free_engines
from crankcalc.operation.line.powers import RatedPowers
from crankcalc.operation.orders import default_highest_order
from crankcalc.readers.yaml_tree import Path
from crankcalc.spec.building.engine.engine import MASSES
from crankcalc.spec.building.line.shaft_line import LINE, ShaftLine

_BALANCE_STATIONS = 25  # even speeds at which a balanced load is worked out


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
    `LineLoad` lists what `load` may be. Speeds are those of the first mass, in rad/s.

    Making one raises NotApplicableError if the machine has no shaft line.
    """

    def __init__(
        self, run: CommandRun, order: OptionValue | None = None, load: LineLoad = None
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

    def at_load(self, load: LineLoad) -> "LineLoading":
        """Return the loading of the same line and orders at another load; None is the duty's."""
        return self if load == self.load else LineLoading(self.run, self.highest_order, load)

    def condition_at(self, speed: float) -> OperatingCondition:
        """Return the condition at this speed. Its load is NaN if no gas drives the line."""
        load = self.load
        state = EngineState.WORKING
        if isinstance(load, EngineState):
            state = load
        elif isinstance(load, BalancedLoad):
            state = EngineState.UNFIRED if speed < load.fires_from else load.state
        engine = self.machine.engine
        has_gas = engine and (engine.has_pressure or self.section.tangential_pressure)
        if not (self.cylinders and has_gas):
            is_named = state in (EngineState.OVERSPEED, EngineState.IDLING)
            return OperatingCondition(
                speed, math.nan, state=state if is_named else EngineState.WORKING
            )
        if isinstance(load, EngineState) or not state.is_firing:
            return OperatingCondition(speed, NO_LOAD, state=state)
        if isinstance(load, BalancedLoad):
            return OperatingCondition(speed, self._load_that_balances(load, speed), state=state)
        return OperatingCondition(speed, load_at(self.machine, speed) if load is None else load)

    def load_at(self, speed: float) -> float:
        """Return the engine's load at this speed, or NaN if no gas drives the line."""
        return self.condition_at(speed).load

    @cached_property
    def inertia(self) -> float:
        """Return the whole line's moment of inertia in kg·m², referred to the first mass."""
        return referred_inertia(self.discs, range(len(self.discs)), self.line.links)

    @cached_property
    def at_full_load(self) -> "LineLoading":
        """Return the loading of the same line with the full torque at all speeds."""
        return LineLoading(self.run, self.highest_order, FULL_LOAD)

    @cached_property
    def _cylinder_sources(self) -> list[TorqueSource]:
        return self._cylinder_excitation(None).sources if self.cylinders else []

    def cylinder_torques(self, speeds: Reals) -> Reals:
        """Return the mean torque in N·m that all the cylinders give at this load, by speed."""
        means = (source.at(speeds, -1).real for source in self._cylinder_sources)
        return sum(means, np.zeros(len(speeds)))

    def cylinder_torque(self, speed: float) -> float:
        """Return the mean torque in N·m that all the cylinders give at this speed and this load."""
        return float(self.cylinder_torques(np.array([speed]))[0])

    def full_torque(self, speed: float) -> float:
        """Return the mean torque in N·m that the line's engines give at full load and this speed.

        Where the file does not tell it, as a maker's table with no mean does not, it is what the
        line takes at the rated speed. It is negative for a compressor, and 0 if it is not known.
        """
        return self.at_full_load.cylinder_torque(speed) or self.powers.taken / (
            self.machine.speed or 1.0
        )

    def referred_propeller_torque(self, speed: float) -> float:
        """Return the propeller's mean torque at full pitch in N·m, referred to the first mass."""
        if self.line.propeller is None:
            return 0.0
        return self.line.discs[self.line.propeller].ratio * self.propeller_torque * speed**2

    def _load_that_balances(self, load: BalancedLoad, speed: float) -> float:
        """Return the load at which the engines give what the line takes and what accelerates it.

        Cylinders that are no engine's take no part in that. If the engines' full torque is not
        known, any torque is taken to need all of it.
        """
        carried = load_at(self.machine, speed) if load.is_under_load else NO_LOAD
        needed = self.inertia * float(acceleration_at(load.acceleration, np.array([speed]))[0])
        if not load.is_under_load:
            needed += load.propeller_share * self.referred_propeller_torque(speed)
        if not needed or any(mass.drives for mass in self.section.masses):
            return carried
        if (full := self.full_torque(speed)) < 0:
            return carried
        if full == 0:
            return FULL_LOAD if needed > 0 else carried
        return max(carried + needed / full, NO_LOAD)

    @cached_property
    def _cylinder_load(self) -> CylinderLoad:
        """Return the load as `CylinderTorques` takes it, which is by speed if it is balanced."""
        load = self.load
        if not isinstance(load, BalancedLoad):
            return load
        if not load.state.is_firing:
            return load.state
        if not (
            load.is_under_load or load.acceleration or load.fires_from or self.propeller_torque
        ):
            return NO_LOAD
        speeds = station_speeds(self.machine.duty, _BALANCE_STATIONS)
        speeds += self.machine.duty.taper_speeds
        if isinstance(load.acceleration, AccelerationCurve):  # which holds only at its own speeds
            rated = [self.machine.speed] if self.machine.speed and load.is_under_load else []
            speeds = [*load.acceleration.speeds, *rated]
        if load.fires_from:
            speeds += [JUST_BELOW * load.fires_from, load.fires_from]
        return tuple(self._condition_of_cylinders(speed) for speed in sorted(set(speeds)))

    def _condition_of_cylinders(self, speed: float) -> OperatingCondition:
        """Return the condition at this speed, with a load of 0 where no gas gives it one."""
        condition = self.condition_at(speed)
        return condition._replace(load=NO_LOAD) if math.isnan(condition.load) else condition

    def _cylinder_excitation(self, misfiring: PlacedCylinder | None) -> LineExcitation:
        """Return the cylinders' torques, which variants with the same engine and duty share."""
        phases = tuple(self.section.masses[placed.disc].phase or 0.0 for placed in self.cylinders)
        table = makers_table(self.section.tangential_pressure)
        load = self._cylinder_load
        torques = CylinderTorques(self.machine, table, self.highest_order, load)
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

        running = self.machine.duty, self.highest_order, load, misfiring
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
        mean = MeanLoading(
            self.machine.speed,
            [mass.absorbs or 0.0 for mass in masses],
            [mass.drives for mass in masses],
            self.line.propeller,
            self._propeller_share * self.propeller_torque,
            DOREY_FACTOR if isinstance(damping, str) else damping,
        )
        if isinstance(self.load, BalancedLoad):
            is_loaded = self.load.is_under_load
            share = 1.0 if is_loaded else 0.0
            mean = mean._replace(acceleration=self.load.acceleration, follows_the_engine=is_loaded)
        elif self.load is None or self.propeller_torque:
            share = 1.0
        else:  # what a generator takes is what the engine is loaded with
            share = NO_LOAD if isinstance(self.load, EngineState) else self.load
        return mean._replace(absorbs=[share * power for power in mean.absorbs])

    @property
    def mean_load_for_strength(self) -> MeanLoading:
        """Return the mean loading in which a loaded propeller takes all that the engines give.

        A file's propeller often takes less than that. In heavy weather or with a foul hull it takes
        it all, so the line must be as strong.
        """
        if not self.propeller_torque or isinstance(self.load, EngineState) or self.load == NO_LOAD:
            return self.mean_load
        if isinstance(self.load, BalancedLoad) and not self.load.is_under_load:
            return self.mean_load
        rated = self.machine.speed or 1.0
        excess = self.powers.spare / rated / self.referred_propeller_torque(rated)
        return self.mean_load._replace(propeller_excess=excess * self.propeller_torque)

    @property
    def _propeller_share(self) -> float:
        """Return the share of its torque that the propeller takes, which is less at zero pitch."""
        return self.load.propeller_share if isinstance(self.load, BalancedLoad) else 1.0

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
    def powers(self) -> RatedPowers:
        """Return the powers that the line takes and that its engines give, at the rated speed."""
        rated = self.machine.speed or 0.0
        masses = self.section.masses
        taken = sum(
            mass.absorbs or 0.0 for mass in masses
        ) + rated * self.referred_propeller_torque(rated)
        is_stated = taken or any(mass.absorbs is not None for mass in masses)
        is_comparable = rated and is_stated and not any(mass.drives for mass in masses)
        given = rated * self.at_load(None).cylinder_torque(rated) if is_comparable else 0.0
        numbers = [placed.number for placed in self.cylinders]
        return RatedPowers(self.machine, numbers, taken, max(given, 0.0))

    @cached_property
    def _other_sources(self) -> list[TorqueSource]:
        """Return the sources beside the cylinders, which no misfire changes."""
        return [
            *typed_sources(self.line),
            *propeller_sources(self.run, self.line, self._propeller_share * self.propeller_torque),
        ]
