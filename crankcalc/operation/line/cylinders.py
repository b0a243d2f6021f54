"""Each cylinder puts the harmonics of its gas and inertia torque on the shaft line."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from crankcalc.driveline.excitation import ANY_SPEED, TorqueSource
from crankcalc.duty.condition import FULL_LOAD, NO_LOAD, EngineState, OperatingCondition
from crankcalc.duty.duty import Duty
from crankcalc.duty.speeds import distinct_speeds
from crankcalc.mechanics.running import (
    cycle_orders,
    gas_phasors,
    inertia_phasors,
    with_one_cylinder,
)
from crankcalc.numerics.arrays import Complexes, Reals, denoise
from crankcalc.operation.gas import (
    cylinder_gas,
    engine_of,
    flange_share,
    gas_depends_on_speed,
    idle_imep,
    idle_load,
    load_at,
)
from crankcalc.spec.building.engine.engine import MASSES
from crankcalc.spec.building.engine.needs import Need
from crankcalc.spec.building.line.shaft_line import LINE
from crankcalc.spec.machine import Machine
from crankcalc.spec.models.shaft_line import TangentialHarmonicSection, TangentialPressureSection

_STATIONS = 40  # even speeds at which the gas is worked out, where its load changes with speed
_IDLE_LOAD_OF_A_TABLE = 0.1  # for a maker's table that gives no mean pressure to hold friction to

# The load that holds at all speeds, or a state without firing, or the conditions between which the
# torque is interpolated. None is the duty's load at each speed.
CylinderLoad = float | EngineState | tuple[OperatingCondition, ...] | None
Harmonics = tuple[tuple[float, complex], ...]  # each order, with its phasor in Pa


class MakersTable(NamedTuple):
    """A maker's table gives the harmonics of one cylinder's tangential pressure."""

    firing: Harmonics
    compression_only: Harmonics | None  # of a cylinder that does not fire
    mean: float  # Pa
    includes_inertia: bool


def _harmonics(rows: list[TangentialHarmonicSection]) -> Harmonics:
    """Return the rows as phasors, whether they give amplitude and phase or sine and cosine."""
    return tuple(
        (
            row.order,
            (row.amplitude or 0) * np.exp(1j * (row.phase or 0))
            + complex(row.sine or 0, row.cosine or 0),
        )
        for row in rows
    )


def makers_table(section: TangentialPressureSection | None) -> MakersTable | None:
    """Return `shaft_line.tangential_pressure` as phasors, or None if the file has none."""
    if section is None:
        return None
    unfired = None if section.compression_only is None else _harmonics(section.compression_only)
    return MakersTable(
        _harmonics(section.harmonics), unfired, section.mean or 0.0, section.includes_inertia
    )


def station_speeds(duty: Duty, count: int) -> list[float]:
    """Return `count` even speeds from near rest to the highest, and those that the duty names.

    The list is empty if the file has no speed at all.
    """
    if duty.loaded_range is None:
        return []
    top = duty.top_speed(duty.loaded_range)
    named = [duty.rated_speed] if duty.rated_speed and count > 2 else []
    even = np.linspace(top / 100, top, count).tolist()
    return distinct_speeds([*named, *duty.full_load_speeds, *even])


class CylinderTorques:
    """These are the harmonic torques of an engine's cylinders, at any speed.

    The gas torque comes from the maker's `table` if there is one, and else from the cylinder
    pressure. The orders go up to `highest_order`, or to the table's last if that is higher.

    Phasors are in N·m, by order with the mean first, as `TorqueSource` defines them.
    """

    def __init__(
        self, machine: Machine, table: MakersTable | None, highest_order: float, load: CylinderLoad
    ) -> None:
        self.machine = machine
        self.table = table
        self.highest_order = highest_order
        self.load = load

    def notes(self) -> list[str]:
        """Return the notes on what these torques rest on."""
        notes = []
        if self.table is None:
            notes += self.machine.notes_on("pressure")
            if not engine_of(self.machine).has_pressure:
                notes.append("The cylinders excite by inertia only: the file gives no pressure.")
        if not (self.table and self.table.includes_inertia):
            notes += self.machine.notes_on("inertia")
        return notes

    @cached_property
    def _orders(self) -> Reals:
        listed = [order for order, _ in self.table.firing] if self.table else []
        return cycle_orders(engine_of(self.machine).train.cycle, max([self.highest_order, *listed]))

    @cached_property
    def _inertia_phasors(self) -> dict[int, Complexes]:
        """Return each cylinder's inertia torque at 1 rad/s, unless the maker's table has it."""
        if self.table and self.table.includes_inertia:
            return {}
        by_cylinder = {}
        for throw, cylinder in engine_of(self.machine, *MASSES).train.placed_cylinders():
            phasors, _ = inertia_phasors(with_one_cylinder(throw, cylinder.number), self._orders)
            by_cylinder[cylinder.number] = denoise(phasors, np.abs(phasors).max())
        return by_cylinder

    def _torques_of_harmonics(self, rows: Harmonics, mean: float, number: int) -> Complexes:
        """Return a cylinder's torque from a tangential pressure phased to its firing TDC."""
        engine = engine_of(self.machine, Need.BORE, Need.FIRING)
        pressures = np.where(self._orders == 0, complex(mean), 0)
        for order, phasor in rows:
            pressures[self._orders == order] = phasor
        chamber = engine.cylinders[number].chamber
        shift = np.exp(-1j * self._orders * engine.firing[number])
        return pressures * shift * chamber.area * chamber.linkage.crank_radius

    def _makers_phasors(self, number: int, condition: OperatingCondition) -> Complexes:
        """Return a cylinder's torque from the maker's table.

        A part load is a blend of the firing harmonics and those of compression only.
        """
        table = self.table
        assert table
        fired = self._torques_of_harmonics(table.firing, table.mean, number)
        if condition.load == FULL_LOAD and condition.misfiring is None:
            return fired
        if table.compression_only is None:
            path = (*LINE, "tangential_pressure", "compression_only")
            raise self.machine.document.missing_key_error(
                path, "a misfire and any part load need it"
            )
        unfired = self._torques_of_harmonics(table.compression_only, 0.0, number)
        if condition.misfiring is not None:
            return unfired
        least = self._idle_load(number, condition.speed) if condition.state.is_firing else 0.0
        phasors = unfired + max(condition.load, least) * (fired - unfired)
        phasors[0] = condition.load * fired[0]
        return phasors

    def _idle_load(self, number: int, speed: float) -> float:
        """Return the share of its full indicated work that a cylinder does at a firing idle."""
        if self.table is None:
            return idle_load(self.machine, number, speed)
        engine = engine_of(self.machine)
        stroke = 2 * engine.cylinders[number].chamber.linkage.crank_radius
        at_full_load = self.table.mean * engine.train.cycle / 2
        at_idle = idle_imep(self.machine, at_full_load, stroke, speed)
        return at_idle / at_full_load if at_full_load > at_idle else _IDLE_LOAD_OF_A_TABLE

    def _is_as_light_as_idle(self, speed: float, load: float) -> bool:
        """Return whether at this speed and load any cylinder fires only as much as at idle."""
        numbers = engine_of(self.machine).cylinders
        return load < FULL_LOAD and any(load < self._idle_load(n, speed) for n in numbers)

    def _gas_phasors(self, number: int, condition: OperatingCondition) -> Complexes:
        """Return a cylinder's gas torque. Friction is taken off the mean alone."""
        if self.table:
            return self._makers_phasors(number, condition)
        if (gas := cylinder_gas(self.machine, number, condition)) is None:
            return np.zeros(len(self._orders), complex)
        share = flange_share(self.machine, number, condition)
        return gas_phasors(gas, self._orders) * np.where(self._orders == 0, share, 1.0)

    @cached_property
    def _speeds_of_the_gas(self) -> list[float]:
        """Return the speeds between which the gas at full load changes; none if it does not."""
        machine, duty = self.machine, self.machine.duty
        if self.table or not gas_depends_on_speed(machine):
            return []
        if not (duty.full_load_speeds or duty.rated_speed):
            reason = "the intake pressure follows from the rated speed"
            raise machine.document.missing_key_error(("speed",), reason)
        # A model whose intake follows the speed fills better, and so has more torque, when slow.
        even = (duty.rated_speed or 0.0) * np.linspace(0.1, 1, 10)
        return list(duty.full_load_speeds) or even.tolist()

    @property
    def _goes_with_speed_squared(self) -> bool:
        """Return whether one pressure curve serves all speeds, under a propeller's load."""
        duty = self.machine.duty
        follows_propeller = self.load is None and duty.load_varies and not duty.taper_speeds
        return follows_propeller and not self._speeds_of_the_gas

    def _at_the_dutys_load(self) -> list[OperatingCondition]:
        """Return the conditions of the duty's load. One will do if it goes with speed squared."""
        machine, duty = self.machine, self.machine.duty
        rated = duty.rated_speed or 0.0
        if duty.taper_speeds:
            speeds = list(duty.taper_speeds)
        elif not duty.load_varies:
            return self._at_one_load(load_at(machine, rated))
        else:
            lowest = duty.loaded_range[0] if duty.loaded_range else rated
            is_light = self._is_as_light_as_idle(lowest, load_at(machine, lowest))
            speeds = (
                station_speeds(duty, _STATIONS) if self._speeds_of_the_gas or is_light else [rated]
            )
        return [OperatingCondition(speed, load_at(machine, speed)) for speed in speeds]

    def _at_one_load(self, load: float) -> list[OperatingCondition]:
        """Return the conditions of a load that holds at all speeds."""
        duty = self.machine.duty
        speeds = self._speeds_of_the_gas
        ends = station_speeds(duty, 2)
        if ends and self._is_as_light_as_idle(ends[-1], load):  # the friction rises with the speed
            even = ends if load == NO_LOAD else station_speeds(duty, _STATIONS)
            speeds = distinct_speeds([*speeds, *even])
        return [OperatingCondition(speed, load) for speed in speeds or [duty.rated_speed or 0.0]]

    @cached_property
    def _stations(self) -> list[OperatingCondition]:
        """Return the conditions in which the gas is worked out, by rising speed.

        The torque is interpolated between them, or is the same at all speeds if there is one.
        """
        if self.load is None:
            return self._at_the_dutys_load()
        if isinstance(self.load, tuple):
            return list(self.load)
        if isinstance(self.load, EngineState):
            speeds = self._speeds_of_the_gas or [self.machine.speed or 0.0]
            return [OperatingCondition(speed, NO_LOAD, state=self.load) for speed in speeds]
        return self._at_one_load(self.load)

    def source(self, disc: int, number: int, phase: float, is_misfiring: bool) -> TorqueSource:
        """Return a cylinder's torque as a source on the mass with the index `disc`.

        `phase` is the angle in radians by which that mass's crank leads, as on the second of twin
        engines. Raise MissingDataError if the file lacks a key for the masses, the gas, the load or
        the misfire.
        """

        def gas(condition: OperatingCondition) -> Complexes:
            return self._gas_phasors(
                number, condition._replace(misfiring=number) if is_misfiring else condition
            )

        # The gas is linear in the load, whose propeller's part goes with the speed's square. That
        # part is kept exact, and only the rest is interpolated.
        rated = self.machine.speed or 0.0
        with_speed_squared = np.zeros(len(self._orders), complex)
        conditions = self._stations
        if self._goes_with_speed_squared:
            full = gas(OperatingCondition(rated))
            per_load = 2 * (full - gas(OperatingCondition(rated, FULL_LOAD / 2)))
            rise = load_at(self.machine, rated) - load_at(self.machine, 0.0)
            with_speed_squared = rise * per_load / rated**2
        table = np.array([gas(at) - with_speed_squared * at.speed**2 for at in conditions])
        stations = np.array([at.speed for at in conditions]) if len(table) > 1 else ANY_SPEED
        quadratic = with_speed_squared + self._inertia_phasors.get(number, 0.0)
        lead = np.exp(1j * self._orders * phase)
        return TorqueSource(
            disc, "cylinder", self._orders, table * lead, quadratic * lead, stations, number
        )
