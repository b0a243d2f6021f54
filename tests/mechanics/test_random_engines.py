"""The solver against the laws of motion, on engines with no symmetry to hide a wrong sign."""

import numpy as np
import pytest

import crankcalc
from tests.support.bodies import (
    ANGLES,
    SAMPLES,
    SPEED,
    acceleration,
    cross,
    derivative,
    direction,
    random_engine,
    units_of,
    vector,
)

seeds = pytest.mark.parametrize("seed", range(12))


def gas_pushes(machine):
    """On each crown, toward the crankshaft, over the first turn."""
    if not machine["engine"]["pressure"]:
        return {unit.number: 0.0 for unit in units_of(machine)}
    cycle = crankcalc.pressure(machine).tables["cycle"]
    return {
        unit.number: (cycle.where(cylinder=unit.number)["pressure_Pa"][:SAMPLES] - 101_325)
        * (np.pi / 4 * unit.data["bore"] ** 2)
        for unit in units_of(machine)
    }


def assert_close(found, expected, scale=None, tolerance=1e-9):
    assert np.abs(found - expected).max() <= tolerance * (scale or np.abs(expected).max())


@seeds
def test_motion(seed):
    machine = random_engine(seed)
    cycle = crankcalc.kinematics(machine, angular_acceleration=900).tables["cycle"]
    for unit in units_of(machine):
        own = cycle.where(cylinder=unit.number).take(slice(SAMPLES))
        assert_close(own["position_m"], unit.travel)
        assert_close(own["velocity_m_s"], SPEED * derivative(unit.travel))
        assert_close(own["acceleration_m_s2"], acceleration(unit.travel, 900))
        assert_close(np.radians(own["rod_angle_deg"]), unit.swing)
        assert_close(own["rod_acceleration_rad_s2"], acceleration(unit.swing, 900))
        holder = derivative(unit.master.swing) if unit.master else 1
        assert_close(own["inner_end_sliding_rad_s"], SPEED * (derivative(unit.swing) - holder))


@seeds
def test_every_body_is_in_balance(seed):
    machine, speeding = random_engine(seed, gas=seed % 2), 2000 * (seed % 3)
    cycle = crankcalc.forces(machine, angular_acceleration=speeding).tables["cycle"]
    units, pushes, peak = units_of(machine), gas_pushes(machine), cycle["magnitude_N"].max()
    for unit in units:
        inner, pin, liner = (
            vector(cycle, cylinder=unit.number, joint=joint)
            for joint in ("link_pin" if unit.master else "big_end", "piston_pin", "liner")
        )
        on_piston = pin + liner - pushes[unit.number] * unit.axis
        assert_close(on_piston, unit.piston_mass * acceleration(unit.outer, speeding), peak)
        assert_close((liner / unit.axis).real, 0, peak)

        on_rod = [(unit.inner, inner), (unit.outer, -pin)] + [
            (link.inner, -vector(cycle, cylinder=link.number, joint="link_pin"))
            for link in units
            if link.master is unit
        ]
        force = sum(force for _, force in on_rod)
        moment = sum(cross(place - unit.cg, force) for place, force in on_rod)
        assert_close(force, unit.rod["mass"] * acceleration(unit.cg, speeding), peak)
        assert_close(
            moment,
            unit.rod["inertia"] * acceleration(unit.swing, speeding),
            peak * unit.rod["length"],
        )


@seeds
def test_power_balance_and_overturning(seed):
    machine = random_engine(seed, gas=True)
    machine["engine"]["reduction_ratio"] = 1.5
    cycle = crankcalc.torque(machine).tables["cycle"].take(slice(SAMPLES))
    units, pushes = units_of(machine), gas_pushes(machine)
    gas = -sum(pushes[unit.number] * derivative(unit.travel) for unit in units)
    inertia = -(SPEED**2) * derivative(sum(unit.kinetic_energy() for unit in units))
    rocking = -sum(
        cross(unit.outer, unit.piston_mass * acceleration(unit.outer))
        + cross(unit.cg, unit.rod["mass"] * acceleration(unit.cg))
        + unit.rod["inertia"] * acceleration(unit.swing)
        for unit in units
    )
    assert_close(cycle["gas_Nm"], gas)
    assert_close(cycle["inertia_Nm"], inertia)
    assert_close(cycle["torque_Nm"], gas + inertia)
    assert_close(cycle["overturning_Nm"], rocking - 1.5 * (gas + inertia))


@pytest.mark.parametrize("seed", range(4))
def test_mean_torque_is_the_work_of_the_cycle(seed):
    machine = random_engine(seed, gas=True)
    tables = crankcalc.pressure(machine, step=0.05).tables
    work = 0.0
    for number in tables["cylinders"]["cylinder"]:
        own = tables["cycle"].where(cylinder=number)
        pressure, volume = (np.r_[own[n], own[n][0]] for n in ("pressure_Pa", "volume_m3"))
        work += np.trapezoid(pressure, volume)
    (summary,) = crankcalc.torque(machine, step=45).tables["summary"].rows()
    assert summary["mean_Nm"] == pytest.approx(work / (4 * np.pi), rel=1e-5)
    assert summary["power_W"] == pytest.approx(tables["cylinders"]["power_W"].sum(), rel=1e-6)


@seeds
def test_bearings_liners_and_heads_add_up_to_the_free_force(seed):
    machine = random_engine(seed, gas=True)
    units, pushes = units_of(machine), gas_pushes(machine)
    forces, mains = (
        crankcalc.forces(machine).tables,
        crankcalc.bearings(machine, bearing="main").tables,
    )
    on_frame = [
        (row["position_m"], vector(mains["cycle"], bearing=row["bearing"]))
        for row in mains["peaks"].rows()
    ]
    for unit in units:
        liner = vector(forces["cycle"], cylinder=unit.number, joint="liner")
        on_frame.append((unit.data["position"], pushes[unit.number] * unit.axis - liner))

    vectors = crankcalc.balance(machine, order=40).tables["vectors"]
    turning = np.exp(1j * np.outer(ANGLES, vectors["order"]))
    middle = machine["engine"]["layout"]["throws"][-1]["position"] / 2
    peak = forces["peaks"]["max_N"].max()
    free_force = turning @ vector(vectors, "force_x_N", "force_y_N")
    assert_close(sum(force for _, force in on_frame), free_force, peak)
    couple = sum((place - middle) * force for place, force in on_frame)
    assert_close(couple, turning @ vector(vectors, "pitch_Nm", "yaw_Nm"), peak)

    engine = machine["engine"]
    weight = engine["counterweight"]
    moving = sum(u.piston_mass * u.outer + u.rod["mass"] * u.cg for u in units)
    for throw in engine["layout"]["throws"]:
        pins = sum(direction(c["pin_angle"]) for c in throw["cylinders"] if "pin_angle" in c)
        web = engine["crank"]["mass"] * engine["crank"]["cg_radius"]
        unbalance = web + weight["mass"] * weight["radius"] * direction(weight["angle"])
        moving += unbalance * direction(throw["angle"]) * pins / abs(pins) * np.exp(1j * ANGLES)
    assert_close(free_force, -acceleration(moving), peak)


@seeds
def test_orders_add_up_to_the_torque(seed):
    machine = random_engine(seed)
    orders = crankcalc.harmonics(machine, order=40).tables["orders"]
    cycle = crankcalc.torque(machine).tables["cycle"]
    for name in ("torque", "overturning"):
        phases = np.outer(np.radians(cycle["angle_deg"]), orders["order"])
        waves = np.sin(phases + np.radians(orders[f"{name}_phase_deg"]))
        assert_close(waves @ orders[f"{name}_Nm"], cycle[f"{name}_Nm"])


@seeds
def test_the_causes_add_up_to_each_coefficient(seed):
    sources = crankcalc.harmonics(random_engine(seed)).tables["sources"]
    assert_close(sum(sources[name] for name in list(sources)[3:]), sources["coefficient_kg"])


@pytest.mark.parametrize("seed", range(6))
def test_peaks_and_means_do_not_depend_on_the_step(seed):
    machine = random_engine(seed, gas=True)
    cycle = crankcalc.forces(machine, step=0.02, cylinder=1).tables["cycle"]
    for row in crankcalc.forces(machine, step=90, cylinder=1).tables["peaks"].rows():
        sizes = cycle.where(joint=row["joint"])["magnitude_N"]
        # A peak on a corner of the pressure curve falls between even these samples.
        assert sizes.max() * (1 - 1e-9) <= row["max_N"] <= sizes.max() * 1.002
        assert row["mean_N"] == pytest.approx(sizes.mean(), rel=1e-3)


@pytest.mark.parametrize("frame", ["cylinder", "crank", "rod"])
def test_frames(frame):
    machine = random_engine(3)
    fixed, turned = (crankcalc.forces(machine, frame=f).tables["cycle"] for f in ("engine", frame))
    for unit in units_of(machine):
        pin = (unit.master or unit).inner
        x_axis = {"cylinder": unit.axis, "crank": pin / abs(pin), "rod": unit.along}[frame]
        where = {"cylinder": unit.number, "joint": "piston_pin"}
        assert_close(vector(turned, **where) * x_axis, vector(fixed, **where))
