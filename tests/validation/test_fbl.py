"""The FBL 413 of Lahceb (1987). Its values are from an independent rigid-body solver."""

import pytest

import crankcalc
from tests.support.machines import row, to_digits

JOINTS = [
    (1, "big_end"),
    (5, "link_pin"),
    (1, "piston_pin"),
    (5, "piston_pin"),
    (1, "liner"),
    (5, "liner"),
]

# Inertia only, in the engine frame: x and y of each joint in N, then throw 1's torque in N·m.
FORCES = {
    0: "-21107.6 11694.1 -5440.9 1768.6 -7704.0 4140.3 -844.1 -783.5 "
    "692.9 953.6 -80.9 111.4 176.76",
    60: "-22833.6 -8195.7 -14072.3 -8476.7 -1922.0 2269.7 -6333.3 -5419.3 "
    "-415.3 -571.6 -388.9 535.3 -108.01",
    120: "-3933.5 -17841.3 -7864.3 -7507.7 3258.1 -2887.2 -5093.6 -2127.6 "
    "247.3 340.4 748.1 -1029.6 -122.82",
    180: "22207.6 -8519.3 9433.0 -1423.2 5713.2 -1965.7 4318.7 833.8 "
    "-1039.1 -1430.2 -1095.5 1507.9 369.66",
    240: "25696.9 6706.0 13344.0 5447.6 5063.0 -402.9 6007.3 2642.0 "
    "-1557.6 -2143.9 -819.1 1127.4 -259.54",
    300: "2684.0 16544.1 5819.3 8519.5 -2913.2 905.5 3163.2 3182.3 575.9 792.6 420.4 -578.6 -56.40",
}


def test_the_link_cylinder():
    fifth = row(crankcalc.kinematics("fbl-413").tables["cylinders"], cylinder=5)
    assert fifth["tdc_deg"] == to_digits("72.5093")
    assert fifth["firing_deg"] == to_digits("432.5093")  # the thesis has both 450° and 420°
    assert fifth["stroke_m"] * 1e3 == to_digits("124.9717")
    assert fifth["compression_ratio"] == to_digits("17.4019")


def test_the_quasi_real_cycle():
    tables = crankcalc.pressure("fbl-413", cylinder=1).tables
    assert row(tables["cycle"], angle_deg=450)["pressure_Pa"] == to_digits("82588")
    assert tables["cylinders"]["peak_Pa"][0] == to_digits("6618721")
    assert tables["cylinders"]["imep_Pa"][0] == to_digits("817752")


@pytest.mark.parametrize("angle", FORCES)
def test_inertia_forces_and_torque(angle):
    machine = crankcalc.load("fbl-413", {"engine.pressure": None})
    cycle = crankcalc.forces(machine, step=60).tables["cycle"]
    found = [
        row(cycle, angle_deg=angle, cylinder=number, joint=joint)[axis]
        for number, joint in JOINTS
        for axis in ("x_N", "y_N")
    ]
    one_throw = machine.with_values(
        {
            "engine.layout.cylinders": 2,
            "engine.layout.throw_angles": [0],
            "engine.firing_order": "1-2",
        }
    )
    found.append(row(crankcalc.torque(one_throw).tables["cycle"], angle_deg=angle)["torque_Nm"])
    assert found == [to_digits(value) for value in FORCES[angle].split()]


def test_free_forces_and_couples():
    first, second, _, fourth = crankcalc.balance("fbl-413", order=4).tables["free"].rows()
    assert [order[f"force_{axis}_N"] for order in (first, second) for axis in "xy"] == [0] * 4
    assert first["pitch_Nm"] == to_digits("14629.8")
    assert first["yaw_Nm"] == to_digits("10716.5")
    assert first["couple_forward_Nm"] == to_digits("12673.0")
    assert first["couple_backward_Nm"] == to_digits("1957.5")
    assert (fourth["force_x_N"], fourth["force_y_N"]) == (to_digits("212.7"), to_digits("63.6"))
