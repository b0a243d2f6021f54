"""The implausible inputs that a command's results rest on."""

from crankcalc.commands.declaration import Command
from crankcalc.readers.document import key_name
from crankcalc.readers.findings import ImplausibleDefault, ImplausibleInput
from crankcalc.spec.machine import Machine
from crankcalc.verdicts.judgement import Judgement, Outcome


def implausible_inputs_of(machine: Machine, command: Command) -> list[ImplausibleInput]:
    """The doubtful values in the file that this command's figures rest on."""
    return [doubt for doubt in machine.implausible_inputs if command.reads(doubt.path)]


def reservations_on(machine: Machine, command: Command, defaults: bool = True) -> list[Judgement]:
    """Their warnings say why. `defaults` counts those that are of a default, too."""
    return [
        Judgement(Outcome.UNPROVEN, f"{key_name(doubt.path)} is in doubt.")
        for doubt in implausible_inputs_of(machine, command)
        if defaults or not isinstance(doubt, ImplausibleDefault)
    ]
