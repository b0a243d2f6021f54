"""These benchmarks solve one shaft line hundreds of times, and read a long record of pulses."""

import tempfile
from pathlib import Path

import numpy as np

from benchmarks.processes import against_one_command

# A pump set that passes as drawn, but whose coupling's mode enters the range in most of the box.
_WIDE_TOLERANCES = """
speed: 1800 rpm
engine:
  bore: 108 mm
  stroke: 130 mm
  compression_ratio: 16.5
  piston: {mass: 2.1 kg}
  rod: {length: 215 mm, mass: 2.5 kg, cg_from_big_end: 66 mm, inertia: 0.019 kg*m^2}
  layout: {type: inline, cylinders: 6, pitch: 135 mm}
  firing_order: 1-5-3-6-2-4
  pressure: {power: 190 kW, peak: 150 bar, ignition: compression}
duty: {overspeed: 2070 rpm, misfire: 4}
shaft_line:
  speed_range: [1700 rpm, 1890 rpm]
  masses:
    - {name: pulley, inertia: 0.05 kg*m^2}
    - {name: t1, cylinders: [1], <<: &throw {inertia: 0.055 kg*m^2, damping: 2 N*m*s/rad}}
    - {name: t2, cylinders: [2], <<: *throw}
    - {name: t3, cylinders: [3], <<: *throw}
    - {name: t4, cylinders: [4], <<: *throw}
    - {name: t5, cylinders: [5], <<: *throw}
    - {name: t6, cylinders: [6], <<: *throw}
    - {name: flywheel, inertia: 1.5 kg*m^2}
    - {name: flange, inertia: 0.08 kg*m^2}
    - {name: pump, inertia: 2.4 kg*m^2, absorbs: 190 kW}
  shafts:
    - {from: pulley, to: t1, <<: &crank {stiffness: 1.9 MN*m/rad, loss_factor: 0.02,
       diameter: 80 mm, max_stress: 50 MPa, max_peak_stress: 160 MPa}}
    - {from: t1, to: t2, <<: *crank}
    - {from: t2, to: t3, <<: *crank}
    - {from: t3, to: t4, <<: *crank}
    - {from: t4, to: t5, <<: *crank}
    - {from: t5, to: t6, <<: *crank}
    - {from: t6, to: flywheel, <<: *crank}
    - {from: flange, to: pump, stiffness: 1.2 MN*m/rad, loss_factor: 0.01, diameter: 85 mm,
       max_stress: 35 MPa, max_peak_stress: 150 MPa}
  couplings:
    - {name: rubber, from: flywheel, to: flange, stiffness: 18 kN*m/rad, relative_damping: 1.1,
       max_torque: 800 N*m, max_peak_torque: 5 kN*m, max_heat: 320 W}
  dampers:
    - {at: pulley, inertia: 0.11 kg*m^2, damping: 125 N*m*s/rad, max_heat: 2 kW}
tolerances:
  - {key: shaft_line.couplings.rubber.stiffness, factor: [0.75, 4]}
  - {key: shaft_line.dampers.damper.damping, factor: [0.35, 2.8]}
  - {key: shaft_line.masses.pulley.inertia, factor: [0.6, 2.5]}
"""


def variants():
    """Time a sweep of 200 couplings, and design checks with narrow and with wide tolerances."""
    couplings = "shaft_line.couplings.coupling.stiffness=8:24 kN*m/rad:200"
    sweep = ["sweep", "generator-set", "--vary", couplings, "--show", "torsion.verdict.utilisation"]
    yield against_one_command("a `sweep` of 200 couplings on `generator-set`", sweep, 14)
    check = ["check", "--design", "generator-set"]
    yield against_one_command("`check --design generator-set`, three tolerances", check, 30)
    with tempfile.TemporaryDirectory() as scratch:
        file = Path(scratch, "pump-set.yaml")
        file.write_text(_WIDE_TOLERANCES, "utf-8")
        work = "`check --design`, wide tolerances that most machines fail"
        yield against_one_command(work, ["check", "--design", file], 60, statuses=(0, 1))


def measurements():
    """Time a fit of three keys, and the orders from a million pulses of a run-up."""
    keys = "shafts.journal*.stiffness", "masses.throw*.damping", "masses.pulley.inertia"
    fit = ["fit", "run-up", *(word for key in keys for word in ("--vary", f"shaft_line.{key}"))]
    yield against_one_command("a `fit` of three keys to five orders at 100 speeds", fit, 15)
    angles = np.arange(1_000_000) * 2 * np.pi / 120
    angles += 0.004 * np.sin(6 * angles)
    times = (np.sqrt(105**2 + 2 * 0.7 * angles) - 105) / 0.7
    with tempfile.TemporaryDirectory() as scratch:
        file = Path(scratch, "pulses.csv")
        np.savetxt(file, times, "%.9f", header="time [s]", comments="")
        entry = f"measurements=[{{file: '{file}', at: pulley, teeth: 120}}]"
        arguments = ["fit", "generator-set", "--set", entry]
        yield against_one_command("the orders from 1,000,000 pulses", arguments, 10, 500)
