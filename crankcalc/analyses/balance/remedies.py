"""Weights that cancel an engine's free forces and couples."""

import cmath
import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from crankcalc.analyses.balance.parts import Part, bob_part, weight_part
from crankcalc.errors import InputError
from crankcalc.mechanics.crank_train.balance import (
    BALANCED,
    bob_weights,
    cancelling_weights,
    plane_weights,
    throw_vector,
    unbalance,
)
from crankcalc.mechanics.crank_train.model import AntiVibrator, CrankTrain, Weight
from crankcalc.readers.document import suggestion

# Of the largest moving part's force. Beyond order 2 a shaft is seldom fitted.
_WORTH_FITTING = 0.005
_WORTH_FITTING_BEYOND_2 = 0.1


class Remedy(NamedTuple):
    name: str
    order: int
    cancels: str
    parts: list[Part]
    fitted: CrankTrain
    balance_factor: float = math.nan

    @property
    def label(self) -> str:
        """As `--fit` takes it."""
        return f"{self.name}:{self.order}" if self.name == "lanchester" else self.name


class Remedies:
    """Each remedy is sized against the engine as it stands, to be used on its own."""

    def __init__(
        self, train: CrankTrain, highest: int, radius: float, planes: tuple[float, float]
    ) -> None:
        self.train = train
        self.highest = highest
        self.radius = radius
        self.planes = planes
        self.free = unbalance(train, highest)

    def after(self, remedy: Remedy) -> "Remedies":
        return Remedies(remedy.fitted, self.highest, self.radius, self.planes)

    def _part(self, weight: Weight, on_crank: bool) -> Part:
        return weight_part(self.train, weight, self.radius, on_crank)

    def _cancels(self, orders: tuple[int, ...]) -> str:
        force, couple = (
            any(map(has, orders)) for has in (self.free.has_force, self.free.has_couple)
        )
        what = " and ".join(word for word, found in (("force", force), ("couple", couple)) if found)
        return what if len(orders) > 1 else f"{'forward' if orders[0] > 0 else 'backward'} {what}"

    def _on_throws(self) -> list[Remedy]:
        train = self.train
        weights = [
            Weight(-throw_vector(train, slot, 1), t.position, 1, slot)
            for slot, t in enumerate(train.throws)
        ]
        # Side-by-side rods, or a forward balance shaft in the file, leave something for the ends.
        fitted = replace(train, counterweights=tuple(weights))
        if unbalance(fitted, 1).is_free(1):
            return []
        parts = [self._part(weight, True) for weight in weights]
        cancels = self._cancels((1,))
        found = [Remedy("throw-counterweights", 1, cancels, parts, fitted)]
        factors = []
        for index, (throw, weight) in enumerate(zip(train.throws, weights, strict=True)):
            rotating, sliding = bob_weights(throw)
            webs = train.web_unbalance(index)
            factors.append(
                -(weight.unbalance + rotating + webs) / sliding if sliding else complex(math.nan)
            )
        factor = factors[0].real
        if all(abs(other - factor) < BALANCED / 10 for other in factors) and 0 <= factor <= 2:
            found.append(Remedy("balance-factor", 1, cancels, parts, fitted, factor))
        return found

    def _in_end_planes(self) -> Remedy:
        force, couple = complex(self.free.force[1]), complex(self.free.couple[1])
        weights = plane_weights(force, couple, 1, self.train.middle, self.planes)
        fitted = replace(self.train, counterweights=(*self.train.counterweights, *weights))
        parts = [self._part(weight, True) for weight in weights]
        return Remedy("end-counterweights", 1, self._cancels((1,)), parts, fitted)

    def _shafts(self, name: str, orders: tuple[int, ...]) -> Remedy:
        weights = [
            shaft
            for order in orders
            for shaft in cancelling_weights(self.free, order, self.train.middle, self.planes)
        ]
        fitted = replace(self.train, balancers=(*self.train.balancers, *weights))
        parts = [self._part(weight, False) for weight in weights]
        return Remedy(name, abs(orders[0]), self._cancels(orders), parts, fitted)

    def anti_vibrators(self) -> dict[int, AntiVibrator]:
        """For each throw with link rods, the weight at half the crank radius that cancels S₂."""
        found = {}
        for index, throw in enumerate(self.train.throws):
            if sum(c.is_link for c in throw.cylinders) >= 2 and not throw.anti_vibrator:
                needed = -throw_vector(self.train, index, 2) / 4
                arm = cmath.rect(throw.radius / 2, cmath.phase(needed))
                found[index] = AntiVibrator(abs(needed) / abs(arm), arm)
        return found

    def _anti_vibrator(self) -> list[Remedy]:
        bobs = self.anti_vibrators()
        throws = self.train.throws
        # The weight also rides on the crank pin, so the counterweight grows by as much.
        weights = [
            Weight(
                -cmath.rect(bob.mass * throws[i].radius, throws[i].angle), throws[i].position, 1, i
            )
            for i, bob in bobs.items()
        ]
        fitted = replace(
            self.train,
            throws=tuple(
                replace(throw, anti_vibrator=bobs.get(i)) for i, throw in enumerate(throws)
            ),
            counterweights=(*self.train.counterweights, *weights),
        )
        if any(throw.anti_vibrator for throw in throws) or unbalance(fitted, 2).is_free(2):
            return []
        parts = [bob_part(index, throws[index], bob) for index, bob in bobs.items()]
        parts += [self._part(weight, True) for weight in weights]
        return [Remedy("anti-vibrator", 2, self._cancels((2,)), parts, fitted)]

    def each(self) -> list[Remedy]:
        free = self.free
        found = []
        if free.is_free(1):
            found += [*self._on_throws(), self._in_end_planes()]
        if free.is_free(-1):
            found.append(self._shafts("backward-shaft", (-1,)))
        if free.is_free(1) and free.is_free(-1):
            found.append(self._shafts("lanchester", (1, -1)))
        for order in range(2, self.highest + 1):
            if order == 2 and free.is_free(2):
                found += self._anti_vibrator()
            if free.is_free(order) or free.is_free(-order):
                found.append(self._shafts("lanchester", (order, -order)))
        return found

    def worth_fitting(self) -> Remedy | None:
        """What an engineer would fit first: the plainest cure of the lowest order that matters."""
        for remedy in self.each():
            turning = [-remedy.order if remedy.name == "backward-shaft" else remedy.order]
            if remedy.name == "lanchester":
                turning.append(-remedy.order)
            least = _WORTH_FITTING_BEYOND_2 if remedy.order > 2 else _WORTH_FITTING
            if max(self.free.shares(np.array(turning)).sum(axis=1)) > least:
                return remedy
        return None

    def in_turn(self, labels: list[str]) -> list[Remedy]:
        """Each sized with those before it in place."""
        designer = self
        chosen = []
        for label in labels:
            offered = designer.each()
            wanted = label.strip().lower().replace("_", "-")
            remedy = next((offer for offer in offered if wanted in (offer.label, offer.name)), None)
            if remedy is None:
                known = [offer.label for offer in offered]
                hint = suggestion(wanted, known) if known else "nothing is left"
                raise InputError(f"fit: '{label}' has nothing to cancel at this point; {hint}")
            chosen.append(remedy)
            designer = designer.after(remedy)
        return chosen
