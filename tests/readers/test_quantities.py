"""Units and quantities, against pint."""

import math

import pint
import pytest
from hypothesis import given
from hypothesis import strategies as st

from crankcalc.readers import quantities as kinds
from crankcalc.readers.quantities import parse_quantity
from crankcalc.readers.units import CYRILLIC_PRESSURES, FLEXIBILITY_ANGLES, UNITS, analyser_unit

PINT = pint.UnitRegistry()
# Where pint spells a unit otherwise, or means another by the same letters.
IN_PINT = {
    **dict.fromkeys(['"', "″", "”"], "inch"),
    **dict.fromkeys(["°", "º", "˚"], "degree"),
    **dict.fromkeys(["rev", "revs", "r", "tr", "U"], "turn"),
    **dict.fromkeys(["PS", "CV", "ch"], "metric_horsepower"),
    **dict.fromkeys(["bhp", "shp"], "horsepower"),
    **dict.fromkeys(["kn", "kt"], "knot"),
    "%": "percent",
    "Hz": "turn/s",
    "kHz": "kiloturn/s",
    **dict.fromkeys(["mil", "mils"], "thou"),
    "Pas": "Pa*s",
    "mPas": "mPa*s",
    "kgs": "kg",
    "lbm": "pound",
    "mn": "minute",
    "kp": "kgf",
    "ata": "at",
}


@pytest.mark.parametrize("name", UNITS)
def test_the_table_against_pint(name):
    theirs = PINT.Quantity(1, IN_PINT.get(name, name)).to_base_units()
    powers = dict(theirs.unit_items())
    assert UNITS[name].factor == pytest.approx(theirs.magnitude, rel=1e-9)
    assert UNITS[name].dimension == tuple(
        powers.get(base, 0) for base in ("kilogram", "meter", "second", "radian")
    )


def in_si(unit):
    return pytest.approx(PINT.Quantity(1, unit).to_base_units().magnitude, rel=1e-12, abs=0)


@pytest.mark.parametrize(
    ("word", "meant", "kind"),
    [
        ("mdeg", "millidegree", kinds.ANGLE),
        ("Millidegrees", "millidegree", kinds.ANGLE),
        ("m°", "millidegree", kinds.ANGLE),
        ("Grad", "degree", kinds.ANGLE),
        ("µs", "microsecond", kinds.TIME),
        ("us", "microsecond", kinds.TIME),
        ("ns", "nanosecond", kinds.TIME),
    ],
)
def test_an_analyser_s_spelling_counts_only_in_its_headings(word, meant, kind):
    assert analyser_unit(word) == (in_si(meant), kind.dimensions[0])
    with pytest.raises(ValueError, match="give a"):
        parse_quantity(f"1 {word}", kind)


def test_the_other_spellings_of_headings():
    for name, size in FLEXIBILITY_ANGLES.items():
        assert size == in_si("radian" if name == "1" else name)
    sizes = {name: UNITS[latin].factor for name, latin in CYRILLIC_PRESSURES.items()}
    assert sizes == {"бар": 1e5, "па": 1, "кпа": 1e3, "мпа": 1e6}


@pytest.mark.parametrize(
    ("kind", "text", "meant"),
    [
        (kinds.LENGTH, "154mm", "154 mm"),
        (kinds.LENGTH, "0,154 m", "154 mm"),
        (kinds.LENGTH, "154\u00a0MM", "154 mm"),
        (kinds.LENGTH, "3 1/2 in", "3.5 inch"),
        (kinds.LENGTH, '3½"', "3.5 inch"),
        (kinds.LENGTH, "−1.250 m", "-1.25 m"),
        (kinds.AREA, "95 cm²", "95 cm**2"),
        (kinds.TORQUE, "45e3 N·m", "45e3 N*m"),
        (kinds.TORQUE, "1 250 000 Nm", "1.25e6 N*m"),
        (kinds.TORQUE, "12 kNm", "12e3 N*m"),
        (kinds.TORQUE, "12 lb-ft", "12 lbf*ft"),
        (kinds.TORQUE, "12 kp m", "12 kgf*m"),
        (kinds.INERTIA, "3 kgm2", "3 kg*m**2"),
        (kinds.INERTIA, "3 lb·in²", "3 lb*inch**2"),
        (kinds.INERTIA, "3 lbf·in·s²", "3 lbf*inch*s**2"),
        (kinds.INERTIA, "1.25 kgf*cm*s^2", "1.25 kgf*cm*s**2"),
        (kinds.STIFFNESS, "2 N·m/deg", "2 N*m/degree"),
        (kinds.DAMPING, "2 Nms/rad", "2 N*m*s/rad"),
        (kinds.STRESS, "600 N/mm²", "600 MPa"),
        (kinds.STRESS, "2000 kg/cm2", "2000 kgf/cm**2"),
        (kinds.ABSOLUTE_PRESSURE, "2 barg", "301325 Pa"),
        (kinds.ANGLE, "72°", "72 degree"),
        (kinds.ANGLE, "72", "72 degree"),
        (kinds.SPEED, "2800 tr/min", "2800 rpm"),
        (kinds.SPEED, "2800 1/min", "2800 rpm"),
        (kinds.SPEED, "2800 min⁻¹", "2800 rpm"),
        (kinds.SPEED, "2800", "2800 rpm"),
        (kinds.NUMBER, "17:1", "17"),
        (kinds.NUMBER, "010", "10"),
        (kinds.NUMBER, "15 %", "0.15"),
    ],
)
def test_spellings(kind, text, meant):
    assert parse_quantity(text, kind) == pytest.approx(
        PINT.Quantity(meant).to_base_units().magnitude
    )


@pytest.mark.parametrize(
    ("kind", "text", "words"),
    [
        (kinds.LENGTH, "154", "has no unit"),
        (kinds.LENGTH, "1,250 m", "could mean 1250 or 1.250"),
        (kinds.LENGTH, "154 kg", "is a mass"),
        (kinds.LENGTH, "154 mmm", "not a known unit"),
        (kinds.LENGTH, "nan mm", "not a number"),
        (kinds.LENGTH, "1e400 m", "too large"),
        (kinds.LENGTH, "1.2.3 m", "one decimal point"),
        (kinds.LENGTH, "5 ft 3 in", "unit"),
        (kinds.SPEED, "50 1/s", "revolutions or radians"),
        (kinds.STRESS, "600 mPa", "not a known unit"),
        (kinds.NUMBER, "17:0", "not a ratio"),
    ],
)
def test_refusals(kind, text, words):
    with pytest.raises(ValueError, match=words):
        parse_quantity(text, kind)


PIECES = st.sampled_from([*"0123456789.,:/-+eE ^*()²½·", *UNITS])


@given(
    st.one_of(st.text(max_size=30), st.lists(PIECES, max_size=10).map("".join)),
    st.sampled_from(
        [kinds.NUMBER, kinds.SPEED, kinds.ABSOLUTE_PRESSURE, *kinds.FILE_KINDS.values()]
    ),
)
def test_any_text_gives_a_finite_value_or_our_own_error(text, kind):
    try:
        outcome = math.isfinite(kinds.parse_option("value", text, kind))
    except kinds.InputError as error:
        outcome = not str(error).startswith(("value: could not convert", "value: invalid"))
    assert outcome


@given(st.floats(1e-6, 1e9), st.sampled_from(["{!r}", "{:.17e}", "{:.17E}", "{:+.25f}"]))
def test_any_printed_number_reads_back(value, form):
    assert parse_quantity(form.format(value) + " m", kinds.LENGTH) == value
