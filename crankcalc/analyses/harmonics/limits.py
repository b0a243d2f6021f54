"""What a limit on a table of `harmonics` must be tested on."""

from crankcalc import bounds
from crankcalc.commands.addresses import Address, Target
from crankcalc.results.tables import Result

_ALL_THAT_COUNT = str(bounds.ORDER)


def target(result: Result, address: Address, bound: str) -> Target:
    """The usual six orders stop short of a large engine's firing order."""
    if address.table != "orders" or "order" in dict(address.options):
        return Target(address)
    return Target(address._replace(options=(*address.options, ("order", _ALL_THAT_COUNT))))
