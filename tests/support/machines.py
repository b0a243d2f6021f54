"""Small machines to start a test from."""

from copy import deepcopy

import pytest

import crankcalc

KGF = 9.80665

_ENGINE = {
    "bore": "100 mm",
    "stroke": "120 mm",
    "compression_ratio": 10,
    "piston": {"mass": "1 kg"},
    "rod": {
        "length": "240 mm",
        "mass": "1.2 kg",
        "cg_from_big_end": "80 mm",
        "inertia": "0.012 kg*m^2",
    },
    "layout": {"type": "inline", "cylinders": 1},
}

ENGINE_TEXT = """\
name: Single
speed: 3000 rpm
engine:
  bore: 100 mm
  stroke: 120 mm
  compression_ratio: 10
  piston: {mass: 1 kg}
  rod:
    length: 240 mm
    mass: 1.2 kg
    cg_from_big_end: 80 mm
    inertia: 0.012 kg*m^2
  layout: {type: inline, cylinders: 1}
"""


def engine(**keys):
    """The single cylinder of ENGINE_TEXT, with these keys of `engine` changed."""
    return {"name": "Single", "speed": "3000 rpm", "engine": deepcopy(_ENGINE) | keys}


def chain(inertias, stiffnesses, **keys):
    """Masses m1, m2, … in a row, in SI."""
    return {
        "speed": "1000 rpm",
        "units": {
            "inertia": "kg*m^2",
            "stiffness": "N*m/rad",
            "damping": "N*m*s/rad",
            "torque": "N*m",
        },
        "shaft_line": {
            "masses": [{"name": f"m{i}", "inertia": j} for i, j in enumerate(inertias, 1)],
            "shafts": [
                {"from": f"m{i}", "to": f"m{i + 1}", "stiffness": k}
                for i, k in enumerate(stiffnesses, 1)
            ],
            **keys,
        },
    }


def refusal(source, values=None):
    """The message with which a machine is refused."""
    with pytest.raises(crankcalc.InputError) as caught:
        crankcalc.load(source, values)
    return str(caught.value)


def row(table, **where):
    """The one row that has these values."""
    (found,) = table.where(**where).rows()
    return found


def to_digits(printed):
    """Equal to a printed number, to half a unit of its last digit and a little round-off."""
    decimals = len(printed.partition(".")[2])
    return pytest.approx(float(printed), abs=0.51 * 10**-decimals)
