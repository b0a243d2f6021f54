"""Ordinary files give the clean file's result; wrong ones are refused with their place."""

import jsonschema
import numpy as np
import pytest
import yaml
from hypothesis import given
from hypothesis import strategies as st

import crankcalc
from crankcalc.readers.document import Document
from crankcalc.readers.text import decode
from crankcalc.spec.examples import example_path
from crankcalc.spec.machine import build_machine
from tests.support.machines import ENGINE_TEXT, engine, refusal, row


def peaks(source):
    return crankcalc.forces(source).tables["peaks"]["max_N"]


@pytest.fixture
def saved(folder):
    def save(text, encoding="utf-8"):
        (folder / "e.yaml").write_bytes(text.encode(encoding))
        return "e.yaml"

    return save


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-16-le", "cp1252"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_encodings_and_line_ends(saved, encoding, line_end):
    text = ENGINE_TEXT.replace("kg*m^2", "kg·m²").replace("\n", line_end)
    assert peaks(saved(text, encoding)) == pytest.approx(peaks(engine()))


@pytest.mark.parametrize(
    "changes",
    [
        {
            "engine:": "ENGINE:",
            "type: inline": "Type: In-Line",
            "cg_from_big_end": "CG from big end",
        },
        {"240 mm": "0,24\u00a0m", "3000 rpm": "3e3 1/min", "ratio: 10": "ratio: 10:1"},
        {" mm": "", "name: Single": "units: {length: mm}"},
        {"cg_from_big_end: 80 mm": "cg_from_small_end: 160 mm"},
        {"cg_from_big_end: 80 mm": "big_end_mass: 800 g"},
        {
            "mass: 1.2 kg": "small_end_mass: 0.4 kg",
            "cg_from_big_end: 80 mm": "big_end_mass: 0.8 kg",
        },
        # T = 2π·√((I + m·d²) / (m·g·d))
        {"inertia: 0.012 kg*m^2": "pendulum: {period: 0.95977597 s, pivot_to_cg: 170 mm}"},
    ],
)
def test_other_ways_to_say_the_same(saved, changes):
    text = ENGINE_TEXT
    for old, new in changes.items():
        text = text.replace(old, new)
    assert peaks(saved(text)) == pytest.approx(peaks(engine()))


@pytest.mark.parametrize(
    ("old", "new", "place", "words"),
    [
        ("  bore: 100 mm", "  bore: 100 mm\n  Bore: 90 mm", "5: engine.bore", "repeated"),
        ("bore: 100 mm", "bore: 100", "4: engine.bore", "has no unit"),
        ("bore: 100 mm", "bor: 100 mm", "4: engine.bor", "did you mean bore?"),
        ("bore: 100 mm", "bore: .nan", "4: engine.bore", "not a number"),
        ("bore: 100 mm", "bore: 100 kg", "4: engine.bore", "is a mass"),
        ("bore: 100 mm", "bore:", "4: engine.bore", "has no value"),
        ("{mass: 1 kg}", "{mass: 1,5 kg}", "7: engine.piston.mass", "one value or two"),
        ("{mass: 1 kg}", "{mass: -1 kg}", "7: engine.piston.mass", "cannot be negative"),
        ("1.2 kg", "1,250 kg", "10: engine.rod.mass", "could mean"),
        ("120 mm", "500 mm", "9: engine.rod.length", "cylinder 1 is too short"),
        ("80 mm", "250 mm", "11: engine.rod.cg_from_big_end", "outside the rod"),
        ("0.012 kg", "300 kg", "12: engine.rod.inertia", "cannot have"),
        ("s: 1}", "s: 3}\n  firing_order: 1-2-2", "14: engine.firing_order", "2 is repeated"),
        ("s: 1}", "s: 3}\n  firing_order: 1-2", "14: engine.firing_order", "misses cylinder 3"),
        (
            "s: 1}",
            "s: 4, throw_angles: [0, 180, 180, 0]}\n  firing_order: 1-4-2-3",
            "14: engine.firing_order",
            "cannot fire in that order",
        ),
        ("s: 1}", "s: 500}", "13: engine.layout.cylinders", "limit of 128"),
        ("name: Single", "format: 2", "1: format", "needs a newer crankcalc"),
        ("  bore", "\tbore", "4", "not tabs"),
    ],
)
def test_a_refusal_names_file_line_key_and_cause(saved, old, new, place, words):
    text = ENGINE_TEXT.replace(old, new)
    first, excerpt = refusal(saved(text)).splitlines()[:2]
    assert first.startswith(f"e.yaml:{place}: ")
    assert words in first
    assert excerpt.endswith(text.splitlines()[int(place.split(":")[0]) - 1].strip())


def test_all_errors_come_at_once(saved):
    text = ENGINE_TEXT.replace("100 mm", "100").replace("rpm", "kg").replace("0.012", "300")
    with pytest.raises(crankcalc.InputError) as caught:
        crankcalc.load(saved(text))
    assert [problem.line for problem in caught.value.problems] == [2, 4, 12]


WIEBE = {"model": "wiebe", "imep": "10 bar", "burn_start": -18}
TWIN = {"type": "inline", "cylinders": 2, "throw_angles": [0, 270], "pitch": "110 mm"}


@pytest.mark.parametrize(
    ("example", "values", "key"),
    [
        (
            "inline-4",
            {"engine.compression_ratio": 40, "engine.pressure.peak": None},
            "engine.compression_ratio",
        ),
        ("inline-4", {"engine.layout.pitch": "9 mm"}, "engine.layout.pitch"),
        ("inline-4", {"engine.rod.material.density": "7.85 kg/m^3"}, "engine.rod.material.density"),
        ("inline-4", {"speed": "6.000"}, "speed"),
        ("inline-4", {"engine.pressure": {"model": "quasi-real"}}, "engine.pressure.intake"),
        ("inline-4", {"engine.layout": TWIN, "engine.firing_order": "1-2"}, "engine.firing_order"),
        ("fbl-413", {"engine.cycle": 2, "engine.firing_order": None}, "engine.pressure.exhaust"),
        ("v6-60", {"engine.layout.bank_angle": -60}, "engine.layout.bank_angle"),
    ],
)
def test_the_unusual_is_only_warned_of(example, values, key):
    assert {warning.key for warning in crankcalc.load(example, values).warnings} == {key}


def test_an_unusual_speed_for_one_run_is_warned_of():
    assert [warning.key for warning in crankcalc.forces(engine(), speed=30000).warnings] == [
        "speed"
    ]


def test_a_twin_without_an_order_fires_as_evenly_as_it_can():
    result = crankcalc.pressure(engine(layout=TWIN, pressure=WIEBE))
    assert result.tables["cylinders"]["firing_deg"] == pytest.approx([0, 450])
    assert not result.warnings


BOMB = "a0: &a0 [x, x]\n" + "".join(f"a{i + 1}: &a{i + 1} [*a{i}, *a{i}]\n" for i in range(60))


@pytest.mark.parametrize(
    "text", [BOMB, "a: " + "[" * 50_000, "#" * 2_000_001], ids=["aliases", "nesting", "size"]
)
def test_the_limits_on_a_file(saved, text):
    assert "limit of" in refusal(saved(text))


def test_a_command_names_the_key_that_it_lacks():
    machine = crankcalc.load(engine(piston=None, compression_ratio=None))
    assert crankcalc.kinematics(machine).tables["cylinders"]["stroke_m"] == pytest.approx([0.12])
    with pytest.raises(crankcalc.MissingDataError, match=r"engine\.piston\.mass: missing"):
        crankcalc.forces(machine).tables["peaks"]


def test_a_link_rod_that_cannot_close_names_its_cylinder():
    short = {"length": "60 mm", "mass": 0}
    assert "cylinder 5 is too short" in refusal("fbl-413", {"engine.link_rod": short})


def test_an_offset_bore_moves_the_dead_centres():
    layout = {"type": "inline", "cylinders": 1, "offset": "20 mm"}
    (found,) = crankcalc.kinematics(engine(layout=layout)).tables["cylinders"].rows()
    assert found["tdc_deg"] == found["firing_deg"] == pytest.approx(np.degrees(np.arcsin(20 / 300)))
    assert found["stroke_m"] * 1e3 == pytest.approx((300**2 - 400) ** 0.5 - (180**2 - 400) ** 0.5)


@pytest.mark.parametrize(
    ("example", "order"),
    [
        ("inline-6", "153624"),
        ("v6-60", "123456"),
        ("v8-crossplane", "13726548"),
        ("boxer-4", "1324"),
    ],
)
def test_the_named_layouts_fire_evenly(example, order):
    cylinders = crankcalc.kinematics(example).tables["cylinders"]
    angles = [row(cylinders, cylinder=int(number))["firing_deg"] for number in order]
    assert angles == pytest.approx(np.arange(len(order)) * 720 / len(order))


def test_split_pins_must_be_asked_for():
    assert "split_pins: true" in refusal("v6-60", {"engine.layout.split_pins": None})


@pytest.mark.parametrize("name", crankcalc.example_names())
def test_an_example_is_clean_and_fits_the_schema(name):
    assert not crankcalc.check(name).warnings
    jsonschema.validate(yaml.safe_load(example_path(name).read_text("utf-8")), crankcalc.schema())


def test_the_schema_refuses_an_unknown_key():
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate(engine(bor="1 mm"), crankcalc.schema())


def reads_or_is_refused(data):
    try:
        return (
            build_machine(Document.from_text(decode(data, "f"), "f", example_path("fbl-413"))).file
            == "f"
        )
    except crankcalc.InputError as error:
        return all(problem.file == "f" for problem in error.problems)


@given(st.one_of(st.binary(), st.text("ab:-[]{},&*!|>'\"#%? \n\t1.<").map(str.encode)))
def test_any_bytes_give_a_machine_or_our_own_error(data):
    assert reads_or_is_refused(data)


WORDS = [
    "",
    "0",
    "-1",
    "1e19",
    "[]",
    "{}",
    "null",
    "x",
    "[1, 2]",
    "{a: 1}",
    "1e-9 mm",
    "9 km",
    "no",
]


@given(st.sampled_from(crankcalc.example_names()), st.randoms(use_true_random=False))
def test_any_damaged_example_gives_a_machine_or_our_own_error(name, random):
    lines = example_path(name).read_text("utf-8").splitlines()
    for _ in range(random.randint(1, 3)):
        slot = random.randrange(len(lines))
        key, colon, _ = lines[slot].rpartition(": ")
        ending = "}" * lines[slot].endswith("}")
        lines[slot] = random.choice(["", key + colon + random.choice(WORDS) + ending])
    assert reads_or_is_refused("\n".join(lines).encode())
