"""A checked machine, and `load`, which makes one from a file, an example or a mapping."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path as FilePath
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

from crankcalc import bounds
from crankcalc.duty.duty import Duty
from crankcalc.errors import InputError, NotApplicableError, Problem
from crankcalc.readers.document import Document, with_value_at
from crankcalc.readers.findings import Findings, ImplausibleInput
from crankcalc.readers.text import decode, read_bytes
from crankcalc.readers.wildcards import WILDCARD, matching_keys
from crankcalc.readers.wording import suggestion
from crankcalc.spec.building.duty import build_duty
from crankcalc.spec.cache import Cache
from crankcalc.spec.examples import example_names, example_path
from crankcalc.spec.models.header import (
    FORMAT,
    HeaderSection,
    LimitListSection,
    LimitSection,
    units_model,
)
from crankcalc.spec.models.validation import validate

if TYPE_CHECKING:
    from crankcalc.spec.building.engine.engine import Engine
    from crankcalc.spec.building.line.shaft_line import ShaftLine
    from crankcalc.spec.building.mounting import Mounting
    from crankcalc.spec.building.pressure.source import PressureSource
    from crankcalc.spec.building.ship.ship import Ship
    from crankcalc.spec.models.certainty import MeasurementSection, ToleranceSection

SECTIONS = ("engine", "shaft_line", "ship")
_CERTAINTY = ("tolerances", "measurements")
_TOP_KEYS = (
    *HeaderSection.model_fields,
    "units",
    *SECTIONS,
    "mounting",
    "duty",
    "limits",
    *_CERTAINTY,
)
_REPORTED_ERRORS = 200
# The engine is built from none of these.
_BESIDE_THE_ENGINE = {"shaft_line", "ship", "mounting", "limits", *_CERTAINTY}


class BuiltEngine(NamedTuple):
    """A built engine comes with the findings on its section, and on the keys at the file's top."""

    engine: "Engine | None"
    warnings: tuple[Problem, ...]
    implausible_inputs: tuple[ImplausibleInput, ...]
    notes: tuple[tuple[str, str], ...]


@dataclass(frozen=True, repr=False)
class Machine:
    """One engine file, read and checked. Only `name`, `file`, `warnings` and `with_values` are
    public; the analyses' tables are the way to its numbers.
    """

    name: str
    file: str
    warnings: tuple[Problem, ...]
    implausible_inputs: tuple[ImplausibleInput, ...]
    document: Document
    notes: tuple[tuple[str, str], ...]
    units: Mapping[str, str]
    speed: float | None
    engine: "Engine | None"
    shaft_line: "ShaftLine | None"
    ship: "Ship | None"
    mounting: "Mounting | None"
    duty: Duty
    limits: list[LimitSection]
    tolerances: "list[ToleranceSection]"
    measurements: "list[MeasurementSection]"
    whole_tree: dict[str, Any]  # with the masses and shafts that a drawing or a table supplies
    built_engine: BuiltEngine = field(compare=False)  # for variants that keep the engine
    cache: Cache = field(compare=False)

    def __repr__(self) -> str:
        return f"<Machine {self.name!r} from {self.file}>"

    def with_values(self, values: Mapping[str, Any]) -> "Machine":
        """The same machine with some keys changed, such as {"engine.rod.length": "310 mm"}."""
        return build(with_values(self.document, values, self), like=self)

    def for_one_evaluation(self) -> "Machine":
        """Return the same machine, with a cache in which several commands share their solutions."""
        return replace(self, cache=self.cache.for_one_evaluation())

    @property
    def pressure_sources(self) -> "list[PressureSource]":
        """Return each distinct source of cylinder pressure in the engine."""
        cylinders = self.engine.cylinders.values() if self.engine else ()
        return list(dict.fromkeys(data.pressure for data in cylinders if data.pressure))

    def notes_on(self, *topics: str) -> list[str]:
        return [text for topic, text in self.notes if topic in topics]

    def lacks_section(self, name: str) -> InputError:
        reason = "this analysis needs that section"
        if name == "shaft_line" and self.engine and self.engine.crankshaft:
            throws = self.engine.crankshaft.throws
            reason += (
                f" ({throws.reason})"
                if isinstance(throws, tuple)
                else ", or engine.flywheel.inertia"
            )
        return self.document.missing_key_error((name,), reason, NotApplicableError)


MachineSource: TypeAlias = Machine | str | os.PathLike[str] | Mapping[str, Any]


def load(source: MachineSource, values: Mapping[str, Any] | None = None) -> Machine:
    """Read a machine from a path, an example's name or a mapping, with `values` changed.

    Raises InputError with every fault that the file has.
    """
    if isinstance(source, Machine):
        return source.with_values(values) if values else source
    document = (
        Document.from_mapping(source)
        if isinstance(source, Mapping)
        else open_document(os.fspath(source))
    )
    return build(with_values(document, values or {}))


def _names_in(document: Document, key: str, machine: Machine | None) -> dict[str, Any]:
    """The tree in which a key's `*` is matched."""
    line, engine = (document.tree.get(name) for name in ("shaft_line", "engine"))
    has_table = isinstance(line, dict) and line.get("file")
    has_drawing = isinstance(engine, dict) and engine.get("crankshaft")
    if not (key.strip().startswith("shaft_line") and (has_table or has_drawing)):
        return document.tree
    return (machine if machine and machine.document is document else build(document)).whole_tree


def with_values(
    document: Document, values: Mapping[str, Any], machine: Machine | None = None
) -> Document:
    """As the document's own, where a key may hold a `*`. `machine` is its own, if it is built."""
    for key, value in values.items():
        keys = matching_keys(_names_in(document, key, machine), key) if WILDCARD in key else [key]
        document = document.with_values(dict.fromkeys(keys, value))
    return document


def locate(name: str) -> FilePath:
    """The file of this name, or else the example."""
    if os.path.exists(name) and not os.path.isdir(name):
        return FilePath(name)
    if path := example_path(name):
        return path
    if os.path.isdir(name):
        raise InputError(Problem("is a folder; name one file in it", name))
    hint = suggestion(os.path.basename(name).removesuffix(".yaml"), example_names())
    raise InputError(Problem(f"no such file or example; of the examples, {hint}", name))


def open_document(name: str) -> Document:
    path = locate(name)
    return Document.from_text(
        decode(read_bytes(path, name, bounds.FILE_BYTES), name), name, path.parent
    )


def _read_header(findings: Findings) -> tuple[HeaderSection, dict[str, str]]:
    document = findings.document
    tree = findings.document.tree
    header = validate(
        HeaderSection,
        {k: tree[k] for k in HeaderSection.model_fields if k in tree},
        (),
        findings,
        {},
    )
    if header and header.format > FORMAT:
        message = f"format {header.format} needs a newer crankcalc; this one reads up to {FORMAT}"
        raise InputError(document.problem(("format",), message))
    for name in tree:
        if name not in _TOP_KEYS:
            findings.error((name,), f"unknown key; {_top_key_hint(name)}")
    if all(tree.get(name) is None for name in (*SECTIONS, "mounting")):
        message = "the file describes no machine; it needs an engine, a shaft_line or a ship"
        foreign = not any(
            name in tree for name in ("speed", "units", "limits", "mounting", *SECTIONS)
        ) and not any("did you mean" in suggestion(name, SECTIONS) for name in tree)
        if foreign:
            raise NotApplicableError(*findings.errors[:3], Problem(message, document.name))
        findings.error((), message)
    units = None
    if tree.get("units") is not None:
        units = validate(units_model(), tree["units"], ("units",), findings, {})
    return header or HeaderSection(), {name: unit for name, unit in units or () if unit}


def _top_key_hint(name: str) -> str:
    from crankcalc.spec.models.engine import EngineSection

    return (
        "indent it under 'engine:'"
        if name in EngineSection.model_fields
        else suggestion(name, _TOP_KEYS)
    )


def _shaft_line(
    engine: "Engine | None", speed: float | None, units: Mapping[str, str], findings: Findings
) -> "tuple[ShaftLine | None, dict[str, Any]]":
    """With the whole tree."""
    document = findings.document
    line = document.tree.get("shaft_line")
    if line is None and not (engine and engine.crankshaft):
        return None, document.tree
    from crankcalc.spec.building.line.shaft_line import build_shaft_line, with_supplied_entries
    from crankcalc.spec.models.shaft_line import ShaftLineSection

    if (line := with_supplied_entries(line, engine, findings)) is None:
        return None, document.tree
    # Errors in what was supplied are placed by the completed tree.
    whole_tree = with_value_at(document.tree, ("shaft_line",), line)
    findings.document = replace(document, tree=whole_tree)
    section = validate(ShaftLineSection, line, ("shaft_line",), findings, units)
    built = build_shaft_line(section, engine, speed, findings) if section else None
    findings.document = document
    return built, whole_tree


def _differing(tree: dict[str, Any], other: dict[str, Any]) -> set[str]:
    """A changed tree shares with its original all that was not changed."""
    return {name for name in (*tree, *other) if tree.get(name) is not other.get(name)}


def _build_engine(speed: float | None, units: Mapping[str, str], findings: Findings) -> BuiltEngine:
    tree = findings.document.tree
    engine = None
    if tree.get("engine") is not None:
        from crankcalc.spec.building.engine.assembly import build_engine
        from crankcalc.spec.models.engine import EngineSection

        if section := validate(EngineSection, tree["engine"], ("engine",), findings, units):
            engine = build_engine(section, speed, findings)
    return BuiltEngine(
        engine, tuple(findings.warnings), tuple(findings.implausible_inputs), tuple(findings.notes)
    )


def _certainty(
    units: Mapping[str, str], findings: Findings
) -> "tuple[list[ToleranceSection], list[MeasurementSection]]":
    tree = findings.document.tree
    if not (given := {name: tree[name] for name in _CERTAINTY if tree.get(name) is not None}):
        return [], []
    from crankcalc.spec.building.certainty import check_certainty
    from crankcalc.spec.models.certainty import CertaintySection

    if (section := validate(CertaintySection, given, (), findings, units)) is None:
        return [], []
    check_certainty(section, findings)
    return section.tolerances, section.measurements


def build(document: Document, like: Machine | None = None) -> Machine:
    """`like` is the machine that this one is a variant of."""
    # Each section's models take milliseconds to set up, so they load only when the file has it.
    findings = Findings(document)
    tree = document.tree
    header, units = _read_header(findings)
    ship = mounting = limits = None
    if like and not findings.errors and _differing(tree, like.document.tree) <= _BESIDE_THE_ENGINE:
        built, cache = like.built_engine, like.cache.for_variant()
    else:
        built, cache = _build_engine(header.speed, units, findings), Cache()
    findings.warnings, findings.implausible_inputs = (
        list(built.warnings),
        list(built.implausible_inputs),
    )
    findings.notes = list(built.notes)
    engine = built.engine
    shaft_line, whole_tree = _shaft_line(engine, header.speed, units, findings)
    if tree.get("ship") is not None:
        from crankcalc.spec.building.ship.ship import build_ship
        from crankcalc.spec.models.ship import ShipSection

        if ship_section := validate(ShipSection, tree["ship"], ("ship",), findings, units):
            ship = build_ship(ship_section, shaft_line, header.speed, findings)
    if tree.get("mounting") is not None:
        from crankcalc.spec.building.mounting import build_mounting
        from crankcalc.spec.models.mounting import MountingSection

        if mounted := validate(MountingSection, tree["mounting"], ("mounting",), findings, units):
            mounting = build_mounting(mounted, engine, findings)
    duty = build_duty(header.speed, engine, shaft_line, units, findings)
    if tree.get("limits") is not None:
        limits = validate(LimitListSection, {"limits": tree["limits"]}, (), findings, units)
    tolerances, measurements = _certainty(units, findings)
    if findings.errors:
        errors = sorted(findings.errors, key=lambda p: (p.file != document.name, p.line or 0))
        raise InputError(*errors[:_REPORTED_ERRORS])
    return Machine(
        name=header.name or FilePath(document.name).stem,
        file=document.name,
        warnings=tuple(findings.warnings),
        implausible_inputs=tuple(findings.implausible_inputs),
        document=document,
        notes=tuple(findings.notes),
        units=units,
        speed=header.speed,
        engine=engine,
        shaft_line=shaft_line,
        ship=ship,
        mounting=mounting,
        duty=duty,
        limits=limits.limits if limits else [],
        tolerances=tolerances,
        measurements=measurements,
        whole_tree=whole_tree,
        built_engine=built,
        cache=cache,
    )
