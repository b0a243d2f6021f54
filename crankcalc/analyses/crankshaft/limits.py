"""A user's limit on the crankshaft's stresses is refused where the rule can give no pass."""

from crankcalc.commands.addresses import LimitTarget, ResultAddress
from crankcalc.errors import InputError
from crankcalc.results.tables import Result


def target(result: Result, address: ResultAddress, bound: str) -> LimitTarget:
    """Return the address itself, on which the limit is tested.

    Raises InputError for a figure of the table `safety` while its column `doubt` holds a reason. A
    limit on `passed` is still tested, and fails then.
    """
    is_figure = address.table == "safety" and address.column != "passed"
    if is_figure and (reason := result.tables["safety"]["doubt"][0]):
        raise InputError(f"the figure cannot be vouched for, since {reason}")
    return LimitTarget(address)
