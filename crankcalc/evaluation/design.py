"""Every built-in criterion that a file has the data for."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from crankcalc.commands.addresses import Remarks, Results
from crankcalc.commands.declaration import Command
from crankcalc.commands.implausible import doubts_on
from crankcalc.commands.parallel import side_by_side
from crankcalc.commands.registry import commands
from crankcalc.errors import InputError, MissingDataError, brief
from crankcalc.readers.document import suggestion
from crankcalc.spec.building.duty import firing_cylinders
from crankcalc.spec.machine import Machine
from crankcalc.verdicts.judgement import Caution, Judgement, Outcome, doubted, unjudged

NOTHING = "criteria judged"
STRICT = "nothing left out"


def _is_given(tree: Any, key: str) -> bool:
    for part in key.split("."):
        tree = tree.get(part) if isinstance(tree, dict) else None
    return tree is not None


def _by_block(keys: list[str]) -> str:
    """The keys of one block under `engine` stand together, as 'engine.rod: section, material'."""
    blocks: dict[str, list[str]] = {}
    for key in dict.fromkeys(keys):
        block = key.rpartition(".")[0] if key.count(".") > 1 else key
        blocks.setdefault(block, []).append(key)
    words = []
    for block, members in blocks.items():
        names = ", ".join(key.rpartition(".")[2] for key in members)
        words.append(f"{block}: {names}" if len(members) > 1 else members[0])
    return "; ".join(words)


def _lacking(name: str, needs: Iterable[str], error: MissingDataError, tree: Any) -> Judgement:
    """The analysis stops at the first key that it lacks, so the usual others are named too."""
    cause = error.problems[0]
    first = cause.key or ""
    keys = [key for key in needs if not _is_given(tree, key)]
    if first == "engine":
        keys = [first]
    elif not any(key.startswith(first) for key in keys):
        keys.insert(0, first)
    return unjudged(name, _by_block(keys), cause.message, name)


def criteria_of(command: Command, results: Results) -> Iterator[Judgement]:
    if not command.has_criteria:
        return
    module = command.part("criteria")
    machine = results.machine
    try:
        if hasattr(module, "criteria"):
            found = list(module.criteria(results))
        else:
            found = results.of(command.name).judgements
    except MissingDataError as error:
        found = [_lacking(module.NAME, module.NEEDS, error, machine.document.tree)]
        parts = getattr(module, "PARTS", {}) if machine.engine else {}
        found += [unjudged(name, keys, found[0].reason) for name, keys in parts.items()]
    except InputError as error:
        reason = f"It cannot be run: {brief(error.problems[0])}."
        found = [Judgement(Outcome.UNPROVEN, reason, module.NAME)]
    doubts = doubts_on(machine, command)
    for judgement in found:
        yield doubted(judgement, doubts).replace(group=module.NAME)


def all_criteria(results: Results) -> list[Judgement]:
    """A command may be judged in another process, so what it had to say comes back with it. Those
    that read the shaft line stay in this one, where they share its solution.
    """
    judging = [command for command in commands() if command.has_criteria]
    apart = []
    if results.machine.engine and results.machine.engine.oil:  # without a film they are quick
        apart = [command for command in judging if "shaft_line" in command.ignores.split()]
        apart.sort(key=lambda command: "engine.oil" in command.ignores.split())  # the film is slow
    here = [command for command in judging if command not in apart]

    def with_remarks(command: Command) -> tuple[list[Judgement], Remarks]:
        # Results of its own keep a command's remarks the same, whichever process takes it.
        own = Results(results.machine) if command in apart else results
        return list(criteria_of(command, own)), own.remarks()

    done = side_by_side(with_remarks, apart, here, "the criteria")
    by_command = dict(zip([*apart, *here], done, strict=True))
    criteria = []
    for found, remarks in map(by_command.__getitem__, judging):
        criteria += found
        results.heard.append(remarks)
    return criteria


def _of_the_duty(machine: Machine, criteria: list[Judgement]) -> Iterator[Judgement]:
    """What no one command answers for."""
    if firing_cylinders(machine.engine, machine.shaft_line) and not machine.duty.misfires:
        yield unjudged("misfire", "duty.misfire", "every cylinder is taken to fire")
    if not any("start" in (found.criterion, found.topic) for found in criteria):
        keys = "shaft_line, with its parts' peak limits"
        yield unjudged("start", keys, "the resonances below the range are not known")


def _names(judgement: Judgement) -> set[str]:
    """By which it may be waived."""
    names = judgement.criterion, judgement.topic, judgement.group
    return {name.casefold() for name in names if name}


@dataclass(frozen=True)
class Design:
    """The criteria of all commands, and the file's own limits."""

    machine: Machine
    criteria: list[Judgement]
    limits: list[Judgement]
    is_strict: bool = False

    @cached_property
    def left_out(self) -> list[Judgement]:
        every = [*self.criteria, *_of_the_duty(self.machine, self.criteria)]
        return [found for found in every if found.outcome is Outcome.UNJUDGED]

    @cached_property
    def _waived(self) -> set[str]:
        names = {name.replace("_", " ").casefold() for name in self.machine.duty.waived}
        groups = {c.name: c.part("criteria").NAME for c in commands() if c.has_criteria}
        return {groups.get(name, name).casefold() for name in names}

    def is_waived(self, judgement: Judgement) -> bool:
        return bool(_names(judgement) & self._waived)

    def cautions(self) -> Iterator[Caution]:
        known = sorted({name for found in self.left_out for name in _names(found)})
        for name in sorted(self._waived - set(known)):
            message = f"'{name}' is not among what is not judged, so nothing is waived"
            hint = f"; {suggestion(name, known)}" if known else ""
            yield Caution(("duty", "waive"), message + hint)

    def _nothing_left_out(self) -> Judgement:
        names = [found.criterion for found in self.left_out if not self.is_waived(found)]
        found = Judgement(Outcome.PASS, criterion=STRICT, value=len(names), limit=0.0)
        if not names:
            return found
        reason = f"Give the keys, or name them in duty.waive: {', '.join(names)}."
        return found.replace(outcome=Outcome.UNPROVEN, reason=reason)

    @cached_property
    def judged(self) -> list[Judgement]:
        """With no criterion and no limit, one that does not pass."""
        found = [one for one in self.criteria if one.outcome is not Outcome.UNJUDGED] + self.limits
        if not found:
            reason = "The file has the data for no criterion, and has no limits."
            return [Judgement(Outcome.UNPROVEN, reason, NOTHING, bound="min", value=0.0, limit=1.0)]
        return [*found, self._nothing_left_out()] if self.is_strict else found
