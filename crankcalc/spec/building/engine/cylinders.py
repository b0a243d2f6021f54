"""From a layout's plans to throws, with each cylinder's rod, chamber and pressure."""

import cmath
import math
from dataclasses import dataclass, field, replace
from enum import Enum
from typing import NamedTuple

from crankcalc.mechanics.crank_train.linkage import closes, dead_centres, reach_needed
from crankcalc.mechanics.crank_train.model import Cylinder, Linkage, Throw
from crankcalc.mechanics.gas_cycles.cylinder_gas import Chamber, head_position
from crankcalc.mechanics.gas_cycles.timing import equal_compression_radius, skew_angle
from crankcalc.readers.document import Findings
from crankcalc.readers.yaml_tree import Path
from crankcalc.spec.building.engine.layouts.errors import LAYOUT, LayoutError
from crankcalc.spec.building.engine.layouts.names import find_cylinder
from crankcalc.spec.building.engine.layouts.plans import Place, ThrowPlan
from crankcalc.spec.building.engine.rods import UNKNOWN_MASS, BuiltRod, Lack, build_rod
from crankcalc.spec.building.engine.volumes import ratio_from_volumes
from crankcalc.spec.building.pressure.block import build_pressure
from crankcalc.spec.building.pressure.cards import ByStroke, on_crank
from crankcalc.spec.building.pressure.source import PressureSource
from crankcalc.spec.models import engine as models
from crankcalc.spec.models.parts import Piston, Rod
from crankcalc.spec.models.pressure import Pressure
from crankcalc.spec.models.volumes import Volumes

# What a file may leave out, until an analysis asks for it.
Need = Enum("Need", "ROD_LENGTH ROD_MASS PISTON_MASS BORE COMPRESSION FIRING POSITIONS CRANK")
# With no rod given, one this long still places the dead centres, for a maker's harmonic table.
_ENDLESS_ROD = 1e6


class CylinderData(NamedTuple):
    chamber: Chamber
    rod: BuiltRod
    pressure: PressureSource | None
    piston: Piston


@dataclass(eq=False, repr=False)
class Builder:
    section: models.Engine
    radius: float
    cycle: float
    findings: Findings
    lacks: dict[Need, Lack] = field(default_factory=dict)
    cylinders: dict[int, CylinderData] = field(default_factory=dict)
    rods: dict[Path, BuiltRod] = field(default_factory=dict)
    pressures: dict[Path, PressureSource | None] = field(default_factory=dict)

    def lack(self, need: Need, path: Path, reason: str) -> float:
        self.lacks.setdefault(need, Lack(path, reason))
        return math.nan

    def rod_at(self, path: Path, rod: Rod | None) -> BuiltRod:
        if path not in self.rods:
            spare = self.section.rod.material if self.section.rod else None
            self.rods[path] = build_rod(rod, path, spare, self.findings)
        return self.rods[path]

    def pressure_at(self, path: Path, section: Pressure | None) -> PressureSource | None:
        if path not in self.pressures:
            source = build_pressure(section, path, self.cycle, self.findings) if section else None
            self.pressures[path] = source
        return self.pressures[path]

    def fitted(self, source: PressureSource | None, linkage: Linkage) -> PressureSource | None:
        """With its cards by stroke put on the angles of this cylinder's crank and rod."""
        if source is None:
            return None
        curves = [source.crank_end, *(curve for _, curve in source.traces)]
        if not any(isinstance(curve, ByStroke) for curve in curves):
            return source
        return replace(
            source,
            traces=[(speed, on_crank(curve, linkage)) for speed, curve in source.traces],
            crank_end=source.crank_end and on_crank(source.crank_end, linkage),
        )

    def rod_of(self, place: Place) -> BuiltRod:
        if place.entry and place.entry.rod:
            return self.rod_at((*place.path, "rod"), place.entry.rod)
        name = "link_rod" if place.link else "rod"
        return self.rod_at(("engine", name), getattr(self.section, name))

    def linkage(self, place: Place, rod: BuiltRod, master: Chamber | None) -> Linkage:
        if rod.length is None and isinstance(rod.mass, Lack):
            self.lack(Need.ROD_LENGTH, *rod.mass)
            if place.link:
                raise LayoutError(rod.mass.path, f"missing; {rod.mass.reason}")
        length = rod.length or _ENDLESS_ROD * self.radius
        linkage = Linkage(self.radius, length, place.axis, place.offset, place.pin_angle)
        if place.link and master:
            if Need.ROD_LENGTH in self.lacks:
                raise LayoutError(
                    self.lacks[Need.ROD_LENGTH].path, "missing; link rods need their master"
                )
            linkage = self.linked(linkage._replace(master=master.linkage), place, master)
        if not closes(linkage):
            raise LayoutError(
                (*rod.path, "length"),
                f"the rod of cylinder {place.number} is too short for the crank to turn: its inner "
                f"end gets {reach_needed(linkage) * 1e3:.5g} mm from the line of the bore, and the "
                f"rod is {length * 1e3:.5g} mm; lengthen it, or check the stroke and the units",
            )
        if length < 2.4 * self.radius and not place.link:
            self.findings.warn((*rod.path, "length"), "unusually short for the stroke; check both")
        return linkage

    def linked(self, linkage: Linkage, place: Place, master: Chamber) -> Linkage:
        assert place.link is not None
        between = place.axis - master.linkage.axis
        angle = between if place.link.angle is None else place.link.angle
        angle += skew_angle(place.link.skew, self.radius, master.linkage.rod_length, between)
        radius: float | str | None = place.link.radius
        if isinstance(radius, str):
            if math.isnan(master.head):
                raise LayoutError(
                    ("engine", "compression_ratio"), "missing; equal-compression needs it"
                )
            radius = equal_compression_radius(linkage, angle, master.head, master.compression_ratio)
        if radius is None:
            message = (
                f"no radius gives cylinder {place.number} the master's ratio; "
                "check the rods' lengths"
            )
            raise LayoutError((*place.link.path, "radius"), message)
        return linkage._replace(link_pin=cmath.rect(radius, angle))

    def ratio_of(self, volumes: Volumes, path: Path, linkage: Linkage, bore: float) -> float:
        needs = [Need.BORE, Need.ROD_LENGTH] if volumes.deck_height else [Need.BORE]
        for need in needs:
            if need in self.lacks:
                raise LayoutError(self.lacks[need].path, "missing; the compression ratio needs it")
        return ratio_from_volumes(volumes, path, linkage, bore, self.findings)

    def chamber(self, place: Place, linkage: Linkage, master: Chamber | None) -> Chamber:
        entry_bore = place.entry.bore if place.entry else None
        entry_ratio = place.entry.compression_ratio if place.entry else None
        bore = entry_bore or self.section.bore
        if not bore:
            bore = self.lack(Need.BORE, ("engine", "bore"), "gas forces need it")
        if place.link and master and not entry_ratio:
            head = master.head
            if (overlap := dead_centres(linkage).top - head) >= 0:
                raise LayoutError(
                    (*place.link.path, "radius"),
                    f"the piston of cylinder {place.number} would hit its head "
                    f"by {overlap * 1e3:.3g} mm; "
                    "shorten the link rod or the pin's radius",
                )
        else:
            ratio = entry_ratio or self.section.compression_ratio
            if isinstance(ratio, Volumes):
                path = (*(place.path if entry_ratio else ("engine",)), "compression_ratio")
                ratio = self.ratio_of(ratio, path, linkage, bore)
            if not ratio:
                reason = "the cylinder's volume needs it"
                ratio = self.lack(Need.COMPRESSION, ("engine", "compression_ratio"), reason)
            head = head_position(linkage, ratio)
        return Chamber(linkage, head, math.pi / 4 * bore**2)

    def with_piston_rod(
        self, chamber: Chamber, piston: Piston, pressure: PressureSource | None, place: Place
    ) -> Chamber:
        path = (
            (*place.path, "piston") if place.entry and place.entry.piston else ("engine", "piston")
        )
        if piston.rod_diameter is None and pressure and pressure.acting != "head-end":
            raise LayoutError((*path, "rod_diameter"), "missing; the crank end's area needs it")
        if (piston.rod_diameter or 0.0) >= chamber.bore:
            raise LayoutError(
                (*path, "rod_diameter"), f"must be less than the bore of cylinder {place.number}"
            )
        if piston.mass is not None and (piston.crosshead_mass or 0.0) > piston.mass:
            raise LayoutError((*path, "crosshead_mass"), "is part of mass, and so cannot be more")
        clearance = pressure and pressure.laws and pressure.laws.head_end.clearance
        if clearance and math.isnan(chamber.head):
            chamber = chamber._replace(head=head_position(chamber.linkage, 1 + 1 / clearance))
        return chamber._replace(rod_area=math.pi / 4 * (piston.rod_diameter or 0.0) ** 2)

    def tdc_shift(self, place: Place) -> float:
        """What its bore's offset adds to a plain rod's TDC."""
        changed = [
            changes.rod
            for changes in self.section.cylinders
            if find_cylinder(changes.number, [place.number])
        ]
        lengths = [rod.length for rod in (*changed, self.section.rod) if rod and rod.length]
        reach = self.radius + (lengths[0] if lengths else math.inf)
        return math.asin(min(max(place.offset / reach, -1), 1))

    def throw(self, plan: ThrowPlan) -> Throw:
        master = None
        cylinders = []
        for place in plan.places:
            rod = self.rod_of(place)
            chamber = self.chamber(place, self.linkage(place, rod, master), master)
            master = master or chamber
            piston = (place.entry and place.entry.piston) or self.section.piston
            piston_mass = piston.mass if piston else None
            if piston_mass is None:
                piston_mass = self.lack(
                    Need.PISTON_MASS, ("engine", "piston", "mass"), "inertia forces need it"
                )
            rod_mass = rod.mass
            if isinstance(rod_mass, Lack):
                self.lack(Need.ROD_MASS, *rod_mass)
                rod_mass = UNKNOWN_MASS
            if place.entry and place.entry.pressure:
                pressure = self.pressure_at((*place.path, "pressure"), place.entry.pressure)
            else:
                pressure = self.pressure_at(("engine", "pressure"), self.section.pressure)
            pressure = self.fitted(pressure, chamber.linkage)
            chamber = self.with_piston_rod(chamber, piston or Piston(), pressure, place)
            self.cylinders[place.number] = CylinderData(chamber, rod, pressure, piston or Piston())
            cylinders.append(
                Cylinder(place.number, chamber.linkage, rod_mass, piston_mass, place.position)
            )
        if math.isnan(plan.position):
            path = (*LAYOUT, "pitch")
            if self.section.layout and self.section.layout.throws:
                path = (*plan.places[0].path[:-2], "position")
            reason = "couples and main-bearing loads need the throws' places"
            self.lack(Need.POSITIONS, path, reason)
        return Throw(plan.angle, plan.position, tuple(cylinders))
