"""The catalogue of criteria, its ids in `check`, and waivers by id."""

import re
from functools import cache

import pytest

import crankcalc
from crankcalc.duty.load_cases import LoadCaseKind
from crankcalc.verdicts import catalogue
from crankcalc.verdicts.criterion import CriterionGroup
from tests.support.designs import design, diesel, driving
from tests.support.machines import row

# An id never changes. Add new ones here, and remove none.
RELEASED_IDS = """
    mount-velocity mount-load mount-deflection
    main-load big-end-load link-pin-load small-end-load film-ratio film-temperature
    rod-shank rod-fatigue bolt-clamp bolt-fatigue piston-pin pin-ovality piston-rod
    piston-rod-fatigue rod-load-tension rod-load-compression gas-load reversal-angle reversal-share
    crankshaft torsion heat nominal-torque peak-torque shaft-yield shaft-diameter start event
    passage measured-frequencies measured-orders measured-stress measured-height line-bearing-load
    line-bearing-pressure line-bearing-slope shaft-bending whirling-unbalance whirling-blade-order
    axial-vibration misfire limit anything-judged nothing-left-out tolerances-valid
    tolerances-resonances gear-bearings gear-torque mount-peak-deflection mount-peak-load case-load
    stop
"""
RELEASED_GROUPS = """
    bolts frame-rating mean-torque alignment whirling bending mounts bearings film rod crankshaft
    torsion transients measurements shafting
"""
EXAMPLES = ("generator-set", "compressor", "marine-two-stroke", "run-up", "bramo-323")


@cache
def checked(example):
    return crankcalc.check(example, strict=True, nominal=True)


def test_the_ids_are_the_released_ones_and_each_names_one_criterion():
    assert sorted(one.id for one in catalogue.all_criteria()) == sorted(RELEASED_IDS.split())
    groups = [*vars(catalogue).values(), *catalogue.GROUP_OF_COMMAND.values()]
    assert {one.id for one in groups if isinstance(one, CriterionGroup)} == {
        *RELEASED_GROUPS.split()
    }
    assert all(re.fullmatch("[a-z]+(-[a-z]+)*", one) for one in RELEASED_IDS.split())


def test_every_declared_criterion_belongs_to_a_command_or_to_the_whole():
    declared = [one for one in vars(catalogue).values() if isinstance(one, catalogue.Criterion)]
    assert set(declared) == set(catalogue.all_criteria())


def children(schema, node):
    node = schema["$defs"][node["$ref"].split("/")[-1]] if "$ref" in node else node
    found = dict(node.get("properties", {}))
    for inner in (*node.get("anyOf", []), *filter(None, [node.get("items")])):
        found |= children(schema, inner)
    return found


@pytest.mark.parametrize("criterion", catalogue.all_criteria(), ids=lambda one: one.id)
def test_a_criterion_needs_only_keys_that_a_file_can_have(criterion):
    schema = crankcalc.schema()
    for key in criterion.needs:
        node = schema
        for name in key.split("."):
            assert name in children(schema, node), key
            node = children(schema, node)[name]
    assert criterion.parts
    assert criterion.limit_source.endswith(".")


def kinds_of(condition):
    """Those that a governing condition may belong to, told from its own fields."""
    if condition.is_overspeed:
        return {LoadCaseKind.OVERSPEED}
    if condition.speed == 0:
        return {LoadCaseKind.STANDSTILL}
    steady = LoadCaseKind.NO_LOAD if condition.load == 0 else LoadCaseKind.LOADED
    steady = steady if condition.misfiring is None else LoadCaseKind.MISFIRE
    return {steady, LoadCaseKind.START, LoadCaseKind.STOP, LoadCaseKind.PASSAGE, LoadCaseKind.EVENT}


@pytest.mark.parametrize("example", EXAMPLES)
def test_each_row_is_of_its_commands_criteria_and_of_their_load_cases(example):
    result = checked(example)
    known = {*RELEASED_IDS.split(), *RELEASED_GROUPS.split()}
    assert {*result.tables["limits"]["id"], *result.tables["unjudged"]["id"]} <= known
    for one in result.judgements:
        group = catalogue.GROUP_OF_COMMAND.get(one.command)
        assert set(one.criterion.members) <= {*(group.members if group else catalogue.OF_THE_WHOLE)}
        if one.condition:
            assert kinds_of(one.condition) & set(one.criterion.load_cases), one


def test_the_rows_of_a_whole_design_have_these_ids():
    limits = checked("generator-set").tables["limits"]
    ids = dict(zip(limits["limit"], limits["id"], strict=True))
    assert ids["big end load"] == "big-end-load"
    assert ids["bolts' clamp"] == "bolt-clamp"
    assert ids["event short circuit"] == "event"
    assert ids["nothing left out"] == "nothing-left-out"
    unlisted = design("marine-two-stroke", {"shaft_line.events": None})["limits"]
    assert row(unlisted, id="passage")["limit"].startswith("event passage of")
    assert set(crankcalc.check("inline-4").tables["limits"]["id"]) == {"limit"}


@pytest.mark.parametrize(
    ("id", "key"),
    [
        ("rod-shank", "engine.rod.section"),
        ("rod-fatigue", "engine.rod.material.tensile_strength"),
        ("bolt-clamp", "engine.rod.bolts"),
        ("piston-pin", "engine.piston.pin.tensile_strength"),
    ],
)
def test_without_a_key_that_it_needs_a_criterion_is_not_judged(id, key):
    (criterion,) = (one for one in catalogue.ROD.members if one.id == id)
    assert key in criterion.needs
    assert id in checked("generator-set").tables["limits"]["id"]
    rows = crankcalc.rod(crankcalc.load("generator-set", {key: None})).judgements
    outcomes = [one.outcome.status for one in rows if criterion in one.criterion.members]
    assert set(outcomes) == {"not judged"}


def waived(*words):
    result = crankcalc.check(diesel(duty={"waive": list(words)}), design=True)
    unjudged = result.tables["unjudged"]
    return unjudged["id"][unjudged["waived"]].tolist(), [one.message for one in result.warnings]


def test_each_row_that_is_not_judged_is_waived_by_its_id():
    ids = design(diesel())["unjudged"]["id"].tolist()
    assert len(ids) > 8
    assert waived(*ids) == (ids, [])
    assert waived("big-end-load") == (["big-end-load"], [])
    strict = design(diesel(duty={"waive": ids}), strict=True)["limits"]
    assert row(strict, id="nothing-left-out")["passed"]


def test_a_groups_row_is_waived_only_by_all_of_its_members():
    assert waived("bolt-clamp", "bolt-fatigue") == (["bolts"], [])
    ids, (warning,) = waived("bolt-clamp")
    assert ids == []
    assert "together with bolt-fatigue" in warning


def test_waiving_what_is_judged_gets_a_warning_though_its_group_has_a_row():
    machine = diesel(**driving(max_peak_torque="9 kN*m"), duty={"waive": ["start", "transients"]})
    result = crankcalc.check(machine, design=True)
    assert "start" in result.tables["limits"]["id"]
    assert any("'start' is not among what is not judged" in one.message for one in result.warnings)


def test_a_batch_counts_no_waived_row_as_not_judged(cli, folder):
    unjudged = design("inline-4")["unjudged"].row_count
    cli("new", "inline-4", "--output", "copy.yaml")
    ran = cli("check", "--design", "inline-4", "copy.yaml", "--set", "duty.waive=[mounts]")
    assert f"{2 * (unjudged - 1)} more could not be judged" in ran.out


def test_a_users_name_is_not_taken_for_a_criterion():
    """An event that is called a passage keeps its own row within the tolerances."""
    torque = {"at": "generator", "torque": "-300 N*m", "decay": "0.1 s"}
    events = [
        {"name": f"passage of {n} logs", "duration": "0.3 s", "torques": [torque]} for n in (1, 2)
    ]
    values = driving(max_peak_torque="9 kN*m") | {
        "shaft_line.events": events,
        "tolerances": [
            {"key": "shaft_line.couplings.coupling.max_peak_torque", "factor": [0.9, 1]}
        ],
    }
    limits = design(diesel(), values)["limits"]
    assert limits["limit"][limits["id"] == "event"].tolist() == [
        "event passage of 1 logs",
        "event passage of 2 logs",
    ]
