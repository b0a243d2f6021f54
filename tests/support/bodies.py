"""Random engines, and their bodies' motion from plain geometry and differentiated positions."""

import numpy as np

SAMPLES = 360  # in one turn
ANGLES = np.radians(np.arange(SAMPLES))
SPEED = 3000 * np.pi / 30


def random_engine(seed, gas=False):
    """One to three throws of one to four unequal cylinders, with every kind of offset, in SI."""
    random = np.random.default_rng(seed)
    between, radius = random.uniform, random.uniform(0.03, 0.1)
    throws, number = [], 0
    for index in range(random.integers(1, 4)):
        angle, first_axis, cylinders = between(0, 360), between(0, 360), []
        for slot in range(random.integers(1, 5)):
            number += 1
            length, mass = radius * between(4.5, 6), between(0.5, 3)
            apart = random.choice([90, 180, between(20, 340)]) * bool(slot)
            cylinder = {
                "number": number,
                "axis": first_axis + apart,
                "offset": radius * between(-0.2, 0.2),
                "position": 0.2 * index + between(-0.02, 0.02),
                "bore": radius * between(1.5, 2.5),
                "compression_ratio": between(8, 16),
                "piston": {"mass": between(0.5, 2)},
                "rod": {
                    "length": length,
                    "mass": mass,
                    "cg_from_big_end": length * between(0.15, 0.5),
                    "cg_offset": length * between(-0.05, 0.05),
                    "inertia": mass * length**2 * between(0.08, 0.15),
                },
            }
            if slot and random.random() < 0.7:
                cylinder["link_pin"] = {
                    "radius": radius * between(0.5, 1.1),
                    "angle": apart + between(-10, 10),
                }
                cylinder["position"] = cylinders[0]["position"]
            else:
                cylinder["pin_angle"] = between(-20, 20) * bool(slot)
            cylinder["fires_at"] = cylinder["axis"] - angle - cylinder.get("pin_angle", 0)
            cylinders.append(cylinder)
        throws.append({"angle": angle, "position": 0.2 * index, "cylinders": cylinders})
    engine = {
        "stroke": 2 * radius,
        "crank": {"mass": between(1, 3), "cg_radius": radius / 2},
        "counterweight": {"mass": between(1, 3), "radius": radius, "angle": between(150, 210)},
        "layout": {"type": "custom", "throws": throws},
        "pressure": {"model": "quasi-real"} if gas else None,
    }
    units = {"length": "m", "mass": "kg", "inertia": "kg*m^2"}
    return {"speed": 3000, "units": units, "engine": engine}


def direction(degrees):
    return np.exp(1j * np.radians(degrees))


def cross(a, b):
    return (np.conj(a) * b).imag


def derivative(samples, order=1):
    """By crank angle, of a smooth signal over one turn."""
    waves = np.fft.fftfreq(SAMPLES, 1 / SAMPLES)
    spectrum = np.fft.fft(samples) * (1j * waves) ** order * (np.abs(waves) < 60)
    return np.fft.ifft(spectrum) if np.iscomplexobj(samples) else np.fft.ifft(spectrum).real


class Unit:
    """A rod and its piston. The piston pin is where a circle about the inner end meets the bore."""

    def __init__(self, data, throw, radius, master):
        self.data, self.number, self.rod = data, data["number"], data["rod"]
        self.master = master if "link_pin" in data else None
        self.axis, self.piston_mass = direction(data["axis"]), data["piston"]["mass"]
        if self.master:
            pin = data["link_pin"]
            self.inner = master.inner + pin["radius"] * direction(pin["angle"]) * master.along
        else:
            self.inner = (
                radius * np.exp(1j * ANGLES) * direction(throw["angle"] + data["pin_angle"])
            )
        foot = 1j * self.axis * data["offset"]
        reach = ((self.inner - foot) * np.conj(self.axis)).real
        self.travel = reach + np.sqrt(
            reach**2 - abs(self.inner - foot) ** 2 + self.rod["length"] ** 2
        )
        self.outer = foot + self.travel * self.axis
        self.along = (self.outer - self.inner) / self.rod["length"]
        self.cg = (
            self.inner + complex(self.rod["cg_from_big_end"], self.rod["cg_offset"]) * self.along
        )
        self.swing = np.angle(self.along / self.axis)

    def kinetic_energy(self):
        """At 1 rad/s."""
        return (
            self.piston_mass * derivative(self.travel) ** 2
            + self.rod["mass"] * abs(derivative(self.cg)) ** 2
            + self.rod["inertia"] * derivative(self.swing) ** 2
        ) / 2


def units_of(machine):
    found = []
    for throw in machine["engine"]["layout"]["throws"]:
        own = []
        for data in throw["cylinders"]:
            own.append(Unit(data, throw, machine["engine"]["stroke"] / 2, own[0] if own else None))
        found += own
    return found


def acceleration(position, angular_acceleration=0.0):
    return SPEED**2 * derivative(position, 2) + angular_acceleration * derivative(position)


def vector(table, x="x_N", y="y_N", **where):
    """Over the first turn."""
    rows = table.where(**where)
    return (rows[x] + 1j * rows[y])[:SAMPLES]
