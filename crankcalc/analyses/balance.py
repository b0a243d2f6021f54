"""`balance`: free forces and couples by order, and what cancels them."""

import math
from dataclasses import replace
from functools import cached_property

import numpy as np

from crankcalc.analyses.engine_analysis import EngineAnalysis
from crankcalc.analyses.options import Value, highest_order, positive
from crankcalc.analyses.remedies import Remedies, Remedy
from crankcalc.analyses.tables import Columns, Result, from_rows, table
from crankcalc.arrays import RPM
from crankcalc.errors import InputError
from crankcalc.mechanics.balance import Unbalance, axis_amplitudes, bob_weights, unbalance
from crankcalc.mechanics.coefficients import coefficients, labels
from crankcalc.spec.engine import MASSES
from crankcalc.spec.machine import Source
from crankcalc.spec.quantities import LENGTH, argument
from crankcalc.spec.weights import pin_direction


class Balance(EngineAnalysis):
    command = "balance"
    highest: int
    radius: float
    planes: tuple[float, float]

    @cached_property
    def _free(self) -> Unbalance:
        return unbalance(self.train, self.highest)

    @cached_property
    def _designer(self) -> Remedies:
        return Remedies(self.train, self._free, self.radius, self.planes)

    @cached_property
    def _remedies(self) -> list[Remedy]:
        return self._designer.up_to(self.highest)

    @table("Free forces and couples")
    def free(self) -> Columns:
        orders = np.arange(1, self.highest + 1)
        force, couple = (self.speed**2 * part for part in self._free[:2])
        force_x, force_y = axis_amplitudes(force[orders], force[-orders])
        pitch, yaw = axis_amplitudes(couple[orders], couple[-orders])
        return {
            "order": orders,
            "force_x_N": force_x,
            "force_y_N": force_y,
            "force_forward_N": np.abs(force[orders]),
            "force_backward_N": np.abs(force[-orders]),
            "pitch_Nm": pitch,
            "yaw_Nm": yaw,
            "couple_forward_Nm": np.abs(couple[orders]),
            "couple_backward_Nm": np.abs(couple[-orders]),
        }

    @table("In words")
    def verdict(self) -> Columns:
        free, rows = self._free, []
        for order in range(1, self.highest + 1):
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
            rows.append((order, not left, " and ".join(left) or "balanced"))
        return from_rows(("order", "balanced", "verdict"), rows)

    @table("Remedies, each sized to be used on its own")
    def remedies(self) -> Columns:
        rows = [
            (
                *(remedy.name, remedy.order, remedy.cancels, part.place, part.position),
                *(
                    abs(part.order) * (self.given_speed or math.nan) / RPM,
                    "forward" if part.order > 0 else "backward",
                ),
                *(
                    part.mass,
                    part.radius,
                    part.mass * part.radius,
                    part.angle,
                    remedy.balance_factor,
                ),
            )
            for remedy in self._remedies
            for part in remedy.parts
        ]
        names = (
            *("remedy", "order", "cancels", "place", "position_m", "speed_rpm", "direction"),
            *("mass_kg", "radius_m", "unbalance_kg_m", "angle_deg", "balance_factor"),
        )
        return from_rows(names, rows)

    @table("Lines to paste under engine:, in place of the same keys")
    def paste(self) -> Columns:
        rows = [
            (remedy.name, remedy.order, remedy.cancels, remedy.lines) for remedy in self._remedies
        ]
        return from_rows(("remedy", "order", "cancels", "yaml"), rows)

    @table("Each throw's masses at the crank radius")
    def throws(self) -> Columns:
        rows = []
        for index, throw in enumerate(self.train.throws):
            to_pin = 1 / (pin_direction(throw) * throw.radius)
            webs, weights = (
                sum(weight.unbalance for weight in group if weight.throw == index) * to_pin
                for group in (self.train.webs, self.train.counterweights)
            )
            rotating, sliding = (part * to_pin for part in bob_weights(throw))
            factor = -(weights + webs + rotating).real / sliding.real if sliding.real else math.nan
            rows.append(
                (index + 1, webs.real, rotating.real, sliding.real, 0.0 - weights.real, factor)
            )
        names = (
            "throw",
            "crank_kg",
            "rotating_kg",
            "sliding_kg",
            "counterweight_kg",
            "balance_factor",
        )
        return from_rows(names, rows)

    @table("The anti-vibrator's effect on the coefficients")
    def anti_vibrator(self) -> Columns:
        proposed, rows = self._designer.anti_vibrators(), []
        for index, throw in enumerate(self.train.throws):
            if bob := throw.anti_vibrator or proposed.get(index):
                before, after = (
                    coefficients(replace(throw, anti_vibrator=b), 2) for b in (None, bob)
                )
                rows += [
                    (index + 1, *label, old.real, new.real, new.imag)
                    for label, old, new in zip(labels(2), before, after, strict=True)
                    if old != new and abs(new - old) > 1e-9 * bob.mass
                ]
        names = ("throw", "symbol", "order", "without_kg", "with_kg", "with_quadrature_kg")
        return from_rows(names, rows)

    @table("Turning vectors at crank angle 0")
    def vectors(self) -> Columns:
        orders = np.outer(np.arange(1, self.highest + 1), [1, -1]).ravel()
        force, couple = (self.speed**2 * part[orders] for part in self._free[:2])
        return {
            "order": orders,
            "force_x_N": force.real,
            "force_y_N": force.imag,
            "pitch_Nm": couple.real,
            "yaw_Nm": couple.imag,
        }


def _end_planes(analysis: Balance, planes: tuple[Value, Value] | None) -> tuple[float, float]:
    if planes is not None:
        near, far = (argument("planes", plane, LENGTH) for plane in planes)
        if near == far:
            raise InputError("planes: a couple needs two different planes")
        return near, far
    positions = [throw.position for throw in analysis.train.throws]
    margin = analysis.train.throws[0].radius if min(positions) == max(positions) else 0.0
    return min(positions) - margin, max(positions) + margin


def balance(
    machine: Source,
    *,
    order: Value = 6,
    speed: Value | None = None,
    step: Value = 1.0,
    radius: Value | None = None,
    planes: tuple[Value, Value] | None = None,
) -> Result:
    """Free forces and couples up to an order. Remedies are sized at `radius` (the crank's), and
    for couples in two `planes` along the crankshaft (those of the end throws).
    """
    analysis = Balance(machine, speed, step)
    analysis.need(*MASSES, "positions")
    analysis.highest = int(highest_order(order))
    analysis.radius = (
        analysis.train.throws[0].radius if radius is None else positive("radius", radius, LENGTH)
    )
    analysis.planes = _end_planes(analysis, planes)
    return analysis.result()
