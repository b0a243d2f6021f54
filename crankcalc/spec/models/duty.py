"""This module declares the keys of the `duty` section."""

from typing import Annotated

from crankcalc import bounds
from crankcalc.spec.models.fields import ChoiceField, OneOrList, Section, key, required_key
from crankcalc.spec.models.key_types import CylinderName, Duration, Fraction, Speed, Text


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
    waive: Annotated[list[Text], OneOrList] = key(
        "The criteria that this machine does not need, named as under 'not judged'.",
        default=[],
        max_length=bounds.LIST_ITEMS,
    )
