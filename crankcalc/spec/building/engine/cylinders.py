"""This module turns a layout's plans into throws, with each cylinder's rod, chamber and gas."""

import cmath
import math
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from crankcalc.mechanics.crank_train.linkage import can_revolve, dead_centres, reach_needed
from crankcalc.mechanics.crank_train.model import Cylinder, Linkage, Throw
from crankcalc.mechanics.gas_cycles.cylinder_gas import Chamber, head_position
from crankcalc.mechanics.link_pins import equal_compression_radius, skew_angle
from crankcalc.readers.findings import Findings
from crankcalc.readers.yaml_tree import Path
from crankcalc.spec.building.engine.layouts.errors import LAYOUT, LayoutError
from crankcalc.spec.building.engine.layouts.names import find_cylinder
from crankcalc.spec.building.engine.layouts.plans import CylinderPlace, ThrowPlan
from crankcalc.spec.building.engine.needs import MissingKey, Need
from crankcalc.spec.building.engine.rods import UNKNOWN_MASS, BuiltRod, build_rod
from crankcalc.spec.building.engine.volumes import ratio_from_volumes
from crankcalc.spec.building.pressure.block import build_pressure
from crankcalc.spec.building.pressure.cards import CardByStroke, on_crank
from crankcalc.spec.building.pressure.source import PressureSource
from crankcalc.spec.models import engine as models
from crankcalc.spec.models.parts import PistonSection, RodSection
from crankcalc.spec.models.pressure import PressureSection
from crankcalc.spec.models.volumes import ClearanceVolumesSection

# In crank radii. With no rod given, one this long still places the dead centres, which is all that
# a maker's table of harmonics needs.
_ENDLESS_ROD = 1e6


class BuiltCylinder(NamedTuple):
    """A built cylinder holds what the analyses need of a cylinder beside the crank train."""

    chamber: Chamber
    rod: BuiltRod
    pressure: PressureSource | None  # None if only inertia acts
    piston: PistonSection


@dataclass(eq=False, repr=False)
class ThrowBuilder:
    """The builder makes one throw at a time, and collects its cylinders and the missing keys.

    Rods and sources of pressure are kept by their path in the file, so that cylinders which share a
    block share one object, and its faults are reported once.
    """

    section: models.EngineSection
    radius: float  # of the crank, m
    cycle: float  # 2π or 4π
    findings: Findings
    missing_keys: dict[Need, MissingKey] = field(default_factory=dict)
    cylinders: dict[int, BuiltCylinder] = field(default_factory=dict)
    rods: dict[Path, BuiltRod] = field(default_factory=dict)
    pressures: dict[Path, PressureSource | None] = field(default_factory=dict)

    def record_missing(self, need: Need, path: Path, reason: str) -> float:
        """Record the first missing key that leaves this need unmet, and return NaN as its value."""
        self.missing_keys.setdefault(need, MissingKey(path, reason))
        return math.nan

    def rod_at(self, path: Path, rod: RodSection | None) -> BuiltRod:
        """Return the rod that the block at this path describes, building it on first use."""
        if path not in self.rods:
            default_material = self.section.rod.material if self.section.rod else None
            self.rods[path] = build_rod(rod, path, default_material, self.findings)
        return self.rods[path]

    def pressure_at(self, path: Path, section: PressureSection | None) -> PressureSource | None:
        """Return the source that the block at this path describes, building it on first use.

        None means that the block is absent, or was refused.
        """
        if path not in self.pressures:
            source = build_pressure(section, path, self.cycle, self.findings) if section else None
            self.pressures[path] = source
        return self.pressures[path]

    def _with_cards_on_crank(
        self, source: PressureSource | None, linkage: Linkage
    ) -> PressureSource | None:
        """Return the source with any cards by stroke converted to this linkage's crank angles."""
        if source is None:
            return None
        curves = [source.crank_end, *(curve for _, curve in source.traces)]
        if not any(isinstance(curve, CardByStroke) for curve in curves):
            return source
        return replace(
            source,
            traces=[(speed, on_crank(curve, linkage)) for speed, curve in source.traces],
            crank_end=source.crank_end and on_crank(source.crank_end, linkage),
        )

    def _rod_of(self, place: CylinderPlace) -> BuiltRod:
        """Return the cylinder's own rod, or else the engine's rod or link rod."""
        if place.entry and place.entry.rod:
            return self.rod_at((*place.path, "rod"), place.entry.rod)
        name = "link_rod" if place.link else "rod"
        return self.rod_at(("engine", name), getattr(self.section, name))

    def _linkage(self, place: CylinderPlace, rod: BuiltRod, master: Chamber | None) -> Linkage:
        """Return the cylinder's linkage, and refuse a rod too short for the crank to turn.

        `master` is the chamber of the throw's first cylinder, and None for that cylinder itself.
        """
        if rod.length is None and isinstance(rod.mass, MissingKey):
            self.record_missing(Need.ROD_LENGTH, *rod.mass)
            if place.link:
                raise LayoutError(rod.mass.path, f"missing; {rod.mass.reason}")
        length = rod.length or _ENDLESS_ROD * self.radius
        linkage = Linkage(self.radius, length, place.axis, place.offset, place.pin_angle)
        if place.link and master:
            if Need.ROD_LENGTH in self.missing_keys:
                raise LayoutError(
                    self.missing_keys[Need.ROD_LENGTH].path, "missing; link rods need their master"
                )
            linkage = self._with_link_pin(linkage._replace(master=master.linkage), place, master)
        if not can_revolve(linkage):
            raise LayoutError(
                (*rod.path, "length"),
                f"the rod of cylinder {place.number} is too short for the crank to turn: its inner "
                f"end gets {reach_needed(linkage) * 1e3:.5g} mm from the line of the bore, and the "
                f"rod is {length * 1e3:.5g} mm; lengthen it, or check the stroke and the units",
            )
        if length < 2.4 * self.radius and not place.link:
            self.findings.warn((*rod.path, "length"), "unusually short for the stroke; check both")
        return linkage

    def _with_link_pin(self, linkage: Linkage, place: CylinderPlace, master: Chamber) -> Linkage:
        """Return a link rod's linkage with its pin placed on the master rod.

        For `equal-compression`, the pin's radius is solved for the master's compression ratio.
        """
        assert place.link is not None
        from_master = place.axis - master.linkage.axis
        angle = from_master if place.link.angle is None else place.link.angle
        angle += skew_angle(place.link.skew, self.radius, master.linkage.rod_length, from_master)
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

    def _ratio_from_volumes(
        self, volumes: ClearanceVolumesSection, path: Path, linkage: Linkage, bore: float
    ) -> float:
        needs = [Need.BORE, Need.ROD_LENGTH] if volumes.deck_height else [Need.BORE]
        for need in needs:
            if need in self.missing_keys:
                raise LayoutError(
                    self.missing_keys[need].path, "missing; the compression ratio needs it"
                )
        return ratio_from_volumes(volumes, path, linkage, bore, self.findings)

    def _chamber(self, place: CylinderPlace, linkage: Linkage, master: Chamber | None) -> Chamber:
        """Return the space above the piston, with its head placed by the compression ratio.

        A link rod's cylinder with no ratio of its own has its head as far out as the master's.
        """
        entry_bore = place.entry.bore if place.entry else None
        entry_ratio = place.entry.compression_ratio if place.entry else None
        bore = entry_bore or self.section.bore
        if not bore:
            bore = self.record_missing(Need.BORE, ("engine", "bore"), "gas forces need it")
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
            if isinstance(ratio, ClearanceVolumesSection):
                path = (*(place.path if entry_ratio else ("engine",)), "compression_ratio")
                ratio = self._ratio_from_volumes(ratio, path, linkage, bore)
            if not ratio:
                reason = "the cylinder's volume needs it"
                ratio = self.record_missing(
                    Need.COMPRESSION, ("engine", "compression_ratio"), reason
                )
            head = head_position(linkage, ratio)
        return Chamber(linkage, head, math.pi / 4 * bore**2)

    def _with_piston_rod(
        self,
        chamber: Chamber,
        piston: PistonSection,
        pressure: PressureSource | None,
        place: CylinderPlace,
    ) -> Chamber:
        """Check the piston rod and the crosshead, and return the chamber with the rod's area.

        A steam or compressor cycle's clearance places the head, if no compression ratio has.
        """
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

    def tdc_shift(self, place: CylinderPlace) -> float:
        """Return the crank angle that its bore's offset adds to a plain rod's TDC.

        It is asin(offset / (crank radius + rod length)), and 0 if no rod length is given.
        """
        changed = [
            changes.rod
            for changes in self.section.cylinders
            if find_cylinder(changes.number, [place.number])
        ]
        lengths = [rod.length for rod in (*changed, self.section.rod) if rod and rod.length]
        reach = self.radius + (lengths[0] if lengths else math.inf)
        return math.asin(min(max(place.offset / reach, -1), 1))

    def build_throw(self, plan: ThrowPlan) -> Throw:
        """Return the throw of this plan, and add its cylinders to `cylinders`.

        Raises LayoutError if a cylinder cannot be built.
        """
        master = None
        cylinders = []
        for place in plan.places:
            rod = self._rod_of(place)
            chamber = self._chamber(place, self._linkage(place, rod, master), master)
            master = master or chamber
            piston = (place.entry and place.entry.piston) or self.section.piston
            piston_mass = piston.mass if piston else None
            if piston_mass is None:
                piston_mass = self.record_missing(
                    Need.PISTON_MASS, ("engine", "piston", "mass"), "inertia forces need it"
                )
            rod_mass = rod.mass
            if isinstance(rod_mass, MissingKey):
                self.record_missing(Need.ROD_MASS, *rod_mass)
                rod_mass = UNKNOWN_MASS
            if place.entry and place.entry.pressure:
                pressure = self.pressure_at((*place.path, "pressure"), place.entry.pressure)
            else:
                pressure = self.pressure_at(("engine", "pressure"), self.section.pressure)
            pressure = self._with_cards_on_crank(pressure, chamber.linkage)
            chamber = self._with_piston_rod(chamber, piston or PistonSection(), pressure, place)
            self.cylinders[place.number] = BuiltCylinder(
                chamber, rod, pressure, piston or PistonSection()
            )
            cylinders.append(
                Cylinder(place.number, chamber.linkage, rod_mass, piston_mass, place.position)
            )
        if math.isnan(plan.position):
            path = (*LAYOUT, "pitch")
            if self.section.layout and self.section.layout.throws:
                path = (*plan.places[0].path[:-2], "position")
            reason = "couples and main-bearing loads need the throws' positions"
            self.record_missing(Need.POSITIONS, path, reason)
        return Throw(plan.angle, plan.position, tuple(cylinders))
