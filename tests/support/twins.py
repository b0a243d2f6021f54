"""Several four-cylinder engines on one wheel, which drives a load through a shaft."""

import crankcalc

NAMES = ("port", "stbd", "centre")


def plant(count=2, coupling=None, unlike=0.0, **keys):
    """The engines swing against each other at 19.5 Hz, which order 2 meets at 585 rpm.

    Each later engine's coupling is stiffer by the share `unlike`. `keys` go into the shaft line.
    """
    names = NAMES[:count]
    line = {
        "speed_range": [500, 1500],
        "masses": [
            *({"name": n, "inertia": "0.4 kg*m^2", "cylinders": [1, 2, 3, 4]} for n in names),
            {"name": "wheel", "inertia": "0.3 kg*m^2"},
            {"name": "load", "inertia": "3 kg*m^2", "damping": "8 N*m*s/rad"},
        ],
        "couplings": [
            {
                "name": name,
                "from": name,
                "to": "wheel",
                "stiffness": f"{6000 * (1 + unlike * slot)} N*m/rad",
                "loss_factor": 0.15,
                **(coupling or {}),
            }
            for slot, name in enumerate(names)
        ],
        "shafts": [
            {"name": "shaft", "from": "wheel", "to": "load", "stiffness": "2e3 N*m/rad"},
        ],
    }
    return {
        "speed": "1500 rpm",
        "engine": {
            "bore": "100 mm",
            "stroke": "120 mm",
            "compression_ratio": 17,
            "piston": {"mass": "1.4 kg"},
            "rod": {"length": "210 mm", "mass": "1.6 kg", "cg_from_big_end": "65 mm"},
            "layout": {"type": "inline", "cylinders": 4, "pitch": "120 mm"},
            "firing_order": "1-3-4-2",
            "pressure": {"power": "45 kW", "peak": "110 bar", "ignition": "compression"},
        },
        "shaft_line": line | keys,
    }


def at_phases(machine, **degrees):
    """The machine with a typed phase on each of these masses."""
    values = {f"shaft_line.masses.{name}.phase": f"{angle} deg" for name, angle in degrees.items()}
    return crankcalc.load(machine, values)
