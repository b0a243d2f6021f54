"""What a limit on a table of `mounts` must be tested on."""

from crankcalc.commands.addresses import Address, Target
from crankcalc.errors import InputError
from crankcalc.results.tables import Result, table_if_any

_WHEN_RUNNING = ("running", "peaks", "verdict")


def target(result: Result, address: Address, bound: str) -> Target:
    """A figure that leaves out the gas, or a resonance without bound, vouches for nothing."""
    if address.table in ("modes", "places") or address.column in ("acceptable", "unbounded"):
        return Target(address)
    if (verdict := table_if_any(result, "verdict")) is None:
        return Target(address)
    (row,) = verdict.rows()
    if address.table == "verdict" and row["unbounded"]:
        return Target(address)
    filtered = [name.lower() for name, _ in address.where]
    is_running = address.table in _WHEN_RUNNING or "running" in filtered
    lacks_gas = address.column.endswith("_m_s") and row["lacks_gas"]
    if row["doubt"] and (is_running or lacks_gas):
        raise InputError(f"the figure cannot be vouched for. {row['doubt']}")
    others = tuple(
        (n, v) for n, v in address.where if (n.lower(), v.lower()) != ("running", "true")
    )
    by_point = others != address.where and all(name.lower() == "point" for name, _ in others)
    if by_point and (address.table, address.column, bound) == ("severity", "velocity_m_s", "max"):
        return Target(address._replace(table="running", where=others))  # which counts no load too
    return Target(address)
