"""A user's limit on `rod.strength` is moved to the table that holds the figure's worst value."""

from crankcalc.commands.addresses import LimitTarget, ResultAddress
from crankcalc.results.tables import Result

# For each stress in `strength`, the column of `stresses` that holds its greatest value.
_COLUMN_IN_STRESSES = {
    "stress_Pa": "combined_Pa",
    "bending_stress_Pa": "bending_Pa",
    "axial_stress_Pa": "compression_Pa",
}


def target(result: Result, address: ResultAddress, bound: str) -> LimitTarget:
    """Return the address on which a limit must be tested, so that no crank angle escapes it.

    `strength` holds only the angle of the least safety factor, where another figure need not be at
    its worst. A maximum on a stress is tested on `stresses`, and any other such limit on `cycle`.
    """
    if address.table != "strength" or address.column in ("safety", "slow_safety", "angle_deg"):
        return LimitTarget(address)
    if bound == "max" and address.column in _COLUMN_IN_STRESSES:
        return LimitTarget(
            address._replace(table="stresses", column=_COLUMN_IN_STRESSES[address.column])
        )
    return LimitTarget(address._replace(table="cycle"))
