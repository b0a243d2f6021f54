"""With straight open-water curves, every answer can be worked out by hand."""

import numpy as np
import pytest

import crankcalc
from crankcalc.driveline.propeller import OpenWaterCurves
from tests.support.machines import refusal, row

ANGLES = np.arange(0, 360, 10)


def ship(**keys):
    curves = [{"j": j, "kt": 0.4 - 0.4 * j, "kq": 0.05 - 0.04 * j} for j in (0.1, 0.4, 0.7, 0.9)]
    propeller = {"diameter": "5 m", "blades": 3, "speed": 120}
    return {"ship": {"speed": "8 m/s", "propeller": propeller, "open_water": curves, **keys}}


def field(wake, angles=ANGLES):
    radii = [0.2, 0.6, 1.0]
    return {"radii": radii, "angles": angles, "wake": [wake(r, np.radians(angles)) for r in radii]}


@pytest.mark.parametrize(("identity", "advance"), [("thrust", 0.5), ("torque", 0.525)])
def test_coefficients(identity, advance):
    # A 0.2 m model at 10 rev/s: K_T = 0.2 and K_Q = 0.029.
    point = {"speed": "1.5 m/s", "shaft_speed": 600, "thrust": "32 N", "torque": "0.928 N*m"}
    machine = ship(
        scale=25,
        identity=identity,
        potential_wake=0.1,
        towing_test={"speed": "1.5 m/s", "resistance": "34 N"},
        self_propulsion_test=point | {"friction_correction": "8 N"},
    )
    (found,) = crankcalc.propulsion(machine).tables["coefficients"].rows()
    wake, deduction = 1 - advance * 2 / 1.5, 1 - 26 / 32
    loading = 8 * 0.2 / (np.pi * advance**2)
    expected = {
        "wake_fraction": wake,
        "thrust_deduction": deduction,
        "hull_efficiency": (1 - deduction) / (1 - wake),
        "open_water_efficiency": advance
        * (0.4 - 0.4 * advance)
        / (2 * np.pi * (0.05 - 0.04 * advance)),
        "propulsive_efficiency": 26 * 1.5 / (2 * np.pi * 10 * 0.928),
        "thrust_loading": loading,
        "potential_thrust_deduction": 0.1 * 2 / (1 + np.sqrt(1 + loading)),
    }
    assert {name: found[name] for name in expected} == pytest.approx(expected)
    parts = [found[f"{name}_efficiency"] for name in ("hull", "open_water", "relative_rotative")]
    assert np.prod(parts) == pytest.approx(found["propulsive_efficiency"])


@pytest.mark.parametrize(("tank", "sea"), [(1000, 1025), (998, 998), (1020, 1000)])
def test_the_friction_correction_is_the_difference_of_the_friction_coefficients(tank, sea):
    # ITTC: F = ½ρSv²·(C_Fm − C_Fs) in the tank. The ship is 25 times as long and 5 times as fast.
    model, at_sea = tank / 2 * 8 * 1.5**2, sea / 2 * (8 * 25**2) * 7.5**2
    point = {"speed": "1.5 m/s", "shaft_speed": 600, "thrust": "32 N", "torque": "0.928 N*m"}
    frictions = {"model_friction": f"{model * 0.003} N", "ship_friction": f"{at_sea * 0.002} N"}
    machine = ship(
        scale=25,
        tank_density=f"{tank} kg/m^3",
        water_density=f"{sea} kg/m^3",
        towing_test={"speed": "1.5 m/s", "resistance": "34 N"},
        self_propulsion_test=point | frictions,
    )
    (found,) = crankcalc.propulsion(machine).tables["coefficients"].rows()
    assert found["thrust_deduction"] == pytest.approx(1 - (34 - model * 0.001) / 32)


def waves(radius, angle):
    return 0.3 + sum(0.06 / k * np.cos(k * angle) for k in range(1, 8))


@pytest.mark.parametrize("angles", [ANGLES, ANGLES[:19]], ids=["disc", "half"])
def test_only_multiples_of_the_blade_count_survive(angles):
    table = crankcalc.propulsion(ship(wake_field=field(waves, angles)), order=8).tables["harmonics"]
    unit = 1025 * 2**2 * 5**5
    expected = [0.04 * 0.8 * 0.06 / k * unit * (k % 3 == 0) for k in range(1, 9)]
    assert table["torque_Nm"] == pytest.approx(
        [(0.05 - 0.04 * 0.8 * 0.7) * unit, *expected], abs=1e-6
    )
    assert row(table, order=3)["thrust_N"] == pytest.approx(0.4 * 0.8 * 0.02 * unit / 5)
    assert row(table, order=3)["torque_phase_deg"] == pytest.approx(90)


def test_the_volume_mean_weighs_by_radius():
    machine = ship(wake_field=field(lambda radius, angle: 0.6 - 0.4 * radius + 0 * angle))
    mean_radius = (2 / 3) * (1 - 0.2**3) / (1 - 0.2**2)
    found = crankcalc.propulsion(machine).tables["wake"]["volume_mean_wake"]
    assert found == pytest.approx(0.6 - 0.4 * mean_radius)


def test_a_wake_field_from_a_file(folder):
    rows = [f"{a};{r};{waves(r, np.radians(a))}" for r in (0.2, 1.0) for a in ANGLES]
    (folder / "wake.csv").write_text("angle [deg];r/R;wake\n" + "\n".join(rows))
    tables = crankcalc.propulsion(ship(wake_field={"file": "wake.csv"})).tables
    assert row(tables["harmonics"], order=3)["torque_share"] == pytest.approx(0.032 * 0.02 / 0.0276)


def test_the_shaft_line_takes_the_wake_s_harmonics():
    share = row(crankcalc.propulsion("marine-two-stroke").tables["harmonics"], order=4)[
        "torque_share"
    ]
    found = row(
        crankcalc.torsion("marine-two-stroke").tables["excitation"], source="propeller", order=4
    )
    assert found["torque_Nm"] == pytest.approx(share * 8950e3 / (4 * np.pi))
    assert found["phase_deg"] == pytest.approx(-90)  # a blade in the wake's peak brakes the shaft


def test_ten_times_kq_is_refused():
    machine = ship()
    for point in machine["ship"]["open_water"]:
        point["kq"] *= 10
    assert "divide by 10" in refusal(machine)


@pytest.mark.parametrize("advances", [(0.2, 0.5, 0.7), (0.2, 0.3, 0.55, 0.6, 0.7)])
def test_open_water_curves_on_a_parabola_follow_it_beyond_their_ends(advances):
    def parabola(j):
        return 0.4 - 0.2 * j - 0.3 * j**2

    points, wanted = np.array(advances), np.linspace(0, 0.9, 10)
    curves = OpenWaterCurves(points, parabola(points), parabola(points) / 8)
    assert curves.at(wanted)[0] == pytest.approx(parabola(wanted))
    assert curves.advance_for(curves.thrust, parabola(0.45)) == pytest.approx(0.45)
