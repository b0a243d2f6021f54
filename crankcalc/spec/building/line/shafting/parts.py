"""What the beams and the axial model both take from a line: its weights and its sections."""

import math
from dataclasses import dataclass, field
from typing import NamedTuple

from crankcalc.driveline.model import walk
from crankcalc.driveline.shafting.model import Beam, BeamBody, BeamSegment, Rod
from crankcalc.mechanics.rod.parts import STEEL_MODULUS
from crankcalc.readers.document import Doubt, key_name
from crankcalc.readers.yaml_tree import Path
from crankcalc.spec.building.line.shafting.runs import ShaftRun, runs_of
from crankcalc.spec.building.line.tree import LINE, STEEL_DENSITY, STEEL_SHEAR_MODULUS, Tree
from crankcalc.spec.models import shaft_line as models

PROPELLER_DEFAULTS = {
    "density": 7600.0,
    "immersed": 1.0,
    "lateral_water": 0.1,
    "axial_water": 0.5,
}
_SOFTEST_BEARING = 1e3  # N/m
_LARGEST_SHAFT = {"length": 200.0, "diameter": 5.0, "bending_diameter": 5.0}  # m


class Omission(NamedTuple):
    """What is left out, the key that would bring it in, and why."""

    subject: str
    path: Path
    reason: str
    is_wanted: bool = True  # False for a beam with neither a bearing nor the propeller

    @property
    def keys(self) -> str:
        return key_name(self.path)


@dataclass
class Shafting:
    beams: list[Beam] = field(default_factory=list)
    rod: Rod | None = None
    drives_directly: bool = False  # the rod has cylinders on it
    beams_left_out: list[Omission] = field(default_factory=list)
    rod_left_out: Omission | None = None
    # Only `shafting` rests on these, so they are not among the file's own.
    doubts: list[Doubt] = field(default_factory=list)


def bends(shaft: models.Shaft) -> bool:
    return bool(shaft.length and (shaft.diameter or shaft.bending_diameter))


def segment_of(name: str, shaft: models.Shaft) -> BeamSegment:
    return BeamSegment(
        name,
        shaft.length or math.nan,
        shaft.bending_diameter or shaft.diameter or math.nan,
        0.0 if shaft.bending_diameter else shaft.inner_diameter,
        shaft.youngs_modulus or STEEL_MODULUS,
        shaft.shear_modulus or STEEL_SHEAR_MODULUS,
        STEEL_DENSITY if shaft.density is None else shaft.density,
        shaft.max_bending_stress or math.nan,
    )


class Parts:
    """The tree's first links are the section's shafts, and its first discs the masses."""

    def __init__(self, tree: Tree, ratios: list[float]) -> None:
        self.tree = tree
        self.ratios = ratios
        self.section = tree.section
        self.findings = tree.findings
        self.built = Shafting()
        self.shaft_names = [part.name for part in tree.parts[: len(self.section.shafts)]]
        self.outward = [0, *(far for _, _, far in walk(len(tree.names), tree.links))]

    def doubt(self, path: Path, message: str) -> None:
        if Doubt(path, message) not in self.built.doubts:
            self.built.doubts.append(Doubt(path, message))

    def propeller_value(self, key: str) -> float:
        given = getattr(self.section.propeller, key, None)
        return PROPELLER_DEFAULTS[key] if given is None else given

    def runs(self, shafts: list[int]) -> list[ShaftRun]:
        runs = runs_of(self.tree.links, shafts, self.outward)
        return [run.toward(self.tree.propeller) for run in runs]

    def body(self, disc: int) -> BeamBody:
        mass = self.section.masses[disc]
        inertia = self.tree.discs[disc].inertia
        is_propeller = disc == self.tree.propeller
        if mass.mass is None and (inertia or is_propeller):
            self.doubt(
                (*LINE, "masses", disc, "mass"),
                f"missing, so '{mass.name}' weighs nothing; give it, or 0 if that is meant",
            )
        dry = mass.mass or 0.0
        diametral = inertia / 2 if mass.diametral_inertia is None else mass.diametral_inertia
        if not is_propeller:
            return BeamBody(mass.name, dry, inertia, diametral)
        water = dry * self.propeller_value("lateral_water")
        volume = dry / self.propeller_value("density")
        return BeamBody(mass.name, dry, inertia, diametral, water, volume)

    def segment(self, number: int) -> BeamSegment:
        shaft = self.section.shafts[number]
        for key, most in _LARGEST_SHAFT.items():
            if (size := getattr(shaft, key) or 0.0) > most:
                message = f"{size:g} m is over the limit of {most:g} m; check the unit"
                self.findings.error((*LINE, "shafts", number, key), message)
        if shaft.density == 0 and not shaft.bending_diameter:
            self.doubt(
                (*LINE, "shafts", number, "density"),
                "is 0, so the shaft weighs nothing; to leave out its inertia, write 'inertia: 0'",
            )
        return segment_of(self.shaft_names[number], shaft)

    def check_stiffness(self, stiffness: float | None, owner: Path) -> None:
        if stiffness and stiffness < _SOFTEST_BEARING:
            message = f"{stiffness:g} N/m could carry no shaft; check the unit"
            self.findings.error((*owner, "stiffness"), message)
