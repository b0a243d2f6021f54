"""A command's verdict rests on no key that its declaration ignores."""

import re
from functools import cache

import pytest

import crankcalc
from crankcalc.commands.addresses import MachineResults
from crankcalc.commands.registry import command_named
from crankcalc.verdicts.catalogue import GROUP_OF_COMMAND
from tests.support.designs import CRANK, FILMS, MOUNTING, with_every_part

QUANTITY = re.compile(r"(-?\d+\.\d+|-?\d+(?= ))( .+)?")  # whole bare numbers are counts or names
GENERATOR = {
    "shaft_line": {
        "masses": [{"name": "generator", "inertia": "2 kg*m^2", "absorbs": "95 kW"}],
        "couplings": [
            {
                "from": "flywheel",
                "to": "generator",
                "stiffness": "4 kN*m/rad",
                "loss_factor": 0.2,
                "max_torque": "2 kN*m",
                "max_peak_torque": "9 kN*m",
            }
        ],
        "events": [
            {
                "name": "load step",
                "duration": "0.3 s",
                "torques": [{"at": "generator", "torque": "-300 N*m", "decay": "0.1 s"}],
            }
        ],
    }
}
# The pin takes its diameter from the small end, the big end from the crank pin, and the journal
# from the main bearing. The shaft line's throws come from the drawing.
SHARED_SIZES = {
    "engine.piston.pin.diameter": None,
    "engine.piston.pin.tensile_strength": "1100 MPa",
    "engine.bearings.big_end.diameter": None,
    "engine.crankshaft.journal.diameter": None,
    "engine.bearings.main.shell": "copper-lead",
    "engine.bearings.big_end.shell": "copper-lead",
}


@cache
def machine_for(command):
    if example := {"shafting": "tug", "fit": "run-up"}.get(command):
        return crankcalc.load(example)
    return with_every_part().with_values(CRANK | FILMS | MOUNTING | GENERATOR | SHARED_SIZES)


def quantities(node, path=()):
    if isinstance(node, dict | list):
        for step, child in node.items() if isinstance(node, dict) else enumerate(node):
            yield from quantities(child, (*path, step))
    elif node and path[-1] != "grade" and (match := QUANTITY.fullmatch(node)):
        yield path, f"{1.01 * float(match[1])}{match[2] or ''}"


def one_per_cent_more(machine, is_wanted):
    return {
        ".".join(str(step + 1) if isinstance(step, int) else step for step in path): text
        for path, text in quantities(machine.document.tree)
        if is_wanted(path)
    }


def verdict(command, machine):
    rows = command_named(command).module("criteria").judgements(MachineResults(machine))
    return [(one.id, one.outcome, str(one.value), str(one.limit)) for one in rows]


@pytest.mark.parametrize("command", GROUP_OF_COMMAND)
def test_changing_every_ignored_key_changes_no_verdict(command):
    machine = machine_for(command)
    changes = one_per_cent_more(machine, lambda path: not command_named(command).reads(path))
    if command == "fit":  # its example has none of the parts that it ignores
        changes = MOUNTING | FILMS
    before = verdict(command, machine)
    assert len(changes) > 5
    assert any(value != "nan" for _, _, value, _ in before)
    assert verdict(command, machine.with_values(changes)) == before


@pytest.mark.parametrize(
    ("command", "key"),
    [
        ("rod", "engine.bearings.small_end.diameter"),
        ("rod", "engine.bearings.small_end.width"),
        ("bearings", "engine.crankshaft.pin.diameter"),
        ("torsion", "engine.bearings.main.diameter"),
    ],
)
def test_an_exception_within_the_ignored_keys_is_really_read(command, key):
    machine, wanted = machine_for(command), tuple(key.split("."))
    assert command_named(command).reads(wanted)
    assert not command_named(command).reads(wanted[:2])
    changed = machine.with_values(one_per_cent_more(machine, lambda path: path == wanted))
    assert verdict(command, changed) != verdict(command, machine)
