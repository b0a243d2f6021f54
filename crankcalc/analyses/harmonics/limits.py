"""A limit on the table `orders` is tested on every order, so that no worse one escapes."""

from crankcalc import bounds
from crankcalc.commands.addresses import LimitTarget, ResultAddress
from crankcalc.results.tables import Result

_HIGHEST_ORDER = str(bounds.ORDER)


def target(result: Result, address: ResultAddress, bound: str) -> LimitTarget:
    """Return where to test a limit: on `orders`, up to the highest order unless it names one.

    The usual six orders stop short of the order in which a large engine fires.
    """
    if address.table != "orders" or "order" in dict(address.options):
        return LimitTarget(address)
    return LimitTarget(address._replace(options=(*address.options, ("order", _HIGHEST_ORDER))))
