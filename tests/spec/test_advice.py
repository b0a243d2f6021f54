"""Follow an error's advice, and arrive at the machine that was meant."""

import re

import pytest
import yaml

import crankcalc
from crankcalc.readers.wording import suggestion
from tests.support.machines import engine, refusal

CRANK = "engine.crankshaft"


@pytest.mark.parametrize(
    ("key", "advice"),
    [
        ("engine.rod.lenght", "did you mean length?"),
        ("engine.broe", "did you mean bore?"),
        ("engine.rod.rod_length", "did you mean length?"),
        ("engine.rod.weight", "did you mean mass?"),
        ("engine.rod.cg_from_piston", "did you mean cg_from_small_end?"),
        ("engine.rod.cg_from", "did you mean cg_from_big_end or cg_from_small_end?"),
        ("engine.bearings.main.diametral_clearance", "did you mean clearance?"),
        ("engine.layout.vee_angle", "did you mean bank_angle?"),
        (f"{CRANK}.pin.outer_diameter", "did you mean diameter?"),
        (f"{CRANK}.pin.inner_radius", "give twice that as inner_diameter"),
        (f"{CRANK}.damping_ratio", "give twice that as loss_factor"),
        ("engine.crank_radius", "give twice that as stroke"),
        ("engine.pressure.boost", "give it as intake, in barg"),
        ("engine.power", "put it in pressure"),
        # Each of these is another quantity than the key that it looks like.
        (f"{CRANK}.material.shear_strength", "choose from"),
        (f"{CRANK}.material.youngs_modulus", "choose from"),
        (f"{CRANK}.mean_torque", "choose from"),
        ("engine.rod.material.fatigue_limit", "choose from"),
        ("engine.oil.viscosity_50", "choose from"),
        ("engine.rod_ratio", "choose from"),
    ],
)
def test_a_key_is_offered_only_if_it_is_the_same_quantity(key, advice):
    assert f"unknown key; {advice}" in refusal("diesel-4", {key: "1"})


def test_no_opposite_is_offered_and_no_one_of_several_alike():
    assert suggestion("min_N", ["max_N", "at_deg"]).startswith("choose from")
    assert suggestion("cyl 7", [f"cyl {n}" for n in range(1, 7)]).startswith("choose from")
    assert suggestion("cyl 3", ["cyl 1", "cyl 2", "hub"]) == "did you mean cyl 1 or cyl 2?"


@pytest.mark.parametrize(
    ("key", "value", "is_offered"),
    [
        ("engine.crankshaft.loss_factor", 5, True),
        ("engine.pressure.compression_exponent", 1.9, False),
        ("engine.crankshaft.loss_factor", "500 %", False),
    ],
)
def test_a_percentage_is_offered_only_if_the_key_would_take_it(key, value, is_offered):
    assert ("percentage" in refusal("diesel-4", {key: value})) is is_offered


def test_a_bare_damping_is_not_only_told_to_take_a_unit():
    assert "modal_damping" in refusal("diesel-4", {"engine.crankshaft.damping": 0.02})


def quoted_keys(message):
    return yaml.safe_load(re.search(r"'(\w+: [^']*)'", message)[1])


def test_a_foreign_geared_table_is_led_to_its_real_values(folder):
    rows = ["Nom;Rapport;J [kgm2];Raideur [kNm/rad];Diamètre [mm]"]
    rows += ["motor;1;6;90;", "pinion;1;1;rigid;", "wheel;3;1;60;100", "propeller;3;3;;"]
    (folder / "t.csv").write_text("\n".join(rows), "utf-8")
    line = {"file": "t.csv", "columns": {}}
    for _ in ("ratio", "diameter"):
        line["columns"] |= quoted_keys(refusal({"shaft_line": line}))["columns"]
    line |= quoted_keys(refusal({"shaft_line": line}))
    machine = crankcalc.load({"shaft_line": line})
    assert [disc.inertia for disc in machine.shaft_line.discs] == pytest.approx([6, 1, 9, 27])
    assert machine.shaft_line.section.shafts[1].diameter == pytest.approx(0.1)
    assert machine.warnings == ()


def test_a_bunched_twin_is_led_to_its_maker_s_intervals():
    twin = engine(layout={"type": "vee", "bank_angle": 45}, firing_order="1-2")
    offered = re.search(r", or (\S+),", crankcalc.load(twin).implausible_inputs[0].message)[1]
    assert offered == "405/315"
    assert crankcalc.load(twin, {"engine.firing_intervals": offered}).warnings == ()


@pytest.mark.parametrize("name", ["damper", "damp*"])
def test_a_key_finds_a_pendulum_by_the_name_that_the_tables_give_it(name):
    pendulum = {"mass": "3 kg", "radius": "120 mm", "order": 4.5}
    line = {
        "masses": [{"name": "a", "inertia": "1 kg*m^2"}, {"name": "b", "inertia": "4 kg*m^2"}],
        "shafts": [{"from": "a", "to": "b", "stiffness": "1e5 N*m/rad"}],
        "dampers": [{"at": "a", "pendulum": pendulum}],
    }
    heavier = {f"shaft_line.dampers.{name}.pendulum.mass": "5 kg"}
    tables = crankcalc.torsion(
        crankcalc.load({"speed": "1000", "shaft_line": line}, heavier)
    ).tables
    assert tables["links"]["link"][-1] == "damper"
    assert tables["masses"]["inertia_kg_m2"][-1] == pytest.approx(5 * 0.12**2)
