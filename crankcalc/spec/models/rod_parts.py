"""The keys of the rod's bolts, the piston pin and a crosshead's reversal."""

import math
from typing import Annotated

from crankcalc.readers import quantities as kinds
from crankcalc.spec.models.fields import (
    Distance,
    Flag,
    Measure,
    Section,
    Size,
    Strength,
    Text,
    Whole,
    key,
)

Safety = Annotated[float, Measure(kinds.NUMBER, least=1, most=100)]
Force = Annotated[float, Measure(kinds.FORCE, above=0)]
_Portion = Annotated[float, Measure(kinds.NUMBER, least=0, most=0.9)]


class Bolts(Section):
    count: Annotated[int, Whole(most=16)] = key("In one rod; 2 if absent.", 2)
    thread: Text = key("Such as M10x1, M10 or 3/8-24.", ...)
    grade: Text | None = key("8.8, 10.9 or 12.9.")
    yield_strength: Strength | None = key("In place of the grade's.")
    tensile_strength: Strength | None = key("In place of the grade's.")
    preload: Force | None = key("Of one bolt.")
    stretch: Size | None = key("With length, in place of the preload.")
    length: Size | None = key("That stretches.")
    torque: Annotated[float, Measure(kinds.TORQUE, above=0)] | None = key(
        "In place of the preload."
    )
    nut_factor: Annotated[float, Measure(kinds.NUMBER, above=0, most=1)] | None = key(
        "Torque / (preload × diameter); 0.15, oiled, if absent."
    )
    to_yield: Flag | None = key("In place of the preload: they are tightened by angle.")
    scatter: _Portion | None = key("Of the preload, either way; if absent 10 %, or 25 % by torque.")
    load_factor: Annotated[float, Measure(kinds.NUMBER, above=0, most=0.9)] = key(
        "The bolts' share of the pull; 0.2 if absent.", 0.2
    )
    crush: Annotated[float, Measure(kinds.FORCE, least=0)] = key(
        "What the shells take of the whole preload; 0 if absent.", 0.0
    )
    fatigue_strength: Strength | None = key("An amplitude; if absent, after VDI 2230.")
    min_safety: Safety = key("Against the joint's opening; 1.5 if absent.", 1.5)
    min_fatigue_safety: Safety = key("1 if absent.", 1.0)


class Pin(Section):
    diameter: Size | None = key("The small end's if absent.")
    inner_diameter: Distance = key("0 for a solid pin.", ...)
    length: Size = key("From end to end.", ...)
    gap: Size = key("Between the piston's bosses.", ...)
    tensile_strength: Strength | None = key("Of its core.")
    fatigue_strength: Strength | None = key("0.45 of the tensile strength if absent.")
    max_ovality: Size | None = key("Not judged if absent.")
    min_safety: Safety = key("1.2 if absent.", 1.2)


class Reversal(Section):
    angle: Annotated[float, Measure(kinds.ANGLE, least=0, most=math.pi)] = key(
        "The longest unbroken span in the rarer direction; 15° if absent.", math.radians(15)
    )
    share: Annotated[float, Measure(kinds.NUMBER, least=0, most=1)] = key(
        "The smaller peak over the larger; 3 % if absent.", 0.03
    )
