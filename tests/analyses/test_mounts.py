"""`mounts` against closed forms, and against Newton's and Euler's equations written out here."""

import math

import numpy as np
import pytest

import crankcalc
from tests.support.machines import engine, refusal, row
from tests.support.worked import GENERATOR_SET, worked

G, RPM = 9.80665, math.pi / 30
UNITS = {"length": "m", "mass": "kg", "inertia": "kg*m^2", "linear_stiffness": "N/m"}
MASS, INERTIA = 180.0, (9.0, 12.0, 6.0)
K, HALF_WIDTH, HALF_LENGTH = np.array([250e3, 120e3, 90e3]), 0.22, 0.3
VEE = {"type": "vee", "cylinders": 2, "bank_angle": 70}
WIEBE = {"model": "wiebe", "imep": "10 bar", "burn_start": -18}


def square(loss=0.1, keys=None, **mounting):
    """A single cylinder on four mounts in the plane of the cg, which is on the crankshaft."""
    mounts = [
        {"at": [0, y, z], "stiffness": K, "loss_factor": loss}
        for y in (-HALF_WIDTH, HALF_WIDTH)
        for z in (-HALF_LENGTH, HALF_LENGTH)
    ]
    section = {"mass": MASS, "cg": [0, 0, 0], "inertia": INERTIA, "mounts": mounts} | mounting
    return engine(**keys or {}) | {"units": UNITS, "mounting": section}


def skew(seed, loss=(0.05, 0.3)):
    """The inline three with an offset shaft, as a cloud of masses on five tilted mounts."""
    random = np.random.default_rng(seed)
    masses, places = random.uniform(5, 25, 10), random.normal(0.1, 0.18, (10, 3))
    cg = masses @ places / masses.sum()
    moments = (masses * (places - cg).T) @ (places - cg)
    mounts = [
        {
            "at": random.uniform(-0.4, 0.5, 3),
            "stiffness": random.uniform(5e4, 4e5, 3),
            "tilt": random.uniform(-90, 90),
            "loss_factor": random.uniform(*loss),
            "dynamic_factor": random.uniform(1, 1.5),
        }
        for _ in range(5)
    ]
    section = {
        "mass": masses.sum(),
        "cg": cg,
        "inertia": np.trace(moments) - np.diag(moments),
        "products": [moments[0, 1], moments[1, 2], moments[2, 0]],
        "mounts": mounts,
        "points": [{"name": "head", "at": [0.35, 0.05, 0.1]}],
        "running_range": [100, 1500],
    }
    shaft = {"order": 2, "direction": "backward", "mass": 0.3, "radius": 0.04, "angle": 40}
    shaft |= {"position": 0.2, "x": 0.08, "y": -0.12}
    values = {"units": UNITS, "mounting": section, "engine.balancers": [shaft]}
    values["engine.speed_range"] = None
    return worked("inline-3", values), section, masses, places


def verdict(machine, values=None, **options):
    return row(crankcalc.mounts(crankcalc.load(machine, values), **options).tables["verdict"])


def test_a_symmetric_mounting_has_six_uncoupled_modes():
    kx, ky, kz = 4 * K
    squares = {
        "x": kx / MASS,
        "y": ky / MASS,
        "z": kz / MASS,
        "roll": kx * HALF_WIDTH**2 / INERTIA[2],
        "pitch": kx * HALF_LENGTH**2 / INERTIA[1],
        "yaw": (ky * HALF_LENGTH**2 + kz * HALF_WIDTH**2) / INERTIA[0],
    }
    modes = crankcalc.mounts(square()).tables["modes"]
    for name, square_ in squares.items():
        own = row(modes, mainly=name)
        assert own["frequency_Hz"] == pytest.approx(math.sqrt(square_) / math.tau, rel=1e-12)
        assert own[name] == pytest.approx(1)


def test_far_above_its_modes_the_cg_moves_as_a_free_mass():
    machine = square(stiffness_factor=1e-6)
    motion = crankcalc.mounts(machine, speed=3000).tables["motion"]
    for free in crankcalc.balance(machine).tables["free"].rows()[:2]:
        own, rate = row(motion, order=free["order"]), free["order"] * 3000 * RPM
        assert own["x_m"] == pytest.approx(free["force_x_N"] / (MASS * rate**2), rel=1e-6)
        assert own["y_m"] == pytest.approx(free["force_y_N"] / (MASS * rate**2), rel=1e-6)


def test_far_below_its_modes_the_mounts_carry_the_free_force():
    passed = crankcalc.mounts(square(), speed=0.2).tables["transmitted"].where(order=1)
    free = row(crankcalc.balance(square(), speed=0.2).tables["free"], order=1)
    assert passed["y_N"].sum() == pytest.approx(free["force_y_N"], rel=1e-6, abs=0)
    # A mass that only turns makes no roll, which would share the x forces unevenly.
    turning = square(
        keys={
            "piston": {"mass": 0},
            "rod": {"length": 0.24, "big_end_mass": 1, "small_end_mass": 0},
        }
    )
    passed = crankcalc.mounts(turning, speed=0.2).tables["transmitted"].where(order=1)
    assert passed["x_N"].sum() == pytest.approx(0.06 * (0.2 * RPM) ** 2, rel=1e-6, abs=0)


@pytest.mark.parametrize("share", [None, 0, -2.5])
def test_static_loads_follow_the_lever_rule(share):
    machine = square(keys={"pressure": WIEBE}, cg=[0, 0, 0.1], torque_reaction=share)
    static = crankcalc.mounts(machine).tables["static"]
    torque = 10e5 * (math.pi / 4 * 0.1**2 * 0.12) / (4 * math.pi) * (1 if share is None else share)
    weight = MASS * G / 4 * (1 + np.array([-1, 1, -1, 1]) * 0.1 / HALF_LENGTH)
    # The block turns against the crank, from x toward −y, and so presses on that side.
    loads = weight + np.array([1, 1, -1, -1]) * torque / (4 * HALF_WIDTH)
    assert static["stopped_N"] == pytest.approx(weight, rel=1e-9)
    assert static["load_N"] == pytest.approx(loads, rel=1e-4)
    assert static["deflection_m"] == pytest.approx(loads / K[0], rel=1e-4)


@pytest.mark.parametrize(("up", "axis"), [("-y", 1), ("Z", 2), ([2, 0, 0], 0)])
def test_up_may_be_any_way(up, axis):
    static = crankcalc.mounts(square(up=up)).tables["static"]
    assert static["deflection_m"] == pytest.approx([MASS * G / 4 / K[axis]] * 4)


def spring_force(mount, shift):
    along, across = np.exp(1j * np.radians(mount["tilt"])) * np.array([1, 1j])
    axes = [[along.real, along.imag, 0], [across.real, across.imag, 0], [0, 0, 1]]
    force = sum(
        k * (shift @ own) * np.array(own) for k, own in zip(mount["stiffness"], axes, strict=True)
    )
    return force * mount["dynamic_factor"] * (1 + 1j * mount["loss_factor"])


def applied_loads(machine, speed, count):
    """Force, and moment about the origin, at even angles over the cycle, from other commands."""
    angles = np.arange(count) * 4 * math.pi / count
    force, couple = np.zeros((2, count), complex)
    for own in crankcalc.balance(machine, speed=speed, order=12).tables["vectors"].rows():
        turning = np.exp(1j * own["order"] * angles)
        force += complex(own["force_x_N"], own["force_y_N"]) * turning
        couple += complex(own["pitch_Nm"], own["yaw_Nm"]) * turning
    couple += 0.08 * force  # the middle throw's place
    roll = crankcalc.torque(machine, speed=speed, step=720 / count).tables["cycle"]
    return np.array(
        [force.real, force.imag, 0 * angles, -couple.imag, couple.real, roll["overturning_Nm"]]
    )


@pytest.mark.parametrize(("seed", "speed"), [(1, 400), (2, 900), (3, 5000)])
def test_a_skew_mounting_obeys_newton_for_each_of_its_masses(seed, speed):
    machine, section, masses, places = skew(seed)
    tables, count = crankcalc.mounts(machine, speed=speed, order=12).tables, 2880
    spectrum = np.fft.rfft(applied_loads(machine, speed, count)) * 2 / count

    # The unknowns are the shift of the origin and the turn; moments are about the origin too.
    def shift(q, at):
        return q[:3] + np.cross(q[3:], at)

    def resisting(q, rate):
        forces = [(m["at"], spring_force(m, shift(q, m["at"]))) for m in section["mounts"]]
        forces += [(at, -m * rate**2 * shift(q, at)) for m, at in zip(masses, places, strict=True)]
        return sum(np.r_[force, np.cross(at, force)] for at, force in forces)

    velocity = np.zeros((3, 200))
    for waves in range(1, 25):
        order, rate = waves / 2, waves / 2 * speed * RPM
        matrix = np.transpose([resisting(unit, rate) for unit in np.eye(6)])
        q = np.linalg.solve(matrix, spectrum[:, waves])
        wave = np.exp(1j * waves * np.arange(200) * math.tau / 200)
        velocity += np.outer(1j * rate * shift(q, [0.35, 0.05, 0.1]), wave).real
        if order in (1, 1.5, 2, 3):
            own, passed = (
                row(tables["motion"], order=order),
                tables["transmitted"].where(order=order),
            )
            turns = [own[f"{name}_deg"] for name in ("yaw", "pitch", "roll")]
            forces = [spring_force(m, shift(q, m["at"])) for m in section["mounts"]]
            # The gas torque is sampled at other angles here, which costs about 1e-5.
            near = {"rel": 1e-8 if order in (1, 2) else 1e-4, "abs": 0}
            assert [own[f"{a}_m"] for a in "xyz"] == pytest.approx(
                abs(shift(q, section["cg"])), **near
            )
            assert np.radians(turns) == pytest.approx(abs(q[3:]), **near)
            assert np.transpose([passed[f"{a}_N"] for a in "xyz"]) == pytest.approx(
                np.abs(forces), **near
            )
    head = row(tables["severity"], point="head")
    assert [head[f"{a}_m_s"] for a in "xyz"] == pytest.approx(velocity.std(axis=1), rel=1e-4)
    assert head["velocity_m_s"] == pytest.approx(np.linalg.norm(velocity, 2) / 200**0.5, rel=1e-4)


@pytest.mark.parametrize(("seed", "loss"), [(4, (0.002, 0.004)), (5, (0.05, 0.3))])
def test_no_speed_near_a_peak_is_worse_than_the_grid(seed, loss):
    machine, *_ = skew(seed, loss)
    head = crankcalc.mounts(machine).tables["severity"].where(point="head", running=True)
    top = head["velocity_m_s"].argmax()
    for step in (-1e-2, -1e-3, -1e-4, 1e-4, 1e-3, 1e-2):
        near = crankcalc.mounts(machine, speed=head["speed_rpm"][top] * (1 + step))
        assert row(near.tables["severity"], point="head")["velocity_m_s"] < head["velocity_m_s"][
            top
        ] * (1 + 1e-6)


def test_criticals_are_those_that_an_order_excites_and_the_range_reaches_them():
    machine = square(keys={"speed_range": [2000, 3100]})
    tables = crankcalc.mounts(machine).tables
    assert set(tables["criticals"]["mainly"]) == {"x", "y", "roll"}
    bounce = row(tables["criticals"], mainly="x", order=2)
    assert bounce["speed_rpm"] == pytest.approx(math.sqrt(4 * K[0] / MASS) / 2 / RPM)
    assert not bounce["running"]
    force = row(crankcalc.balance(machine, speed=bounce["speed_rpm"]).tables["free"], order=2)
    peak = force["force_x_N"] / (4 * K[0] * 0.1)
    assert row(tables["motion"], speed_rpm=bounce["speed_rpm"], order=2)["x_m"] == pytest.approx(
        peak
    )
    rms = peak * 2 * bounce["speed_rpm"] * RPM / math.sqrt(2)
    assert bounce["resonant_m_s"] == pytest.approx(rms)


def test_the_gas_follows_the_speed():
    machine = square(
        keys={"pressure": {"model": "quasi-real"}}, stiffness_factor=1e-6, speed_range=[900, 3000]
    )
    roll = crankcalc.mounts(machine).tables["motion"].where(order=0.5)
    for slot in (0, 77, -1):
        speed = roll["speed_rpm"][slot]
        moment = row(crankcalc.harmonics(machine, speed=speed).tables["orders"], order=0.5)
        free = moment["overturning_Nm"] / (INERTIA[2] * (speed * RPM / 2) ** 2)
        assert math.radians(roll["roll_deg"][slot]) == pytest.approx(free, rel=1e-4)


def test_a_misfire_adds_a_half_order():
    rolls = [
        row(crankcalc.mounts(GENERATOR_SET, speed=1500, misfire=n).tables["motion"], order=0.5)
        for n in (2, 5)
    ]
    assert rolls[0]["roll_deg"] == pytest.approx(rolls[1]["roll_deg"])
    assert 0.5 not in crankcalc.mounts(GENERATOR_SET, speed=1500).tables["motion"]["order"]
    assert verdict(GENERATOR_SET)["verdict"] == "pass"
    assert verdict(GENERATOR_SET, misfire=3)["verdict"] == "fail"


def test_the_worst_misfire_is_the_worst_of_each_in_turn():
    strong = {"engine.cylinders": [{"number": 4, "pressure": {"imep": "18.5 bar"}}]}
    machine = worked(GENERATOR_SET, strong)
    each = [verdict(machine, misfire=n, speed=1500)["utilisation"] for n in range(1, 7)]
    assert verdict(machine, misfire="worst", speed=1500)["utilisation"] == max(each)
    result = crankcalc.mounts(machine, misfire="worst", speed=1500)
    result.tables["severity"]
    assert f"Cylinder {np.argmax(each) + 1} misfires" in " ".join(result.notes)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"mounts": [{"at": [-0.1, 0, z], "stiffness": K} for z in (0, 1)]}, "free in roll;"),
        ({"mounts": [{"at": [0, y, 0.1], "stiffness": K} for y in (-1, 1)]}, "free in pitch;"),
        ({"mounts": [{"at": [0.1, 0.2, 0.3], "stiffness": K}]}, "free in yaw, pitch, roll;"),
        ({"mounts": [{"at": at, "stiffness": [1, 1, 0]} for at in np.eye(3)]}, "free in z;"),
        ({"inertia": [9, 16, 6]}, "about y is more than the other two"),
        ({"products": [11, 0, 0]}, "not positive"),
        ({"products": [4, 0, 0]}, "one principal moment is more"),
        ({"inertia": None}, "mounting.inertia: missing"),
        ({"box": [1, 1, 1]}, "keep one"),
        ({"cg": [0, 0]}, "three values"),
        ({"mass": 2}, "less than the pistons and rods"),
        ({"max_velocity": "20 m/s"}, "check the unit"),
        ({"up": "w"}, "give x, y or z"),
        ({"up": [0, 0, 0]}, "no direction"),
        ({"running_range": [900, 800]}, "lower speed first"),
        ({"points": [{"name": "Mount 2", "at": [0, 0, 0]}]}, "names another"),
        ({"mounts": [{"at": [0, 0, 0], "stiffness": ["1 N*m/rad"] * 3}]}, "such as N/mm"),
    ],
)
def test_what_cannot_exist_is_refused_by_name(changes, words):
    assert words in refusal(square(**changes))


def test_a_box_has_the_inertia_of_an_even_block():
    boxed, typed = square(inertia=None, box=[0.6, 0.4, 0.8]), square(inertia=[12, 15, 7.8])
    first, second = (crankcalc.mounts(m).tables["modes"]["frequency_Hz"] for m in (boxed, typed))
    assert first == pytest.approx(second)


class TestTheVerdict:
    @staticmethod
    def fired(loss=0.1, **keys):
        keys = {"max_velocity": "0.3 m/s", "running_range": [2000, 3000]} | keys
        return square(loss, {"pressure": WIEBE}, **keys)

    def test_is_the_greatest_share_of_a_limit(self):
        result = crankcalc.mounts(self.fired())
        most = result.tables["severity"].where(running=True)["velocity_m_s"].max()
        own = row(result.tables["verdict"])
        assert (own["verdict"], own["acceptable"]) == ("pass", True)
        assert own["utilisation"] == pytest.approx(most / 0.3)
        assert verdict(self.fired(max_velocity=f"{0.999 * most} m/s"))["verdict"] == "fail"

    @pytest.mark.parametrize(("key", "limit"), [("max_load", "500 N"), ("max_deflection", "2 mm")])
    def test_counts_the_vibration_on_top_of_the_static_load(self, key, limit):
        # At rest each mount takes 441 N and 1.77 mm, and the torque unloads this one.
        own = verdict(self.fired(), {f"mounting.mounts.4.{key}": limit})
        assert (own["verdict"], own["utilisation"] > 1) == ("fail", True)

    def test_is_unrated_without_a_limit(self):
        own = verdict(self.fired(max_velocity=None))
        assert (own["verdict"], own["acceptable"]) == ("unrated", False)
        assert math.isnan(own["utilisation"])

    def test_fails_an_undamped_resonance_even_below_the_running_range(self):
        tables = crankcalc.mounts(self.fired(loss=0)).tables
        own = row(tables["verdict"])
        assert (own["verdict"], own["utilisation"]) == ("fail", math.inf)
        speed = row(tables["criticals"], mainly="y", order=1)["speed_rpm"]
        hit = row(tables["motion"], speed_rpm=speed, order=1)
        assert (hit["y_m"], hit["unbounded"], hit["x_m"] < 1) == (math.inf, True, True)

    def test_finds_the_one_mode_that_no_damper_reaches(self):
        damper = {"at": [0, 0, 0], "stiffness": K, "loss_factor": 0.5}
        machine = self.fired(loss=0)
        machine["mounting"]["mounts"].append(damper)
        criticals = crankcalc.mounts(machine).tables["criticals"]
        assert set(criticals.where(unbounded=True)["mainly"]) == {"roll"}

    @pytest.mark.parametrize(
        ("values", "word", "reason"),
        [
            ({"engine.pressure": None}, "incomplete", "inertia only"),
            ({"mounting.running_range": [1500, 2000]}, "incomplete", "leaves out the rated"),
            ({"mounting.stiffness_factor": 0.05}, "incomplete", "give max_deflection"),
            # It falls where m·g·h passes the stiffness in roll, 4·k·(half width)².
            ({"mounting.cg": [27.3, 0, 0]}, "incomplete", "against leaning"),
            ({"mounting.cg": [27.5, 0, 0]}, "fail", "upright"),
        ],
    )
    def test_is_no_pass_where_the_model_does_not_hold(self, values, word, reason):
        own = verdict(
            self.fired(max_velocity=None), {"mounting.mounts.1.max_load": "9 MN"} | values
        )
        assert (own["verdict"], reason in own["reason"]) == (word, True)

    @pytest.mark.parametrize(
        ("values", "options"), [({}, {"order": 1}), ({"mounting.speed_range": [5000, 6000]}, {})]
    )
    def test_is_not_narrowed_with_the_tables(self, values, options):
        whole = verdict("inline-3")["utilisation"]
        assert verdict("inline-3", values, **options)["utilisation"] == pytest.approx(whole)

    def test_counts_no_load_where_the_gas_cancels_the_inertia(self):
        values = {"engine.piston.mass": "18 kg", "engine.pressure.intake": "1 bar"}
        tables = crankcalc.mounts(crankcalc.load(GENERATOR_SET, values), speed=1575).tables
        assert set(tables["running"]["condition"]) == {"with no load, unfired"}
        assert (tables["running"]["velocity_m_s"] > tables["severity"]["velocity_m_s"]).all()

    def test_warns_of_a_mount_in_tension(self):
        result = crankcalc.mounts(self.fired(cg=[0, 0, 0.6]))
        result.tables["verdict"]
        pulled = [w.key for w in result.warnings if "tension" in w.message]
        assert pulled == ["mounting.mounts.1", "mounting.mounts.3"]

    def test_says_when_a_range_under_load_hides_the_idle(self):
        assert (
            "if the engine idles" in verdict("inline-3", {"mounting.running_range": None})["reason"]
        )


@pytest.mark.parametrize(
    ("limit", "changes", "status"),
    [
        ("result: mounts.verdict.acceptable, min: 1", [], 0),
        ("result: mounts.verdict.acceptable, min: 1", ["engine.pressure=null"], 1),
        ("result: mounts.verdict.utilisation, max: 100 %", ["engine.pressure=null"], 2),
        ("result: mounts.severity.velocity_m_s, max: 9 m/s", ["engine.pressure=null"], 2),
        ("result: mounts.severity.velocity_m_s, max: 20 mm/s", [], 1),
        ("result: mounts.severity.velocity_m_s, where: {running: true}, max: 20 mm/s", [], 0),
        (
            "result: mounts.severity.velocity_m_s, where: {running: true}, max: 9 mm/s",
            ["mounting.speed_range=[1600, 1650]"],
            1,
        ),
        ("result: mounts.running.velocity_m_s, options: {misfire: worst}, max: 20 mm/s", [], 1),
        (
            "result: mounts.motion.roll_deg, max: 90",
            [f"mounting.mounts.{n}.loss_factor=0" for n in "1234"],
            1,
        ),
        (
            "result: mounts.running.velocity_m_s, max: 9 m/s",
            [f"mounting.mounts.{n}.loss_factor=0" for n in "1234"],
            2,
        ),
    ],
)
def test_limits(cli, limit, changes, status):
    settings = [word for own in (f"limits=[{{{limit}}}]", *changes) for word in ("--set", own)]
    assert cli("check", "--nominal", GENERATOR_SET, *settings).status == status


def test_the_modes_need_no_masses_of_the_engine_and_reach_the_report():
    page = crankcalc.report(square(keys={"rod": None, "piston": None}))
    assert '<h2 id="mounts">' in page
    assert "The modes lie from" in page


class TestBalanceShafts:
    def test_an_offset_shaft_rolls_the_block_by_its_lever(self):
        shaft = {
            "order": 2,
            "direction": "backward",
            "mass": "1 kg",
            "radius": "20 mm",
            "angle": 30,
        }
        centred, offset = (
            crankcalc.torque(engine(balancers=[shaft | place])).tables["cycle"]
            for place in ({}, {"x": "100 mm", "y": "-50 mm"})
        )
        points = np.radians(30 - 2 * centred["angle_deg"])
        force = 0.02 * (2 * 3000 * RPM) ** 2
        moment = force * (0.1 * np.sin(points) + 0.05 * np.cos(points))
        assert offset["overturning_Nm"] - centred["overturning_Nm"] == pytest.approx(
            moment, abs=1e-8
        )
        assert (offset["torque_Nm"] == centred["torque_Nm"]).all()

    @pytest.mark.parametrize("name", ["inline-4", engine(layout=VEE, pressure=WIEBE)])
    def test_the_stagger_cancels_the_roll_of_order_2(self, name):
        tables = crankcalc.balance(name, speed=2500).tables
        places, shafts = row(tables["stagger"]), []
        for own in tables["remedies"].where(remedy="lanchester", order=2).rows():
            shaft = {"order": 2, "direction": own["direction"], "angle": own["angle_deg"]}
            shaft |= {key: f"{own[f'{key}_m']} m" for key in ("radius", "position")}
            shaft |= {axis: f"{places[own['direction'] + f'_{axis}_m']} m" for axis in "xy"}
            shafts.append(shaft | {"mass": f"{own['mass_kg']} kg"})
        fitted = crankcalc.load(name, {"engine.balancers": shafts})
        before, after = (
            row(crankcalc.harmonics(m, speed=2500).tables["orders"], order=2)["overturning_Nm"]
            for m in (name, fitted)
        )
        assert places["roll_Nm"] == pytest.approx(before)
        assert after < 1e-6 * before

    def test_the_lines_to_paste_keep_a_shaft_s_place(self):
        shaft = {"order": 1, "direction": "backward", "mass": "1 g", "radius": "1 mm", "angle": 0}
        paste = crankcalc.balance(engine(balancers=[shaft | {"y": "70 mm"}])).tables["paste"]
        assert "y: 70 mm" in row(paste, remedy="lanchester", order=2)["yaml"]
