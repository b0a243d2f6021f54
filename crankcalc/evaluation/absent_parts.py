"""A limit is skipped in an operating case that lacks the part which it addresses."""

from crankcalc.commands.addresses import ResultAddress
from crankcalc.commands.registry import command_named
from crankcalc.errors import InputError, MissingDataError, NoSuchRowError, NotApplicableError
from crankcalc.spec.machine import Machine


def _names_on_the_line(machine: Machine) -> set[str]:
    if (line := machine.shaft_line) is None:
        return set()
    names = *line.names, *(item.name for item in line.parts), *(item.name for item in line.events)
    return {name.casefold() for name in names}


def is_absent(address: ResultAddress, error: InputError, machine: Machine) -> bool:
    """Return whether an address gave this error because the machine lacks what it names.

    Any other error means that the result exists but cannot be had, which must not pass unseen.
    """
    command, whole = command_named(address.command), machine.with_links_closed()
    if isinstance(error, NoSuchRowError | NotApplicableError):
        return True
    if command.is_nominal_only and not machine.measurements:
        return True
    if command.is_of_line_at_rest:
        return False
    if isinstance(error, MissingDataError) and whole.engine and not machine.engine:
        return True
    standing = _names_on_the_line(whole) - _names_on_the_line(machine)
    words = (text.casefold() for _, text in (*address.where, *address.options))
    return any({text, text.rpartition("@")[2]} & standing for text in words)
