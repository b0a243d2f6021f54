"""This module checks `shaft_line.events`, and builds the events that are followed in time."""

import math
from collections.abc import Callable

import numpy as np

from crankcalc.driveline.transient.event import (
    IceMilling,
    SineTorque,
    TabulatedTorque,
    TransientEvent,
)
from crankcalc.errors import InputError, TableError
from crankcalc.numerics.arrays import REVOLUTION, Reals
from crankcalc.readers.findings import Findings
from crankcalc.readers.yaml_tree import Path
from crankcalc.spec.models import events as models
from crankcalc.spec.models.shaft_line import ShaftLineSection

# Gives the index of the mass with this name, which the key at this path holds.
FindMass = Callable[[str, Path], int]

_FILE_KEYS = ("file", "sheet", "time_column", "torque_column", "time_unit", "torque_unit")


def _read_file(entry: models.AddedTorqueSection, findings: Findings) -> tuple[Reals, Reals]:
    """Return the times and torques in an entry's file, in SI. Raises TableError or InputError."""
    from crankcalc.readers.measurements.torque_history import ColumnKeys, read_torque_history

    return read_torque_history(
        findings.document.data_file_path(entry.file or ""),
        entry.sheet,
        time=ColumnKeys(entry.time_column, entry.time_unit),
        torque=ColumnKeys(entry.torque_column, entry.torque_unit),
    )


def _build_tabulated(
    entry: models.AddedTorqueSection, disc: int, path: Path, findings: Findings
) -> TabulatedTorque | None:
    """Return a torque given by times and values or by a file; None after an error."""
    times, values = np.array(entry.times or []), np.array(entry.values or [])
    if entry.file:
        try:
            times, values = _read_file(entry, findings)
        except (TableError, InputError) as error:
            findings.refuse_table(path, error)
            return None
    where = (*path, "file" if entry.file else "times")
    if len(times) != len(values) or not len(times):
        findings.error(where, f"there are {len(times)} times but {len(values)} values")
    elif times[0] < 0 or (np.diff(times) < 0).any():
        findings.error(where, "the times must rise, from 0 or later")
    else:
        return TabulatedTorque(disc, times, values)
    return None


def _build_added_torque(
    entry: models.AddedTorqueSection, disc: int, path: Path, findings: Findings
) -> TabulatedTorque | SineTorque | None:
    """Return the torque that an entry adds to the mass `disc`; None after an error.

    A `torque` without a frequency is a step, which is a wave of frequency 0 and phase 90°.
    """
    is_listed = bool(entry.given("times", "values"))
    is_in_file = bool(entry.given(*_FILE_KEYS))
    is_wave = bool(entry.given("torque", "frequency", "phase", "decay"))
    is_incomplete = (is_in_file and not entry.file) or (is_wave and entry.torque is None)
    if [is_listed, is_in_file, is_wave].count(True) != 1 or is_incomplete:
        if not findings.has_error_under(*path):
            findings.error(path, "give one of: times and values, a file, or a torque")
        return None
    if entry.torque is None:
        return _build_tabulated(entry, disc, path, findings)
    if entry.frequency is None and entry.phase is not None:
        findings.report_missing((*path, "frequency"), "the phase is that of a sine")
    phase = (entry.phase or 0.0) if entry.frequency else math.pi / 2
    return SineTorque(disc, entry.torque, entry.frequency or 0.0, phase, entry.decay or math.inf)


def _build_ice_milling(
    ice: models.IceSection,
    line: ShaftLineSection,
    find_mass: FindMass,
    path: Path,
    findings: Findings,
) -> IceMilling | None:
    """Return the impacts of ice on the propeller's blades; None after an error."""
    if not (line.propeller and line.propeller.blades):
        findings.error(path, "needs shaft_line.propeller, with its blades")
        return None
    disc = find_mass(line.propeller.at, ("shaft_line", "propeller", "at"))
    return IceMilling(
        disc,
        ice.torque,
        ice.contact,
        ice.revolutions,
        REVOLUTION / line.propeller.blades / ice.blocks,
    )


def build_events(
    line: ShaftLineSection, find_mass: FindMass, rated_speed: float | None, findings: Findings
) -> list[TransientEvent]:
    """Return the shaft line's events, and report their errors to `findings`.

    An event that names no speed runs at `rated_speed`, in rad/s, or at 0 if that is None too. A
    run-up that names no load is at full load, if the line has cylinders.
    """
    events: list[TransientEvent] = []
    has_cylinders = any(mass.cylinders for mass in line.masses)
    for position, event in enumerate(line.events):
        path: Path = ("shaft_line", "events", position)
        if event.name in (earlier.name for earlier in events):
            message = f"'{event.name}' is used twice; give each its own name"
            findings.error((*path, "name"), message)
        if event.load is not None and not has_cylinders:
            findings.error((*path, "load"), "no mass has 'cylinders', so this would do nothing")
        speeds = event.speed or [rated_speed or 0.0]
        first, last = speeds[0], speeds[-1]
        torques = []
        for index, entry in enumerate(event.torques):
            where = (*path, "torques", index)
            if added := _build_added_torque(
                entry, find_mass(entry.at, (*where, "at")), where, findings
            ):
                torques.append(added)
        ice = (
            _build_ice_milling(event.ice, line, find_mass, (*path, "ice"), findings)
            if event.ice
            else None
        )
        load = 1.0 if event.load is None and last > first and has_cylinders else event.load
        events.append(
            TransientEvent(
                event.name, event.duration, first, last, load, tuple(torques), ice, event.angle
            )
        )
    return events
