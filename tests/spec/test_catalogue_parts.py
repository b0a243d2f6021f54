"""Parts as catalogues and balance cards give them."""

import math

import numpy as np
import pytest

import crankcalc
from tests.support.machines import engine, refusal, to_digits


def piston_mass(mass, **top):
    machine = crankcalc.load(engine(piston={"mass": mass}) | top)
    return machine.engine.cylinders[1].piston.mass


@pytest.mark.parametrize(
    ("typed", "grams"),
    [
        ("455 g + 118 g", 573),
        ("455g+0.118 kg", 573),
        ({"piston": "455 g", "pin": "118 g", "rings": "48 g"}, 621),
        ({"piston": "455 g", "rings": "24 g + 24 g"}, 503),
        ("4.55e+2 g + 1 oz", 483.3495),
        ("+455 g", 455),
    ],
)
def test_a_mass_may_be_a_sum(typed, grams):
    assert piston_mass(typed) == pytest.approx(grams / 1e3)


def test_a_sum_takes_the_file_s_unit():
    assert piston_mass("455 + 118", units={"mass": "g"}) == pytest.approx(0.573)


@pytest.mark.parametrize(
    ("typed", "words"),
    [
        ("455 + 118 g", "term 1: 455 has no unit"),
        ("455 g +", "term 2: has no value"),
        ({"piston": "455 g", "pin": "-118 g"}, "pin: cannot be negative"),
        ({"piston": "455 g", "pin": "22 mm"}, "pin: 'mm' is a length"),
    ],
)
def test_a_bad_term_is_named(typed, words):
    assert words in refusal(engine(piston={"mass": typed}))


def stroker(**changes):
    volumes = {
        "chamber": "64 cc",
        "dish": "12 cc",
        "gasket": {"bore": "4.1 in", "thickness": "0.039 in"},
        "deck_height": "9.025 in",
        "compression_height": "1.125 in",
    }
    return engine(
        bore="4.030 in",
        stroke="3.75 in",
        rod={"length": "6 in", "mass": 0},
        compression_ratio=volumes | changes,
    )


def ratio(source):
    return crankcalc.load(source).engine.cylinders[1].chamber.compression_ratio


NO_HEIGHTS = {"deck_height": None, "compression_height": None}


def test_the_compression_ratio_follows_from_the_volumes():
    # By hand: 783.85 cc swept, over 64 + 12 + 8.438 (gasket) + 5.226 (deck) cc.
    assert ratio(stroker()) == to_digits("9.742")
    assert ratio(stroker(deck_clearance="0.025 in", **NO_HEIGHTS)) == to_digits("9.742")
    assert ratio(stroker(dish=None, dome="5 cc")) == to_digits("11.787")
    assert "(0.025 in)" in crankcalc.kinematics(stroker()).notes[0]


def test_a_piston_may_stand_above_the_deck_but_not_reach_the_head():
    assert ratio(stroker(compression_height="1.188 in")) > 11
    assert "hit the head" in refusal(stroker(compression_height="1.190 in"))
    assert "dome of 80 cc has only 77.66 cc" in refusal(stroker(dish=None, dome="80 cc"))


def test_the_deck_is_given_in_one_way():
    assert "or else" in refusal(stroker(deck_clearance="0.025 in"))
    assert "or else" in refusal(stroker(**NO_HEIGHTS))
    assert "did you mean chamber?" in refusal(stroker(chamberr="64 cc"))


def carded(values=None):
    card = {"engine.counterweight": {"bobweight": "1850 g"}, "engine.cylinders": None}
    card |= {"shaft_line": None, "engine.flywheel": None}
    return crankcalc.load("small-block-v8", card | (values or {}))


def test_a_card_s_bobweight_stays_when_a_piston_changes():
    # 2 × 460 g + 50 % of 2 × (750 g + 180 g) is the card's 1850 g.
    assert crankcalc.balance(carded()).tables["verdict"]["balanced"][0]
    heavier = crankcalc.balance(
        carded({"engine.cylinders": [{"number": 2, "piston": {"mass": "850 g"}}]})
    )
    # 100 g more slides in one bore, and nothing opposes it: m·r·ω² each way is half of it.
    force = 0.1 * 1.74 * 0.0254 * (heavier.speed_rpm * math.pi / 30) ** 2
    assert heavier.tables["free"]["force_forward_N"][0] == pytest.approx(force / 2)
    assert heavier.tables["bobweights"]["bobweight_kg"] == pytest.approx([1.85] * 4)
    assert heavier.tables["bobweights"]["balance_factor"][0] == pytest.approx(930 / 1960)


def test_split_pins_share_a_bobweight():
    by_factor = crankcalc.balance("v6-60").tables
    card = {"bobweight": f"{by_factor['bobweights']['bobweight_kg'][0]} kg"}
    by_card = crankcalc.balance(crankcalc.load("v6-60", {"engine.counterweight": card})).tables
    assert by_card["free"]["pitch_Nm"] == pytest.approx(by_factor["free"]["pitch_Nm"])


def test_a_bobweight_in_the_wrong_unit_is_doubted():
    assert not carded().implausible_inputs
    assert carded({"engine.counterweight.bobweight": "1.85 g"}).implausible_inputs
    assert carded({"engine.counterweight.bobweight": "1850 kg"}).implausible_inputs


def test_a_balance_factor_says_that_it_follows_cylinders_that_differ():
    def says_so(machine):
        return any("cylinders differ" in note for note in crankcalc.balance(machine).notes)

    by_factor = {"engine.counterweight": "50 %"}
    differing = {"engine.cylinders": [{"number": 2, "piston": {"mass": "753 g"}}]}
    assert says_so(carded(by_factor | differing))
    assert not says_so(carded(by_factor))
    assert not says_so(carded(differing))


def test_the_short_answer_itemises_the_bobweight_in_grams(cli):
    out = cli("balance", "small-block-v8", "--units", "us", "--set", "engine.cylinders=null").out
    items = "1850 g = big ends 920 g + 50 % of (pistons 1500 g + small ends 360 g)"
    assert items in " ".join(out.split())


def test_an_h_beam_is_an_i_beam_turned():
    section = {
        "shape": "h-beam",
        "height": "24 mm",
        "width": "20 mm",
        "web": "4 mm",
        "flange": "3 mm",
    }
    material = {"youngs_modulus": "206 GPa", "elastic_limit": "750 MPa"}
    values = {"engine.rod.section": section, "engine.rod.material": material}
    shank = crankcalc.load(engine(), values).engine.cylinders[1].rod.shank
    # Counted in squares of 0.05 mm: two plates in the plane of motion, and the web between them.
    step = 0.05e-3
    in_plane, along = np.meshgrid(*((np.arange(-n, n) + 0.5) * step for n in (240, 200)))
    metal = (np.abs(along) > 7e-3) | (np.abs(in_plane) < 2e-3)
    counted = [(power * metal).sum() * step**2 for power in (1, in_plane**2, along**2)]
    assert [shank.area, shank.second_moment, shank.second_moment_across] == pytest.approx(
        counted, rel=1e-4
    )
    assert "no section" in refusal(engine(), values | {"engine.rod.section.flange": "11 mm"})
