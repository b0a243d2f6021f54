"""This module works out each throw's masses as a balancing shop states them."""

import math
from dataclasses import replace
from typing import NamedTuple

from crankcalc.mechanics.crank_train.balance import bobweight_unbalances, carried_masses
from crankcalc.mechanics.crank_train.coefficients import coefficients, labels
from crankcalc.mechanics.crank_train.model import AntiVibrator, CrankTrain
from crankcalc.spec.building.engine.engine import Engine
from crankcalc.spec.building.engine.weights import pin_direction

_USUAL_FACTOR = 0.5  # the balance factor of a bobweight, where the file gives none


class EquivalentMasses(NamedTuple):
    """These masses, in kg at the crank radius, have a throw's unbalances along its crank pin."""

    crank: float
    rotating: float
    reciprocating: float
    counterweight: float  # positive opposite the pin
    balance_factor: float  # the share of the reciprocating mass that is balanced; NaN if none


class AntiVibratorEffect(NamedTuple):
    """An anti-vibrator changes one coefficient of a throw. The fields are a table's columns."""

    throw: int
    symbol: str
    order: int
    without_kg: float
    with_kg: float
    with_quadrature_kg: float


def equivalent_masses(train: CrankTrain, index: int) -> EquivalentMasses:
    """Return the unbalances of the throw at this index, as masses at the crank radius."""
    throw = train.throws[index]
    to_pin = 1 / (pin_direction(throw) * throw.radius)
    webs, weights = (
        sum(weight.unbalance for weight in group if weight.throw == index) * to_pin
        for group in (train.webs, train.counterweights)
    )
    rotating, reciprocating = (part * to_pin for part in bobweight_unbalances(throw))
    overbalance = -(weights + webs + rotating).real
    return EquivalentMasses(
        crank=webs.real,
        rotating=rotating.real,
        reciprocating=reciprocating.real,
        counterweight=0.0 - weights.real,  # never −0.0
        balance_factor=overbalance / reciprocating.real if reciprocating.real else math.nan,
    )


def bobweight_and_factor(engine: Engine, index: int) -> tuple[float, float]:
    """Return the bobweight, in kg, of the throw at this index, and its balance factor.

    If the file gives a balance card's bobweight, the factor follows from it. Otherwise the
    bobweight follows from the file's balance factor, or else from one of 50 %.
    """
    masses = carried_masses(engine.train.throws[index])
    entries = engine.section.counterweight or []
    if sum(not entry.given("throw", "position") for entry in entries) > 1:
        entries = [entries[index]]  # entries that name no place are one for each throw, in turn
    for entry in entries:
        if entry.throw not in (None, index + 1):
            continue
        if entry.bobweight is not None:
            factor = (entry.bobweight - masses.rotating) / (masses.reciprocating or math.nan)
            return entry.bobweight, factor
        if entry.balance_factor is not None:
            return masses.bobweight(entry.balance_factor), entry.balance_factor
    return masses.bobweight(_USUAL_FACTOR), _USUAL_FACTOR


def anti_vibrator_effects(
    train: CrankTrain, proposed: dict[int, AntiVibrator]
) -> list[AntiVibratorEffect]:
    """Return the coefficients, up to order 2, that each throw's anti-vibrator changes.

    That is the one fitted, or else the one in `proposed` under the throw's index.
    """
    effects = []
    for index, throw in enumerate(train.throws):
        if bob := throw.anti_vibrator or proposed.get(index):
            before = coefficients(replace(throw, anti_vibrator=None), 2)
            after = coefficients(replace(throw, anti_vibrator=bob), 2)
            effects += [
                AntiVibratorEffect(index + 1, symbol, order, old.real, new.real, new.imag)
                for (symbol, order), old, new in zip(labels(2), before, after, strict=True)
                if old != new and abs(new - old) > 1e-9 * bob.mass
            ]
    return effects
