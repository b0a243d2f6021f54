"""Two masses, whose response is known in closed form, and a small engine; with measurements."""

import numpy as np
import pytest

import crankcalc

MODULUS = np.pi * 0.05**3 / 16
RANGE = np.arange(1000, 2001, 10.0)
LINE = """
speed: 2000 rpm
shaft_line:
  speed_range: [1000 rpm, 2000 rpm]
  masses: [{{name: a, inertia: 1 kg*m^2}}, {{name: b, inertia: {far} kg*m^2}}]
  shafts: [{{name: s, from: a, to: b, stiffness: 100 kN*m/rad, damping: 10 N*m*s/rad,
            diameter: 50 mm, {limit}}}]
  excitations: [{excitations}]
measurements: [{{file: run.csv, {sensor}}}]
"""
ENGINE = """
speed: 1500 rpm
engine:
  bore: 100 mm
  stroke: 120 mm
  compression_ratio: 17
  piston: {{mass: 1.5 kg}}
  rod: {{length: 200 mm, small_end_mass: 0.5 kg, big_end_mass: 1.2 kg}}
  layout: {{type: inline, cylinders: 4, pitch: 125 mm}}
  firing_order: 1-3-4-2
  pressure: {{model: rated, bmep: 10 bar, peak: 120 bar, ignition: compression}}
  speed_range: [1000 rpm, 1600 rpm]
shaft_line:
  masses:
    - {{name: a, inertia: 0.5 kg*m^2, cylinders: [1, 2]}}
    - {{name: b, inertia: 0.5 kg*m^2, cylinders: [3, 4]}}
    - {{name: c, inertia: 4 kg*m^2}}
  shafts:
    - {{name: r, from: a, to: b, stiffness: 2 MN*m/rad}}
    - {{name: s, from: b, to: c, stiffness: 250 kN*m/rad, damping: {damping} N*m*s/rad,
       diameter: 80 mm, max_stress: {limit} Pa}}
{more}
"""


def response(order, torque, rpm=RANGE, stiffness=1e5, damping=10, far=4):
    """The stress in MPa and the two swings in degrees, as phasors."""
    frequency = order * rpm * np.pi / 30
    link = stiffness + 1j * frequency * damping
    determinant = (link - frequency**2) * (link - far * frequency**2) - link**2
    a, b = torque * (link - far * frequency**2) / determinant, torque * link / determinant
    return stiffness * (a - b) / MODULUS / 1e6, a * 180 / np.pi, b * 180 / np.pi


def stress(*args, **keys):
    return abs(response(*args, **keys)[0])


def write_tracks(folder, rpm, tracks, unit, title=""):
    heading = ",".join(["Speed [rpm]", *(f"Order {order:g} [{unit}]" for order in tracks)])
    rows = (",".join(f"{cell:.8f}" for cell in row) for row in np.array([rpm, *tracks.values()]).T)
    (folder / "run.csv").write_text("\n".join([title, heading, *rows]).strip())


def measured_line(folder, torques, tracks, limit=40, rpm=RANGE, sensor="shaft: s", far=4, **table):
    write_tracks(folder, rpm, tracks, **({"unit": "MPa peak"} | table))
    excitations = [f"{{at: a, order: {n}, torque: {size} N*m}}" for n, size in torques.items()]
    limit = limit if isinstance(limit, str) else f"max_stress: {limit} MPa"
    text = LINE.format(limit=limit, excitations=", ".join(excitations), sensor=sensor, far=far)
    (folder / "line.yaml").write_text(text)
    return folder / "line.yaml"


def statuses(machine, criterion="measured stress"):
    limits = crankcalc.check(machine, design=True).tables["limits"]
    return limits.where(limit=criterion)["status"].tolist()


def both_sides(over="EXCEEDED", under=("ok",)):
    return pytest.mark.parametrize(("room", "expected"), [(0.97, [over]), (1.03, list(under))])
