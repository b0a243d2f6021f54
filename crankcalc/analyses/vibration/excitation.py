"""Every harmonic torque on a shaft line, as a function of its speed."""

from collections.abc import Iterable
from functools import cached_property
from typing import NamedTuple

import numpy as np

from crankcalc.analyses.engine_analysis import engine_of, gas_at
from crankcalc.analyses.tables import Analysis
from crankcalc.arrays import Complexes, Integers, Reals, denoise
from crankcalc.errors import InputError
from crankcalc.mechanics.combustion import Misfiring
from crankcalc.mechanics.gas import Gas
from crankcalc.mechanics.running import alone, cycle_orders, gas_phasors, inertia_phasors
from crankcalc.spec import bounds
from crankcalc.spec.engine import MASSES
from crankcalc.spec.models.shaft_line import WAKE, TangentialHarmonic
from crankcalc.spec.shaft_line import LINE, ShaftLine

_WAKE_MULTIPLES = 4
_ANY_SPEED = np.zeros(1)


class Placed(NamedTuple):
    """A cylinder on its mass. Twin engines have each number twice."""

    disc: int
    number: int


class Source(NamedTuple):
    """Real torque phasors |F|·sin(order·θ + arg F), with order 0 as the mean. At speed ω they
    are `table`, interpolated between `stations`, plus ω² × `quadratic`.
    """

    disc: int
    origin: str  # cylinder, typed or propeller
    orders: Reals
    table: Complexes
    quadratic: Complexes
    stations: Reals = _ANY_SPEED
    cylinder: int = 0

    def at(self, speeds: Reals, index: Integers | int) -> Complexes:
        if len(self.stations) == 1:
            values: Complexes = self.table[0][index]
        else:
            place = np.interp(speeds, self.stations, np.arange(len(self.stations)))
            low = np.minimum(place.astype(int), len(self.stations) - 2)
            values = self.table[low, index] * (low + 1 - place) + self.table[low + 1, index] * (
                place - low
            )
        if self.quadratic.any():
            return values + self.quadratic[index] * speeds**2
        return np.broadcast_to(values, speeds.shape)


class Excitation:
    """Sources on one common list of orders. The mean stands after them, at index −1."""

    def __init__(self, sources: Iterable[Source]) -> None:
        sources = list(sources)
        active = [s.orders[s.table.any(axis=0) | (s.quadratic != 0)] for s in sources]
        exact = np.concatenate([np.empty(0), *active])
        rounded, first = np.unique(exact.round(9), return_index=True)
        self.orders = exact[first][rounded > 0]
        if len(self.orders) > bounds.LIST_ITEMS:
            raise InputError(
                f"the line is excited at more orders than the limit of {bounds.LIST_ITEMS}"
            )
        slots = {order: slot for slot, order in enumerate([*rounded[rounded > 0].tolist(), 0.0])}
        self.sources = []
        for source in sources:
            spread = np.zeros((len(source.stations) + 1, len(slots)), complex)
            for order, values in zip(
                source.orders.round(9).tolist(),
                np.vstack([source.table, source.quadratic]).T,
                strict=True,
            ):
                if order in slots:
                    spread[:, slots[order]] += values
            self.sources.append(
                source._replace(
                    orders=np.r_[self.orders, 0], table=spread[:-1], quadratic=spread[-1]
                )
            )


class Sources:
    """Makes the sources of one shaft line, with any cylinder misfiring."""

    def __init__(self, analysis: Analysis, line: ShaftLine, highest_order: float) -> None:
        self.analysis, self.machine = analysis, analysis.machine
        self.line, self.section = line, line.section
        self.highest_order = highest_order
        self.cylinders = [
            Placed(disc, number)
            for disc, mass in enumerate(self.section.masses)
            for number in mass.cylinders
        ]

    def excitation(self, misfire: Placed | None) -> Excitation:
        cylinders = [self._cylinder(*placed, placed == misfire) for placed in self.cylinders]
        return Excitation([*cylinders, *self._typed(), *self._propeller])

    @cached_property
    def propeller_disc(self) -> int | None:
        if self.section.propeller:
            return self.line.index[self.section.propeller.at]
        return self.line.index.get("propeller")

    @cached_property
    def propeller_torque(self) -> float:
        """Its mean torque over the first mass's speed squared; 0 if the file does not give it."""
        propeller, rated = self.section.propeller, self.machine.speed
        if propeller is None or rated is None:
            return 0.0
        own_speed = rated * self.line.discs[self.line.index[propeller.at]].ratio
        return (propeller.torque or (propeller.power or 0.0) / own_speed) / rated**2

    def check_load(self, excitation: Excitation) -> None:
        """A load that the engine cannot drive gives the propeller damping that it has not."""
        rated, masses = self.machine.speed, self.section.masses
        if not rated or self.propeller_disc is None or any(mass.drives for mass in masses):
            return
        ratio = self.line.discs[self.propeller_disc].ratio
        taken = self.propeller_torque * ratio * rated**3 + sum(m.absorbs or 0 for m in masses)
        means = (s.at(np.array([rated]), -1)[0].real for s in excitation.sources if s.cylinder)
        given = rated * sum(means)
        if given > 0 and self.propeller_torque and not 0.2 < taken / given < 1.5:
            message = (
                f"the line takes {taken / 1e3:.5g} kW at rated speed, "
                f"but the cylinders give {given / 1e3:.5g} kW; check both"
            )
            self.analysis.warn((*LINE, "propeller"), message)

    def _typed(self) -> list[Source]:
        by_disc: dict[int, list[tuple[float, complex]]] = {}
        for entry in self.section.excitations:
            disc = self.line.index[entry.at]
            order = entry.order * self.line.discs[disc].ratio
            by_disc.setdefault(disc, []).append((order, entry.torque * np.exp(1j * entry.phase)))
        sources = []
        for disc, entries in by_disc.items():
            orders, phasors = (np.array(column) for column in zip(*entries, strict=True))
            origin = "propeller" if disc == self.propeller_disc else "typed"
            sources.append(Source(disc, origin, orders, phasors[None], np.zeros_like(phasors)))
        return sources

    @cached_property
    def _propeller(self) -> list[Source]:
        propeller = self.section.propeller
        if not (propeller and propeller.harmonics and propeller.blades):
            return []
        if propeller.harmonics[0].amplitude == WAKE:
            from crankcalc.analyses.propulsion import wake_harmonics

            _, torque = wake_harmonics(self.analysis, _WAKE_MULTIPLES * propeller.blades)
            # The water resists, so what it puts on the shaft is the negative.
            shares = -torque[propeller.blades :: propeller.blades] / torque[0].real
        else:
            shares = np.array(
                [float(h.amplitude) * np.exp(1j * h.phase) for h in propeller.harmonics]
            )
        disc, waves = (
            self.line.index[propeller.at],
            propeller.blades * np.arange(1, len(shares) + 1),
        )
        keyed = shares * np.exp(1j * waves * propeller.angle) * self.propeller_torque
        return [
            Source(
                disc,
                "propeller",
                waves * self.line.discs[disc].ratio,
                np.zeros((1, len(keyed))),
                keyed,
            )
        ]

    @cached_property
    def _orders(self) -> Reals:
        table = self.section.tangential_pressure
        listed = [row.order for row in table.harmonics] if table else []
        return cycle_orders(engine_of(self.machine).train.cycle, max([self.highest_order, *listed]))

    @cached_property
    def _inertia(self) -> dict[int, Complexes]:
        table = self.section.tangential_pressure
        if table and table.includes_inertia:
            return {}
        self.analysis.note(*self.machine.notes_on("inertia"))
        placed = engine_of(self.machine, *MASSES).train.placed_cylinders()
        phasors = {
            c.number: inertia_phasors(alone(throw, c.number), self._orders)[0]
            for throw, c in placed
        }
        return {number: denoise(own, np.abs(own).max()) for number, own in phasors.items()}

    @cached_property
    def _gas(self) -> tuple[Reals, list[dict[int, Gas]]]:
        """The speeds that have a pressure curve of their own, and the gas at each."""
        engine = engine_of(self.machine)
        sources = list(
            dict.fromkeys(data.pressure for data in engine.cylinders.values() if data.pressure)
        )
        speeds = sorted({speed for source in sources for speed in source.trace_speeds})
        self.analysis.note(*self.machine.notes_on("pressure"))
        if not sources:
            self.analysis.note("The cylinders excite by inertia only: the file gives no pressure.")
        if speeds and self.section.engine_load != "constant":
            message = "traces at several speeds say already how the load goes; remove it"
            raise InputError(self.machine.document.problem((*LINE, "engine_load"), message))
        if (
            not speeds
            and self.machine.speed is None
            and any(source.needs_speed for source in sources)
        ):
            raise self.machine.document.missing(
                ("speed",), "the intake pressure follows from the rated speed"
            )
        speeds = speeds or [self.machine.speed or 0.0]
        return np.array(speeds), [gas_at(self.machine, speed) for speed in speeds]

    def _from_table(self, rows: list[TangentialHarmonic], mean: float, number: int) -> Complexes:
        engine = engine_of(self.machine, "bore", "firing")
        pressures = np.where(self._orders == 0, complex(mean), 0)
        for row in rows:
            polar = (row.amplitude or 0) * np.exp(1j * (row.phase or 0))
            pressures[self._orders == row.order] = polar + complex(row.sine or 0, row.cosine or 0)
        chamber = engine.cylinders[number].chamber
        shift = np.exp(-1j * self._orders * engine.firing[number])
        return np.array([pressures * shift * chamber.area * chamber.linkage.crank_radius])

    def _gas_torque(self, number: int, firing: bool) -> tuple[Reals, Complexes]:
        """The stations and the phasors at each, with or without combustion."""
        if table := self.section.tangential_pressure:
            rows = table.harmonics if firing else table.compression_only
            if rows is None:
                path = (*LINE, "tangential_pressure", "compression_only")
                raise self.machine.document.missing(path, "a misfire and the propeller law need it")
            return _ANY_SPEED, self._from_table(rows, (table.mean or 0.0) * firing, number)
        stations, gases = self._gas
        if number not in gases[0]:
            return _ANY_SPEED, np.zeros((1, len(self._orders)), complex)
        own = [gas[number] for gas in gases]
        if not firing:
            engine_of(self.machine, "compression")
            own = [gas._replace(curve=Misfiring(gas.curve, gas.chamber, gas.cycle)) for gas in own]
        return stations, np.array([gas_phasors(gas, self._orders) for gas in own])

    def _cylinder(self, disc: int, number: int, misfiring: bool) -> Source:
        stations, table = self._gas_torque(number, not misfiring)
        quadratic = self._inertia.get(number, np.zeros(len(self._orders), complex))
        if self.section.engine_load != "constant" and not misfiring and self.machine.speed:
            # Between the compression-only and the full curve, so that the mean goes with ω².
            fired, (cold,) = table[0], self._gas_torque(number, False)[1]
            burn = fired - cold
            idle = -cold[0].real / burn[0].real if burn[0].real > 0 else 0.0
            table = (cold + idle * burn)[None]
            quadratic = quadratic + (1 - idle) * burn / self.machine.speed**2
        lead = np.exp(1j * self._orders * self.section.masses[disc].phase)
        return Source(
            disc, "cylinder", self._orders, table * lead, quadratic * lead, stations, number
        )
