"""`balance`: free forces and couples by order, and what cancels them."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from crankcalc.analyses.balance import COMMAND
from crankcalc.analyses.balance.parts import Writer
from crankcalc.analyses.balance.remedies import Remedies, Remedy
from crankcalc.analyses.balance.stagger import Stagger, staggers
from crankcalc.commands.options import Value, highest_order, positive
from crankcalc.errors import InputError
from crankcalc.mechanics.crank_train.balance import (
    Unbalance,
    axis_amplitudes,
    bob_weights,
    carried_masses,
)
from crankcalc.mechanics.crank_train.coefficients import coefficients, labels
from crankcalc.numerics.arrays import RPM
from crankcalc.operation.engine_run import EngineRun
from crankcalc.readers.quantities import LENGTH, argument
from crankcalc.results.tables import Columns, Result, from_fields, from_records, said, table
from crankcalc.spec.building.engine.cylinders import Need
from crankcalc.spec.building.engine.engine import MASSES
from crankcalc.spec.building.engine.weights import pin_direction
from crankcalc.spec.machine import Source

_EXACT_DIGITS, _DRAWN_DIGITS = 8, 4
_USUAL_FACTOR = 0.5


class _Effect(NamedTuple):
    throw: int
    symbol: str
    order: int
    without_kg: float
    with_kg: float
    with_quadrature_kg: float


def _naming(remedies: list[Remedy]) -> Columns:
    return {
        "remedy": [remedy.name for remedy in remedies],
        "order": [remedy.order for remedy in remedies],
        "cancels": [remedy.cancels for remedy in remedies],
    }


@dataclass(frozen=True)
class Balance:
    run: EngineRun
    designer: Remedies
    fit: list[str]

    @cached_property
    def _remedies(self) -> list[Remedy]:
        return self.designer.each()

    @cached_property
    def _plan(self) -> list[Remedy]:
        if self.fit:
            return self.designer.in_turn(self.fit)
        first = self.designer.worth_fitting()
        return [first] if first else []

    @cached_property
    def _afterwards(self) -> Remedies:
        return self.designer.after(self._plan[-1]) if self._plan else self.designer

    def _bobweight(self, index: int) -> tuple[float, float]:
        """With its balance factor: the card's, or by the file's factor, or else at 50 %."""
        masses = carried_masses(self.run.train.throws[index])
        entries = self.run.engine.section.counterweight or []
        if sum(not entry.given("throw", "position") for entry in entries) > 1:
            entries = [entries[index]]
        for entry in entries:
            if entry.throw not in (None, index + 1):
                continue
            if entry.bobweight is not None:
                factor = (entry.bobweight - masses.rotating) / (masses.sliding or math.nan)
                return entry.bobweight, factor
            if entry.balance_factor is not None:
                return masses.bobweight(entry.balance_factor), entry.balance_factor
        return masses.bobweight(_USUAL_FACTOR), _USUAL_FACTOR

    def _amplitudes(self, free: Unbalance) -> Columns:
        orders = np.arange(1, self.designer.highest + 1)
        force, couple = (self.run.speed**2 * part for part in free[:2])
        force_x, force_y = axis_amplitudes(force[orders], force[-orders])
        pitch, yaw = axis_amplitudes(couple[orders], couple[-orders])
        shares = free.shares(orders) + free.shares(-orders)
        return {
            "order": orders,
            said("force_x_N", "force along x"): force_x,
            said("force_y_N", "force along y"): force_y,
            said("force_forward_N", "force turning forward"): np.abs(force[orders]),
            said("force_backward_N", "force turning backward"): np.abs(force[-orders]),
            "pitch_Nm": pitch,
            "yaw_Nm": yaw,
            said("couple_forward_Nm", "couple turning forward"): np.abs(couple[orders]),
            said("couple_backward_Nm", "couple turning backward"): np.abs(couple[-orders]),
            "force_share": shares[0],
            "couple_share": shares[1],
        }

    def _parts(self, chosen: list[Remedy]) -> Columns:
        remedies = [remedy for remedy in chosen for _ in remedy.parts]
        parts = [part for remedy in chosen for part in remedy.parts]
        return {
            **_naming(remedies),
            "place": [part.place for part in parts],
            "position_m": [part.position for part in parts],
            "speed_rpm": [abs(p.order) * (self.run.given_speed or math.nan) / RPM for p in parts],
            "direction": ["forward" if part.order > 0 else "backward" for part in parts],
            "mass_kg": [part.mass for part in parts],
            "radius_m": [part.radius for part in parts],
            "unbalance_kg_m": [part.mass * part.radius for part in parts],
            "angle_deg": [part.angle for part in parts],
            "balance_factor": [remedy.balance_factor for remedy in remedies],
        }

    @table("Free forces and couples", "order")
    def free(self) -> Columns:
        return self._amplitudes(self.designer.free)

    @table("In words", "order")
    def verdict(self) -> Columns:
        free = self.designer.free
        rows = []
        for order in range(1, self.designer.highest + 1):
            left = []
            for word, has, vectors in (
                ("force", free.has_force, free.force),
                ("couple", free.has_couple, free.couple),
            ):
                forward, backward = abs(vectors[order]), abs(vectors[-order])
                if has(order) and has(-order):
                    straight = math.isclose(forward, backward, rel_tol=1e-6)
                    left.append(f"a free {word} {'in one plane' if straight else 'on an ellipse'}")
                elif has(order) or has(-order):
                    left.append(
                        f"a free {word} that turns {'forward' if has(order) else 'backward'}"
                    )
            words = " and ".join(left) or "balanced"
            rows.append({"order": order, "balanced": not left, "verdict": words})
        return from_records(rows)

    @table("Remedies, each sized to be used on its own", "remedy order place")
    def remedies(self) -> Columns:
        return self._parts(self._remedies)

    @table("Lines to paste under engine:, in place of the same keys", "remedy order")
    def paste(self) -> Columns:
        writer = Writer(self.designer.radius, _EXACT_DIGITS)
        lines = [writer.lines(self.run.train, r.fitted, r.balance_factor) for r in self._remedies]
        return {**_naming(self._remedies), "yaml": lines}

    @table("Each throw's masses at the crank radius", "throw")
    def throws(self) -> Columns:
        rows = []
        for index, throw in enumerate(self.run.train.throws):
            to_pin = 1 / (pin_direction(throw) * throw.radius)
            webs, weights = (
                sum(weight.unbalance for weight in group if weight.throw == index) * to_pin
                for group in (self.run.train.webs, self.run.train.counterweights)
            )
            rotating, sliding = (part * to_pin for part in bob_weights(throw))
            factor = -(weights + webs + rotating).real / sliding.real if sliding.real else math.nan
            row = {
                "throw": index + 1,
                "crank_kg": webs.real,
                "rotating_kg": rotating.real,
                "sliding_kg": sliding.real,
                "counterweight_kg": 0.0 - weights.real,
                "balance_factor": factor,
                "bobweight_kg": self._bobweight(index)[0],
            }
            rows.append(row)
        return from_records(rows)

    @table("Each throw's bobweight", "throw")
    def bobweights(self) -> Columns:
        rows = []
        for index, throw in enumerate(self.run.train.throws):
            masses = carried_masses(throw)
            bobweight, factor = self._bobweight(index)
            row = {
                "throw": index + 1,
                "big_ends_kg": masses.big_ends,
                said("anti_vibrator_kg", "anti-vibrator"): masses.anti_vibrator,
                "pistons_kg": masses.pistons,
                "small_ends_kg": masses.small_ends,
                "balance_factor": factor,
                "bobweight_kg": bobweight,
            }
            rows.append(row)
        return from_records(rows)

    @table("The anti-vibrator's effect on the coefficients", "throw symbol order")
    def anti_vibrator(self) -> Columns:
        proposed = self.designer.anti_vibrators()
        rows = []
        for index, throw in enumerate(self.run.train.throws):
            if bob := throw.anti_vibrator or proposed.get(index):
                before, after = (
                    coefficients(replace(throw, anti_vibrator=b), 2) for b in (None, bob)
                )
                rows += [
                    _Effect(
                        index + 1, *label, old.real, with_kg=new.real, with_quadrature_kg=new.imag
                    )
                    for label, old, new in zip(labels(2), before, after, strict=True)
                    if old != new and abs(new - old) > 1e-9 * bob.mass
                ]
        return from_fields(_Effect, rows)

    @table("Turning vectors at crank angle 0", "order")
    def vectors(self) -> Columns:
        orders = np.outer(np.arange(1, self.designer.highest + 1), [1, -1]).ravel()
        force, couple = (self.run.speed**2 * part[orders] for part in self.designer.free[:2])
        return {
            "order": orders,
            "force_x_N": force.real,
            "force_y_N": force.imag,
            "pitch_Nm": couple.real,
            "yaw_Nm": couple.imag,
        }

    @table("What to fit", "remedy order place")
    def plan(self) -> Columns:
        return self._parts(self._plan)

    @table("Free forces and couples with that fitted", "order")
    def left(self) -> Columns:
        return self._amplitudes(self._afterwards.free)

    @table("Lines to paste for all of it, and what to fit next")
    def fitted(self) -> Columns:
        following = self._afterwards.worth_fitting()
        return {
            "fit": [",".join(remedy.label for remedy in self._plan)],
            "yaml": [
                Writer(self.designer.radius, _DRAWN_DIGITS).lines(
                    self.run.train, self._afterwards.train
                )
            ],
            "next": [following.label if following else ""],
        }

    @table("Where shafts of order 2 also cancel its roll")
    def stagger(self) -> Columns:
        return from_fields(Stagger, staggers(self.run, self._remedies))


def _end_planes(run: EngineRun, planes: tuple[Value, Value] | None) -> tuple[float, float]:
    if planes is not None:
        near, far = (argument("planes", plane, LENGTH) for plane in planes)
        if near == far:
            raise InputError("planes: a couple needs two different planes")
        return near, far
    positions = [throw.position for throw in run.train.throws]
    margin = run.train.throws[0].radius if min(positions) == max(positions) else 0.0
    return min(positions) - margin, max(positions) + margin


def balance(
    machine: Source,
    *,
    order: Value = 6,
    speed: Value | None = None,
    step: Value = 1.0,
    radius: Value | None = None,
    planes: tuple[Value, Value] | None = None,
    fit: str | None = None,
) -> Result:
    """Free forces and couples up to an order. Remedies are sized at `radius` (the crank's), and
    for couples in two `planes` along the crankshaft (those of the end throws). `fit` names remedies
    to size together, such as "throw-counterweights,lanchester:2".
    """
    run = EngineRun(machine, speed, step)
    run.need(*MASSES, Need.POSITIONS)
    run.note(*run.machine.notes_on("firing", "balance"))
    highest = int(highest_order(order))
    arm = run.train.throws[0].radius if radius is None else positive("radius", radius, LENGTH)
    designer = Remedies(run.train, highest, arm, _end_planes(run, planes))
    return run.result(COMMAND, Balance(run, designer, fit.split(",") if fit else []))
