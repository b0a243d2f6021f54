"""These benchmarks judge a twin-engine ship in four cases, and a compressor in its load steps."""

import itertools
import json
import tempfile
from pathlib import Path

from benchmarks.measure import CRANKCALC, BenchmarkRow, fastest_runs
from benchmarks.processes import against_one_command


def _one_side(side):
    """Return the entries of one of the ferry's engines, as far as its pinion."""
    throws = [f"{side} {number}" for number in range(1, 7)]
    front, flywheel, pinion = (f"{side} {name}" for name in ("front", "flywheel", "pinion"))
    throw = {"inertia": "2.6 kg*m^2", "damping": "35 N*m*s/rad"}
    crank = {"stiffness": "12 MN*m/rad", "loss_factor": 0.02, "diameter": "165 mm"}
    rubber = {"stiffness": "38 kN*m/rad", "relative_damping": 1.2, "max_heat": "1.6 kW"}
    rubber |= {"nominal_torque": "12.5 kN*m", "max_torque": "4.2 kN*m"}
    return {
        "masses": [
            {"name": front, "inertia": "1.8 kg*m^2"},
            *({"name": name, "cylinders": [n], **throw} for n, name in enumerate(throws, 1)),
            {"name": flywheel, "inertia": "55 kg*m^2"},
            {"name": pinion, "inertia": "3 kg*m^2"},
        ],
        "shafts": [
            {"from": start, "to": end, "max_stress": "50 MPa", **crank}
            for start, end in itertools.pairwise([front, *throws, flywheel])
        ],
        "couplings": [
            {"name": f"{side} coupling", "from": flywheel, "to": pinion, **rubber}
            | {"max_peak_torque": "38 kN*m"}
        ],
        "gears": [{"name": f"{side} mesh", "from": pinion, "to": "wheel", "ratio": 4.5}],
        "dampers": [
            {"name": f"{side} damper", "at": front, "inertia": "3 kg*m^2"}
            | {"damping": "1900 N*m*s/rad", "max_heat": "4 kW"}
        ],
    }


def _steel(name, start, end, length, diameter):
    sizes = {"length": length, "diameter": diameter, "tensile_strength": "620 MPa"}
    return {"name": name, "from": start, "to": end, **sizes}


def _bearing(name, shaft, at, length, **more):
    place = {"shaft": shaft, "at": at, "length": length}
    return {"name": name, **place, "stiffness": "1.5 GN/m", **more}


def ferry():
    """Return a ferry with two engines, a shaft generator and a controllable pitch.

    Its cases are base, one engine alone, the generator off, and the implied zero pitch.
    """
    line = {
        "speed_range": ["750 rpm", "1130 rpm"],
        "engine_load": "propeller-law",
        "masses": [
            {"name": "journal", "inertia": 0},
            {"name": "wheel", "inertia": "150 kg*m^2", "mass": "1300 kg"},
            {"name": "flange", "inertia": "5 kg*m^2", "mass": "180 kg"},
            {"name": "muff", "inertia": "5 kg*m^2", "mass": "220 kg"},
            {"name": "propeller", "inertia": "720 kg*m^2", "mass": "2200 kg"},
            {"name": "take-off", "inertia": "0.6 kg*m^2"},
            {"name": "generator", "inertia": "9 kg*m^2", "absorbs": "350 kW"},
        ],
        "shafts": [
            _steel("fore journal", "journal", "wheel", "400 mm", "240 mm"),
            _steel("aft journal", "wheel", "flange", "700 mm", "240 mm"),
            _steel("intermediate", "flange", "muff", "3.6 m", "200 mm"),
            _steel("tail", "muff", "propeller", "5 m", "250 mm"),
        ],
        "couplings": [
            {"name": "generator coupling", "from": "take-off", "to": "generator"}
            | {"stiffness": "14 kN*m/rad", "relative_damping": 1.1, "nominal_torque": "4 kN*m"}
            | {"max_torque": "1.3 kN*m", "max_peak_torque": "12 kN*m", "max_heat": "0.4 kW"}
        ],
        "gears": [{"name": "step-up", "from": "wheel", "to": "take-off", "ratio": "1:6.1"}],
        "dampers": [],
        "propeller": {"at": "propeller", "blades": 4, "power": "1450 kW", "damping": "dorey"}
        | {"harmonics": ["5 %", "2 %"], "pitch": "controllable"},
        "bearings": [
            _bearing("gear fore", "fore journal", "70 mm", "140 mm", offset="-0.7 mm"),
            _bearing("gear aft", "aft journal", "330 mm", "140 mm", offset="-0.8 mm"),
            _bearing("fore tube", "tail", "700 mm", "250 mm"),
            _bearing("aft tube", "tail", "4.45 m", "520 mm"),
        ],
        "thrust_bearing": {"at": "wheel", "stiffness": "1.2 GN/m"},
        "conditions": [{"name": "hot", "offsets": {"gear fore": "0.2 mm", "gear aft": "0.2 mm"}}],
    }
    for side in ("starboard", "port"):
        for key, entries in _one_side(side).items():
            line[key] = [*entries, *line[key]]
    engine = {
        "bore": "180 mm",
        "stroke": "250 mm",
        "compression_ratio": 15.5,
        "piston": {"mass": "23 kg"},
        "rod": {"length": "460 mm", "mass": "29 kg", "cg_from_big_end": "150 mm"},
        "layout": {"type": "inline", "cylinders": 6, "pitch": "270 mm"},
        "firing_order": "1-5-3-6-2-4",
        "pressure": {"power": "920 kW", "peak": "190 bar", "ignition": "compression"},
    }
    alone = {"shaft_line.propeller.power": "540 kW"}
    cases = [
        {"name": "port engine alone", "open": ["starboard mesh"], "set": alone},
        {"name": "generator off", "set": {"shaft_line.masses.generator.absorbs": "0 kW"}},
    ]
    top = {"name": "Ferry", "speed": "1100 rpm", "duty": {"misfire": "worst"}}
    return top | {"engine": engine, "shaft_line": line, "cases": cases}


_COMPRESSOR = """
name: Three-stage compressor
speed: 990 rpm
engine:
  stroke: 150 mm
  piston: {mass: 105 kg, rod_diameter: 55 mm, crosshead_mass: 65 kg, max_tension: 190 kN,
           max_compression: 200 kN, max_gas_load: 200 kN}
  rod: {length: 380 mm, big_end_mass: 30 kg, small_end_mass: 16 kg}
  pressure: {model: compressor, acting: double, exponent: 1.28, valve_loss: 5 %}
  cylinders:
    - {number: 1, bore: 380 mm, pressure: {suction: 4 bar, discharge: 11 bar, clearance: 14 %}}
    - {number: 2, bore: 380 mm, pressure: {suction: 4 bar, discharge: 11 bar, clearance: 14 %}}
    - {number: 3, bore: 310 mm, pressure: {suction: 11 bar, discharge: 28 bar, clearance: 17 %}}
    - {number: 4, bore: 200 mm, pressure: {suction: 27 bar, discharge: 66 bar, clearance: 22 %}}
  layout: {type: boxer, cylinders: 4, numbering: alternating, pitch: 720 mm, bank_offset: 160 mm,
           throw_angles: [0, 180, 90, 270]}
  speed_range: [520 rpm, 1000 rpm]
shaft_line:
  modal_damping: 1.2 %
  masses:
    - {name: rotor, inertia: 52 kg*m^2, drives: true}
    - {name: hub, inertia: 2.2 kg*m^2}
    - {name: flywheel, inertia: 20 kg*m^2}
    - {name: throw 1, crank_inertia: 0.3 kg*m^2, cylinders: [1]}
    - {name: throw 2, crank_inertia: 0.3 kg*m^2, cylinders: [2]}
    - {name: throw 3, crank_inertia: 0.3 kg*m^2, cylinders: [3]}
    - {name: throw 4, crank_inertia: 0.3 kg*m^2, cylinders: [4]}
  shafts:
    - {from: rotor, to: hub, length: 850 mm, diameter: 175 mm, tensile_strength: 650 MPa}
    - {from: flywheel, to: throw 1, stiffness: 15 MN*m/rad, <<: &crank {diameter: 165 mm,
       max_stress: 65 MPa}}
    - {from: throw 1, to: throw 2, stiffness: 31 MN*m/rad, <<: *crank}
    - {from: throw 2, to: throw 3, stiffness: 13 MN*m/rad, <<: *crank}
    - {from: throw 3, to: throw 4, stiffness: 31 MN*m/rad, <<: *crank}
  couplings:
    - {from: hub, to: flywheel, stiffness: 9 MN*m/rad, nominal_torque: 30 kN*m,
       max_peak_torque: 62 kN*m}
cases: steps.csv
"""


def compressor(folder, steps):
    """Write a compressor with so many load steps into a folder, and return the path of its file.

    The steps open clearance pockets on three cylinders, and unload an end of the fourth.
    """
    settings = {
        "4.pressure.clearance": ["", "26 %", "30 %"],
        "3.pressure.clearance": ["", "23 %", "29 %"],
        "2.pressure.clearance": ["", "18 %", "22 %", "26 %", "30 %", "34 %"],
        "1.pressure.unloaded": ["", "head-end"],
    }
    rows = itertools.islice(itertools.product(*settings.values()), 1, steps + 1)
    lines = [",".join(["name", *(f"engine.cylinders.{key}" for key in settings)])]
    lines += [",".join([f"step {number}", *row]) for number, row in enumerate(rows, 1)]
    Path(folder, "steps.csv").write_text("\n".join(lines) + "\n", "utf-8")
    file = Path(folder, "compressor.yaml")
    file.write_text(_COMPRESSOR, "utf-8")
    return file


def cases():
    """Time the design checks of both machines, and compare the memory of 4 and of 100 steps."""
    check, statuses = ["check", "--design"], (0, 1)
    with tempfile.TemporaryDirectory() as few, tempfile.TemporaryDirectory() as many:
        ship = Path(few, "ferry.yaml")
        ship.write_text(json.dumps(ferry()), "utf-8")
        work = "`check --design`, a twin-engine ship in four cases"
        yield against_one_command(work, [*check, ship], 30, statuses=statuses)
        work = "`check --design`, a compressor's 40 load steps"
        yield against_one_command(work, [*check, compressor(few, 40)], 30, statuses=statuses)
        commands = [[CRANKCALC, *check, compressor(*own)] for own in ((few, 4), (many, 100))]
        small, large = fastest_runs(*commands, repeats=1, statuses=statuses)
    ratio = large.megabytes / small.megabytes
    measured = f"{ratio:.2f} × memory ({large.megabytes:.0f} MB / {small.megabytes:.0f} MB)"
    yield BenchmarkRow("load steps, 4 to 100", measured, "≤ 1.25 ×", ratio <= 1.25)
