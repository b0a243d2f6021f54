"""TORS files, against the same line written out by its nodes and solved with dense matrices."""

import json
import math

import numpy as np
import pytest
from scipy.linalg import eigh, null_space

import crankcalc
from tests.support.lines import Dense
from tests.support.machines import chain, refusal


def disk(name, inertia, damping=0):
    return {"type": "Disk", "name": name, "inertia": inertia, "damping": damping}


def shaft(name, stiffness, damping=0):
    return {"type": "ShaftDiscrete", "name": name, "stiffness": stiffness, "damping": damping}


def gear(name, inertia, teeth, **parent):
    return {"type": "GearElement", "name": name, "inertia": inertia, "teeth": teeth, **parent}


def tors(structure=(), **components):
    listed = [{"name": name, "elements": elements} for name, elements in components.items()]
    return {"components": listed, "structure": list(structure)}


BRANCHED = tors(
    [["motor.out", "box.bull"], ["box.left", "pump.in"], ["box.right", "fan.in"]],
    fan=[shaft("in", 3e4), disk("rotor", 0.7)],
    motor=[disk("rotor", 2, 5), disk("hub", 1, 2), shaft("out", 1e5, 9)],
    box=[
        gear("bull", 0.5, 60),
        gear("left", 0.1, 20, parent="bull"),
        gear("right", 0.2, 40, parent="bull"),
    ],
    pump=[shaft("in", 2e4), disk("impeller", 0.4)],
)


@pytest.fixture
def saved(folder):
    def machine(document, **keys):
        text = document if isinstance(document, str) else json.dumps(document)
        (folder / "line.json").write_text(text)
        return {"speed": "1000 rpm", "shaft_line": {"file": "line.json", **keys}}

    return machine


def frequencies(machine):
    return crankcalc.torsion(machine).tables["modes"]["frequency_Hz"]


def test_gears_and_branches(saved):
    by_nodes = chain(
        [3, 0.5, 0.1, 0.4, 0.2, 0.7],
        [],
        shafts=[
            {"from": f"m{i}", "to": f"m{i + 1}", "stiffness": k}
            for i, k in ((1, 1e5), (3, 2e4), (5, 3e4))
        ],
        gears=[
            {"from": "m2", "to": "m3", "ratio": 1 / 3},
            {"from": "m2", "to": "m5", "ratio": 2 / 3},
        ],
    )
    dense = Dense(by_nodes)
    free = null_space(dense.meshes)
    squares = eigh(free.T @ dense.across(dense.stiffness) @ free, free.T @ dense.inertia @ free)[0]
    assert frequencies(saved(BRANCHED)) == pytest.approx(np.sqrt(squares[1:]) / (2 * np.pi))
    loaded = crankcalc.load(saved(BRANCHED))
    line = loaded.shaft_line
    assert line.names == ["motor rotor", "bull", "left", "impeller", "right", "fan rotor"]
    assert (line.discs[0].damping, line.links[0].damping, loaded.warnings) == (7, 9, ())


def test_a_gear_typed_backwards_keeps_its_ratio(saved):
    machine = saved(BRANCHED, gears=[{"from": "left", "to": "bull", "name": "mesh"}])
    assert crankcalc.load(machine).shaft_line.discs[2].ratio == pytest.approx(3)


def test_a_continuous_shaft_is_a_steel_tube_in_millimetres(saved):
    tube = {"type": "ShaftContinuous", "name": "tube", "length": 2000}
    tube |= {"outerDiameter": 100, "innerDiameter": 60}
    line = crankcalc.load(saved(tors(a=[tube, disk("d", 1)]))).shaft_line
    polar = math.pi / 32 * (0.1**4 - 0.06**4)
    assert line.names == ["tube start", "d"]
    assert line.links[0].stiffness == pytest.approx(80e9 * polar / 2)
    assert line.links[0].inertia == pytest.approx(8000 * polar * 2)


def test_a_branch_without_gears_follows_the_structure_with_a_warning(saved):
    document = tors(
        [["a.hub", "b.side"]],
        a=[disk("hub", 1), shaft("main", 5), disk("end", 2) | {"colour": "red"}],
        b=[shaft("side", 7), disk("ring", 3)],
    )
    loaded = crankcalc.load(saved(document))
    assert [link[:3] for link in loaded.shaft_line.links] == [(0, 1, 7), (0, 2, 5)]
    assert "a.main follows a branch" in loaded.warnings[0].message
    assert "not read from a.end: colour" in loaded.warnings[1].message


PAIR = [disk("d", 1), shaft("s", 5), disk("e", 1)]
BY_SIZE = {"type": "GearElement", "name": "h", "inertia": 1, "diameter": 90, "parent": "g"}


@pytest.mark.parametrize(
    ("document", "words"),
    [
        ('{"components": [', "line.json:1: is not valid JSON"),
        ("[1]", "one object"),
        ('{"a": 1, "a": 2}', "repeated"),
        ({"name": "x"}, "list of components"),
        (tors(a=PAIR, b=PAIR), "a and b are not joined"),
        (tors([["a.e", "b.s"]], a=PAIR, b=PAIR), "first element"),
        (tors([["a.x", "b.d"]], a=PAIR, b=PAIR), "no element"),
        (tors([["a.e", "b.d"], ["b.e", "a.d"]], a=PAIR, b=PAIR), "loop"),
        (tors([["b.e", "c.d"], ["c.e", "b.d"]], a=PAIR, b=PAIR, c=PAIR), "loop"),
        (tors([["a.e", "b.d"], ["a.d", "b.d"]], a=PAIR, b=PAIR), "twice"),
        (tors(a=[*PAIR, disk("d", 1)]), "called 'd'"),
        (tors(a=[*PAIR, {"name": "x", "type": "Disc"}]), "did you mean Disk"),
        (tors(a=[*PAIR, disk("x", "3")]), "must be a number"),
        (tors(a=[*PAIR, disk("x", math.nan)]), "finite"),
        (tors(a=[*PAIR, shaft("x", 0)]), "more than 0"),
        (tors(a=[*PAIR, gear("g", 1, 9, parent="d")]), "no gear before it"),
        (tors(a=[*PAIR, gear("g", 1, 9), BY_SIZE]), "has teeth"),
        (tors(a=[*PAIR, gear("g", 1, 9), BY_SIZE | {"parent": None}]), "cannot be meshed"),
        (tors(a=[*PAIR, *(gear(name, 1, 9) for name in "ghi")]), "a.i meshes with no gear"),
    ],
)
def test_a_faulty_file_is_refused(saved, document, words):
    assert words in refusal(saved(document))


def test_a_table_s_keys_are_refused(saved):
    assert "no meaning for a TORS file" in refusal(saved(BRANCHED, stiffness_to="next"))


def test_gears_with_no_parent_mesh_in_pairs(saved):
    def wheel(name, inertia, **size):
        return {"type": "GearElement", "name": name, "inertia": inertia, **size}

    stages = [wheel("p", 0, radius=50), wheel("w", 0, diameter=300), gear("q", 0, 10)]
    elements = [disk("motor", 2), shaft("s", 1e4), *stages, gear("v", 0, 20), disk("load", 108)]
    # Behind 3 × 2, the load counts as 108/36 = 3 kg·m².
    expected = math.sqrt(1e4 * (1 / 2 + 1 / 3)) / (2 * math.pi)
    assert frequencies(saved(tors(a=elements))) == pytest.approx([expected])


def test_a_gear_alone_is_doubted(saved):
    (doubt,) = crankcalc.load(saved(tors(a=[*PAIR, gear("g", 1, 9)]))).implausible_inputs
    assert "a.g meshes with no gear" in doubt.message


def test_a_mesh_typed_backwards_counts_its_stiffness_on_the_typed_side(saved):
    forward = {"from": "bull", "to": "left", "stiffness": "9e5 Nm/rad"}
    backward = {"from": "left", "to": "bull", "stiffness": "1e5 Nm/rad"}
    expected = frequencies(saved(BRANCHED, gears=[forward]))
    assert frequencies(saved(BRANCHED, gears=[backward])) == pytest.approx(expected)


PAIRS = [[4, 0.01], [6, 0.05]]


@pytest.mark.parametrize(
    "excitation", [PAIRS, {"type": "excitationValuesRpmPercentage", "values": PAIRS}]
)
def test_an_excitation_is_a_share_of_the_torque_where_it_acts(saved, excitation):
    wheels = [gear("p", 1, 10), gear("w", 1, 30, parent="p")]
    excited = disk("pump", 1) | {"excitation": excitation}
    document = tors(a=[disk("motor", 1), shaft("s", 1e4), *wheels, shaft("t", 1e4), excited])
    loaded = crankcalc.load(saved(document, excitation_torque="2 kN*m"))
    found = [(e.at, e.order, e.torque) for e in loaded.shaft_line.section.excitations]
    assert found == [("pump", 4, pytest.approx(60)), ("pump", 6, pytest.approx(300))]
    assert loaded.warnings == ()
    assert "excitation_torque" in crankcalc.load(saved(document)).implausible_inputs[0].message
    by_hand = saved(document, excitations=[{"at": "pump", "order": 6, "torque": "300 Nm"}])
    assert crankcalc.load(by_hand).implausible_inputs == ()


def test_an_excitation_of_another_form_is_doubted(saved):
    document = tors(a=[*PAIR, disk("x", 1) | {"excitation": {"type": "time", "values": PAIRS}}])
    assert "a.x is left out" in crankcalc.load(saved(document)).implausible_inputs[0].message
