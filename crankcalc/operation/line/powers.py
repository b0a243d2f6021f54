"""The power that a shaft line takes at the rated speed should be that which its engines give."""

import math
from typing import NamedTuple

from crankcalc.mechanics.gas_cycles.rated_cycle import friction_pressure
from crankcalc.operation.gas import engine_of
from crankcalc.spec.building.line.shaft_line import LINE
from crankcalc.spec.machine import Machine
from crankcalc.verdicts.judgement import Caution

_PLAUSIBLE_PROPELLER = 0.2, 1.5  # the power that the line takes, as shares of the engine's


class RatedPowers(NamedTuple):
    """These are the powers of a shaft line at the rated speed, in W.

    `given` is 0 where the two cannot be compared: if either is unknown, or if some other mass
    drives the line too.
    """

    machine: Machine
    cylinders: list[int]  # the number of each cylinder on the line; twin engines have each twice
    taken: float
    given: float

    @property
    def _friction(self) -> float:
        """Return the estimated friction of the cylinders whose own torque is an indicated one."""
        assert self.machine.shaft_line
        engine, speed = engine_of(self.machine), self.machine.speed or 0.0
        has_table = self.machine.shaft_line.section.tangential_pressure is not None
        lost = 0.0
        for built in (engine.cylinders[number] for number in self.cylinders):
            if has_table or not (built.pressure and built.pressure.is_rated):
                stroke = 2 * built.chamber.linkage.crank_radius
                swept_per_second = built.chamber.area * stroke * speed / engine.train.cycle
                mean_pressure = self.given / len(self.cylinders) / swept_per_second
                lost += swept_per_second * friction_pressure(
                    mean_pressure, stroke * speed / math.pi
                )
        return lost

    @property
    def spare(self) -> float:
        """Return the brake power that the engines give and nothing absorbs, or else 0."""
        return max(self.given - self._friction - self.taken, 0.0) if self.given else 0.0

    def _mismatch(self, least: float, most: float) -> Caution | None:
        """Return a caution if the line takes a share of the engine's power outside these bounds."""
        if not self.machine.case.is_base:  # another may take less, and has its own upper limit
            return None
        if not self.given or least < self.taken / self.given < most:
            return None
        message = (
            f"the line takes {self.taken / 1e3:.5g} kW at rated speed, "
            f"but the cylinders give {self.given / 1e3:.5g} kW; check both"
        )
        return Caution(
            (*LINE, "propeller" if self.machine.duty.has_propeller else "masses"), message
        )

    def shortfall(self) -> Caution | None:
        """Return a caution if the line takes less of the engine's power than losses would explain.

        The least share is the file's `min_power_share`. Below it, the mean torques are probably too
        low.
        """
        assert self.machine.shaft_line
        return self._mismatch(self.machine.shaft_line.section.min_power_share, math.inf)

    def propeller_mismatch(self) -> Caution | None:
        """Return a caution if a propeller takes far more or far less than the engine gives.

        The propeller's damping goes with its torque, so too high a power gives it damping that it
        lacks.
        """
        return self._mismatch(*_PLAUSIBLE_PROPELLER) if self.machine.duty.has_propeller else None
