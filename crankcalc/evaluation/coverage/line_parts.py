"""This module lists the parts of a shaft line, for the coverage."""

import math
from collections.abc import Iterator

from crankcalc.driveline.shafting.model import Beam
from crankcalc.evaluation.coverage.part import (
    MachinePart,
    MissingLimit,
    absent,
    for_each,
    undescribed,
)
from crankcalc.operation.line.coverage import entry_for_limit, propulsion_shafts, touches_cylinders
from crankcalc.spec.building.line.shaft_line import ShaftLine
from crankcalc.spec.building.line.shafting.builder import bends
from crankcalc.spec.machine import Machine
from crankcalc.verdicts import catalogue
from crankcalc.verdicts.answers import measurement_part
from crankcalc.verdicts.criterion import PartKind

_IN_BENDING = catalogue.SHAFT_BENDING, catalogue.WHIRLING_UNBALANCE
_ON_THE_PEAK_LIMITS = catalogue.PEAK_TORQUE, *catalogue.TRANSIENTS.members
_OF_THE_CRANKSHAFT = "It is a piece of the crankshaft."
_NO_LINE = "The file describes no shaft line."
_NOTHING_TO_ALIGN = "The line has no shaft but the crankshaft."
_NO_PROPELLER = "The line has no propeller."


def _needs_aligning(line: ShaftLine) -> bool:
    """Return whether the line has bearings, a propeller, or any shaft beyond the crankshaft."""
    shafts = range(len(line.section.shafts))
    has_own_shaft = not all(touches_cylinders(line, index) for index in shafts)
    return bool(line.shafting) or line.propeller is not None or has_own_shaft


def _beams(line: ShaftLine) -> list[Beam]:
    return line.shafting.beams if line.shafting else []


def _lack(line: ShaftLine, index: int, key: str) -> MissingLimit:
    return MissingLimit(entry_for_limit(line, index, key))


def _strength_of_shaft(line: ShaftLine, index: int) -> MachinePart:
    """Return a shaft as its strength is judged. Either of two limits bounds its peak torque."""
    part = line.parts[index]
    peak, of_yield = catalogue.PEAK_TORQUE.id, catalogue.SHAFT_YIELD.id
    exemptions, lacking = {}, {}
    if part.yield_torque > 0:
        if math.isnan(part.max_peak):
            exemptions[peak] = "It has no max_peak_stress, and is held against yield."
    elif part.max_peak > 0:
        exemptions[of_yield] = "It has no tensile_strength, and is held to its max_peak_stress."
    else:
        lacking[peak] = _lack(line, index, "max_peak_stress")
        lacking[of_yield] = _lack(line, index, "tensile_strength")
        if touches_cylinders(line, index):  # a throw has no plain section to yield
            exemptions[of_yield] = _OF_THE_CRANKSHAFT
    return MachinePart(PartKind.SHAFT, part.name, exemptions, lacking)


def _shaft(line: ShaftLine, index: int, is_propulsion: bool) -> MachinePart:
    shaft, keys = _strength_of_shaft(line, index), line.section.shafts[index]
    exemptions, lacking = dict(shaft.exemptions), dict(shaft.lacking)
    is_crank = touches_cylinders(line, index)
    if is_crank and not (line.shafting and bends(keys)):
        exemptions |= for_each(_IN_BENDING, _OF_THE_CRANKSHAFT)
    diameter = catalogue.SHAFT_DIAMETER.id
    if not is_propulsion or keys.rule == "none":
        exemptions[diameter] = "It is no propulsion shaft under the class rule."
    elif not line.parts[index].classed and is_crank:
        exemptions[diameter] = _OF_THE_CRANKSHAFT
    elif not line.parts[index].classed:
        lacking[diameter] = _lack(line, index, "tensile_strength")
    return shaft._replace(exemptions=exemptions, lacking=lacking)


def _coupling(line: ShaftLine, index: int) -> MachinePart:
    part, link = line.parts[index], line.links[index]
    limits = {
        catalogue.NOMINAL_TORQUE.id: ("nominal_torque", part.max_mean),
        catalogue.PEAK_TORQUE.id: ("max_peak_torque", part.max_peak),
        catalogue.HEAT.id: ("max_heat", part.max_heat),
    }
    lacking = {
        id: _lack(line, index, key) for id, (key, limit) in limits.items() if math.isnan(limit)
    }
    exemptions = {}
    if not (link.damping or link.loss_factor):
        exemptions[catalogue.HEAT.id] = "It has no damping of its own, and so makes no heat."
    return MachinePart(PartKind.COUPLING, part.name, exemptions, lacking)


def _damper(line: ShaftLine, index: int) -> MachinePart:
    part = line.parts[index]
    lacking = (
        {}
        if part.max_heat > 0
        else {catalogue.HEAT.id: MissingLimit("shaft_line.dampers: max_heat")}
    )
    return MachinePart(PartKind.DAMPER, part.name, lacking=lacking)


def _why_no_gear_bearings(line: ShaftLine, index: int) -> str:
    """Return why the loads on a gear's bearings are not compared, or "" if they are."""
    if not _needs_aligning(line):
        return _NOTHING_TO_ALIGN
    if (wheel := line.wheel_of(index)) is None:
        return "It changes no speed, and so has no wheel."
    for beam in _beams(line):
        if any(body.name == wheel for body in beam.bodies) and not beam.bearings_beside(wheel):
            return "Its wheel does not lie between two bearings."
    return ""


def _gear(line: ShaftLine, index: int) -> MachinePart:
    part = line.parts[index]
    exemptions = {catalogue.GEAR_BEARINGS.id: _why_no_gear_bearings(line, index)}
    lacking = {}
    if not line.gear_section(index).max_vibratory_torque:
        exemptions[catalogue.GEAR_TORQUE.id] = "It has no max_vibratory_torque."
    if math.isinf(line.links[index].stiffness):
        reason = "Its mesh is rigid, and has a peak limit only with a stiffness."
        exemptions |= for_each(_ON_THE_PEAK_LIMITS, reason)
    elif math.isnan(part.max_peak):
        lacking[catalogue.PEAK_TORQUE.id] = _lack(line, index, "max_peak_torque")
    if not any(body.name == line.wheel_of(index) for beam in _beams(line) for body in beam.bodies):
        keys = "shaft_line: shafts and bearings on both sides of the wheel"
        lacking[catalogue.GEAR_BEARINGS.id] = MissingLimit(keys, "its wheel is on no beam")
    return MachinePart(PartKind.GEAR, part.name, exemptions, lacking)


def _bearings(line: ShaftLine) -> Iterator[MachinePart]:
    """Yield the line's bearings. Only the one nearest the propeller must have a limit on slope."""
    beams = _beams(line)
    free = {one.name for beam in beams for one in beam.bearings if math.isnan(one.max_slope)}
    exemption = {catalogue.LINE_BEARING_SLOPE.id: "Only the aft bearing must have a max_slope."}
    for bearing in line.section.bearings:
        exemptions = exemption if bearing.name in free else {}
        yield MachinePart(PartKind.LINE_BEARING, bearing.name, exemptions)
    if not line.section.bearings:
        kind = PartKind.LINE_BEARING
        yield undescribed(kind) if _needs_aligning(line) else absent(kind, _NOTHING_TO_ALIGN)


def _described_parts(line: ShaftLine) -> Iterator[MachinePart]:
    propulsion = propulsion_shafts(line)
    for index, part in enumerate(line.parts):
        if part.kind == "shaft":
            yield _shaft(line, index, index in propulsion)
        else:
            yield {"coupling": _coupling, "gear": _gear, "damper": _damper}[part.kind](line, index)
    yield from _bearings(line)
    if line.propeller is not None:
        yield MachinePart(PartKind.PROPELLER, line.names[line.propeller])
    has_thrust = line.propeller is not None or line.shafting
    yield MachinePart(
        PartKind.LINE, PartKind.LINE.value, absence="" if has_thrust else _NO_PROPELLER
    )


def line_parts(machine: Machine) -> list[MachinePart]:
    """Return the shaft line's parts, with a stand-in for each kind that has none.

    Every machine drives something, so even a file with no shaft line has a shaft in torsion.
    """
    if machine.shaft_line:
        parts = list(_described_parts(machine.shaft_line))
    else:
        exemptions = for_each((*_IN_BENDING, catalogue.SHAFT_DIAMETER), _NO_LINE)
        parts = [undescribed(PartKind.SHAFT)._replace(exemptions=exemptions)]
        parts.append(absent(PartKind.LINE, _NO_LINE))
    slots = range(len(machine.measurements))
    parts += [MachinePart(PartKind.MEASUREMENT, measurement_part(slot)) for slot in slots]
    kinds = {part.kind for part in parts}
    optional = (
        *(PartKind.SHAFT, PartKind.COUPLING, PartKind.GEAR, PartKind.DAMPER),
        *(PartKind.LINE_BEARING, PartKind.PROPELLER, PartKind.MEASUREMENT),
    )
    lacked = [kind for kind in optional if kind not in kinds]
    return parts + [absent(kind, f"The file describes no {kind.value}.") for kind in lacked]
