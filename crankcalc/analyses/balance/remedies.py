"""A remedy is a set of weights that cancels some of an engine's free forces and couples.

The remedies are counterweights on the throws or in two end planes, a backward balance shaft,
Lanchester's pair of counter-rotating shafts, and Fraeys de Veubeke's anti-vibrator. A negative
order is a vector that rotates backward.
"""

import cmath
import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from crankcalc.analyses.balance.masses import RemedyMass, anti_vibrator_mass, weight_mass
from crankcalc.errors import InputError
from crankcalc.mechanics.crank_train.balance import (
    BALANCE_TOLERANCE,
    bobweight_unbalances,
    cancelling_weights,
    plane_weights,
    throw_free_force,
    unbalance,
)
from crankcalc.mechanics.crank_train.model import AntiVibrator, CrankTrain, Weight
from crankcalc.readers.wording import suggestion

# What is free is worth a remedy above these shares of the most that one moving part makes.
# Beyond order 2 a shaft is seldom fitted.
_WORTH_FITTING = 0.005
_WORTH_FITTING_BEYOND_2 = 0.1


class Remedy(NamedTuple):
    """A remedy cancels the free force or couple of one order, or one direction of it."""

    name: str
    order: int
    cancels: str  # in words
    masses: list[RemedyMass]
    fitted: CrankTrain  # the engine with the remedy in place
    balance_factor: float = math.nan  # only where the remedy is a balance factor

    @property
    def label(self) -> str:
        """Return the name as `--fit` takes it, which for Lanchester shafts includes the order."""
        return f"{self.name}:{self.order}" if self.name == "lanchester" else self.name


class RemedyDesigner:
    """A designer sizes remedies against the engine as it stands, each to be used on its own."""

    def __init__(
        self, train: CrankTrain, highest: int, radius: float, planes: tuple[float, float]
    ) -> None:
        """Prepare for orders up to `highest`, with masses at `radius`, in m.

        `planes` are the two positions along the crankshaft, in m, of the weights against a couple.
        """
        self.train = train
        self.highest = highest
        self.radius = radius
        self.planes = planes
        self.free = unbalance(train, highest)

    def after(self, remedy: Remedy) -> "RemedyDesigner":
        """Return a designer for the engine with this remedy fitted."""
        return RemedyDesigner(remedy.fitted, self.highest, self.radius, self.planes)

    def _mass_of(self, weight: Weight, on_crank: bool) -> RemedyMass:
        return weight_mass(self.train, weight, self.radius, on_crank)

    def _cancels(self, orders: tuple[int, ...]) -> str:
        """Return in words what is free in these signed orders, such as "forward couple"."""
        force, couple = (
            any(map(has, orders)) for has in (self.free.has_force, self.free.has_couple)
        )
        what = " and ".join(
            word for word, is_free in (("force", force), ("couple", couple)) if is_free
        )
        return what if len(orders) > 1 else f"{'forward' if orders[0] > 0 else 'backward'} {what}"

    def _on_throws(self) -> list[Remedy]:
        """Return counterweights that cancel each throw's own forward force of order 1.

        If one balance factor gives them all, return that as a second remedy. Return neither if they
        would leave some of that order free.
        """
        train = self.train
        weights = [
            Weight(-throw_free_force(train, index, 1), throw.position, 1, index)
            for index, throw in enumerate(train.throws)
        ]
        # Side-by-side rods, or a forward balance shaft in the file, leave something for the ends.
        fitted = replace(train, counterweights=tuple(weights))
        if unbalance(fitted, 1).is_free(1):
            return []
        masses = [self._mass_of(weight, on_crank=True) for weight in weights]
        cancels = self._cancels((1,))
        remedies = [Remedy("throw-counterweights", 1, cancels, masses, fitted)]
        factors = []
        for index, (throw, weight) in enumerate(zip(train.throws, weights, strict=True)):
            rotating, reciprocating = bobweight_unbalances(throw)
            webs = train.web_unbalance(index)
            factors.append(
                -(weight.unbalance + rotating + webs) / reciprocating
                if reciprocating
                else complex(math.nan)
            )
        factor = factors[0].real
        if (
            all(abs(other - factor) < BALANCE_TOLERANCE / 10 for other in factors)
            and 0 <= factor <= 2
        ):
            remedies.append(Remedy("balance-factor", 1, cancels, masses, fitted, factor))
        return remedies

    def _in_end_planes(self) -> Remedy:
        """Return two counterweights that cancel the forward force and couple of order 1."""
        force, couple = complex(self.free.force[1]), complex(self.free.couple[1])
        weights = plane_weights(force, couple, 1, self.train.middle, self.planes)
        fitted = replace(self.train, counterweights=(*self.train.counterweights, *weights))
        masses = [self._mass_of(weight, on_crank=True) for weight in weights]
        return Remedy("end-counterweights", 1, self._cancels((1,)), masses, fitted)

    def _balance_shafts(self, name: str, orders: tuple[int, ...]) -> Remedy:
        """Return a remedy with a balance shaft for each of these signed orders that is free."""
        weights = [
            shaft
            for order in orders
            for shaft in cancelling_weights(self.free, order, self.train.middle, self.planes)
        ]
        fitted = replace(self.train, balancers=(*self.train.balancers, *weights))
        masses = [self._mass_of(weight, on_crank=False) for weight in weights]
        return Remedy(name, abs(orders[0]), self._cancels(orders), masses, fitted)

    def anti_vibrators(self) -> dict[int, AntiVibrator]:
        """Return an anti-vibrator, by index, for each throw that could use one and lacks it.

        Such a throw has two or more link rods. The weight, at an eccentricity of half the crank
        radius, cancels the throw's forward force of order 2, S₂.
        """
        bobs = {}
        for index, throw in enumerate(self.train.throws):
            if sum(c.is_link for c in throw.cylinders) >= 2 and not throw.anti_vibrator:
                needed = -throw_free_force(self.train, index, 2) / 4
                eccentricity = cmath.rect(throw.radius / 2, cmath.phase(needed))
                bobs[index] = AntiVibrator(abs(needed) / abs(eccentricity), eccentricity)
        return bobs

    def _anti_vibrator_remedy(self) -> list[Remedy]:
        """Return the anti-vibrators with their counterweights, as one remedy.

        Return none if the engine has one already, or if they would leave some of order 2 forward
        free.
        """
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
        masses = [anti_vibrator_mass(index, throws[index], bob) for index, bob in bobs.items()]
        masses += [self._mass_of(weight, on_crank=True) for weight in weights]
        return [Remedy("anti-vibrator", 2, self._cancels((2,)), masses, fitted)]

    def all_remedies(self) -> list[Remedy]:
        """Return every remedy that has something to cancel: by order, and the simplest first."""
        free = self.free
        remedies = []
        if free.is_free(1):
            remedies += [*self._on_throws(), self._in_end_planes()]
        if free.is_free(-1):
            remedies.append(self._balance_shafts("backward-shaft", (-1,)))
        if free.is_free(1) and free.is_free(-1):
            remedies.append(self._balance_shafts("lanchester", (1, -1)))
        for order in range(2, self.highest + 1):
            if order == 2 and free.is_free(2):
                remedies += self._anti_vibrator_remedy()
            if free.is_free(order) or free.is_free(-order):
                remedies.append(self._balance_shafts("lanchester", (order, -order)))
        return remedies

    def first_worth_fitting(self) -> Remedy | None:
        """Return the simplest remedy for the lowest order that matters, or None if none does."""
        for remedy in self.all_remedies():
            orders = [-remedy.order if remedy.name == "backward-shaft" else remedy.order]
            if remedy.name == "lanchester":
                orders.append(-remedy.order)
            least = _WORTH_FITTING_BEYOND_2 if remedy.order > 2 else _WORTH_FITTING
            if max(self.free.shares(np.array(orders)).sum(axis=1)) > least:
                return remedy
        return None

    def in_sequence(self, labels: list[str]) -> list[Remedy]:
        """Return the remedies with these labels, each sized with those before it in place.

        Raise InputError for a label that is unknown, or has nothing left to cancel.
        """
        designer = self
        chosen = []
        for label in labels:
            offered = designer.all_remedies()
            wanted = label.strip().lower().replace("_", "-")
            remedy = next((offer for offer in offered if wanted in (offer.label, offer.name)), None)
            if remedy is None:
                known = [offer.label for offer in offered]
                hint = suggestion(wanted, known) if known else "nothing is left"
                raise InputError(f"fit: '{label}' has nothing to cancel at this point; {hint}")
            chosen.append(remedy)
            designer = designer.after(remedy)
        return chosen
