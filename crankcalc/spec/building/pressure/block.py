"""This module builds a source of pressure from a `pressure` block, and reads its traces."""

import math
from dataclasses import replace
from itertools import groupby

from crankcalc.numerics.arrays import REVOLUTION
from crankcalc.readers.findings import Findings
from crankcalc.readers.yaml_tree import Path
from crankcalc.spec.building.pressure.cards import is_card
from crankcalc.spec.building.pressure.crank_end import read_crank_end
from crankcalc.spec.building.pressure.source import (
    KEYS_BY_SOURCE,
    TRACE_KEYS,
    PressureSource,
    TraceSeries,
    interpolate,
)
from crankcalc.spec.building.pressure.working_cycles import (
    build_laws,
    works_every_revolution,
)
from crankcalc.spec.models.pressure import LOAD_KEYS, PressureSection


def _read_traces(
    section: PressureSection, path: Path, cycle: float, findings: Findings
) -> TraceSeries | None:
    """Return the block's traces by rising speed, each at the chosen load, or None after an error.

    An entry of `traces` takes the keys that it lacks from the block above it.
    """
    from crankcalc.spec.building.pressure.traces import read_traces

    if section.traces is None:
        return read_traces(section, path, cycle, findings, by_speed=True) or None
    points = []
    shared = {name: getattr(section, name) for name in section.given(*TRACE_KEYS) if name != "load"}
    for index, entry in enumerate(section.traces):
        entry_path = (*path, "traces", index)
        merged = entry.model_copy(
            update={k: v for k, v in shared.items() if getattr(entry, k) is None}
        )
        for name in ("file", "speed", "load"):
            needed = name == "file" or any(other.given(name) for other in section.traces)
            if needed and not entry.given(name):
                findings.report_missing((*entry_path, name), "each trace needs it")
        if entry.file:
            for _, curve in read_traces(merged, entry_path, cycle, findings):
                points.append((entry.speed or 0.0, entry.load or 0.0, curve))
    if len({point[:2] for point in points}) < len(points):
        findings.error(
            (*path, "traces"), "two traces have the same speed and load; give each its own"
        )
    if len({load for _, load, _ in points}) > 1 and section.load is None:
        findings.report_missing((*path, "load"), "say which load to work at, such as 100 %")
    if section.load is not None and not any(entry.given("load") for entry in section.traces):
        findings.error((*path, "load"), "the traces do not say their loads; add load to each")
    if len(points) < len(section.traces) or findings.has_error_under(*path):
        return None
    series = []
    for speed, group in groupby(
        sorted(points, key=lambda point: point[:2]), lambda point: point[0]
    ):
        loads = [(load, curve) for _, load, curve in group]
        if section.load is not None and not loads[0][0] <= section.load <= loads[-1][0]:
            findings.warn(
                (*path, "load"), "outside the traces' loads; the nearest is used as it is"
            )
        series.append((speed, interpolate(loads, section.load or 0.0)))
    return series


def _build_steam_or_compressor(
    section: PressureSection, path: Path, cycle: float, findings: Findings
) -> PressureSource | None:
    """Return a steam or compressor model, or the measured cards of a piston with a crank end."""
    if cycle != REVOLUTION:
        findings.error(
            path, "this works once per revolution, so the engine's cycle must be two-stroke"
        )
    if findings.has_error_under(*path):
        return None
    source = PressureSource(section, path, cycle, findings.document, [])
    if section.model:
        laws = build_laws(section, source.acting, path, findings)
        return replace(source, laws=laws) if laws else None
    if section.acting == "crank-end" and not section.crank_end:
        crank_end = read_crank_end(section, path, findings)
        return replace(source, crank_end=crank_end) if crank_end else None
    if section.crank_end is None or section.acting not in (None, "double"):
        findings.error((*path, "crank_end"), "a double-acting piston has one, and no other does")
        return None
    if section.crank_end.clearance is not None:
        findings.error((*path, "crank_end", "clearance"), "has no meaning with 'file'; remove it")
    differing = section.crank_end.model_dump(include=set(section.crank_end.given(*TRACE_KEYS)))
    if not differing.keys() & {"file", "column", "sheet"}:
        findings.error((*path, "crank_end"), "name its file, sheet or column")
        return None
    inherited = {name: None for name in ("column", "sheet") if "file" in differing}
    crank_end = read_crank_end(
        section.model_copy(update=inherited | differing), (*path, "crank_end"), findings
    )
    head_end = _read_traces(section, path, cycle, findings)
    return replace(source, traces=head_end, crank_end=crank_end) if head_end and crank_end else None


def build_pressure(
    section: PressureSection, path: Path, cycle: float, findings: Findings
) -> PressureSource | None:
    """Return the source that this block describes, or None if errors leave none to build.

    `cycle` is the engine's, 2π or 4π. A rated source comes back without its rating, which needs the
    swept volume of the whole engine.
    """
    if findings.has_error_under(*path):
        return None
    sources = section.given("model", "file", "traces")
    if len(sources) != 1:
        findings.error(
            path,
            "give one of 'model' (rated, wiebe, quasi-real, steam or compressor), 'file' and "
            "'traces'; 'power', 'torque', 'bmep' or 'curve' implies rated",
        )
        return None
    kind = section.model or sources[0]
    for name in section.given(*PressureSection.model_fields):
        if name not in KEYS_BY_SOURCE[kind]:
            is_rated_key = name in (*LOAD_KEYS, "curve", "peak")
            advice = "it belongs to 'model: rated'" if is_rated_key else "remove it"
            findings.error((*path, name), f"has no meaning with '{kind}'; {advice}")
    if works_every_revolution(section):
        return _build_steam_or_compressor(section, path, cycle, findings)
    if section.model and section.exhaust and cycle == REVOLUTION:
        findings.warn((*path, "exhaust"), "not used; a two-stroke's model scavenges at the intake")
    if kind == "wiebe":
        if section.imep is None:
            findings.report_missing((*path, "imep"), "the burn is scaled to this net mean pressure")
        for name, low, high in (("burn_start", -90, 60), ("burn_duration", 2, 180)):
            if section.given(name) and not low <= math.degrees(getattr(section, name)) <= high:
                findings.error((*path, name), f"must be from {low}° to {high}°")
    traces = [] if section.model else _read_traces(section, path, cycle, findings)
    if traces is None:
        return None
    are_cards = bool(traces) and all(is_card(curve) for _, curve in traces)
    return PressureSource(section, path, cycle, findings.document, traces, is_card=are_cards)
