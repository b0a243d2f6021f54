"""The flywheel, the bearings and the rod, on cases that can be worked out by hand."""

import numpy as np
import pytest

import crankcalc
from tests.support.machines import engine, row

SPEED = 100 * np.pi
STEEL = {"youngs_modulus": "200 GPa", "elastic_limit": "600 MPa", "density": "7850 kg/m^3"}
SPINNING = {
    "piston": {"mass": 0},
    "rod": {"length": "240 mm", "mass": "2 kg", "cg_from_big_end": 0},
}


def test_the_flywheel_holds_the_swing_of_the_kinetic_energy():
    machine = engine(rod={"length": "240 mm", "mass": 0})
    fastest = crankcalc.kinematics(machine, step=0.01).tables["cycle"]["velocity_m_s"].max()
    (sized,) = crankcalc.torque(machine, irregularity="1/100").tables["summary"].rows()
    assert sized["flywheel_kg_m2"] == pytest.approx(fastest**2 / 2 / (0.01 * SPEED**2), rel=1e-4)
    (given,) = (
        crankcalc.torque(machine, flywheel=2 * sized["flywheel_kg_m2"]).tables["summary"].rows()
    )
    assert given["irregularity"] == pytest.approx(0.005)


def test_a_spinning_mass_loads_one_spot_of_the_pin_and_all_of_the_shell():
    sizes = {"big_end": {"diameter": "50 mm", "width": "20 mm"}}
    peaks = crankcalc.bearings(engine(**SPINNING, bearings=sizes)).tables["peaks"]
    big_end, main = row(peaks, bearing="big_end 1"), row(peaks, bearing="main 2")
    force = 2 * 0.06 * SPEED**2
    assert [big_end["max_N"], big_end["mean_N"], 2 * main["max_N"]] == pytest.approx([force] * 3)
    assert big_end["specific_load_Pa"] == pytest.approx(force / 1e-3)
    assert (big_end["oil_hole_deg"], main["oil_hole_deg"]) == (0, 180)
    assert main["loaded_arc_deg"] == 360
    assert np.isnan([main["shell_oil_hole_deg"], main["specific_load_Pa"]]).all()


def test_a_three_bearing_four():
    layout = {"type": "inline", "cylinders": 4, "pitch": "100 mm"}
    mains = {"main": {"positions": ["-50 mm", "150 mm", "350 mm"]}}
    machine = engine(**SPINNING, layout=layout, firing_order="1-3-4-2", bearings=mains)
    peaks = crankcalc.bearings(machine, bearing="main").tables["peaks"]
    # By the lever rule, an end bearing takes 3/4 of its own throw less 1/4 of the next.
    assert peaks["max_N"] == pytest.approx(np.array([0.5, 1, 0.5]) * 2 * 0.06 * SPEED**2)


def with_shank(section):
    machine = engine(pressure={"model": "wiebe", "imep": "10 bar"})
    machine["engine"]["rod"] |= {"section": section, "material": STEEL}
    return machine


@pytest.mark.parametrize(
    ("section", "in_plane", "across"),
    [
        ({"diameter": "20 mm"}, 7853.98, 7853.98),
        ({"diameter": "20 mm", "inner_diameter": "10 mm"}, 7363.11, 7363.11),
        ({"height": "30 mm", "width": "10 mm"}, 22500, 2500),
        ({"height": "30 mm", "width": "20 mm", "web": "4 mm", "flange": "5 mm"}, 34333.3, 6773.33),
    ],
)
def test_euler_loads(section, in_plane, across):
    (found,) = crankcalc.rod(with_shank(section), angle=0).tables["strength"].rows()
    per_mm4 = np.pi**2 * 200e9 * 1e-12 / 0.24**2
    assert [found["euler_N"], found["euler_across_N"]] == pytest.approx(
        [per_mm4 * in_plane, 4 * per_mm4 * across], rel=1e-5
    )


def test_the_worst_angle_is_the_worst_of_the_whole_cycle():
    machine = with_shank({"diameter": "20 mm"})
    cycle, tables = (
        crankcalc.rod(machine, step=0.1).tables["cycle"],
        crankcalc.rod(machine, step=90).tables,
    )
    assert tables["strength"]["safety"] == pytest.approx([cycle["safety"].min()], rel=1e-5)
    assert tables["stresses"]["tension_Pa"] == pytest.approx(
        [-cycle["axial_stress_Pa"].min()], rel=1e-5
    )
    pin = crankcalc.forces(machine, joint="piston_pin", frame="rod", step=0.1).tables["cycle"]
    assert cycle["axial_N"].max() == pytest.approx(pin["x_N"].max())


def test_link_rods_bend_their_master():
    result = crankcalc.rod("twin-row-radial", cylinder=1, angle=100, axial_force=0, speed=1)
    link_pins = crankcalc.forces("twin-row-radial", joint="link_pin", speed=1).tables["cycle"]
    points = crankcalc.kinematics("twin-row-radial").tables["points"].where(angle_deg=100)
    ends = points["inner_end_x_m"] + 1j * points["inner_end_y_m"]
    loads = link_pins.where(angle_deg=100).take(slice(6))
    moment = (np.conj(ends[1:7] - ends[0]) * (loads["x_N"] + 1j * loads["y_N"])).imag.sum()
    second_moment = (30 * 46**3 - 25 * 34**3) / 12 * 1e-12
    stress = result.tables["strength"]["bending_stress_Pa"]
    assert stress == pytest.approx([abs(moment) * 0.023 / second_moment], rel=1e-5)
    assert any("link rods" in note for note in result.notes)


@pytest.mark.parametrize(
    ("angle", "piston", "crank"), [(0, 1.2, 1.0), (90, -0.20412, 0.0), (180, -0.8, -1.0)]
)
def test_hahns_force_on_the_piston(angle, piston, crank):
    # P = M·[(1 − x₀/l)·p_A + (x₀/l − y²/l²)·(p_B·cos φ − p″_A·cos φ / sin(α + φ))], where a
    # uniform rod has 1/2 and 1/6. At the dead centres the last term tends to r/l times p_B.
    last = {0: 0.2, 90: 0.0, 180: 0.2}[angle]
    expected = 148.2 * 0.4 * (5 * np.pi) ** 2 * (piston / 2 + (crank - last) / 6)
    (found,) = crankcalc.rod("hahn-steam", angle=angle).tables["inertia"].rows()
    assert found["piston_force_N"] == pytest.approx(expected, rel=1e-4)
