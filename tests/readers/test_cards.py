"""Indicator cards, against the mean pressures of their ideal cycles in closed form."""

import math
from pathlib import Path

import numpy as np
import pytest

import crankcalc
from tests.support.machines import engine, refusal

ANGLES = np.arange(0.0, 360, 2)
N, CLEARANCE = 1.3, 0.1


def travel(degrees):
    """From the head end, with the rod four cranks long."""
    angle = np.radians(degrees)
    return (1 - np.cos(angle) + 4 - np.sqrt(16 - np.sin(angle) ** 2)) / 2


def compressor(gone, is_leaving, low=2.0, high=8.0):
    expanding = np.maximum(high * (CLEARANCE / (CLEARANCE + gone)) ** N, low)
    compressing = np.minimum(low * ((1 + CLEARANCE) / (CLEARANCE + gone)) ** N, high)
    return np.where(is_leaving, expanding, compressing)


def compressor_mean(low=2.0, high=8.0):
    drawn = 1 - CLEARANCE * ((high / low) ** (1 / N) - 1)
    return -N / (N - 1) * low * drawn * ((high / low) ** (1 - 1 / N) - 1)


def steam(gone, is_leaving):
    """10 bar to a third of the stroke, a hyperbola, and 1.2 bar back; no clearance."""
    return np.where(is_leaving, 10 / np.maximum(3 * gone, 1), 1.2)


STEAM_MEAN = 10 / 3 * (1 + math.log(3)) - 1.2
CARDS = [(compressor, compressor_mean()), (steam, STEAM_MEAN)]


@pytest.fixture
def card(folder):
    def machine(headings, *columns, **keys):
        np.savetxt("c.csv", np.column_stack(columns), "%.6g", ",", header=headings, comments="")
        piston = {"mass": "1 kg", "rod_diameter": "20 mm"}
        return engine(cycle="two-stroke", piston=piston, pressure={"file": "c.csv", **keys})

    return machine


def by_angle(card, law, tdc_at=0, **keys):
    after = (ANGLES - tdc_at) % 360
    return card("angle [deg],p [bar]", ANGLES, law(travel(after), after < 180), **keys)


def means(machine):
    return (crankcalc.pressure(machine).tables["ends"]["imep_Pa"] / 1e5).tolist()


@pytest.mark.parametrize(("law", "mean"), CARDS)
def test_a_card_from_tdc_is_read_without_a_warning(card, law, mean):
    machine = by_angle(card, law)
    assert means(machine) == pytest.approx([mean], rel=2e-3)
    assert crankcalc.load(machine).warnings == ()
    assert not crankcalc.load(machine).engine.is_combustion_engine


@pytest.mark.parametrize(("law", "mean"), CARDS)
@pytest.mark.parametrize("tdc", [30, 60, 180, 300])
def test_another_tdc_is_found_and_asked_for(card, law, mean, tdc):
    found = by_angle(card, law, tdc)
    assert means(found) == pytest.approx([mean], rel=0.03)
    (doubt,) = crankcalc.load(found).implausible_inputs
    assert doubt.path == ("engine", "pressure", "tdc")
    assert crankcalc.load(by_angle(card, law, tdc, tdc=tdc)).warnings == ()
    assert (
        "dead centre"
        in crankcalc.load(by_angle(card, law, tdc, tdc=0)).implausible_inputs[0].message
    )


def test_a_real_card_s_valve_losses_do_not_hide_it(card):
    after = (ANGLES - 60) % 360
    ideal = compressor(travel(after), after < 180)
    flutter = (ideal == 8) * 0.6 * np.sin(np.radians(after)) ** 2 * (1 + 0.3 * np.sin(after / 3))
    machine = card("angle [deg],p [bar]", ANGLES, ideal + flutter)
    assert means(machine) == pytest.approx([compressor_mean()], rel=0.08)


def test_a_pipeline_compressor_s_small_ratio_is_enough(card):
    machine = by_angle(card, lambda *place: compressor(*place, 50, 65))
    assert means(machine) == pytest.approx([compressor_mean(50, 65)], rel=2e-3)
    assert crankcalc.load(machine).warnings == ()


@pytest.mark.parametrize(("law", "mean"), CARDS)
@pytest.mark.parametrize("first_row", [0, 50])
@pytest.mark.parametrize(
    ("heading", "scale"),
    [
        ("volume [L]", lambda gone: 0.09 + 0.94 * gone),
        ("stroke [%]", lambda gone: 100 * gone),
        ("piston position [mm]", lambda gone: 120 * (1 - gone)),
    ],
)
def test_a_card_by_volume_or_stroke_is_the_card_by_angle(
    card, law, mean, first_row, heading, scale
):
    angles = np.roll(ANGLES, first_row)
    machine = card(f"{heading},p [bar]", scale(travel(angles)), law(travel(angles), angles < 180))
    assert means(machine) == pytest.approx([mean], rel=2e-3)
    assert crankcalc.load(machine).warnings == ()
    cycle = crankcalc.pressure(machine, step=2).tables["cycle"]["pressure_Pa"] / 1e5
    inside = np.abs(ANGLES % 180 - 90) < 86  # the steam jumps at the dead centres
    assert cycle[inside] == pytest.approx(law(travel(ANGLES), ANGLES < 180)[inside], rel=5e-3)


@pytest.mark.parametrize("heading", ["angle [deg]", "stroke [mm]"])
def test_a_double_acting_card_gets_no_warning(card, heading):
    gone = travel(ANGLES)
    ends = compressor(gone, ANGLES < 180), compressor(1 - gone, ANGLES >= 180)
    first = ANGLES if "angle" in heading else 120 * gone
    keys = {"column": "HE", "crank_end": {"column": "CE"}}
    machine = card(f"{heading},HE [bar],CE [bar]", first, *ends, **keys)
    assert means(machine) == pytest.approx([compressor_mean()] * 2, rel=2e-3)
    assert crankcalc.load(machine).warnings == ()
    below = crankcalc.pressure(machine, step=2).tables["cycle"]["crank_end_pressure_Pa"]
    assert below / 1e5 == pytest.approx(ends[1], rel=5e-3)


def test_a_two_stroke_diesel_s_trace_is_no_card(card):
    cycle = crankcalc.pressure("marine-two-stroke").tables["cycle"].where(cylinder=1)
    machine = crankcalc.load(card("angle,p [Pa]", cycle["angle_deg"], cycle["pressure_Pa"]))
    assert machine.engine.is_combustion_engine
    assert "nearest the peak" in machine.notes_on("pressure")[0]


def test_a_card_by_volume_must_be_one_loop_of_one_turn(card):
    gone, pressures = travel(ANGLES), compressor(travel(ANGLES), ANGLES < 180)
    machine = card("volume [L],p [bar]", gone, pressures)
    assert "set 'cycle: two-stroke'" in refusal(machine, {"engine.cycle": "four-stroke"})
    assert "has no angles" in refusal(machine, {"engine.pressure.tdc": 10})
    rows = Path("c.csv").read_text().split("\n")
    Path("c.csv").write_text("\n".join([rows[0], "n/a,8", *rows[2:]]))
    assert "first row" in refusal(machine)
    twice = card("volume [L],p [bar]", np.tile(gone, 2), np.tile(pressures, 2))
    assert "not one closed loop" in refusal(twice)


@pytest.mark.parametrize("mark", "\t;,")
def test_a_note_beside_the_header_shifts_no_name(folder, mark):
    rows = [["[KW]", "[sec]", "[bar]", "[Nr]", "", "n [1/min]", ""], [*[""] * 5, 1500, ""]]
    for count, angle in enumerate(range(-360, 360, 5), 1):
        rows.append([angle, angle / 9000, 1 + 60 * math.exp(-(((angle - 10) / 30) ** 2)), count])
    (folder / "t.txt").write_text("\n".join(mark.join(map(str, row)) for row in rows))
    (row,) = crankcalc.pressure(engine(pressure={"file": "t.txt"})).tables["cylinders"].rows()
    assert (row["peak_Pa"], row["peak_deg"]) == pytest.approx((61e5, 10))
