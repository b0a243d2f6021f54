"""This module declares the keys of the rod's bolts, the piston pin and a crosshead's reversal."""

import math
from typing import Annotated

from crankcalc.readers import quantities as kinds
from crankcalc.spec.models.fields import QuantityField, Section, WholeNumberField, key, required_key
from crankcalc.spec.models.key_types import (
    Distance,
    Flag,
    Fraction,
    PositiveForce,
    PositiveTorque,
    SafetyFactor,
    Size,
    Strength,
    Text,
)

_Scatter = Annotated[float, QuantityField(kinds.NUMBER, least=0, most=0.9)]


class BoltsSection(Section):
    """These bolts hold the cap of a rod's big end.

    Give their preload in one way: `preload`, `stretch`, `torque` or `to_yield`.
    """

    count: Annotated[int, WholeNumberField(most=16)] = key(
        "The number of bolts in one rod. The default is 2.", default=2
    )
    thread: Text = required_key("The thread, such as M10x1, M10 or 3/8-24.")
    grade: Text | None = key("The property class: 8.8, 10.9 or 12.9.")
    yield_strength: Strength | None = key("The yield strength, in place of the grade's.")
    tensile_strength: Strength | None = key("The tensile strength, in place of the grade's.")
    preload: PositiveForce | None = key("The nominal preload of one bolt.")
    stretch: Size | None = key(
        "How far tightening stretches a bolt. With `length`, it takes the place of the preload."
    )
    length: Size | None = key("The length of bolt that stretches.")
    torque: PositiveTorque | None = key("The tightening torque, in place of the preload.")
    nut_factor: Annotated[float, QuantityField(kinds.NUMBER, above=0, most=1)] | None = key(
        "The nut factor: torque / (preload × diameter). The default is 0.15, for oiled threads."
    )
    to_yield: Flag | None = key(
        "Whether the bolts are tightened by angle to their yield load, in place of a given preload."
    )
    scatter: _Scatter | None = key(
        "The scatter of the preload, either way. The default is 10 %, or 25 % if the bolts are "
        "tightened by torque."
    )
    load_factor: Annotated[float, QuantityField(kinds.NUMBER, above=0, most=0.9)] = key(
        "The share of the external tensile load that the bolts take. The default is 0.2.",
        default=0.2,
    )
    crush: Annotated[float, QuantityField(kinds.FORCE, least=0)] = key(
        "The part of the whole preload that crushes the bearing shells. The default is 0.",
        default=0.0,
    )
    fatigue_strength: Strength | None = key(
        "The fatigue strength, as a stress amplitude. The default follows VDI 2230."
    )
    min_safety: SafetyFactor = key(
        "The required safety factor against opening of the joint. The default is 1.5.", default=1.5
    )
    min_fatigue_safety: SafetyFactor = key(
        "The required safety factor against fatigue. The default is 1.", default=1.0
    )


class PistonPinSection(Section):
    """This block gives the dimensions and the strength of the piston pin."""

    diameter: Size | None = key(
        "The outside diameter. The default is the diameter of the small end's bearing."
    )
    inner_diameter: Distance = required_key("The inner diameter, or 0 for a solid pin.")
    length: Size = required_key("The pin's length from end to end.")
    gap: Size = required_key("The gap between the piston's bosses.")
    tensile_strength: Strength | None = key("The tensile strength of the pin's core.")
    fatigue_strength: Strength | None = key(
        "The fatigue strength. The default is 0.45 of the tensile strength."
    )
    max_ovality: Size | None = key(
        "The permissible oval deformation. Without it, the deformation is not judged."
    )
    min_safety: SafetyFactor = key(
        "The required safety factor against fatigue. The default is 1.2.", default=1.2
    )


class ReversalSection(Section):
    """A crosshead pin's load must reverse in every cycle, so that oil gets into its bearing."""

    angle: Annotated[float, QuantityField(kinds.ANGLE, least=0, most=math.pi)] = key(
        "The crank angle for which the load must act without a break in its rarer direction. The "
        "default is 15°.",
        default=math.radians(15),
    )
    share: Fraction = key(
        "The required ratio of the smaller peak load to the larger, opposite one. The default is "
        "3 %.",
        default=0.03,
    )
