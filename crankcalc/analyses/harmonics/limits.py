"""A limit on the table `orders` is tested on every order, so that no worse one escapes."""

from crankcalc import bounds
from crankcalc.commands.addresses import Address, Target
from crankcalc.results.tables import Result

_HIGHEST_ORDER = str(bounds.ORDER)


def target(result: Result, address: Address, bound: str) -> Target:
    """Return where to test a limit: on `orders`, up to the highest order unless it names one.

    The usual six orders stop short of the order in which a large engine fires.
    """
    if address.table != "orders" or "order" in dict(address.options):
        return Target(address)
    return Target(address._replace(options=(*address.options, ("order", _HIGHEST_ORDER))))
