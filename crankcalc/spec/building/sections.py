"""Each function here checks one top-level section of a file, and builds what it describes.

The section is taken from `findings.document`, and its errors are added to `findings`. The result is
None or empty if the section is absent or cannot be built. `speed` is the rated speed in rad/s, and
`units` are the file's default units.

A section's models take milliseconds to set up, so they are imported only if the file has it.
"""

from collections.abc import Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any, NamedTuple

from crankcalc.errors import InputError, NotApplicableError, Problem
from crankcalc.readers.document import Document, with_value_at
from crankcalc.readers.findings import Findings, ImplausibleInput
from crankcalc.readers.wording import suggestion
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
    from crankcalc.spec.building.ship.ship import Ship
    from crankcalc.spec.models.certainty import MeasurementSection, ToleranceSection

_MAIN_SECTIONS = ("engine", "shaft_line", "ship")
CERTAINTY = ("tolerances", "measurements")
_TOP_KEYS = (
    *HeaderSection.model_fields,
    "units",
    *_MAIN_SECTIONS,
    "mounting",
    "duty",
    "limits",
    "cases",
    *CERTAINTY,
)


class BuiltEngine(NamedTuple):
    """A built engine comes with all that its build found, for the variants that keep the engine.

    Such a variant does not build the engine, which would read its traces and fit its cycles again.
    It must still have the engine's implausible inputs, or a verdict on it could wrongly pass.
    """

    engine: "Engine | None"
    warnings: tuple[Problem, ...]
    implausible_inputs: tuple[ImplausibleInput, ...]
    notes: tuple[tuple[str, str], ...]

    def findings_for(self, variant: Document) -> Findings:
        """Return the findings from which the reading of a variant's other sections goes on."""
        findings = Findings(variant)
        findings.warnings += self.warnings
        findings.implausible_inputs += self.implausible_inputs
        findings.notes += self.notes
        return findings


def read_header(findings: Findings) -> tuple[HeaderSection, dict[str, str]]:
    """Return the name, the format and the speed at the top of the file, and its default units.

    Unknown top-level keys are reported too. Raise InputError at once for a newer format, and
    NotApplicableError for a YAML file that is no engine file at all, which a batch then skips.
    """
    document = findings.document
    tree = document.tree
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
    if all(tree.get(name) is None for name in (*_MAIN_SECTIONS, "mounting")):
        message = "the file describes no machine; it needs an engine, a shaft_line or a ship"
        is_foreign = not any(
            name in tree for name in ("speed", "units", "limits", "mounting", *_MAIN_SECTIONS)
        ) and not any("did you mean" in suggestion(name, _MAIN_SECTIONS) for name in tree)
        if is_foreign:
            raise NotApplicableError(*findings.errors[:3], Problem(message, document.name))
        findings.error((), message)
    units = None
    if tree.get("units") is not None:
        units = validate(units_model(), tree["units"], ("units",), findings, {})
    return header or HeaderSection(), {name: unit for name, unit in units or () if unit}


def _top_key_hint(name: str) -> str:
    """Return the likely remedy for an unknown top-level key."""
    from crankcalc.spec.models.engine import EngineSection

    return (
        "indent it under 'engine:'"
        if name in EngineSection.model_fields
        else suggestion(name, _TOP_KEYS)
    )


def read_engine(speed: float | None, units: Mapping[str, str], findings: Findings) -> BuiltEngine:
    """Return the engine with all that was found so far, so that a variant can reuse both."""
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


def read_shaft_line(
    engine: "Engine | None", speed: float | None, units: Mapping[str, str], findings: Findings
) -> "tuple[ShaftLine | None, dict[str, Any]]":
    """Return the shaft line, and the file's tree with the entries that a drawing or a table adds.

    A drawn crankshaft may give a shaft line even if the file has no such section.
    """
    document = findings.document
    line = document.tree.get("shaft_line")
    if line is None and not (engine and engine.crankshaft):
        return None, document.tree
    from crankcalc.spec.building.line.shaft_line import build_shaft_line, with_supplied_entries
    from crankcalc.spec.models.shaft_line import ShaftLineSection

    if not document.has_supplied_entries:
        line = with_supplied_entries(line, engine, findings)
    if line is None:
        return None, document.tree
    # An error in a supplied entry can be placed only by a tree that holds the entry.
    whole_tree = with_value_at(document.tree, ("shaft_line",), line)
    findings.document = replace(document, tree=whole_tree)
    section = validate(ShaftLineSection, line, ("shaft_line",), findings, units)
    built = build_shaft_line(section, engine, speed, findings) if section else None
    findings.document = document
    return built, whole_tree


def read_ship(
    line: "ShaftLine | None", speed: float | None, units: Mapping[str, str], findings: Findings
) -> "Ship | None":
    """Return the ship, whose propeller may be the one on the shaft line."""
    if (tree := findings.document.tree.get("ship")) is None:
        return None
    from crankcalc.spec.building.ship.ship import build_ship
    from crankcalc.spec.models.ship import ShipSection

    section = validate(ShipSection, tree, ("ship",), findings, units)
    return build_ship(section, line, speed, findings) if section else None


def read_mounting(
    engine: "Engine | None", units: Mapping[str, str], findings: Findings
) -> "Mounting | None":
    """Return the mounting, which is the engine as one rigid body on its resilient mounts."""
    if (tree := findings.document.tree.get("mounting")) is None:
        return None
    from crankcalc.spec.building.mounting import build_mounting
    from crankcalc.spec.models.mounting import MountingSection

    section = validate(MountingSection, tree, ("mounting",), findings, units)
    return build_mounting(section, engine, findings) if section else None


def read_limits(units: Mapping[str, str], findings: Findings) -> list[LimitSection]:
    """Return the file's own limits. The results that they name are checked when they are judged."""
    if (tree := findings.document.tree.get("limits")) is None:
        return []
    section = validate(LimitListSection, {"limits": tree}, (), findings, units)
    return section.limits if section else []


def read_certainty(
    units: Mapping[str, str], findings: Findings
) -> "tuple[list[ToleranceSection], list[MeasurementSection]]":
    """Return the file's tolerances and its measurements."""
    tree = findings.document.tree
    if not (given := {name: tree[name] for name in CERTAINTY if tree.get(name) is not None}):
        return [], []
    from crankcalc.spec.building.certainty import check_certainty
    from crankcalc.spec.models.certainty import CertaintySection

    if (section := validate(CertaintySection, given, (), findings, units)) is None:
        return [], []
    check_certainty(section, findings)
    return section.tolerances, section.measurements
