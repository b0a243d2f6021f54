"""Bare numbers that no part has."""

import typing

import pytest

import crankcalc
from crankcalc.readers.quantities import NUMBER
from crankcalc.spec.models.engine import EngineSection
from crankcalc.spec.models.fields import QuantityField, Section
from crankcalc.spec.models.mounting import MountingSection
from crankcalc.spec.models.plausible import RANGES
from crankcalc.spec.models.shaft_line import ShaftLineSection
from crankcalc.spec.models.ship import ShipSection
from tests.support.worked import GENERATOR_SET


@pytest.mark.parametrize(
    ("example", "key", "sound", "slip"),
    [
        ("diesel-4", "engine.crankshaft.loss_factor", "2 %", 2),
        ("diesel-4", "engine.crankshaft.loss_factor", 0.2, 0.21),
        ("diesel-4", "engine.crankshaft.factors.alpha_b", 1, 0.2),
        ("diesel-4", "engine.compression_ratio", 35, 36),
        ("diesel-4", "engine.piston.mass", "1.5 kg", "1.5 g"),
        ("compressor", "engine.flywheel.irregularity", "1 %", 1),
        ("triple-expansion", "engine.cylinders.2.pressure.clearance", "2 %", 2),
        ("marine-geared", "shaft_line.modal_damping", "0.5 %", 0.5),
        ("marine-geared", "shaft_line.shafts.3.loss_factor", "1 %", 1),
        ("marine-geared", "shaft_line.propeller.damping", 28.6, 286),
        ("marine-geared", "shaft_line.propeller.harmonics.2", "1 %", 1),
        ("generator-set", "shaft_line.shafts.2.loss_factor", "0.5 %", 0.5),
        ("inline-3", "mounting.mounts.2.loss_factor", "1 %", 1),
        ("marine-two-stroke", "ship.scale", 25, "1:25"),
        ("v6-60", "engine.layout.bank_angle", "1.047 rad", 1.047),
    ],
)
def test_a_slip_opens_but_is_doubted_at_its_key(example, key, sound, slip):
    assert crankcalc.load(example, {key: sound}).implausible_inputs == ()
    doubted = crankcalc.load(example, {key: slip})
    (doubt,) = doubted.implausible_inputs
    assert doubted.document.problem(*doubt).key.startswith(key)
    assert doubted.document.problem(*doubt) in doubted.warnings


def test_no_example_is_doubted():
    assert [
        name for name in crankcalc.example_names() if crankcalc.load(name).implausible_inputs
    ] == []


def bare_numbers(annotation, block, name):
    if isinstance(annotation, QuantityField) and annotation.kind is NUMBER:
        yield block, name
    elif isinstance(annotation, type) and issubclass(annotation, Section):
        for key, field in annotation.model_fields.items():
            for part in (field.annotation, *field.metadata):
                yield from bare_numbers(part, name, key)
    for part in typing.get_args(annotation):
        yield from bare_numbers(part, block, name)


# Counts and names, and the keys whose own bounds hold only values that parts have.
NEED_NO_RANGE = {
    *("min_power_share", "max_power_share", "max_bearing_difference"),
    *("number", "cylinders", "rows", "masters", "throw", "throws", "firing_order", "misfire"),
    *("order", "blocks", "revolutions", "up", "skew", "burn_shape", "exponent", "load"),
    *("radii", "wake", "immersed", "propeller_share"),
    *("min_safety", "min_fatigue_safety", "min_film_ratio", "design_factor", "inertia_behind_gear"),
    *("count", "rod_notch_factor", "share"),
}


def test_every_bare_number_has_been_given_a_range_or_found_to_need_none():
    sections = {
        "engine": EngineSection,
        "shaft_line": ShaftLineSection,
        "mounting": MountingSection,
        "ship": ShipSection,
    }
    keys = {key for name, model in sections.items() for key in bare_numbers(model, "", name)}
    assert {key for key in keys - RANGES.keys() if key[1] not in NEED_NO_RANGE} == set()
    assert RANGES.keys() <= keys


def test_a_variant_that_keeps_the_engine_keeps_its_implausible_inputs():
    slip = {"engine.reduction_ratio": "100"}
    machine = crankcalc.load(GENERATOR_SET, slip | {"shaft_line.modal_damping": "0.5"})
    change = {"shaft_line.modal_damping": "0.02"}
    variant, alone = machine.with_values(change), crankcalc.load(GENERATOR_SET, slip | change)
    assert variant.engine is machine.engine
    assert len(machine.implausible_inputs) == 2
    assert [entry.path for entry in variant.implausible_inputs] == [("engine", "reduction_ratio")]
    assert (variant.warnings, variant.notes) == (alone.warnings, alone.notes)
