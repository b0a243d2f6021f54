"""This module reads the posted speed ranges of `duty.restrictions`, and checks them."""

from dataclasses import replace
from typing import TYPE_CHECKING

from crankcalc.duty.duty import Duty
from crankcalc.duty.restrictions import fault_of, lowest_running_speed
from crankcalc.duty.speeds import SpeedRestriction, format_speeds
from crankcalc.readers.findings import Findings

if TYPE_CHECKING:
    from crankcalc.spec.models.duty import DutySection

_KEYS_OF_SPEEDS = "speed", "speed_range", "idle"


def with_restrictions(duty: Duty, section: "DutySection", findings: Findings) -> Duty:
    """Return the duty with the file's posted ranges, and add their errors to `findings`."""
    duty = replace(duty, service_share=section.no_barred_range_from)
    loaded = duty.range_of_part(duty.line_range)
    # A case or a sweep that changes the running speeds may leave a posted range behind.
    has_other_speeds = any(path[-1] in _KEYS_OF_SPEEDS for path in findings.document.changed)
    restrictions = []
    for slot, keys in enumerate(section.restrictions):
        path = "duty", "restrictions", slot
        low, high = keys.speeds
        restriction = SpeedRestriction(low, high, keys.when == "misfire")
        if low >= high:
            findings.error((*path, "speeds"), "give the lower speed first, then a higher one")
        elif loaded is None:
            findings.error(path, "needs the running speeds; give speed or a speed_range")
        elif high <= (lowest := lowest_running_speed(duty, loaded)) or low >= loaded[1]:
            message = f"lie outside the running speeds, {format_speeds(lowest, loaded[1])}"
            if not has_other_speeds:
                findings.error((*path, "speeds"), message)
        elif restriction.is_for_misfire and not duty.misfire_candidates:
            message = "is not used, since no cylinder misfires; give duty.misfire"
            findings.warn(path, message)
        else:
            if fault := fault_of(restriction, duty, loaded):
                findings.warn(path, f"{fault}, so it may not be posted and excuses nothing")
            restrictions.append(restriction)
    return replace(duty, restrictions=tuple(restrictions))
