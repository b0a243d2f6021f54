"""This module adds webs, counterweights, balance shafts and anti-vibrators to the crank train.

Directions and unbalances are complex numbers x + iy at crank angle θ = 0. An unbalance is a mass
times the position of its centre of gravity, in kg·m.
"""

import cmath
import math
from dataclasses import replace

from crankcalc.mechanics.crank_train.balance import bobweight_unbalances, carried_masses
from crankcalc.mechanics.crank_train.model import AntiVibrator, CrankTrain, Throw, Weight
from crankcalc.readers.findings import Findings
from crankcalc.readers.yaml_tree import Path
from crankcalc.spec.models import parts
from crankcalc.spec.models.engine import EngineSection

_SAME_POSITION = 1e-9  # m


def pin_direction(throw: Throw) -> complex:
    """Return the unit vector to a throw's pin at θ = 0, or to midway between its split pins."""
    pins = sum(cmath.rect(1, c.linkage.pin_angle) for c in throw.cylinders if not c.is_link)
    return cmath.rect(1, throw.angle + (cmath.phase(pins) if abs(pins) > 1e-9 else 0.0))


def anti_vibrator_direction(throw: Throw) -> complex:
    """Return the unit vector along which an anti-vibrator of angle 0 points at θ = 0.

    It turns at twice crank speed, and is in line with the crank when that points along the first
    cylinder's axis.
    """
    return cmath.rect(1, 2 * throw.angle - throw.cylinders[0].linkage.axis)


def nearest_throws(train: CrankTrain, position: float) -> list[int]:
    """Return the index of the throw nearest to this axial position; several if they tie."""
    distances = [abs(throw.position - position) for throw in train.throws]
    least = min(distances)
    return [index for index, distance in enumerate(distances) if distance <= least + _SAME_POSITION]


def _throw_at(train: CrankTrain, position: float) -> int | None:
    """Return the index of the one throw that stands at this position, or None."""
    nearest = nearest_throws(train, position)
    if len(nearest) == 1 and abs(train.throws[nearest[0]].position - position) <= _SAME_POSITION:
        return nearest[0]
    return None


def _chosen_throws(train: CrankTrain, number: int | None, path: Path, findings: Findings) -> range:
    """Return the index of the throw with this number from 1, or of every throw for None."""
    if number is None:
        return range(len(train.throws))
    if number > len(train.throws):
        findings.error((*path, "throw"), f"the engine has only {len(train.throws)} throw(s)")
        return range(0)
    return range(number - 1, number)


def _with_anti_vibrators(
    train: CrankTrain, engine: EngineSection, findings: Findings
) -> CrankTrain:
    throws = list(train.throws)
    for slot, entry in enumerate(engine.anti_vibrator or []):
        path = ("engine", "anti_vibrator", slot)
        for index in _chosen_throws(train, entry.throw, path, findings):
            if throws[index].anti_vibrator:
                findings.error(path, f"throw {index + 1} has one already; give each its own throw")
            direction = anti_vibrator_direction(throws[index])
            arm = cmath.rect(entry.eccentricity, entry.angle or 0.0) * direction
            throws[index] = replace(throws[index], anti_vibrator=AntiVibrator(entry.mass, arm))
    return replace(train, throws=tuple(throws))


def _unbalance_to_cancel(entry: parts.CounterweightSection, throw: Throw) -> complex:
    """Return the unbalance that stands in for a throw's rods and pistons when it is balanced.

    It is that of the bobweight, which split pins share, or else that of the rotating mass and the
    balance factor's share of the reciprocating mass.
    """
    if entry.bobweight is None:
        rotating, reciprocating = bobweight_unbalances(throw)
        return rotating + (entry.balance_factor or 0.0) * reciprocating
    pins = [cmath.rect(1, throw.angle + c.linkage.crank_pin_angle) for c in throw.cylinders]
    return entry.bobweight * throw.radius * sum(pins) / len(pins)


def _check_sizing(
    entry: parts.CounterweightSection, throws: list[Throw], path: Path, findings: Findings
) -> None:
    """Flag a bobweight far from the throws' masses, or note a balance factor on unequal throws."""
    masses = [carried_masses(throw) for throw in throws]
    if entry.bobweight is not None:
        mismatched = [
            carried
            for carried in masses
            if not 0.5 * carried.rotating < entry.bobweight < 2 * carried.bobweight(1.0)
        ]
        if mismatched and mismatched[0].rotating > 0:
            message = (
                f"far from the {mismatched[0].bobweight(0.5) * 1e3:.0f} g that the throw's rods "
                "and pistons give at 50 %; check the unit"
            )
            findings.flag_implausible((*path, "bobweight"), message)
        return
    bobweights = [carried.bobweight(entry.balance_factor or 0.0) for carried in masses]
    if bobweights and max(bobweights) - min(bobweights) > 1e-9 * max(bobweights):
        findings.note(
            "balance",
            "The cylinders differ, and balance_factor sizes each counterweight to its own. "
            "For a crank that is already balanced, give its bobweight.",
        )


def _counterweights(
    train: CrankTrain,
    entry: parts.CounterweightSection,
    throw: int | None,
    path: Path,
    findings: Findings,
) -> list[Weight]:
    """Return the weights of one entry: on the throw of this number, at its position, or on each."""
    indexes = _chosen_throws(train, throw, path, findings)
    radius = entry.radius or 0.0
    if sizing := entry.given("balance_factor", "bobweight"):
        if extra := sizing[1:] + entry.given("mass", "angle", "position"):
            sizing_name = sizing[0].replace("_", " ")
            findings.error((*path, extra[0]), f"a {sizing_name} sets this itself; keep one of them")
        _check_sizing(entry, [train.throws[index] for index in indexes], path, findings)
        weights = []
        for index in indexes:
            balanced = _unbalance_to_cancel(entry, train.throws[index]) + train.web_unbalance(index)
            position = train.throws[index].position
            weights.append(Weight(-balanced, position, throw=index, radius=radius))
        return weights
    if entry.mass is None or entry.radius is None:
        absent = "mass" if entry.mass is None else "radius"
        findings.report_missing(
            (*path, absent), "give a mass and a radius, or a balance_factor or a bobweight"
        )
        return []
    from_pin = cmath.rect(
        entry.mass * entry.radius, math.pi if entry.angle is None else entry.angle
    )
    if entry.position is not None and throw is None:
        unbalance = from_pin * pin_direction(train.throws[0])
        carrier = _throw_at(train, entry.position)
        return [Weight(unbalance, entry.position, throw=carrier, radius=radius)]
    return [
        Weight(
            from_pin * pin_direction(train.throws[index]),
            train.throws[index].position if entry.position is None else entry.position,
            throw=index,
            radius=radius,
        )
        for index in indexes
    ]


def with_weights(train: CrankTrain, engine: EngineSection, findings: Findings) -> CrankTrain:
    """Return the train with the section's webs, counterweights, balancers and anti-vibrators.

    Several counterweights that name no throw or position go to the throws in turn, one for each.
    """
    if engine.anti_vibrator:
        train = _with_anti_vibrators(train, engine, findings)
    if crank := engine.crank:
        webs = tuple(
            Weight(crank.mass * crank.cg_radius * pin_direction(throw), throw.position, 1, index)
            for index, throw in enumerate(train.throws)
        )
        train = replace(train, webs=webs)

    entries = engine.counterweight or []
    unplaced = [entry for entry in entries if not entry.given("throw", "position")]
    one_each = len(unplaced) > 1
    is_complete = len(unplaced) == len(entries) == len(train.throws)
    if one_each and not is_complete and not findings.has_error_under("engine", "counterweight"):
        findings.error(
            ("engine", "counterweight"),
            f"give one entry for each of the {len(train.throws)} throws, or say where each is "
            "with 'throw' or 'position'",
        )
    counterweights = []
    for slot, entry in enumerate(entries):
        throw = entry.throw or (slot % len(train.throws) + 1 if one_each else None)
        path = ("engine", "counterweight", slot)
        counterweights += _counterweights(train, entry, throw, path, findings)
    balancers = [
        Weight(
            cmath.rect(shaft.mass * shaft.radius, shaft.angle),
            train.middle if shaft.position is None else shaft.position,
            shaft.order if shaft.direction == "forward" else -shaft.order,
            centre=complex(shaft.x, shaft.y),
        )
        for shaft in engine.balancers or []
    ]
    return replace(train, counterweights=tuple(counterweights), balancers=tuple(balancers))
