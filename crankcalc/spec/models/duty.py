"""This module declares the keys of the `duty` section."""

from typing import Annotated

from crankcalc import bounds
from crankcalc.readers import quantities as kinds
from crankcalc.spec.models.fields import (
    ChoiceField,
    OneOrList,
    QuantityField,
    Section,
    key,
    required_key,
)
from crankcalc.spec.models.key_types import CylinderName, Duration, Fraction, Speed, Text

_TorqueShares = Annotated[
    list[Annotated[float, QuantityField(kinds.NUMBER, above=0, most=1.5)]], OneOrList
]


class RestrictionSection(Section):
    """A restriction is a range of speeds that is posted, and is only passed through."""

    speeds: list[Speed] = required_key(
        "The lowest and the highest speed of the posted range.", min_length=2, max_length=2
    )
    when: Annotated[str, ChoiceField("always", "misfire")] = key(
        "Whether it always holds, or only while a cylinder misfires.", default="always"
    )


class DutySection(Section):
    """The duty says how the machine is run, beside its speed range under load."""

    idle: Speed | None = key(
        "The lowest speed with no load. The default is the lowest speed under load."
    )
    idle_imep: Annotated[float, QuantityField(kinds.PRESSURE, least=0)] | None = key(
        "The indicated mean pressure with no load. The default is an estimate of the friction."
    )
    unloaded: Annotated[str, ChoiceField("bypass", "vented")] | None = key(
        "How a compressor runs with no load: at suction pressure, or with none. By default both "
        "are judged."
    )
    overspeed: Speed | None = key(
        "The highest speed with no load, as at a trip. The default is the highest speed under load."
    )
    misfire: CylinderName | None = key(
        "A cylinder that may misfire, or worst for any one. The machine must stand this as well "
        "as normal firing."
    )
    start: Duration | None = key("The time of a start from rest to the lowest speed, with no load.")
    restrictions: list[RestrictionSection] = key(
        "The posted speed ranges, inside which the limits for passing hold.",
        default=[],
        max_length=bounds.LIST_ITEMS,
    )
    no_barred_range_from: Fraction = key(
        "The share of the rated speed that no barred or posted range may reach with normal firing.",
        default=0.8,
    )
    start_surplus: _TorqueShares | None = key(
        "Without `start`: the share of the rated torque that accelerates the machine, or the "
        "least and the most. The default is 20 % to 60 %.",
        min_length=1,
        max_length=2,
    )
    firing_speed: Speed | None = key(
        "The speed to which the starter cranks the engine. The default is 10 % of the rated speed, "
        "but at most 250 rpm."
    )
    stop: Duration | None = key(
        "The time in which the machine coasts from its lowest speed to rest."
    )
    stop_drag: _TorqueShares | None = key(
        "Without `stop`: the share of the rated torque that slows the machine beside a "
        "propeller's, or the least and the most. The default is 3 % to 10 %.",
        min_length=1,
        max_length=2,
    )
    waive: Annotated[list[Text], OneOrList] = key(
        "The criteria that this machine does not need, by their ids or by their names under "
        "'not judged'.",
        default=[],
        max_length=bounds.LIST_ITEMS,
    )
