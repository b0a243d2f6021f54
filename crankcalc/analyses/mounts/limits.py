"""This module says what a limit on a table of `mounts` is tested on, and when it is refused."""

from crankcalc.commands.addresses import LimitTarget, ResultAddress
from crankcalc.errors import InputError
from crankcalc.results.tables import Result, table_if_any

_RUNNING_RANGE_TABLES = ("running", "peaks", "verdict")


def target(result: Result, address: ResultAddress, bound: str) -> LimitTarget:
    """Return what a limit on this address must be tested on; `bound` is "min" or "max".

    A maximum on the velocity in the running rows of `severity` is moved to the table `running`,
    which also covers no load. Raises InputError for a result in the running range if the verdict
    has a reservation, such as an unbounded resonance, and for any velocity that leaves out the gas.
    """
    if address.table in ("modes", "places") or address.column in ("acceptable", "unbounded"):
        return LimitTarget(address)
    if (verdict := table_if_any(result, "verdict")) is None:
        return LimitTarget(address)
    (row,) = verdict.rows()
    if address.table == "verdict" and row["unbounded"]:  # the utilisation shows that by itself
        return LimitTarget(address)
    filtered = [name.lower() for name, _ in address.where]
    is_running = address.table in _RUNNING_RANGE_TABLES or "running" in filtered
    lacks_gas = address.column.endswith("_m_s") and row["lacks_gas"]
    if row["doubt"] and (is_running or lacks_gas):
        raise InputError(f"the figure cannot be vouched for. {row['doubt']}")
    other_filters = tuple(
        (name, text)
        for name, text in address.where
        if (name.lower(), text.lower()) != ("running", "true")
    )
    picks_running_points = other_filters != address.where and all(
        name.lower() == "point" for name, _ in other_filters
    )
    is_max_velocity = (address.table, address.column, bound) == ("severity", "velocity_m_s", "max")
    if picks_running_points and is_max_velocity:
        return LimitTarget(address._replace(table="running", where=other_filters))
    return LimitTarget(address)
