"""No speed, load or misfire inside the duty gives a figure over 1 % worse than the verdict's."""

import numpy as np
import pytest

import crankcalc
from tests.support.designs import CRANK, FILMS, MOUNTING, burn, diesel, traces

TRIES = 4


def generated(random, seed, folder):
    """In turn a diesel, a petrol engine, one with traces, and one under the propeller law."""
    between, kind = random.uniform, seed % 4
    rated = between(3500, 5000) if kind == 1 else between(1500, 2400)
    low, high = between(0.35, 0.7) * rated, between(1, 1.08) * rated
    values = CRANK | FILMS | MOUNTING
    values |= {
        "speed": rated,
        "engine.speed_range": [low, high],
        "engine.piston.mass": f"{between(0.8, 2)} kg",
        "engine.counterweight.mass": f"{between(2, 5)} kg",
        "engine.pressure": burn(between(8, 18), between(1.3, 2.5)),
        "engine.piston.pin": {"inner_diameter": "20 mm", "length": "84 mm", "gap": "34 mm"},
        "engine.piston.pin.tensile_strength": "1100 MPa",
        "engine.rod.bolts": {"thread": "M12x1.25", "grade": "10.9", "to_yield": True},
        "engine.rod.material.tensile_strength": "900 MPa",
        "engine.bearings.main.shell": "copper-lead",
        "engine.bearings.big_end.shell": "sputter",
        "engine.bearings.small_end.max_load": "100 MPa",
        "shaft_line": {
            "masses": [{"name": "load", "inertia": f"{between(1, 3)} kg*m^2", "absorbs": "60 kW"}],
            "couplings": [
                {"name": "coupling", "from": "flywheel", "to": "load", "loss_factor": 0.15}
                | {"stiffness": f"{between(3, 20)} kN*m/rad", "max_torque": "90 kN*m"}
                | {"max_peak_torque": "90 kN*m", "max_heat": "900 kW"}
            ],
        },
        "duty": {"overspeed": between(1.05, 1.3) * high, "misfire": "worst"},
    }
    if kind == 1:
        values |= {"engine.compression_ratio": 10, "engine.pressure": burn(between(9, 13), 1)}
    if kind == 2:
        speeds = np.r_[low - 1, between(low, high), high + 1].round()
        peaks = {f"rpm{speed:.0f}": between(90, 180) for speed in speeds}
        values["engine.pressure"] = traces(folder, **peaks)
    if kind == 3:
        values["shaft_line.engine_load"] = "propeller-law"
    else:
        values["duty.idle"] = between(0.5, 1) * low
    return diesel(**values), low, high


def inside(random, machine, low, high):
    """A speed, a load (None for the duty's) and a lost cylinder; and whether it may stay so."""
    duty, between = machine.duty, random.uniform
    idle, overspeed = ((speed or 0) * 30 / np.pi for speed in (duty.idle, duty.overspeed))
    lost = int(random.integers(1, 5))
    yield between(low, high), None, lost, True
    yield between(high, overspeed), 0, None, False
    for _ in range(TRIES - 2):
        if duty.propeller_law:
            yield between(low, high), None, None, True
        elif random.random() < 0.3:
            yield between(idle, high), 0, None, True
        else:
            yield between(low, high), between(0, 1), random.choice([None, lost]), True


def figures(machine, speed, load, lost, may_stay):
    one = machine.with_values({"duty.misfire": lost})
    at = {"speed": speed, "load": load}
    rod, film = crankcalc.rod(one, **at).tables, crankcalc.film(one, **at).tables["duty"]
    shells = crankcalc.bearings(one, **at).tables["shells"]
    line = crankcalc.torsion(one, **at).tables
    found = {
        "rod safety": rod["strength"]["safety"].min(),
        "rod fatigue": rod["fatigue"]["safety"].min(),
        "bolts' clamp": rod["bolts"]["clamp_safety"].min(),
        "bolts' fatigue": rod["bolts"]["fatigue_safety"].min(),
        "piston pin": rod["pin"]["safety"].min(),
        "film ratio": film["film_ratio"].min(),
        "film temperature": film["temperature_K"].max(),
        "peak torque": np.nanmax(line["peaks"]["peak_utilisation"]),
    }
    for kind in ("main", "big_end", "small_end"):
        loads = shells["specific_load_Pa"][[name.startswith(kind) for name in shells["bearing"]]]
        found[f"{kind.replace('_', ' ')} load"] = loads.max()
    if may_stay:
        found["crankshaft"] = crankcalc.crankshaft(one, **at).tables["safety"]["safety"].min()
        found["torsion"] = line["verdict"]["utilisation"][0]
        found["mounts"] = crankcalc.mounts(one, **at).tables["verdict"]["utilisation"][0]
    return found


@pytest.mark.parametrize("seed", range(4))
def test_nothing_inside_the_duty_is_worse_than_the_verdict(seed, folder):
    random = np.random.default_rng(seed)
    machine, low, high = generated(random, seed, folder)
    shown = {
        found["limit"]: found
        for found in crankcalc.check(machine, design=True).tables["limits"].rows()
    }
    tried = set()
    for condition in inside(random, machine, low, high):
        for name, value in figures(machine, *condition).items():
            zero = 273.15 + 95 if name == "film temperature" else 0  # its rise is what counts
            worse = (value - zero) / (shown[name]["value"] - zero)
            assert (worse if shown[name]["bound"] == "max" else 1 / worse) < 1.01, (name, condition)
            tried.add(name)
    assert tried == set(shown) - {"start", "stop"}  # which test_starts_and_stops.py holds
