"""A `Machine` is a checked engine file, and `load` makes one from a path, an example or a mapping.

The sections are built by `building.sections`. They are put together here, beside the class, since
`Machine.with_values` builds a machine too.
"""

import os
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path as FilePath
from typing import TYPE_CHECKING, Any, TypeAlias

from crankcalc import bounds
from crankcalc.duty.duty import Duty
from crankcalc.errors import InputError, NotApplicableError, Problem
from crankcalc.readers.document import Document
from crankcalc.readers.findings import Findings, ImplausibleInput
from crankcalc.readers.text import decode, read_bytes
from crankcalc.readers.wildcards import WILDCARD, matching_keys
from crankcalc.readers.wording import suggestion
from crankcalc.spec.building import sections
from crankcalc.spec.building.cases.definition import CaseDefinition, OperatingCase
from crankcalc.spec.building.cases.implied import read_cases
from crankcalc.spec.building.duty import build_duty
from crankcalc.spec.building.engine.needs import MissingKey
from crankcalc.spec.cache import Cache
from crankcalc.spec.examples import example_names, example_path
from crankcalc.spec.models.header import LimitSection

if TYPE_CHECKING:
    from crankcalc.spec.building.engine.engine import Engine
    from crankcalc.spec.building.line.shaft_line import ShaftLine
    from crankcalc.spec.building.mounting import Mounting
    from crankcalc.spec.building.pressure.source import PressureSource
    from crankcalc.spec.building.ship.ship import Ship
    from crankcalc.spec.models.certainty import MeasurementSection, ToleranceSection

_MAX_REPORTED_ERRORS = 200
# The engine is built from none of these, so a variant that changes only them keeps its engine.
_SECTIONS_BESIDE_THE_ENGINE = {
    "shaft_line",
    "ship",
    "mounting",
    "limits",
    "cases",
    *sections.CERTAINTY,
}


@dataclass(frozen=True, repr=False)
class Machine:
    """A machine is one engine file, read and checked, which any command's function can analyse.

    Make one with `load`. It never changes; `with_values` gives a variant of it. Its numbers are
    read from the tables of the commands.

    Attributes:
        name: The file's `name`, or else the file's own name without its extension.
        file: The path or the example's name from which it was read.
        warnings: A `Problem` for each value in the file that is unusual or implausible.

    These three and `with_values` are public. All else serves the package, and may change.
    """

    name: str
    file: str
    warnings: tuple[Problem, ...]
    implausible_inputs: tuple[ImplausibleInput, ...]  # no verdict that rests on one passes
    document: Document  # the file's keys, with the line of each
    notes: tuple[tuple[str, str], ...]  # how the file was understood, as a topic and a sentence
    units: Mapping[str, str]  # the file's default unit for each kind of quantity
    speed: float | None  # the rated speed, in rad/s
    engine: "Engine | None"
    shaft_line: "ShaftLine | None"
    ship: "Ship | None"
    mounting: "Mounting | None"
    duty: Duty
    limits: list[LimitSection]
    tolerances: "list[ToleranceSection]"
    measurements: "list[MeasurementSection]"
    whole_tree: dict[str, Any]  # the keys, with the masses and shafts of a drawing or a table
    built_engine: sections.BuiltEngine = field(compare=False)  # for variants that keep the engine
    cache: Cache = field(compare=False)
    # `spec.cases` builds the machines of the operating cases, and fills in all but the first.
    cases: tuple[CaseDefinition, ...] = ()  # beside base: the file's own, and the implied ones
    case: OperatingCase = field(default_factory=OperatingCase)  # the one that it stands for
    only_case: str | None = None  # the one case to cover, of a file whose others are left out
    chosen_from: "Machine | None" = field(default=None, compare=False)  # by --case: the file
    undivided: "Machine | None" = field(default=None, compare=False)  # with its open links closed
    # Makes a variant of a case's machine, by changing the file and building the case again.
    variant: "Callable[[Mapping[str, Any]], Machine] | None" = field(default=None, compare=False)

    def __repr__(self) -> str:
        case = "" if self.case.is_base else f", case {self.case.label!r}"
        return f"<Machine {self.name!r} from {self.file}{case}>"

    def with_values(self, values: Mapping[str, Any]) -> "Machine":
        """Return a copy of this machine in which some keys are changed.

        Args:
            values: The new value of each dotted key, written as in the file, such as
                {"engine.rod.length": "310 mm"}. A list's item goes by its name or by its number
                from 1, a `*` stands for any part of a name, and None removes a key. In an
                operating case they change the file, on which the case's own keys are then set.

        Raises:
            InputError: A key is unknown, or the changed machine is not valid.
        """
        if self.variant:
            return self.variant(values)
        return build_machine(document_with_values(self.document, values, self), original=self)

    @property
    def title(self) -> str:
        """Return the machine's name, with that of its operating case if one was chosen."""
        return f"{self.name}, case {self.case.label}" if self.chosen_from else self.name

    @property
    def is_at_zero_pitch(self) -> bool:
        """Return whether this is a case whose propeller takes only its power at zero pitch."""
        return not self.case.is_base and (self.duty.zero_pitch_share or 0.0) > 1 - 1e-9

    def with_links_closed(self) -> "Machine":
        """Return this operating case with its whole line, whose alignment no clutch changes."""
        if self.undivided is None:
            return self
        return replace(self.undivided, case=self.case, chosen_from=self.chosen_from)

    def for_one_evaluation(self) -> "Machine":
        """Return the same machine, with a cache in which several commands share their solutions."""
        return replace(self, cache=self.cache.for_one_evaluation())

    @property
    def pressure_sources(self) -> "list[PressureSource]":
        """Return each distinct source of cylinder pressure in the engine."""
        cylinders = self.engine.cylinders.values() if self.engine else ()
        return list(dict.fromkeys(data.pressure for data in cylinders if data.pressure))

    def notes_on(self, *topics: str) -> list[str]:
        """Return the notes on how the file was understood, for topics such as "pressure"."""
        return [text for topic, text in self.notes if topic in topics]

    def missing_section_error(self, name: str) -> InputError:
        """Return the error to raise when a command needs a section that the file does not have.

        For a drawn crankshaft, it also says what would turn the drawing into a shaft line.
        """
        if self.undivided and getattr(self.undivided, name, None):
            state = "cannot vibrate" if name == "shaft_line" else f"leaves out the {name}"
            message = f"case '{self.case.label}': the part that runs {state}"
            return NotApplicableError(Problem(message, self.file))
        reason = "this analysis needs that section"
        if name == "shaft_line" and self.engine and self.engine.crankshaft:
            throws = self.engine.crankshaft.throws
            reason += (
                f" ({throws.reason})"
                if isinstance(throws, MissingKey)
                else ", or engine.flywheel.inertia"
            )
        return self.document.missing_key_error((name,), reason, NotApplicableError)


MachineSource: TypeAlias = Machine | str | os.PathLike[str] | Mapping[str, Any]


def load(source: MachineSource, values: Mapping[str, Any] | None = None) -> Machine:
    """Return the machine of a path, an example's name or a mapping, with these keys changed.

    A `Machine` is passed through. Raise InputError if the file cannot be read or is not valid.
    """
    if isinstance(source, Machine):
        return source.with_values(values) if values else source
    document = (
        Document.from_mapping(source)
        if isinstance(source, Mapping)
        else open_document(os.fspath(source))
    )
    return build_machine(document_with_values(document, values or {}))


def _tree_for_wildcards(document: Document, key: str, machine: Machine | None) -> dict[str, Any]:
    """Return the tree in which a key's `*` is matched.

    The masses and shafts that a drawing or a table supplies have names only once the machine is
    built.
    """
    line, engine = (document.tree.get(name) for name in ("shaft_line", "engine"))
    has_table = isinstance(line, dict) and line.get("file")
    has_drawing = isinstance(engine, dict) and engine.get("crankshaft")
    if not (key.strip().startswith("shaft_line") and (has_table or has_drawing)):
        return document.tree
    return (
        machine if machine and machine.document is document else build_machine(document)
    ).whole_tree


def document_with_values(
    document: Document, values: Mapping[str, Any], machine: Machine | None = None
) -> Document:
    """Return a document with these keys changed, of which any may hold a `*`.

    `machine` is the one built from this document, if there is one; it saves building it again.
    """
    for key, value in values.items():
        keys = (
            matching_keys(_tree_for_wildcards(document, key, machine), key)
            if WILDCARD in key
            else [key]
        )
        document = document.with_values(dict.fromkeys(keys, value))
    return document


def _locate(name: str) -> FilePath:
    """Return the path of the file of this name, or else that of the example."""
    if os.path.exists(name) and not os.path.isdir(name):
        return FilePath(name)
    if path := example_path(name):
        return path
    if os.path.isdir(name):
        raise InputError(Problem("is a folder; name one file in it", name))
    hint = suggestion(os.path.basename(name).removesuffix(".yaml"), example_names())
    raise InputError(Problem(f"no such file or example; of the examples, {hint}", name))


def open_document(name: str) -> Document:
    """Read the file or the example of this name, without checking its keys.

    Raise InputError if there is none, or if it cannot be read as YAML.
    """
    path = _locate(name)
    return Document.from_text(
        decode(read_bytes(path, name, bounds.FILE_BYTES), name), name, path.parent
    )


def _changed_top_keys(tree: dict[str, Any], other: dict[str, Any]) -> set[str]:
    """Return the top-level keys in which a changed tree differs from its original.

    Identity is test enough, since the two share all that was not changed.
    """
    return {name for name in (*tree, *other) if tree.get(name) is not other.get(name)}


def build_machine(document: Document, original: Machine | None = None) -> Machine:
    """Check a document, and return its machine. Raise InputError with all the errors found.

    `original` is the machine of which this one is a variant. If nothing that the engine rests on
    has changed, the two share the engine and what is cached for it.
    """
    findings = Findings(document)
    header, units = sections.read_header(findings)
    if (
        original
        and not findings.errors
        and _changed_top_keys(document.tree, original.document.tree) <= _SECTIONS_BESIDE_THE_ENGINE
    ):
        built, cache = original.built_engine, original.cache.for_variant()
        findings = built.findings_for(document)
    else:
        built = sections.read_engine(header.speed, units, findings)
        cache = original.cache.for_other_engine() if original else Cache()
    engine = built.engine
    shaft_line, whole_tree = sections.read_shaft_line(engine, header.speed, units, findings)
    ship = sections.read_ship(shaft_line, header.speed, units, findings)
    mounting = sections.read_mounting(engine, units, findings)
    duty = build_duty(header.speed, engine, shaft_line, units, findings)
    limits = sections.read_limits(units, findings)
    tolerances, measurements = sections.read_certainty(units, findings)
    cases, duty = read_cases(engine, shaft_line, duty, units, findings)
    if findings.errors:
        errors = sorted(findings.errors, key=lambda p: (p.file != document.name, p.line or 0))
        raise InputError(*errors[:_MAX_REPORTED_ERRORS])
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
        limits=limits,
        tolerances=tolerances,
        measurements=measurements,
        whole_tree=whole_tree,
        built_engine=built,
        cache=cache,
        cases=cases,
        only_case=original.only_case if original else None,
    )
