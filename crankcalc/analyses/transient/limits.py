"""A limit on a table of `transient` must cover every event that it addresses."""

import numpy as np

from crankcalc.commands.addresses import LimitTarget, ResultAddress
from crankcalc.commands.row_selection import matching_rows
from crankcalc.errors import InputError
from crankcalc.results.tables import Result


def target(result: Result, address: ResultAddress, bound: str) -> LimitTarget:
    """Return the address as it is, but raise InputError if one of its events cannot be run.

    Such an event has no rows, so the limit would pass on the others alone.
    """
    events = result.tables["verdict"]
    refused = events.take(np.isnan(events["slowest_rpm"]))
    for name, text in address.where:
        if name.lower() == "event" and refused.row_count:
            refused = matching_rows(refused, name, text, True)
    if refused.row_count:
        raise InputError(f"event '{refused['event'][0]}': {refused['reason'][0].rstrip('.')}")
    return LimitTarget(address)
