"""These benchmarks judge two ordinary gearboxes whose teeth hammer."""

import tempfile
from pathlib import Path

from benchmarks.processes import against_one_command

_FERRY = """
speed: 900 rpm
engine:
  bore: 210 mm
  stroke: 300 mm
  compression_ratio: 14.5
  piston: {mass: 31 kg}
  rod: {length: 560 mm, mass: 42 kg, cg_from_big_end: 175 mm, inertia: 2.3 kg*m^2}
  layout: {type: inline, cylinders: 6, pitch: 320 mm}
  firing_order: 1-4-2-6-3-5
  pressure: {model: rated, power: 1100 kW, peak: 175 bar, ignition: compression}
duty: {misfire: worst, start: 3 s}
units: {inertia: kg*m^2, stiffness: MN*m/rad, damping: N*m*s/rad, torque: kN*m}
shaft_line:
  speed_range: [330 rpm, 920 rpm]
  engine_load: propeller-law
  masses:
    - {name: nose, inertia: 2.4}
    - {name: throw 1, cylinders: [1], <<: &throw {inertia: 3.6, damping: 60}}
    - {name: throw 2, cylinders: [2], <<: *throw}
    - {name: throw 3, cylinders: [3], <<: *throw}
    - {name: throw 4, cylinders: [4], <<: *throw}
    - {name: throw 5, cylinders: [5], <<: *throw}
    - {name: throw 6, cylinders: [6], <<: *throw}
    - {name: flywheel, inertia: 80}
    - {name: hub, inertia: 4.6}
    - {name: pinion, inertia: 1.8}
    - {name: wheel, inertia: 64}
    - {name: propeller, inertia: 330}
  shafts:
    - from: nose
      to: throw 1
      <<: &journal {stiffness: 24, loss_factor: 0.02, diameter: 195 mm, max_stress: 50 MPa,
                    max_peak_stress: 160 MPa}
    - {from: throw 1, to: throw 2, <<: *journal}
    - {from: throw 2, to: throw 3, <<: *journal}
    - {from: throw 3, to: throw 4, <<: *journal}
    - {from: throw 4, to: throw 5, <<: *journal}
    - {from: throw 5, to: throw 6, <<: *journal}
    - {from: throw 6, to: flywheel, <<: *journal}
    - {from: hub, to: pinion, stiffness: 4.5, diameter: 140 mm, tensile_strength: 800 MPa}
    - {from: wheel, to: propeller, length: 6.5 m, diameter: 210 mm, tensile_strength: 600 MPa}
  couplings:
    - {from: flywheel, to: hub, stiffness: 0.07, relative_damping: 1.1, t_kn: 18, t_kw: 5.5,
       t_kmax: 28}
  gears:
    - {from: pinion, to: wheel, ratio: 4.05, stiffness: 45, loss_factor: 0.05,
       backlash: 0.14 deg, max_peak_torque: 26}
  dampers:
    - {at: nose, inertia: 4.8, damping: 2900}
  propeller: {at: propeller, blades: 4, power: 1070 kW, damping: dorey, harmonics: [5 %, 1.5 %]}
"""

_PUMP = """
speed: 1485 rpm
units: {inertia: kg*m^2, stiffness: MN*m/rad, torque: kN*m}
shaft_line:
  speed_range: [1475 rpm, 1500 rpm]
  masses:
    - {name: motor, inertia: 19, drives: true}
    - {name: motor hub, inertia: 0.22}
    - {name: gear hub, inertia: 0.22}
    - {name: wheel, inertia: 3.1}
    - {name: pinion, inertia: 0.11}
    - {name: pump hub, inertia: 0.035}
    - {name: pump, inertia: 0.5, absorbs: 700 kW}
  shafts:
    - {from: motor, to: motor hub, length: 550 mm, diameter: 125 mm,
       <<: &steel {tensile_strength: 800 MPa, form_factor: 0.6}}
    - {from: gear hub, to: wheel, length: 380 mm, diameter: 120 mm, <<: *steel}
    - {from: pump hub, to: pump, length: 650 mm, diameter: 75 mm, <<: *steel}
  couplings:
    - {from: motor hub, to: gear hub, stiffness: 2.2, t_kn: 12, t_kw: 2.5, t_kmax: 28}
    - {from: pinion, to: pump hub, stiffness: 0.55, t_kn: 5, t_kw: 1, t_kmax: 11}
  gears:
    - {from: wheel, to: pinion, ratio: 37:89, stiffness: 80, backlash: 0.08 deg,
       max_peak_torque: 42}
  modal_damping: 0.02
  excitations:
    - {at: motor, order: 1, torque: 0.045}
    - {at: motor, order: 2, torque: 0.022}
    - {at: pump, order: 1, torque: 0.02}
    - {at: pump, order: 7, torque: 0.02}
  events:
    - name: switching on
      duration: 0.6 s
      torques: [{at: motor, torque: 12, frequency: 50 Hz, decay: 0.1 s}]
"""


def gearboxes():
    """Time the design checks of a geared ship with a start, and of a pump that is switched on."""
    with tempfile.TemporaryDirectory() as scratch:
        file = Path(scratch, "machine.yaml")
        for work, text, most in (
            ("a geared ship's start", _FERRY, 40),
            ("a pump's switching on", _PUMP, 15),
        ):
            file.write_text(text, "utf-8")
            work = f"`check --design`, {work} through backlash"
            yield against_one_command(work, ["check", "--design", file], most)
