"""What a limit on a table of `rod` must be tested on."""

from crankcalc.commands.addresses import Address, Target
from crankcalc.results.tables import Result

_GREATEST = {
    "stress_Pa": "combined_Pa",
    "bending_stress_Pa": "bending_Pa",
    "axial_stress_Pa": "compression_Pa",
}


def target(result: Result, address: Address, bound: str) -> Target:
    """`strength` holds the angle of least safety, where another figure need not be at its worst."""
    if address.table != "strength" or address.column in ("safety", "slow_safety", "angle_deg"):
        return Target(address)
    if bound == "max" and address.column in _GREATEST:
        return Target(address._replace(table="stresses", column=_GREATEST[address.column]))
    return Target(address._replace(table="cycle"))
