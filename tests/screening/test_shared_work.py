"""Work that operating cases share is done once, and gives what running everything gives."""

from collections import Counter

import pytest

import crankcalc
from crankcalc.analyses.rod.assembly import RodAssembly
from crankcalc.evaluation import one_machine
from crankcalc.evaluation.sharing import key_of
from crankcalc.numerics.screening import exhaustive
from tests.support.designs import MOUNTING
from tests.support.installations import launch


def boat():
    """Return a launch on mounts, whose tail shaft lies in two bearings."""
    warm = {"shaft_line.couplings.*.stiffness": "4 kN*m/rad"}
    cases = [
        {"name": "warm", "set": warm},
        {"name": "no take-off", "open": "take-off"},
        {"name": "dark", "set": {"shaft_line.masses.alternator.absorbs": "0 kW"}},
        {"name": "heavy pistons", "set": {"engine.piston.mass": "6 kg"}},
        {"name": "worn", "set": {"shaft_line.bearings.aft.stiffness": "5 MN/m"}},
    ]
    bearings = [
        {"name": name, "shaft": "tail", "at": at, "length": "200 mm", "stiffness": "300 MN/m"}
        for name, at in (("fore", "0.2 m"), ("aft", "1.8 m"))
    ]
    values = {
        "shaft_line.bearings": bearings,
        "shaft_line.masses.propeller.mass": "90 kg",
        "shaft_line.masses.wheel.mass": "60 kg",
        "engine.bearings.big_end": {"diameter": "90 mm", "width": "40 mm", "max_load": "70 MPa"},
    }
    return crankcalc.load(launch("port", propeller="60 kW", cases=cases), values | MOUNTING)


def steps():
    """Return the compressor of the examples, with a step on each of two cylinders."""
    cases = [
        {"name": "pocket", "set": {"engine.cylinders.1.pressure.clearance": "30 %"}},
        {"name": "unloaded", "set": {"engine.cylinders.2.pressure.unloaded": "head-end"}},
        {"name": "heavy", "set": {"engine.piston.mass": "140 kg"}},
    ]
    values = {"cases": cases, "tolerances": None, "limits": None}
    return crankcalc.load("compressor", values)


def verdict(machine):
    tables = crankcalc.check(machine, design=True).tables
    return [str(tables[name].rows()) for name in ("limits", "cases", "unjudged", "coverage")]


def counted(monkeypatch):
    """Return a counter of the runs of each command, and of the rods' cycles that are judged."""
    runs = Counter()
    criteria_of, judgements = one_machine._criteria_of, RodAssembly.judgements

    def run_command(command, results):
        runs[command.name] += 1
        return criteria_of(command, results)

    def judge_cycle(assembly, cycle):
        runs["cycles"] += 1
        return judgements(assembly, cycle)

    monkeypatch.setattr(one_machine, "_criteria_of", run_command)
    monkeypatch.setattr(RodAssembly, "judgements", judge_cycle)
    return runs


def share_nothing(monkeypatch):
    """Turn off the sharing as the exhaustive mode does, but none of the other shortcuts."""
    monkeypatch.setattr("crankcalc.evaluation.sharing.is_exhaustive", lambda: True)
    monkeypatch.setattr("crankcalc.spec.cache.is_exhaustive", lambda: True)


def test_a_command_runs_once_for_the_cases_that_change_nothing_it_reads(monkeypatch):
    runs = counted(monkeypatch)
    shared = verdict(boat())
    # The alignment differs in "warm", which changes a key of the line, and in "worn". The big ends
    # differ with the heavy pistons, and at the one lower load of "no take-off" and "dark".
    assert (runs["shafting"], runs["bearings"], runs["torsion"]) == (3, 3, 6)
    runs.clear()
    share_nothing(monkeypatch)
    assert verdict(boat()) == shared
    assert runs["shafting"] == runs["bearings"] == 6


def test_a_load_step_solves_only_the_cylinders_that_it_changes(monkeypatch):
    runs = counted(monkeypatch)
    shared, cycles = verdict(steps()), runs.pop("cycles")
    share_nothing(monkeypatch)
    assert verdict(steps()) == shared
    count = len(steps().engine.cylinders)
    assert cycles / runs["cycles"] == pytest.approx((2 * count + 2) / (4 * count), abs=1e-9)


def test_the_exhaustive_mode_shares_nothing():
    machine, commands = boat(), one_machine.judging_commands()
    assert key_of(machine, commands) == key_of(boat(), commands) is not None
    with exhaustive():
        assert key_of(machine, commands) is None
