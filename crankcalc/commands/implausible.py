"""The implausible inputs that a command's results rest on."""

from crankcalc.commands.declaration import Command
from crankcalc.readers.document import Doubt, DoubtedDefault, key_name
from crankcalc.spec.machine import Machine
from crankcalc.verdicts.judgement import Judgement, Outcome


def doubted_keys(machine: Machine, command: Command) -> list[Doubt]:
    """The doubtful values in the file that this command's figures rest on."""
    return [doubt for doubt in machine.doubts if command.reads(doubt.path)]


def doubts_on(machine: Machine, command: Command, defaults: bool = True) -> list[Judgement]:
    """Their warnings say why. `defaults` counts those that are of a default, too."""
    return [
        Judgement(Outcome.UNPROVEN, f"{key_name(doubt.path)} is in doubt.")
        for doubt in doubted_keys(machine, command)
        if defaults or not isinstance(doubt, DoubtedDefault)
    ]
