"""The beams and the axial model both take their weights and sections from the line."""

import math
from dataclasses import dataclass, field
from typing import NamedTuple

from crankcalc.driveline.model import walk
from crankcalc.driveline.shafting.model import AxialRod, Beam, BeamBody, BeamSegment
from crankcalc.mechanics.rod.parts import STEEL_MODULUS
from crankcalc.readers.document import key_name
from crankcalc.readers.findings import ImplausibleInput
from crankcalc.readers.yaml_tree import Path
from crankcalc.spec.building.line.links import STEEL_DENSITY, STEEL_SHEAR_MODULUS
from crankcalc.spec.building.line.shafting.runs import ShaftRun, find_runs
from crankcalc.spec.building.line.tree import LINE, LineTree
from crankcalc.spec.models import shaft_line as models

PROPELLER_DEFAULTS = {
    "density": 7600.0,  # kg/m³
    "immersed": 1.0,  # the share that is under water
    "lateral_water": 0.1,  # entrained sideways, as a share of its mass
    "axial_water": 0.5,  # entrained along the axis, likewise
}
_SOFTEST_BEARING = 1e3  # N/m
_LARGEST_SHAFT = {"length": 200.0, "diameter": 5.0, "bending_diameter": 5.0}  # m


class Omission(NamedTuple):
    """An omission says what is left out of the model, which key would bring it in, and why."""

    subject: str  # which beam, such as 'at the propeller'; empty for the axial rod
    path: Path
    reason: str
    needs_judging: bool = True  # False for a beam with neither a bearing nor the propeller

    @property
    def keys(self) -> str:
        """Return the key's path as text, as the file's messages spell it."""
        return key_name(self.path)


@dataclass
class BuiltShafting:
    """The built shafting is the beams and the axial rod of a line, and what was left out."""

    beams: list[Beam] = field(default_factory=list)
    rod: AxialRod | None = None
    drives_directly: bool = False  # whether cylinders act on a mass of the rod
    beams_left_out: list[Omission] = field(default_factory=list)
    rod_left_out: Omission | None = None
    # Only `shafting` rests on these implausible inputs, so they are not among the file's own.
    implausible_inputs: list[ImplausibleInput] = field(default_factory=list)


def bends(shaft: models.LineShaftSection) -> bool:
    """Return whether a shaft has the length and the diameter that a beam needs."""
    return bool(shaft.length and (shaft.diameter or shaft.bending_diameter))


def beam_segment(name: str, shaft: models.LineShaftSection) -> BeamSegment:
    """Return a shaft as a segment of a beam, of steel unless it has its own values.

    With a `bending_diameter` it is the equivalent solid shaft. An absent size is NaN.
    """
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


class ShaftingBuilder:
    """A shafting builder makes a line's masses and shafts into bodies and segments.

    The result gathers in `built`. The tree's first links are the section's shafts, and its first
    discs the masses, so one number serves in both.
    """

    def __init__(self, tree: LineTree, ratios: list[float]) -> None:
        self.tree = tree
        self.ratios = ratios
        self.section = tree.section
        self.findings = tree.findings
        self.built = BuiltShafting()
        self.shaft_names = [part.name for part in tree.parts[: len(self.section.shafts)]]
        self._discs_outward = [0, *(far for _, _, far in walk(len(tree.names), tree.links))]

    def _flag_implausible(self, path: Path, message: str) -> None:
        if ImplausibleInput(path, message) not in self.built.implausible_inputs:
            self.built.implausible_inputs.append(ImplausibleInput(path, message))

    def propeller_value(self, key: str) -> float:
        """Return one of the propeller's keys in `PROPELLER_DEFAULTS`, as given or by default."""
        given = getattr(self.section.propeller, key, None)
        return PROPELLER_DEFAULTS[key] if given is None else given

    def runs(self, shafts: list[int]) -> list[ShaftRun]:
        """Return the runs that these shafts form, each toward the propeller if it has it."""
        runs = find_runs(self.tree.links, shafts, self._discs_outward)
        return [run.toward(self.tree.propeller) for run in runs]

    def body(self, disc: int) -> BeamBody:
        """Return a disc as a body on a beam, and flag it if its weight is missing."""
        mass = self.section.masses[disc]
        inertia = self.tree.discs[disc].inertia
        is_propeller = disc == self.tree.propeller
        if mass.mass is None and (inertia or is_propeller):
            self._flag_implausible(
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
        """Return a shaft as a segment. Refuse an impossible size, and flag a density of 0."""
        shaft = self.section.shafts[number]
        for key, limit in _LARGEST_SHAFT.items():
            if (size := getattr(shaft, key) or 0.0) > limit:
                message = f"{size:g} m is over the limit of {limit:g} m; check the unit"
                self.findings.error((*LINE, "shafts", number, key), message)
        if shaft.density == 0 and not shaft.bending_diameter:
            self._flag_implausible(
                (*LINE, "shafts", number, "density"),
                "is 0, so the shaft weighs nothing; to leave out its inertia, write 'inertia: 0'",
            )
        return beam_segment(self.shaft_names[number], shaft)

    def check_stiffness(self, stiffness: float | None, owner: Path) -> None:
        """Refuse a bearing, at the path `owner`, that is too soft to carry any shaft."""
        if stiffness and stiffness < _SOFTEST_BEARING:
            message = f"{stiffness:g} N/m could carry no shaft; check the unit"
            self.findings.error((*owner, "stiffness"), message)
