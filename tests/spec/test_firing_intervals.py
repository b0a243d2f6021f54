"""Unevenly firing engines, against the intervals that their makers state (from memory)."""

import math
import re

import numpy as np
import pytest

import crankcalc
from tests.support.machines import engine, refusal


def vee(angle, cylinders=2, **keys):
    layout = {"type": "vee", "cylinders": cylinders, "bank_angle": angle, "pitch": "150 mm"}
    return layout | keys


def inline(cylinders, **keys):
    return {"type": "inline", "cylinders": cylinders, "pitch": "120 mm", **keys}


def intervals(machine, order):
    """From the pistons' own motion: each cylinder must be at its top when it fires."""
    firing = crankcalc.load(machine).engine.firing
    for throw, cylinder in crankcalc.load(machine).engine.train.placed_cylinders():
        pin = firing[cylinder.number] + throw.angle + cylinder.linkage.pin_angle
        assert math.cos(pin - cylinder.linkage.axis) == pytest.approx(1)
    angles = np.degrees([firing[int(number)] for number in order + order[0]])
    return (np.diff(angles).round(6) % 720).tolist()


@pytest.mark.parametrize(
    ("layout", "order", "stated", "expected"),
    [
        (vee(45), "12", "405/315", [405, 315]),  # Harley-Davidson
        (vee(45), "12", "315-405", [315, 405]),
        (vee(90), "12", [270, 450], [270, 450]),  # Ducati
        (inline(2), "12", "270°/450°", [270, 450]),  # Yamaha CP2
        (inline(3), "132", "180/270/270", [180, 270, 270]),  # Triumph T-plane
        (inline(4), "1324", "270/180/90/180", [270, 180, 90, 180]),  # Yamaha CP4
        (inline(4), "1423", "0/180/0/540", [0, 180, 0, 540]),
        (vee(90, 6, numbering="alternating"), "165432", "150/90", [150, 90] * 3),  # Buick
    ],
)
def test_the_engine_fires_as_stated(layout, order, stated, expected):
    machine = engine(layout=layout, firing_order=order, firing_intervals=stated)
    assert intervals(machine, order) == expected
    assert crankcalc.load(machine).warnings == ()


@pytest.mark.parametrize(
    ("layout", "order", "read"),
    [
        (vee(45), "12", "45/675"),
        (vee(90), "12", "90/630"),
        (inline(3, throw_angles=[0, 90, 180]), "132", "180/90/450"),
    ],
)
def test_bunched_firing_keeps_its_meaning_but_is_doubted_without_a_pressure(layout, order, read):
    machine = engine(layout=layout, firing_order=order)
    assert intervals(machine, order) == list(map(float, read.split("/")))
    (doubt,) = crankcalc.load(machine).implausible_inputs
    assert f"'firing_intervals: {read}'" in doubt.message
    meant = crankcalc.load(machine, {"engine.firing_intervals": read})
    assert meant.warnings == ()
    assert meant.engine.firing == pytest.approx(crankcalc.load(machine).engine.firing)


def test_a_pause_of_one_turn_is_not_bunched():
    flat_triple = engine(layout=inline(3, throw_angles=[0, 180, 0]), firing_order="123")
    assert crankcalc.load(flat_triple).warnings == ()


def test_a_crank_that_fits_either_way_round_is_warned_of_and_the_advice_holds():
    machine = engine(layout=inline(4, throw_angles=[0, 90, 270, 180]), firing_order="1324")
    (warning,) = crankcalc.load(machine).warnings
    assert intervals(machine, "1324") == [90, 180, 270, 180]
    advised = re.search("'firing_intervals: (.*)'", warning.message)[1]
    assert "remove layout.throw_angles" in refusal(machine, {"engine.firing_intervals": advised})
    followed = engine(layout=inline(4), firing_order="1324", firing_intervals=advised)
    assert intervals(followed, "1324") == [270, 180, 90, 180]


@pytest.mark.parametrize("command", [crankcalc.check, crankcalc.balance])
def test_uneven_intervals_are_shown(command):
    uneven = command(engine(layout=vee(90), firing_intervals="450/270"))
    assert any("450/270° apart" in note for note in uneven.notes)
    assert not any("apart" in note for note in command("inline-4").notes)


@pytest.mark.parametrize(
    ("layout", "order", "stated", "words"),
    [
        (vee(45), "12", "400/320", "at TDC 5° away"),
        (vee(45), "12", "405/300", "add up to 705°"),
        (inline(3), "132", "180/270", "2 intervals for 3 cylinders"),
        (inline(3), None, "180/270/270", "firing_order: missing"),
        (vee(90, 6), "142536", "100/140", "shares a pin"),
    ],
)
def test_intervals_that_cannot_be_are_refused(layout, order, stated, words):
    assert words in refusal(engine(layout=layout, firing_order=order, firing_intervals=stated))
