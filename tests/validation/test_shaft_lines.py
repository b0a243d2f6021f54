"""Aertssen's two ships, and the lines that OpenTorsion 0.3.2 quotes in its examples and tests."""

import pytest

import crankcalc
from tests.support.machines import KGF, chain, to_digits

KGF_CM = KGF / 100

# In kgf, cm and s; pairs are engine and propeller.
SHIPS = {
    "marine-steam": {
        "inertia": (45e3, 135e3),
        "stiffness": 18e6,
        "damping": (70e3, 499e3),
        "torque": (194e3, 194e3),
        "frequency": ("3.675526", "73.5105"),
        # He prints 8.36 and 3.11; the second disagrees with his own energy balance.
        "gain": ("8.33097", "2.74830"),
        "estimate": ("8.284", "2.761"),
        "worst_best": ("2149378", "1083037"),
        "printed": (2_223_000, 1_017_000),
    },
    "marine-shaft-line": {
        "inertia": (115e3, 40e3),
        "stiffness": 16e6,
        "damping": (242e3, 242e3),
        "torque": (1940e3, 95e3),
        "frequency": ("3.695448", "73.9090"),
        "gain": ("1.22336", "3.41748"),
        "estimate": ("1.191", "3.424"),
        "worst_best": ("2697983", "2048662"),
        "printed": (2_686_000, 2_014_000),
    },
}


def as_printed(ship):
    names = ("engine", "propeller")
    masses = zip(names, ship["inertia"], ship["damping"], strict=True)
    return {
        "units": {
            "inertia": "kgf*cm*s^2",
            "stiffness": "kgf*cm/rad",
            "damping": "kgf*cm*s/rad",
            "torque": "kgf*cm",
        },
        "shaft_line": {
            "speed_range": [30, 110],
            "masses": [{"name": n, "inertia": j, "damping": c} for n, j, c in masses],
            "shafts": [{"from": "engine", "to": "propeller", "stiffness": ship["stiffness"]}],
            "excitations": [
                {"at": name, "order": 3, "torque": torque}
                for name, torque in zip(names, ship["torque"], strict=True)
            ],
        },
    }


@pytest.mark.parametrize("name", SHIPS)
def test_aertssen_with_his_rounded_data(name):
    ship = SHIPS[name]
    tables = crankcalc.torsion(as_printed(ship)).tables
    (keyed,) = tables["phasing"].rows()
    assert [*tables["modes"]["frequency_Hz"], keyed["speed_rpm"]] == [
        to_digits(value) for value in ship["frequency"]
    ]
    for slot, source in enumerate(("engine", "propeller")):
        exciting = ship["torque"][slot] * KGF_CM
        assert keyed[f"{source}_Nm"] / exciting == to_digits(ship["gain"][slot])
        assert keyed[f"{source}_estimate_Nm"] / exciting == to_digits(ship["estimate"][slot])
    found = [keyed["worst_torque_Nm"] / KGF_CM, keyed["best_torque_Nm"] / KGF_CM]
    assert found == [to_digits(value) for value in ship["worst_best"]]
    assert found == pytest.approx(ship["printed"], rel=0.07)  # the steamer's 3.11 costs 6 %


@pytest.mark.parametrize("name", SHIPS)
def test_the_examples_derive_his_propeller_data(name):
    # He rounds Dorey's damping and the 15 % excitation to three digits, and the speed to 74 rpm.
    (keyed,) = crankcalc.torsion(name).tables["phasing"].rows()
    found = [keyed["worst_torque_Nm"] / KGF_CM, keyed["best_torque_Nm"] / KGF_CM]
    assert found == pytest.approx(list(map(float, SHIPS[name]["worst_best"])), rel=0.005)


@pytest.mark.parametrize("name", SHIPS)
@pytest.mark.parametrize("which", ["best", "worst"])
def test_keying_the_propeller_gives_the_promised_torque(name, which):
    (keyed,) = crankcalc.torsion(name).tables["phasing"].rows()
    machine = crankcalc.load(name, {"shaft_line.propeller.angle": keyed[f"{which}_angle_deg"]})
    response = crankcalc.torsion(machine, speed=keyed["speed_rpm"]).tables["response"]
    assert response["torque_Nm"] == pytest.approx([keyed[f"{which}_torque_Nm"]])


def frequencies(machine):
    return list(crankcalc.torsion(machine).tables["modes"]["frequency_Hz"])


def test_friswell_9_7_1():
    line = chain([0.0035] * 3 + [0.15, 0.05], [12e3, 12e3, 14e3, 10e3])
    assert frequencies(line) == [to_digits(f) for f in ("81.21", "141.21", "378.95", "536.36")]


def test_mendes_six_cylinder_diesel():
    line = chain(
        [0.017, 0.009, 0.0467, 0.0327, 0.0467, 0.0467, 0.0327, 0.0487, 2.075],
        [1e6 * k for k in (1.106, 1.631, 1.253, 1.253, 1.678, 1.253, 1.253, 1.976)],
    )
    assert frequencies(line)[:3] == [to_digits(f) for f in ("216.584", "592.740", "984.923")]


def test_gunter_and_chen_geared_turbines():
    per_minute = [60 * frequency for frequency in frequencies("marine-geared")[:3]]
    assert per_minute == [to_digits(f) for f in ("177.7", "220.2", "1282.6")]
