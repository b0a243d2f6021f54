"""From `shaft_line.events` to checked events."""

import math
import re
from collections.abc import Callable

import numpy as np

from crankcalc import bounds
from crankcalc.driveline.transient.event import Event, Milling, Tabulated, Wave
from crankcalc.errors import InputError, TableError
from crankcalc.numerics.arrays import TURN, Reals
from crankcalc.readers.document import Findings
from crankcalc.readers.quantities import TIME, TORQUE, Kind, unit_factor
from crankcalc.readers.yaml_tree import Path
from crankcalc.spec.models import events as models
from crankcalc.spec.models.shaft_line import ShaftLine

FindMass = Callable[[str, Path], int]

_FILE_KEYS = ("file", "sheet", "time_column", "torque_column", "time_unit", "torque_unit")


def _headed_factor(label: str, kind: Kind) -> float | None:
    """From a heading such as 'torque (kN m)', 'T [Nm]', 'time_ms' or 'M / kNm'."""
    bracketed = re.findall(r"[(\[]([^)\]]+)[)\]]", label)
    tails = [label[found.end() :] for found in re.finditer(r"[\s_/,]+", label)]
    if re.search(r"10\s*[\^*e³⁶]|\de\d|[x×*]\s*10", label):
        return None
    for text in bracketed[-1:] or tails:
        try:
            return unit_factor(text.strip(), kind)
        except ValueError:
            continue
    return None


def _from_file(entry: models.AddedTorque, findings: Findings) -> tuple[Reals, Reals]:
    """Raises TableError."""
    from crankcalc.readers.cells.files import read_sheets

    sheets = read_sheets(findings.document.beside(entry.file or ""), entry.sheet)
    if len(sheets) > 1:
        raise TableError("sheet", f"{len(sheets)} sheets hold numbers; name one")
    sheet = sheets[0]
    columns: list[int] = []
    factors: list[float] = []
    asked = (
        (TIME, entry.time_column, entry.time_unit),
        (TORQUE, entry.torque_column, entry.torque_unit),
    )
    for place, (kind, wanted, unit) in enumerate(asked):
        headed = {column: _headed_factor(sheet.label(column), kind) for column in sheet.columns}
        fitting = [column for column, factor in headed.items() if factor]
        if wanted:
            fitting = [sheet.find(wanted, f"{kind.name}_column")]
        elif not fitting and len(headed) == 2:
            fitting = [sheet.columns[place]]
        if len(fitting) != 1 or fitting[0] in columns:
            raise TableError(
                f"{kind.name}_column", f"say which column of {sheet.name} is the {kind.name}"
            )
        stated = headed[fitting[0]]
        try:
            factor = unit_factor(unit, kind) if unit else stated
        except ValueError as error:
            raise TableError(f"{kind.name}_unit", str(error)) from None
        if factor is None:
            raise TableError(
                f"{kind.name}_unit", f"{sheet.name} does not say it; add it, such as {kind.example}"
            )
        if stated and not math.isclose(stated, factor):
            raise TableError(
                f"{kind.name}_unit",
                f"the heading is '{sheet.label(fitting[0])}'; correct one of them",
            )
        columns.append(fitting[0])
        factors.append(factor)
    times, values = (sheet.take(columns)[0] * factors).T
    if np.abs(values).max() > bounds.LARGEST:
        raise TableError("file", f"{sheet.name} holds a torque too large for any machine")
    return np.ascontiguousarray(times), np.ascontiguousarray(values)


def _tabulated(
    entry: models.AddedTorque, disc: int, path: Path, findings: Findings
) -> Tabulated | None:
    times, values = np.array(entry.times or []), np.array(entry.values or [])
    if entry.file:
        try:
            times, values = _from_file(entry, findings)
        except (TableError, InputError) as error:
            findings.refuse_data(path, error)
            return None
    where = (*path, "file" if entry.file else "times")
    if len(times) != len(values) or not len(times):
        findings.error(where, f"there are {len(times)} times but {len(values)} values")
    elif times[0] < 0 or (np.diff(times) < 0).any():
        findings.error(where, "the times must rise, from 0 or later")
    else:
        return Tabulated(disc, times, values)
    return None


def _added(
    entry: models.AddedTorque, disc: int, path: Path, findings: Findings
) -> Tabulated | Wave | None:
    is_listed = bool(entry.given("times", "values"))
    is_in_file = bool(entry.given(*_FILE_KEYS))
    is_wave = bool(entry.given("torque", "frequency", "phase", "decay"))
    is_incomplete = (is_in_file and not entry.file) or (is_wave and entry.torque is None)
    if [is_listed, is_in_file, is_wave].count(True) != 1 or is_incomplete:
        if not findings.faulty(*path):
            findings.error(path, "give one of: times and values, a file, or a torque")
        return None
    if entry.torque is None:
        return _tabulated(entry, disc, path, findings)
    if entry.frequency is None and entry.phase is not None:
        findings.require((*path, "frequency"), "the phase is that of a sine")
    phase = (entry.phase or 0.0) if entry.frequency else math.pi / 2
    return Wave(disc, entry.torque, entry.frequency or 0.0, phase, entry.decay or math.inf)


def _milling(
    ice: models.Ice, line: ShaftLine, find: FindMass, path: Path, findings: Findings
) -> Milling | None:
    if not (line.propeller and line.propeller.blades):
        findings.error(path, "needs shaft_line.propeller, with its blades")
        return None
    disc = find(line.propeller.at, ("shaft_line", "propeller", "at"))
    return Milling(
        disc, ice.torque, ice.contact, ice.revolutions, TURN / line.propeller.blades / ice.blocks
    )


def build_events(
    line: ShaftLine, find: FindMass, rated: float | None, findings: Findings
) -> list[Event]:
    """An event's speed is 0 where the file gives none at all."""
    events: list[Event] = []
    has_cylinders = any(mass.cylinders for mass in line.masses)
    for slot, event in enumerate(line.events):
        path: Path = ("shaft_line", "events", slot)
        if event.name in (earlier.name for earlier in events):
            message = f"'{event.name}' is used twice; give each its own name"
            findings.error((*path, "name"), message)
        if event.load is not None and not has_cylinders:
            findings.error((*path, "load"), "no mass has 'cylinders', so this would do nothing")
        speeds = event.speed or [rated or 0.0]
        first, last = speeds[0], speeds[-1]
        torques = []
        for index, entry in enumerate(event.torques):
            where = (*path, "torques", index)
            if added := _added(entry, find(entry.at, (*where, "at")), where, findings):
                torques.append(added)
        ice = _milling(event.ice, line, find, (*path, "ice"), findings) if event.ice else None
        load = 1.0 if event.load is None and last > first and has_cylinders else event.load
        events.append(
            Event(event.name, event.duration, first, last, load, tuple(torques), ice, event.angle)
        )
    return events
