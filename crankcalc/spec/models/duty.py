"""The keys of the `duty` section."""

from typing import Annotated

from crankcalc import bounds
from crankcalc.readers import quantities as kinds
from crankcalc.spec.models.fields import CylinderName, Measure, OneOrList, Section, Speed, Text, key


class Duty(Section):
    idle: Speed | None = key("The lowest with no load; the loaded range's lowest if absent.")
    overspeed: Speed | None = key(
        "The highest with no load, as at a trip; the loaded range's highest if absent."
    )
    misfire: CylinderName | None = key(
        "A cylinder, or worst: the machine must stand its loss, as well as running on all."
    )
    start: Annotated[float, Measure(kinds.TIME, above=0)] | None = key(
        "From rest to the lowest speed, with no load."
    )
    waive: Annotated[list[Text], OneOrList] = key(
        "Criteria that this machine does not need, as 'not judged' names them.",
        [],
        max_length=bounds.LIST_ITEMS,
    )
