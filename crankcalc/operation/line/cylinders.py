"""Each cylinder puts the harmonics of its gas and inertia torque on the shaft line."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from crankcalc.driveline.excitation import ANY_SPEED, TorqueSource
from crankcalc.duty.condition import FULL_LOAD, OperatingCondition
from crankcalc.duty.speeds import distinct_speeds
from crankcalc.mechanics.gas_cycles.cylinder_gas import CylinderGas
from crankcalc.mechanics.gas_cycles.part_load import blend_share
from crankcalc.mechanics.running import (
    cycle_orders,
    gas_phasors,
    inertia_phasors,
    with_one_cylinder,
)
from crankcalc.numerics.arrays import Complexes, Reals, denoise
from crankcalc.operation.gas import engine_of, flange_share, gas_depends_on_speed, gas_in, load_at
from crankcalc.spec.building.engine.engine import MASSES
from crankcalc.spec.building.engine.needs import Need
from crankcalc.spec.building.line.shaft_line import LINE
from crankcalc.spec.machine import Machine
from crankcalc.spec.models.shaft_line import TangentialHarmonicSection, TangentialPressureSection

_PROPELLER_LAW_STATIONS = 40  # even speeds at which the gas is worked out under the propeller law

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


class CylinderTorques:
    """These are the harmonic torques of an engine's cylinders, at any speed.

    The gas torque comes from the maker's `table` if there is one, and else from the cylinder
    pressure. `load` holds at all speeds; if it is None, each speed has the duty's load. The orders
    go up to `highest_order`, or to the table's last if that is higher.

    Phasors are in N·m, by order with the mean first, as `TorqueSource` defines them.
    """

    def __init__(
        self, machine: Machine, table: MakersTable | None, highest_order: float, load: float | None
    ) -> None:
        self.machine = machine
        self.table = table
        self.highest_order = highest_order
        self.load = load
        self._gases: dict[OperatingCondition, dict[int, CylinderGas]] = {}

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
        return unfired + blend_share(condition.load, 0.0, fired[0].real) * (fired - unfired)

    def _gas_phasors(self, number: int, condition: OperatingCondition) -> Complexes:
        """Return a cylinder's gas torque. Friction is taken off the mean alone."""
        if self.table:
            return self._makers_phasors(number, condition)
        if condition not in self._gases:
            self._gases[condition] = gas_in(self.machine, condition)
        if (gas := self._gases[condition].get(number)) is None:
            return np.zeros(len(self._orders), complex)
        share = flange_share(self.machine, number, condition.speed)
        return gas_phasors(gas, self._orders) * np.where(self._orders == 0, share, 1.0)

    @cached_property
    def _stations(self) -> list[tuple[float, float]]:
        """Return the speeds at which the gas is worked out, each with its load.

        The torque is interpolated between them. The list is empty if one pressure curve serves all
        speeds.
        """
        machine = self.machine
        duty = self.machine.duty
        if self.table:
            return []
        if duty.taper_speeds and self.load is None:
            return [(speed, load_at(machine, speed)) for speed in duty.taper_speeds]
        if not gas_depends_on_speed(machine):
            return []
        if not (duty.full_load_speeds or duty.rated_speed):
            reason = "the intake pressure follows from the rated speed"
            raise machine.document.missing_key_error(("speed",), reason)
        rated = duty.rated_speed or 0.0
        if self.load is None and duty.propeller_law:
            top = duty.top_speed(duty.loaded_range or (rated, rated))
            even = np.linspace(top / 100, top, _PROPELLER_LAW_STATIONS).tolist()
            speeds = distinct_speeds([rated, *duty.full_load_speeds, *even])
            return [(speed, load_at(machine, speed)) for speed in speeds]
        # A model whose intake follows the speed fills better, and so has more torque, when slow.
        speeds = list(duty.full_load_speeds) or (rated * np.linspace(0.1, 1, 10)).tolist()
        return [(speed, FULL_LOAD if self.load is None else self.load) for speed in speeds]

    def source(self, disc: int, number: int, phase: float, is_misfiring: bool) -> TorqueSource:
        """Return a cylinder's torque as a source on the mass with the index `disc`.

        `phase` is the angle in radians by which that mass's crank leads, as on the second of twin
        engines. Raise MissingDataError if the file lacks a key for the masses, the gas, the load or
        the misfire.
        """

        def gas(speed: float, load: float) -> Complexes:
            return self._gas_phasors(
                number, OperatingCondition(speed, load, number if is_misfiring else None)
            )

        rated = self.machine.speed or 0.0
        stations = ANY_SPEED
        with_speed_squared = np.zeros(len(self._orders), complex)
        if self._stations:
            stations = np.array([speed for speed, _ in self._stations])
            table = np.array([gas(*station) for station in self._stations])
        elif self.load is None and self.machine.duty.propeller_law:
            # The gas is linear in the load, which goes with the speed's square.
            full = gas(rated, FULL_LOAD)
            rise = 2 * (full - gas(rated, FULL_LOAD / 2))
            table = (full - rise)[None]
            with_speed_squared = rise / rated**2
        else:
            table = gas(rated, FULL_LOAD if self.load is None else self.load)[None]
        quadratic = with_speed_squared + self._inertia_phasors.get(number, 0.0)
        lead = np.exp(1j * self._orders * phase)
        return TorqueSource(
            disc, "cylinder", self._orders, table * lead, quadratic * lead, stations, number
        )
