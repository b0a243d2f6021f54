"""This module declares the keys of the `duty` section."""

from typing import Annotated

from crankcalc import bounds
from crankcalc.spec.models.fields import OneOrList, Section, key
from crankcalc.spec.models.key_types import CylinderName, Duration, Speed, Text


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
    waive: Annotated[list[Text], OneOrList] = key(
        "The criteria that this machine does not need, named as under 'not judged'.",
        default=[],
        max_length=bounds.LIST_ITEMS,
    )
