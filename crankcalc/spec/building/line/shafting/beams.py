"""Each run of shafts that bend becomes a beam, with its bearings and its conditions."""

import math
from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np

from crankcalc.driveline.shafting.model import AlignmentCondition, Beam, BeamBearing
from crankcalc.readers.wording import suggestion
from crankcalc.readers.yaml_tree import Path, normal_key
from crankcalc.spec.building.line.shafting.axial_rod import add_axial_rod
from crankcalc.spec.building.line.shafting.builder import (
    BuiltShafting,
    Omission,
    ShaftingBuilder,
    bends,
)
from crankcalc.spec.building.line.shafting.runs import ShaftRun
from crankcalc.spec.building.line.tree import LINE, LineTree

if TYPE_CHECKING:
    from crankcalc.spec.models.shafting import LineConditionSection

_COLD = "cold"
# The default limits are for white metal. The aft bearing is the one nearest the propeller.
_AFT_PRESSURE, _OTHER_PRESSURE = 0.8e6, 1.2e6  # Pa
_AFT_SLOPE = 0.3e-3  # rad
_CLOSEST_BEARINGS = 1e-3  # m
_ROUND_OFF = 1e-9  # the share of its length by which a bearing may lie off a shaft's end


class _BeamBuilder(ShaftingBuilder):
    """This builder adds the beams.

    A bearing's slot is its place in the file's list, and `carried` gives by slot the shaft that
    each bearing carries.
    """

    def carried_shaft(self, slot: int) -> int | None:
        """Return the number of the shaft that this bearing carries; None after an error."""
        bearing = self.section.bearings[slot]
        path = (*LINE, "bearings", slot)
        names = self.shaft_names
        if bearing.shaft not in names:
            names = [name.casefold() for name in names]
        wanted = bearing.shaft if bearing.shaft in names else bearing.shaft.casefold()
        if names.count(wanted) != 1:
            hint = suggestion(bearing.shaft, self.shaft_names) if names else "the line has none"
            self.findings.error((*path, "shaft"), f"there is no shaft '{bearing.shaft}'; {hint}")
            return None
        shaft = self.section.shafts[names.index(wanted)]
        length = shaft.length or math.nan
        if not bends(shaft):
            message = f"'{bearing.shaft}' needs a length and a diameter to carry a bearing"
            self.findings.error((*path, "shaft"), message)
            return None
        if bearing.at > length * (1 + _ROUND_OFF):
            message = f"{bearing.at:g} m is off '{bearing.shaft}', which is {length:g} m long"
            self.findings.error((*path, "at"), message)
            return None
        self.check_stiffness(bearing.stiffness, path)
        return names.index(wanted)

    def bearing_places(self, run: ShaftRun, carried: dict[int, int]) -> list[tuple[float, int]]:
        """Return the position in m and the slot of each bearing on this run, in order."""
        lengths = [self.section.shafts[shaft].length or 0.0 for shaft in run.shafts]
        ends = np.cumsum([0.0, *lengths]).tolist()
        steps = {shaft: step for step, shaft in enumerate(run.shafts)}
        places = []
        for slot, shaft in carried.items():
            if (step := steps.get(shaft)) is None:
                continue
            at = min(self.section.bearings[slot].at, lengths[step])
            is_forward = self.tree.links[shaft].start == run.discs[step]
            places.append((ends[step] + (at if is_forward else lengths[step] - at), slot))
        places.sort()
        for (near, other), (far, slot) in pairwise(places):
            if far - near < _CLOSEST_BEARINGS:
                name = self.section.bearings[other].name
                self.findings.error((*LINE, "bearings", slot, "at"), f"'{name}' is there already")
        return places

    def bearing(self, slot: int, position: float, shaft: int, is_aft: bool) -> BeamBearing:
        """Return a bearing of a beam, with the default limits where the file gives none."""
        keys, journal = self.section.bearings[slot], self.section.shafts[shaft]
        if keys.max_pressure and keys.length is None:
            self.findings.report_missing(
                (*LINE, "bearings", slot, "length"), "max_pressure needs it"
            )
        return BeamBearing(
            keys.name,
            position,
            keys.stiffness or math.inf,
            keys.slope,
            keys.length or math.nan,
            journal.diameter or journal.bending_diameter or math.nan,
            math.nan if keys.min_load is None else keys.min_load,
            keys.max_pressure or (_AFT_PRESSURE if is_aft else _OTHER_PRESSURE),
            keys.max_slope or (_AFT_SLOPE if is_aft else math.nan),
        )

    def condition(
        self, keys: "LineConditionSection | None", run: ShaftRun, slots: list[int]
    ) -> AlignmentCondition:
        """Return a condition of the beam on these bearings; the cold one if `keys` is None."""
        bearings = [self.section.bearings[slot] for slot in slots]
        heights = np.array([bearing.offset for bearing in bearings])
        forces, moments = np.zeros((2, len(run.discs)))
        immersed = self.propeller_value("immersed")
        if keys is None:
            return AlignmentCondition(_COLD, heights, forces, moments, immersed)
        heights += [keys.offsets.get(normal_key(bearing.name), 0.0) for bearing in bearings]
        for load in keys.loads:
            if (disc := self.tree.disc_by_name.get(load.at)) in run.discs:
                forces[run.discs.index(disc)] += load.force
                moments[run.discs.index(disc)] += load.moment
        if keys.immersed is not None:
            immersed = keys.immersed
        return AlignmentCondition(keys.name, heights, forces, moments, immersed)

    def reason_left_out(self, run: ShaftRun, bearing_count: int) -> tuple[Path, str] | None:
        """Return the key and the reason that keep a run from being a beam; None if none does."""
        names = self.tree.names
        discs = set(run.discs)
        inside = set(run.shafts)
        if run.fork is not None:
            return (*LINE, "shafts"), f"its shafts branch at '{names[run.fork]}'"
        if any(self.tree.discs[disc].fixed for disc in discs):
            return (*LINE, "shafts"), "it ends at the ground, and how that holds it is not known"
        for shaft, link in enumerate(self.tree.links[: len(self.section.shafts)]):
            if shaft not in inside and {link.start, link.end} & discs:
                return (*LINE, "shafts", shaft, "length"), (
                    f"it goes on through '{self.shaft_names[shaft]}', which needs a length and a "
                    "diameter or a bending_diameter, or is a coupling if it carries no bending"
                )
        for end in (run.discs[0], run.discs[-1]):
            if self.section.masses[end].cylinders:
                return (*LINE, "shafts"), (
                    f"it ends at the crank '{names[end]}'; carry it on past the last main bearing"
                )
        if not bearing_count:
            return (*LINE, "bearings"), "it has no bearing"
        return None

    def refuse_lone_bearing(self, slot: int) -> None:
        """Refuse a beam's only bearing, unless another bearing may just have been refused."""
        if not self.findings.has_error_under(*LINE, "bearings"):
            self.findings.error(
                (*LINE, "bearings", slot),
                "is its shaft's only bearing, so the shaft would fall; add another, "
                "such as a coupling or a gearbox that carries its end",
            )

    def add_beam(self, run: ShaftRun, carried: dict[int, int]) -> None:
        """Add a run to the beams, or to those that are left out."""
        places = [] if run.fork is not None else self.bearing_places(run, carried)
        if path_and_reason := self.reason_left_out(run, len(places)):
            ends = (self.tree.names[run.discs[end]] for end in (0, -1))
            subject = "from {} to {}".format(*ends)
            has_bearing = not set(carried.values()).isdisjoint(run.shafts)
            needs_judging = has_bearing or self.tree.propeller in run.discs
            self.built.beams_left_out.append(Omission(subject, *path_and_reason, needs_judging))
            return
        if len(places) == 1:
            self.refuse_lone_bearing(places[0][1])
            return
        segments = [self.segment(shaft) for shaft in run.shafts]
        propeller = aft = None
        if self.tree.propeller in run.discs:
            propeller = run.discs.index(self.tree.propeller)
            position = sum(segment.length for segment in segments[:propeller])
            aft = min(places, key=lambda place: abs(place[0] - position))[1]
        slots = [slot for _, slot in places]
        beam = Beam(
            segments,
            [self.body(disc) for disc in run.discs],
            [self.bearing(slot, at, carried[slot], slot == aft) for at, slot in places],
            [self.condition(keys, run, slots) for keys in (None, *self.section.conditions)],
            propeller,
            self.ratios[run.discs[0]],
        )
        self.built.beams.append(beam)

    def check_names(self) -> None:
        """Check that the bearings' names differ, and those of the conditions."""
        for key, taken in (("bearings", set()), ("conditions", {_COLD})):
            for slot, entry in enumerate(getattr(self.section, key)):
                if normal_key(entry.name) in taken:
                    reason = "is used twice; give each its own name"
                    if key == "conditions" and normal_key(entry.name) == _COLD:
                        reason = "is the line as its bearings give it; name what differs from that"
                    self.findings.error((*LINE, key, slot, "name"), f"'{entry.name}' {reason}")
                taken.add(normal_key(entry.name))

    def check_conditions(self, on_beams: set[int]) -> None:
        """Check that each offset names a bearing, and each load one of the discs `on_beams`."""
        names = [normal_key(bearing.name) for bearing in self.section.bearings]
        for slot, condition in enumerate(self.section.conditions):
            path = (*LINE, "conditions", slot)
            for name in sorted(condition.offsets.keys() - set(names)):
                message = f"there is no such bearing; {suggestion(name, names)}"
                self.findings.error((*path, "offsets", name), message)
            for number, load in enumerate(condition.loads):
                disc = self.tree.find_disc(load.at, (*path, "loads", number, "at"))
                if load.at in self.tree.disc_by_name and disc not in on_beams:
                    message = f"'{load.at}' is on no shaft that has a length and a diameter"
                    self.findings.error((*path, "loads", number, "at"), message)

    def add_beams(self) -> None:
        """Check the bearings and the conditions, and add every run of shafts that bend."""
        self.check_names()
        by_bearing = {slot: self.carried_shaft(slot) for slot in range(len(self.section.bearings))}
        carried = {slot: shaft for slot, shaft in by_bearing.items() if shaft is not None}
        runs = self.runs([n for n, shaft in enumerate(self.section.shafts) if bends(shaft)])
        on_beams = {disc for run in runs for disc in run.discs}
        self.check_conditions(on_beams)
        for run in runs:
            self.add_beam(run, carried)
        if self.tree.propeller is not None and self.tree.propeller not in on_beams:
            reason = "it needs a length and a diameter"
            self.built.beams_left_out.append(
                Omission("at the propeller", (*LINE, "shafts"), reason)
            )


def build_shafting(tree: LineTree, ratios: list[float]) -> BuiltShafting:
    """Return the beams and the axial rod of a checked line.

    `ratios` are the discs' speeds over the first mass's. Faults go to the tree's findings.
    """
    builder = _BeamBuilder(tree, ratios)
    builder.add_beams()
    add_axial_rod(builder)
    return builder.built
