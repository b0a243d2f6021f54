"""Shafts on bearings as files, and their solution by transfer matrices.

That shares nothing with the product's finite elements: it has no mesh and no shape functions, and
carries Timoshenko's four differential equations along the shaft by matrix exponentials.
"""

import numpy as np
from scipy.linalg import expm
from scipy.optimize import brentq

G, YOUNG, SHEAR, STEEL = 9.80665, 206e9, 80e9, 7850.0
UNITS = {
    "length": "m",
    "mass": "kg",
    "inertia": "kg*m^2",
    "linear_stiffness": "N/m",
    "force": "N",
    "torque": "N*m",
    "density": "kg/m^3",
    "stress": "Pa",
}


def plain_shaft(length, diameter, bearings, end=None, shaft=None, **keys):
    """One shaft from `start` to `end`, on bearings b1, b2, … at these places or with these keys."""
    bearings = [b if isinstance(b, dict) else {"at": b} for b in bearings]
    sizes = {"length": length, "diameter": diameter} | (shaft or {})
    return {
        "speed": "100 rpm",
        "units": UNITS,
        "shaft_line": {
            "masses": [
                {"name": "start", "inertia": 0},
                {"name": "end", "inertia": 0} | (end or {}),
            ],
            "shafts": [{"name": "shaft", "from": "start", "to": "end", **sizes}],
            "bearings": [
                {"name": f"b{i}", "shaft": "shaft", **b} for i, b in enumerate(bearings, 1)
            ],
            **keys,
        },
    }


def geared_line():
    """A 7 m line behind a gear of 4.5:1, straight when cold. Its wheel may be loaded unevenly."""

    def shaft(name, start, end, length, diameter):
        return {"name": name, "from": start, "to": end, "length": length, "diameter": diameter}

    def bearing(name, shaft, at, stiffness, length):
        return {"name": name, "shaft": shaft, "at": at, "stiffness": stiffness, "length": length}

    warm = {"fore": 2e-4, "aft": 2e-4}
    line = {
        "speed_range": ["350 rpm", "1000 rpm"],
        "masses": [
            {"name": "pinion", "inertia": 4},
            {"name": "front", "inertia": 0},
            {"name": "wheel", "inertia": 62, "mass": 900},
            {"name": "flange", "inertia": 3, "mass": 120},
            {"name": "propeller", "inertia": 262, "mass": 950},
        ],
        "gears": [{"from": "pinion", "to": "wheel", "ratio": 4.5, "max_bearing_difference": 1}],
        "shafts": [
            shaft("stub", "front", "wheel", 0.35, 0.22),
            shaft("gear shaft", "wheel", "flange", 0.65, 0.22),
            shaft("tail", "flange", "propeller", 6, 0.2),
        ],
        "propeller": {"at": "propeller", "blades": 4},
        "bearings": [
            bearing("fore", "stub", 0.05, 2e9, 0.15),
            bearing("aft", "gear shaft", 0.3, 2e9, 0.15),
            bearing("plummer", "tail", 2.2, 0.5e9, 0.2),
            bearing("tube", "tail", 5.3, 1e9, 0.4),
        ],
        "thrust_bearing": {"at": "wheel", "stiffness": 1e9},
        "conditions": [
            {"name": "hot", "offsets": warm},
            {"name": "running", "offsets": warm, "loads": [{"at": "propeller", "moment": 5e3}]},
        ],
    }
    return {"speed": "1000 rpm", "units": UNITS, "shaft_line": line}


class RandomLine:
    """Stepped, partly hollow and of mixed metals, on bearings of any stiffness and height."""

    def __init__(self, seed):
        random = np.random.default_rng(seed)
        count = random.integers(2, 6)
        self.lengths = random.uniform(0.5, 2.5, count)
        self.diameters = random.uniform(0.12, 0.3, count)
        self.bores = self.diameters * random.choice([0, 0.4, 0.8], count)
        self.youngs = random.uniform(110e9, 210e9, count)
        self.shears = self.youngs / 2 / (1 + random.uniform(0.25, 0.35, count))
        self.densities = random.uniform(4500, 8500, count)
        self.masses = random.uniform(20, 600, count + 1)
        self.polar = self.masses * random.uniform(0.1, 0.45, count + 1) ** 2
        self.diametral = self.polar * random.uniform(0.5, 0.9, count + 1)
        self.places = np.cumsum([0, *self.lengths])
        held = random.integers(2, 6)
        self.at = (np.arange(held) + random.uniform(0.15, 0.85, held)) / held * self.places[-1]
        self.springs = 10 ** random.uniform(8, 9.7, held)
        self.springs[random.random(held) < 0.25] = np.inf
        self.heights = random.uniform(-5e-4, 5e-4, held)
        self.force, self.moment = random.uniform(-4e3, 4e3, 2)
        self.loaded, self.held = random.integers(0, count + 1, 2)
        self.backward = random.random(count) < 0.5  # typed from the propeller's side
        self.areas = np.pi / 4 * (self.diameters**2 - self.bores**2)
        self.seconds = np.pi / 64 * (self.diameters**4 - self.bores**4)

    def file(self):
        names = [f"m{i}" for i in range(len(self.masses))]
        masses = [
            {"name": name, "mass": mass, "inertia": polar, "diametral_inertia": diametral}
            for name, mass, polar, diametral in zip(
                names, self.masses, self.polar, self.diametral, strict=True
            )
        ]
        shafts = [
            {
                "name": f"s{i}",
                "from": names[i + int(self.backward[i])],
                "to": names[i + 1 - int(self.backward[i])],
                "length": self.lengths[i],
                "diameter": self.diameters[i],
                "inner_diameter": self.bores[i],
                "youngs_modulus": self.youngs[i],
                "shear_modulus": self.shears[i],
                "density": self.densities[i],
            }
            for i in range(len(self.lengths))
        ]
        bearings = []
        for i, at in enumerate(self.at):
            on = np.searchsorted(self.places, at) - 1
            bearing = {"name": f"b{i}", "shaft": f"s{on}", "offset": self.heights[i]}
            bearing["at"] = abs(at - self.places[on + int(self.backward[on])])
            if np.isfinite(self.springs[i]):
                bearing["stiffness"] = self.springs[i]
            bearings.append(bearing)
        load = {"at": names[self.loaded], "force": self.force, "moment": self.moment}
        line = {
            "masses": masses[::-1],
            "shafts": shafts,
            "bearings": bearings[::-1],
            "propeller": {"at": names[-1], "blades": 3, "density": 8200, "lateral_water": 0.25},
            "thrust_bearing": {"at": names[self.held], "stiffness": 8e8},
            "conditions": [{"name": "loaded", "loads": [load], "immersed": 0.6}],
        }
        return {"speed": "100 rpm", "units": UNITS, "shaft_line": line}

    def _field(self, i, length, frequency, spin, gravity):
        """Carries (height, slope, moment, shear, 1) along part of shaft i."""
        poisson, m = self.youngs[i] / self.shears[i] / 2 - 1, self.bores[i] / self.diameters[i]
        cowper = 6 * (1 + poisson) * (1 + m**2) ** 2
        cowper /= (7 + 6 * poisson) * (1 + m**2) ** 2 + (20 + 12 * poisson) * m**2
        per_length = self.densities[i] * self.areas[i]
        rates = np.zeros((5, 5))
        rates[0, 1], rates[0, 3] = 1, -1 / (cowper * self.shears[i] * self.areas[i])
        rates[1, 2] = 1 / (self.youngs[i] * self.seconds[i])
        rates[2, 1] = -self.densities[i] * self.seconds[i] * frequency * (frequency - 2 * spin)
        rates[2, 3] = 1
        rates[3, 0], rates[3, 4] = per_length * frequency**2, -per_length * gravity
        scale = np.array([1, 1, 1e7, 1e7, 1])
        return expm(rates * length * scale / scale[:, None]) * scale[:, None] / scale

    def _carry(self, frequency=0.0, spin=0.0, gravity=0.0, probes=()):
        """The equations and the probes' states, in the unknowns (height and slope at the start,
        each bearing's load, 1).
        """
        state = np.zeros((5, len(self.at) + 3))
        state[0, 0] = state[1, 1] = state[4, -1] = 1
        stops = [(x, "mass", i) for i, x in enumerate(self.places)]
        stops += [(x, "bearing", i) for i, x in enumerate(self.at)]
        stops += [(x, "probe", i) for i, x in enumerate(probes)]
        here, shaft, equations, seen = 0.0, 0, [], {}
        for x, kind, i in sorted(stops):
            state = self._field(shaft, x - here, frequency, spin, gravity) @ state
            here = x
            if kind == "probe":
                seen[i] = state.copy()
            elif kind == "bearing":
                equations.append(state[0].copy())
                equations[-1][2 + i] += 1 / self.springs[i]
                equations[-1][-1] -= self.heights[i]
                state[3, 2 + i] += 1
            else:
                shaft = min(i, len(self.lengths) - 1)
                is_propeller = i == len(self.lengths)
                moving = self.masses[i] * (1.25 if is_propeller else 1)
                weighing = self.masses[i] * (1 - 0.6 * 1025 / 8200 if is_propeller else 1)
                state[3] += moving * frequency**2 * state[0] - weighing * gravity * state[4]
                tilting = self.diametral[i] * frequency - self.polar[i] * spin
                state[2] -= tilting * frequency * state[1]
                if i == self.loaded:
                    state[2:4, -1] += -self.moment, self.force
        return np.array([*equations, state[2] / 1e7, state[3] / 1e7]), seen

    def at_rest(self, probes):
        """The bearings' loads when `loaded`; and height, slope, moment and shear at the probes."""
        equations, seen = self._carry(gravity=G, probes=probes)
        unknowns = np.r_[np.linalg.solve(equations[:, :-1], -equations[:, -1]), 1]
        return unknowns[2:-1], np.array([seen[i][:4] @ unknowns for i in range(len(probes))])

    def whirls(self, frequency, spin):
        """0 at a natural frequency. `spin` is negative for a backward whirl."""
        return np.linalg.det(self._carry(frequency, spin)[0][:, :-1])

    def stretches(self, frequency):
        """The force that is left at the end: 0 at an axial frequency."""
        motion, force = 1.0, 0.0
        for i, mass in enumerate(self.masses):
            is_propeller = i == len(self.lengths)
            force -= mass * (1.5 if is_propeller else 1) * frequency**2 * motion
            force += 8e8 * motion if i == self.held else 0
            if not is_propeller:
                wave = frequency * np.sqrt(self.densities[i] / self.youngs[i])
                stiff = self.youngs[i] * self.areas[i] * wave
                cos, sin = np.cos(wave * self.lengths[i]), np.sin(wave * self.lengths[i])
                motion, force = (
                    motion * cos + force / stiff * sin,
                    force * cos - motion * stiff * sin,
                )
        return force


def roots(function, highest, steps=70):
    """Every change of sign up to there."""
    trials = np.geomspace(highest / 100, highest, steps)
    signs = np.sign([function(trial) for trial in trials])
    return np.array([brentq(function, *trials[i : i + 2]) for i in np.flatnonzero(np.diff(signs))])
