"""Remove any one key from a whole example: the file is refused, or every criterion still stands."""

import random
from functools import cache

import pytest

import crankcalc
from crankcalc.evaluation.evaluate import evaluate
from crankcalc.evaluation.one_machine import judging_commands
from crankcalc.verdicts import catalogue
from crankcalc.verdicts.judgement import Outcome

WHOLE = "small-block-v8", "generator-set", "tug"
SAMPLED = 3  # keys of each example
# These go with the load case, the barred range or the propeller that calls for them.
MAY_LAPSE = {"passage", "shaft-diameter", "line-bearing-slope", "axial-vibration"}


def keys_of(tree, prefix=""):
    if isinstance(tree, list):
        for number, entry in enumerate(tree, 1):
            yield from keys_of(entry, f"{prefix}{number}.")
    elif isinstance(tree, dict):
        for name, value in tree.items():
            yield f"{prefix}{name}"
            yield from keys_of(value, f"{prefix}{name}.")


@cache
def whole(example):
    machine = crankcalc.load(example, {"tolerances": None, "limits": None})
    return machine, evaluate(machine, in_this_process=True)


def coverage_without(example, key):
    """The commands that cannot have changed are not run again, since the oil film is slow."""
    machine, before = whole(example)
    section = key.split(".")[0]
    try:
        variant = machine.with_values({key: None})
    except crankcalc.InputError:
        return None
    known = {
        command.name: [row for row in before.criteria if row.command == command.name]
        for command in judging_commands()
        if section in ("shaft_line", "mounting")
        and not command.reads((section,))
        and variant.duty == machine.duty
    }
    return list(evaluate(variant, known=known, in_this_process=True).coverage)


def vanished(example, key):
    """Each criterion that stood on a part which is still there, and stands no more."""
    if (after := coverage_without(example, key)) is None:
        return set()
    before = whole(example)[1].coverage
    stood, stands = (
        {(c.id, c.part) for c in cells if c.outcome is not None} for cells in (before, after)
    )
    exists = {(cell.id, cell.part) for cell in after if "describes no" not in cell.reason}
    unexplained = {(cell.id, cell.part) for cell in after if "not calculated" in cell.reason}
    assert all(cell.gaps for cell in after if cell.outcome is Outcome.UNJUDGED)
    assert {cell.id for cell in after} >= {one.id for one in catalogue.COMMAND_OF_CRITERION}
    return {pair for pair in (stood & exists) - stands if pair[0] not in MAY_LAPSE} | unexplained


@pytest.mark.parametrize("example", WHOLE)
def test_no_criterion_vanishes_with_a_key(example):
    keys = list(keys_of(whole(example)[0].document.tree))
    limits = [key for key in keys if ".max_" in key]
    chance = random.Random(31)
    sample = [*chance.sample(keys, SAMPLED), *chance.sample(limits, 2)]
    sample += [key for key in limits if key.endswith("shafts.1.max_peak_stress")]
    assert {key: lost for key in sample if (lost := vanished(example, key))} == {}


@pytest.mark.parametrize("example", WHOLE)
def test_every_answer_of_a_solver_finds_its_cell(example):
    """A part that the solver and the coverage name differently would lose its outcome."""
    evaluation = whole(example)[1]
    cells = {(cell.id, cell.part) for cell in evaluation.coverage}
    assert {answer[:2] for row in evaluation.criteria for answer in row.answers} <= cells
