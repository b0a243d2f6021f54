"""Free forces and couples of the usual layouts (the subject of Swoboda, 1984, part 4).

Sliding mass alone, as x / y multiples of one cylinder's force of that order, and of the pitch.
"""

import pytest

import crankcalc
from tests.support.machines import engine

PITCH = 0.15


def inline(order, cycle=4):
    layout = {"type": "inline", "cylinders": len(order.split("-"))}
    return {"layout": layout, "firing_order": order, "cycle": cycle}


def vee(bank_angle, *throws):
    layout = {"cylinders": 2 * len(throws), "bank_angle": bank_angle, "throw_angles": throws}
    return {"layout": {"type": "vee", **layout}}


# Force 1, force 2, couple 1, couple 2.
LAYOUTS = {
    "inline 2": (inline("1-2"), "2/0 2/0 0/0 0/0"),
    "inline 2, two-stroke": (inline("1-2", 2), "0/0 2/0 1/0 0/0"),
    "inline 3": (inline("1-3-2"), "0/0 0/0 1.732/0 1.732/0"),
    "inline 4": (inline("1-3-4-2"), "0/0 4/0 0/0 0/0"),
    "inline 4, two-stroke 1-3-2-4": (inline("1-3-2-4", 2), "0/0 0/0 1.414/0 4/0"),
    "inline 4, two-stroke 1-3-4-2": (inline("1-3-4-2", 2), "0/0 0/0 3.162/0 0/0"),
    "inline 5": (inline("1-2-4-5-3"), "0/0 0/0 0.449/0 4.980/0"),
    "inline 6": (inline("1-5-3-6-2-4"), "0/0 0/0 0/0 0/0"),
    "inline 8": (inline("1-6-2-5-8-3-7-4"), "0/0 0/0 0/0 0/0"),
    "inline 6, two-stroke": (inline("1-5-3-4-2-6", 2), "0/0 0/0 0/0 3.464/0"),
    "V2 90": (vee(90, 0), "1/1 0/1.414 0/0 0/0"),
    "V6 60": (vee(60, 0, 120, 240), "0/0 0/0 2.598/0.866 1.5/1.5"),
    "V6 90": (vee(90, 0, 120, 240), "0/0 0/0 1.732/1.732 0/2.449"),
    "V6 120": (vee(120, 0, 120, 240), "0/0 0/0 0.866/2.598 0.866/2.598"),
    "V8 flat": (vee(90, 0, 180, 180, 0), "0/0 0/5.657 0/0 0/0"),
    "V8 cross-plane": (vee(90, 0, 90, 270, 180), "0/0 0/0 3.162/3.162 0/0"),
    "V12 60": (vee(60, 0, 120, 240, 240, 120, 0), "0/0 0/0 0/0 0/0"),
    "V16 45": (vee(45, 0, 180, 90, 270, 270, 90, 180, 0), "0/0 0/0 0/0 0/0"),
}


def free(**keys):
    machine = engine(rod={"length": "240 mm", "mass": 0}, **keys)
    return crankcalc.balance(machine, order=2).tables


@pytest.mark.parametrize("name", LAYOUTS)
def test_layout(name):
    keys, expected = LAYOUTS[name]
    tables = free(**keys | {"layout": keys["layout"] | {"pitch": f"{PITCH} m"}})
    whole, one = tables["free"], free()["free"]["force_x_N"]
    found = [
        whole[column][order] / (one[order] * lever)
        for columns, lever in ((("force_x_N", "force_y_N"), 1), (("pitch_Nm", "yaw_Nm"), PITCH))
        for order in (0, 1)
        for column in columns
    ]
    multiples = [float(value) for value in expected.replace("/", " ").split()]
    assert found == pytest.approx(multiples, abs=0.00051)
    balanced = [not any(multiples[i : i + 2] + multiples[i + 4 : i + 6]) for i in (0, 2)]
    assert list(tables["verdict"]["balanced"]) == balanced
