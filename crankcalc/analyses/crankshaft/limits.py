"""What a limit on a table of `crankshaft` must be tested on."""

from crankcalc.commands.addresses import Address, Target
from crankcalc.errors import InputError
from crankcalc.results.tables import Result


def target(result: Result, address: Address, bound: str) -> Target:
    is_figure = address.table == "safety" and address.column != "passed"
    if is_figure and (doubt := result.tables["safety"]["doubt"][0]):
        raise InputError(f"the figure cannot be vouched for, since {doubt}")
    return Target(address)
