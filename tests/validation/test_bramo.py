"""The Bramo 323 of Fraeys de Veubeke (1949), tables VIII to XIX.

Exact values are from an independent rigid-body solver, and are tested to their last digit.
"""

import pytest

import crankcalc
from tests.support.machines import row, to_digits

# Symbol and order: exact, and as printed in table XII.
COEFFICIENTS = {
    ("S", 1): ("31.67542", 31.67635),
    ("S", 2): ("-2.20419", -2.19496),
    ("S", 3): ("0.00000", 0),
    ("S", 4): ("0.00355", -0.00184),
    ("S", 5): ("0.00000", 0),
    ("S", -1): ("0.21420", 0.21505),
    ("S", -2): ("0.07441", 0.07553),
    ("S", -3): ("0.00000", 0),
    ("S", -4): ("-0.00094", -0.00080),
    ("S", -5): ("0.00000", None),
    ("T", 0): ("-0.57008", -0.57460),
    ("T", 1): ("32.22381", 31.97762),
    ("T", 2): ("-1.67217", -1.63417),
    ("T", 3): ("-0.30837", -0.14311),
    ("T", 4): ("0.00366", -0.00057),
    ("T", 5): ("0.00337", -0.00002),
    ("T", -1): ("-0.28309", -0.12146),
    ("T", -2): ("0.11260", 0.11212),
    ("T", -3): ("0.04693", 0.01015),
    ("T", -4): ("-0.00118", -0.00095),
    ("T", -5): ("-0.00093", None),
    ("R", 0): ("32.22381", 31.97762),
    ("R", 1): ("-2.24225", -2.20877),
    ("R", 2): ("-0.59146", -0.26458),
    ("R", 3): ("0.11626", 0.11155),
    ("R", 4): ("0.05030", 0.01013),
    ("R", 5): ("-0.00116", -0.00095),
    ("U", 0): ("15.84963", 15.72127),
    ("U", 1): ("-1.10210", -1.05957),
    ("U", 2): ("-0.02529", -0.02165),  # the printed plus is a misprint; table XVII has −0.0213
    ("U", 3): ("-0.10894", -0.11269),
    ("U", 4): ("-0.04356", -0.01017),
    ("U", 5): ("0.00120", 0.00095),
    ("V", 0): ("14.70283", 14.7048),
    ("V", 1): ("-2.78495", -2.78241),
    ("V", 2): ("0.00000", 0),
    ("V", 3): ("0.04246", 0.04073),
    ("V", 4): ("0.00000", 0),
    ("V", 5): ("-0.00078", -0.00074),
    ("W", 1): ("-1.15397", None),
    ("W", 2): ("0.55918", None),
    ("W", 3): ("-0.22313", None),
    ("W", 4): ("-0.09498", None),
    ("W", 5): ("0.00240", None),
}


@pytest.fixture(scope="module")
def tables():
    return crankcalc.harmonics("bramo-323", order=5).tables


def test_dead_centres_and_strokes():
    cylinders = crankcalc.kinematics("bramo-323").tables["cylinders"]
    tdcs = ["0.0000", "40.4377", "82.5048", "123.6447", "161.6447"]
    strokes = ["160.0000", "160.0073", "160.2400", "160.6560", "160.1847"]
    assert list(cylinders["tdc_deg"][:5]) == [to_digits(tdc) for tdc in tdcs]
    assert list(cylinders["stroke_m"][:5] * 1e3) == [to_digits(stroke) for stroke in strokes]


@pytest.mark.parametrize(("symbol", "order"), COEFFICIENTS)
def test_coefficient(tables, symbol, order):
    exact, printed = COEFFICIENTS[symbol, order]
    found = row(tables["coefficients"], symbol=symbol, order=order)
    assert found["coefficient_kg"] == to_digits(exact)
    assert found["quadrature_kg"] == 0
    if printed is not None:
        # The paper cuts its series after the third power of the rod ratios. What it drops
        # cancels in S and V, and adds up over nine cylinders in T, R and U.
        assert found["coefficient_kg"] == pytest.approx(
            printed, abs=0.01 if symbol in "SV" else 0.33
        )


@pytest.mark.parametrize(
    ("symbol", "exact", "printed"),
    [
        ("m", "0.13860", 0.1386),
        ("a", "3.72408", 3.7239),
        ("A", "0.42841", 0.4281),
        ("D", "14.70283", 14.7048),
        ("c/l²", "-0.14724", -0.1469),
        ("I/L²", "0.44374", 0.4441),
    ],
)
def test_point_masses(tables, symbol, exact, printed):
    mass = row(tables["masses"], symbol=symbol)["mass_kg"]
    assert mass == to_digits(exact)
    assert mass == pytest.approx(printed, abs=0.002)  # he rounds the rods' data to four digits


def test_the_causes_add_up(tables):
    sources = tables["sources"]
    causes = [name for name in sources if name.endswith("_kg") and name != "coefficient_kg"]
    assert len(causes) == 5
    assert sum(sources[name] for name in causes) == pytest.approx(
        sources["coefficient_kg"], abs=1e-9
    )


def test_the_ideal_radial_has_only_its_natural_first_order(tables):
    # Chapter I §10: S₁ = D + n·a/2, and nine equal cylinders leave no second order.
    natural = {k: row(tables["sources"], symbol="S", order=k)["natural_kg"] for k in (1, 2)}
    assert natural == pytest.approx({1: 14.70283 + 9 * 3.72408 / 2, 2: 0}, abs=1e-4)


def test_counterweight():
    remedies = crankcalc.balance("bramo-323").tables["remedies"]
    weight = row(remedies, remedy="throw-counterweights")
    assert weight["mass_kg"] == to_digits("31.675")
    assert (weight["radius_m"], weight["angle_deg"]) == (0.08, 180)


def test_anti_vibrator():
    tables = crankcalc.balance("bramo-323").tables
    bob = row(tables["remedies"], remedy="anti-vibrator", place="crank pin 1")
    assert bob["unbalance_kg_m"] * 1e3 == to_digits("44.08")  # 43.45 printed, from his own S₂

    mass, share = bob["mass_kg"], bob["radius_m"] / 0.08
    added = {
        (r["symbol"], r["order"]): r["with_kg"] - r["without_kg"]
        for r in tables["anti_vibrator"].rows()
    }
    # Chapter IV §6.
    multiples = {("S", 2): 4, ("R", 1): 4, ("T", 2): 3, ("T", 0): 1, ("U", 1): 2, ("V", 1): 3}
    for label, multiple in multiples.items():
        assert added[label] == pytest.approx(multiple * mass * share)
    assert added["S", 1] == pytest.approx(mass)
    assert row(tables["anti_vibrator"], symbol="V", order=1)["with_kg"] == to_digits("-1.132")


@pytest.mark.parametrize(
    ("skew", "radii", "values"),
    [
        (-1, "73.989 82.559 77.809 69.716", "30.9566 30.9146 -2.3215 0.9348 -1.4602 0.7365"),
        (0, "69.570 70.961 70.133 68.713", "31.6750 32.2210 -2.1963 0.2147 -0.0266 -0.5873"),
        (1, "67.673 66.525 66.762 68.162", "32.2655 33.4650 -2.1160 -0.3794 1.2035 -1.6990"),
    ],
)
def test_equal_compression_with_skew(skew, radii, values):
    pin = {"radius": "equal-compression", "skew": skew}
    machine = crankcalc.load("bramo-323", {"engine.layout.link_pin": pin})
    geometry = crankcalc.kinematics(machine).tables
    assert list(geometry["layout"]["link_radius_m"][1:5] * 1e3) == [
        to_digits(radius) for radius in radii.split()
    ]
    assert geometry["cylinders"]["compression_ratio"] == pytest.approx(6, abs=1e-9)
    if skew == 1:
        assert geometry["cylinders"]["tdc_deg"] == pytest.approx(range(0, 360, 40), abs=1e-7)

    coefficients = crankcalc.harmonics(machine).tables["coefficients"]
    labels = [("S", 1), ("T", 1), ("S", 2), ("S", -1), ("U", 2), ("R", 2)]
    found = [row(coefficients, symbol=s, order=k)["coefficient_kg"] for s, k in labels]
    assert found == [to_digits(value) for value in values.split()]
