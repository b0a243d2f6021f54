"""A shaft line's model gives what a sensor should read, and the loads that go with that reading."""

import math
from collections.abc import Callable
from enum import Enum, auto
from functools import partial
from typing import NamedTuple

import numpy as np

from crankcalc.driveline.excitation import LineExcitation
from crankcalc.driveline.modes import natural_modes
from crankcalc.driveline.response import TorsionalResponse
from crankcalc.driveline.steady import part_loads
from crankcalc.driveline.system import TorsionalSystem
from crankcalc.numerics.arrays import Complexes, Integers, Reals

HUGE_AMPLITUDE = 1e100  # stands for an undamped resonance's, and can still be squared
_ROUND_OFF = 1e-9

# It takes a response and its angular frequencies, and returns values with the pairs last.
_ResponseReader = Callable[[TorsionalResponse, Reals], Reals]


class SensorQuantity(Enum):
    """A sensor reads one of these quantities."""

    ANGLE = auto()  # of a mass, in radians
    TORQUE = auto()  # in a part, in N·m
    STRESS = auto()  # in a shaft, in Pa


class Sensor(NamedTuple):
    """A sensor reads the angle of one mass, or is a gauge for the torque or stress in one part."""

    quantity: SensorQuantity
    place: int  # the index of its mass among the discs, or of its shaft among the parts

    @property
    def reads_angle(self) -> bool:
        """Return whether it is on a mass, and so is no gauge."""
        return self.quantity is SensorQuantity.ANGLE

    def gauges(self, part: int) -> bool:
        """Return whether it measures the torque or the stress in the part with this index."""
        return not self.reads_angle and part == self.place


class UnitTorqueResponse(NamedTuple):
    """These are the amplitudes under a harmonic torque of 1 N·m, referred, on one mass."""

    readings: Reals  # by pair
    sensor_shares: Reals  # by pair, as `SensorModel.sensor_shares`
    loads: Reals  # load × pair


def _nearest_orders(known: Reals, orders: Reals) -> Integers:
    """Return the index of the nearest of the rising `known` orders, for each order."""
    return np.searchsorted((known[1:] + known[:-1]) / 2, orders)


class SensorModel:
    """A sensor model is a shaft line with one sensor, excited as it was during the measurement.

    A reading is an amplitude in the sensor's own quantity. The "loads" are what the parts are
    judged by: first the real torque in each of `system.springs`, and then the square root of the
    heat in each of `heated_parts`. With the root, every load is proportional to the excitation.

    The first `mass_count` discs are the line's own masses; the rest belong to its dampers. Methods
    take `speeds` and `orders` of one length, and solve each pair.
    """

    def __init__(
        self, system: TorsionalSystem, excitation: LineExcitation, sensor: Sensor, mass_count: int
    ) -> None:
        self.system = system
        self.excitation = excitation
        self.sensor = sensor
        self.mass_count = mass_count
        self.heated_parts = [index for index, part in enumerate(system.parts) if part.max_heat > 0]
        loaded_parts = system.springs + self.heated_parts
        self.load_count = len(loaded_parts)
        self.is_gauged = np.array([sensor.gauges(part) for part in loaded_parts], bool)  # by load

    def natural_frequencies(self, speed: float) -> Reals:
        """Return the undamped angular frequencies, with the stiffnesses at this speed."""
        if self.system.has_varying_stiffness:
            return natural_modes(self.system.line_at(speed)).frequency
        return self.system.modes.frequency

    def readings(self, speeds: Reals, orders: Reals) -> Reals:
        """Return what the sensor should read at each pair."""
        return self._solve(speeds, orders, self._readings)

    def sensor_shares(self, speeds: Reals, orders: Reals) -> Reals:
        """Return the amplitude at the sensor as a share of the line's greatest, at each pair.

        Referred angles are compared, or referred torques for a gauge. A small share means that the
        sensor is near a node. It is 0 where the line is at rest, or its amplitude is unbounded.
        """
        return self._solve(speeds, orders, self._sensor_shares)

    def spring_torques(self, speed: float, order: float) -> Reals:
        """Return the amplitude of the torque in each spring, at one pair."""
        read = partial(part_loads.amplitudes, self.system, parts=self.system.springs)
        return self._solve(np.array([speed]), np.array([order]), read)[:, 0]

    def load_phasors(self, excitation: LineExcitation, speeds: Reals, orders: Reals) -> Complexes:
        """Return the loads under any excitation, as load × pair; 0 at an order that it lacks.

        A torque is taken where it is greatest along its spring. The root of a heat has no phase.
        """
        if not len(excitation.orders):
            return np.zeros((self.load_count, len(speeds)), complex)

        def read(response: TorsionalResponse, frequency: Reals, _: slice) -> Reals:
            return self._load_phasors(response, frequency)

        index = _nearest_orders(excitation.orders, orders)
        phasors = self.system.at_pairs(excitation.sources, speeds, index, read)
        return np.where(np.isclose(excitation.orders[index], orders), phasors, 0j)

    def incoherent_response(self, speeds: Reals, orders: Reals) -> tuple[Reals, Reals]:
        """Return the readings, and the loads as load × pair, with the sources in random phases.

        Each is the root of the sum of the squares of what every source gives alone, so that no
        cylinder cancels or reinforces another. A difference between cylinders acts in that way.
        """

        def read(response: TorsionalResponse, frequency: Reals, _: slice) -> Reals:
            loads = np.abs(self._load_phasors(response, frequency))
            return np.vstack([self._readings(response, frequency), loads])

        index = _nearest_orders(self.excitation.orders, orders)
        squares = np.zeros((1 + self.load_count, len(speeds)))
        for source in self.excitation.sources:
            alone = self.system.at_pairs([source], speeds, index, read)
            squares += np.minimum(alone, HUGE_AMPLITUDE) ** 2
        return np.sqrt(squares[0]), np.sqrt(squares[1:])

    def unit_torque_response(self, disc: int, speeds: Reals, orders: Reals) -> UnitTorqueResponse:
        """Return the response to a unit torque on this disc alone; the orders may be any."""
        frequency = speeds * orders
        torques = {self.system.line.disc_nodes[disc]: np.ones(len(speeds), complex)}
        response = self.system.respond(speeds, frequency, torques)
        readings = self._readings(response, frequency)
        # At its own order a pendulum holds its mass still, and what is left there is round-off.
        if self.sensor.reads_angle:
            rigid_body_angle = 1 / (self.system.line.inertia.sum() * frequency**2)
            readings = np.where(readings > _ROUND_OFF * rigid_body_angle, readings, 0.0)
        return UnitTorqueResponse(
            readings,
            self._sensor_shares(response, frequency),
            np.abs(self._load_phasors(response, frequency)),
        )

    def _solve(self, speeds: Reals, orders: Reals, read: _ResponseReader) -> Reals:
        """Return what `read` takes from the response at the nearest of the excitation's orders."""
        return self.system.at_pairs(
            self.excitation.sources,
            speeds,
            _nearest_orders(self.excitation.orders, orders),
            lambda response, frequency, _: read(response, frequency),
        )

    def _angles(self, response: TorsionalResponse, discs: list[int]) -> Reals:
        """Return the amplitudes of these discs' real angles, as disc × pair."""
        line = self.system.line
        nodes = [line.disc_nodes[disc] for disc in discs]
        return np.abs(response.angle[nodes]) * line.ratio[nodes, None]

    def _readings(self, response: TorsionalResponse, frequency: Reals) -> Reals:
        quantity, place = self.sensor
        if quantity is SensorQuantity.ANGLE:
            return self._angles(response, [place])[0]
        torques = part_loads.amplitudes(self.system, response, frequency, [place])[0]
        if quantity is SensorQuantity.STRESS:
            return torques / self.system.parts[place].section_modulus
        return torques

    def _load_phasors(self, response: TorsionalResponse, frequency: Reals) -> Complexes:
        system = self.system
        pairs = np.arange(len(frequency))
        loads = []
        for part in system.springs:
            along = part_loads.phasors(system, response, frequency, part)
            loads.append(along[np.abs(along).argmax(axis=0), pairs])
        for part in self.heated_parts:
            loads.append(np.sqrt(part_loads.heat(system, response, frequency, part)))
        return np.array(loads, complex).reshape(self.load_count, len(frequency))

    def _sensor_shares(self, response: TorsionalResponse, frequency: Reals) -> Reals:
        # The sensor's own place comes first in either list.
        if self.sensor.reads_angle:
            discs = [self.sensor.place, *range(self.mass_count)]
            ratios = np.array([self.system.discs[disc].ratio for disc in discs])
            referred = self._angles(response, discs) / ratios[:, None]
        else:
            parts = [self.sensor.place, *self.system.springs]
            torques = part_loads.amplitudes(self.system, response, frequency, parts)
            referred = torques * self.system.part_ratios[parts, None]
        greatest = referred.max(axis=0)
        is_known = (greatest > 0) & (greatest < math.inf)
        return np.divide(referred[0], greatest, out=np.zeros(len(frequency)), where=is_known)
