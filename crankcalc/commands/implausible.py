"""A command's verdict cannot pass if its results rest on an implausible input."""

from crankcalc.commands.declaration import Command
from crankcalc.readers.document import key_name
from crankcalc.readers.findings import ImplausibleDefault, ImplausibleInput
from crankcalc.spec.machine import Machine
from crankcalc.verdicts.judgement import Judgement, Outcome


def implausible_inputs_of(machine: Machine, command: Command) -> list[ImplausibleInput]:
    """Return the file's implausible inputs on which this command's results may rest."""
    return [entry for entry in machine.implausible_inputs if command.reads(entry.path)]


def reservations_on(
    machine: Machine, command: Command, include_defaults: bool = True
) -> list[Judgement]:
    """Return an unproven finding for each implausible input that this command may rest on.

    `subject_to` withholds a pass with them. Each names only the key, since the input's own warning
    says what is wrong with it. Without `include_defaults`, an `ImplausibleDefault` does not count.
    An operating case that overloads its engines is such an input for every command.
    """
    reasons = [
        f"{key_name(entry.path)} is implausible."
        for entry in implausible_inputs_of(machine, command)
        if include_defaults or not isinstance(entry, ImplausibleDefault)
    ]
    reasons.append(machine.case.reservation)
    return [Judgement(Outcome.UNPROVEN, reason) for reason in reasons if reason]
