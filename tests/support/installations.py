"""These small installations have clutches, or several things to drive, for operating cases."""

import copy

ENGINE = {
    "bore": "130 mm",
    "stroke": "160 mm",
    "compression_ratio": 16,
    "piston": {"mass": "4 kg"},
    "rod": {"length": "290 mm", "mass": "4.5 kg", "cg_from_big_end": "90 mm"},
    "layout": {"type": "inline", "cylinders": 3, "pitch": "170 mm"},
    "firing_order": "1-3-2",
    "pressure": {"power": "100 kW", "peak": "140 bar", "ignition": "compression"},
}
_COUPLING = {"stiffness": "6 kN*m/rad", "loss_factor": 0.2, "max_vibratory_torque": "2 kN*m"}


def side(name):
    """Return the masses, the shaft, the coupling and the gear of one engine of the launch."""
    return {
        "masses": [
            {
                "name": f"{name} crank",
                "cylinders": [1, 2, 3],
                "inertia": "0.6 kg*m^2",
                "phase": "0 deg",
            },
            {"name": f"{name} flywheel", "inertia": "3 kg*m^2"},
            {"name": f"{name} pinion", "inertia": "0.2 kg*m^2"},
        ],
        "shafts": [
            {
                "from": f"{name} crank",
                "to": f"{name} flywheel",
                "stiffness": "2 MN*m/rad",
                "loss_factor": 0.03,
                "diameter": "100 mm",
                "max_stress": "60 MPa",
            },
        ],
        "couplings": [
            {
                "name": f"{name} coupling",
                "from": f"{name} flywheel",
                "to": f"{name} pinion",
                **_COUPLING,
            }
        ],
        "gears": [{"name": f"{name} mesh", "from": f"{name} pinion", "to": "wheel", "ratio": 3}],
    }


def launch(*sides, propeller="150 kW", alternator="40 kW", **top):
    """Return a launch whose engines, of 100 kW each, drive a propeller and an alternator."""
    line = {
        "speed_range": ["900 rpm", "1500 rpm"],
        "engine_load": "propeller-law",
        "masses": [],
        "shafts": [],
        "couplings": [],
        "gears": [],
        "propeller": {"at": "propeller", "blades": 4, "power": propeller, "damping": "dorey"},
    }
    for name in sides or ("port", "starboard"):
        for key, entries in side(name).items():
            line[key] += entries
    line["masses"] += [
        {"name": "wheel", "inertia": "2 kg*m^2"},
        {"name": "propeller", "inertia": "9 kg*m^2"},
        {"name": "alternator", "inertia": "4 kg*m^2", "absorbs": alternator},
    ]
    line["shafts"].append(
        {"name": "tail", "from": "wheel", "to": "propeller", "length": "2 m", "diameter": "110 mm"}
    )
    line["couplings"].append({"name": "take-off", "from": "wheel", "to": "alternator", **_COUPLING})
    engine = copy.deepcopy(ENGINE)
    return {"name": "Launch", "speed": "1500 rpm", "engine": engine, "shaft_line": line, **top}


def pump_set(**top):
    """Return one engine that drives two pumps, each through a coupling of its own."""
    one = side("the")
    masses = [
        *one["masses"][:2],
        {"name": "main pump", "inertia": "1 kg*m^2", "absorbs": "60 kW"},
        {"name": "Fire-Pump", "inertia": "0.5 kg*m^2", "absorbs": "20 kW"},
    ]
    couplings = [
        {"name": "main", "from": "the flywheel", "to": "main pump", **_COUPLING},
        {"name": "fire", "from": "the flywheel", "to": "Fire-Pump", **_COUPLING},
    ]
    line = {
        "speed_range": ["1000 rpm", "1500 rpm"],
        "masses": masses,
        "shafts": one["shafts"],
        "couplings": couplings,
    }
    return {"speed": "1500 rpm", "engine": copy.deepcopy(ENGINE), "shaft_line": line, **top}
