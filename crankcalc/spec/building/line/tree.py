"""The masses and links of a shaft line, joined into a checked tree."""

import math

import numpy as np

from crankcalc.driveline.model import Disc, Link, Part, walk
from crankcalc.driveline.permissible import (
    PROPELLER_SHAFT_FORM,
    USUAL_YIELD_SHARE,
    ClassedShaft,
    ShaftSteel,
    counted_strength,
    shear_yield,
    usual_design_factor,
)
from crankcalc.readers.document import Findings, suggestion
from crankcalc.readers.yaml_tree import Path
from crankcalc.spec.building.line.coupling_limits import rated_coupling
from crankcalc.spec.building.line.springs import spring_of, tuning_of
from crankcalc.spec.building.materials import check_density
from crankcalc.spec.models import shaft_line as models

LINE: Path = ("shaft_line",)
STEEL_SHEAR_MODULUS, STEEL_DENSITY = 80e9, 7850.0
_GROUND = "ground"


class Tree:
    def __init__(self, section: models.ShaftLine, findings: Findings) -> None:
        self.section = section
        self.findings = findings
        self.names: list[str] = []
        self.index: dict[str, int] = {}
        self.discs: list[Disc] = []
        self.links: list[Link] = []
        self.parts: list[Part] = []
        self.unknown = False
        for slot, mass in enumerate(section.masses):
            inertia = mass.inertia or mass.crank_inertia or 0.0
            self.add_disc(mass.name, (*LINE, "masses", slot), Disc(inertia, mass.damping, 1.0))
        self.propeller = next(
            (i for i, n in enumerate(self.names) if n.lower() == "propeller"), None
        )
        if section.propeller:
            self.propeller = self.find(section.propeller.at, (*LINE, "propeller", "at"))
            self._add_water(section.propeller.entrained_water)

    def _add_water(self, share: float | None) -> None:
        if share and self.propeller is not None:
            dry = self.discs[self.propeller]
            self.discs[self.propeller] = dry._replace(inertia=dry.inertia * (1 + share))

    def add_disc(self, name: str, path: Path, disc: Disc) -> int:
        if name in self.index:
            self.findings.error((*path, "name"), f"'{name}' is used twice; give each its own name")
            self.unknown = True
        self.index.setdefault(name, len(self.names))
        self.names.append(name)
        self.discs.append(disc)
        return len(self.names) - 1

    def find(self, name: str, path: Path) -> int:
        if name not in self.index:
            alike = [i for i, known in enumerate(self.names) if known.casefold() == name.casefold()]
            if len(alike) != 1:
                hint = (
                    suggestion(name, self.names) if len(self.findings.errors) < 20 else "check it"
                )
                self.findings.error(path, f"there is no mass '{name}'; {hint}")
                self.unknown = True
                return 0
            self.index[name] = alike[0]
        return self.index[name]

    def is_ground(self, name: str) -> bool:
        masses = (mass.name.casefold() for mass in self.section.masses)
        return name.casefold() == _GROUND and _GROUND not in masses

    def end(self, name: str, path: Path) -> int:
        """Each link to the ground gets a ground of its own, so that the line stays a tree."""
        if not self.is_ground(name):
            return self.find(name, path)
        count = sum(disc.fixed for disc in self.discs)
        self.names.append(f"{_GROUND} {count + 1}" if count else _GROUND)
        self.discs.append(Disc(0.0, 0.0, 1.0, fixed=True))
        return len(self.names) - 1

    def ends(self, connection: models.Connection, path: Path) -> tuple[int, int]:
        grounded = [self.is_ground(connection.start), self.is_ground(connection.end)]
        if all(grounded) or (any(grounded) and isinstance(connection, models.Gear)):
            self.findings.error(
                path, "only a shaft or a coupling from a mass can end at the ground"
            )
        return self.end(connection.start, (*path, "from")), self.end(connection.end, (*path, "to"))

    def steel(self, shaft: models.Shaft) -> ShaftSteel | None:
        """Of the shaft whose link was added last. Sea water reaches a propeller shaft, so the rule
        allows it less, and no more for an alloy.
        """
        if not shaft.tensile_strength or shaft.max_stress is not None:
            return None
        is_tail = self.propeller in self.links[-1][:2]
        if is_tail and shaft.form_factor is None:
            self.findings.note(
                "line",
                f"{_name(shaft)} ends at the propeller, so its form_factor is taken as "
                f"{PROPELLER_SHAFT_FORM}, and its strength as at most 600 MPa.",
            )
        form = shaft.form_factor or (PROPELLER_SHAFT_FORM if is_tail else 1.0)
        alloy = shaft.alloy_steel and not is_tail
        return ShaftSteel(shaft.diameter or math.nan, shaft.tensile_strength, form, alloy)

    def classed(self, shaft: models.Shaft) -> ClassedShaft | None:
        """Of the shaft whose link was added last."""
        if not (shaft.tensile_strength and shaft.diameter) or shaft.rule == "none":
            return None
        is_tail = self.propeller in self.links[-1][:2]
        return ClassedShaft(
            shaft.diameter,
            shaft.inner_diameter,
            counted_strength(shaft.tensile_strength, is_tail, shaft.alloy_steel),
            shaft.design_factor or usual_design_factor(is_tail, shaft.form_factor or 1.0),
        )

    def add_shaft(self, shaft: models.Shaft, path: Path) -> None:
        findings = self.findings
        outer = shaft.diameter or math.nan
        if shaft.inner_diameter >= outer:
            findings.error((*path, "inner_diameter"), "must be less than the diameter")
        needing = shaft.given(
            "length", "tensile_strength", "yield_strength", "max_stress", "max_peak_stress"
        )
        if shaft.bending_diameter:
            # The length is then the equivalent shaft's, and says nothing about torsion.
            needing = [key for key in needing if key != "length"]
            for key in ("length", "stiffness"):
                if getattr(shaft, key) is None:
                    findings.require((*path, key), "a shaft with a bending_diameter needs it")
        elif shaft.max_bending_stress and shaft.length is None:
            findings.require((*path, "length"), "max_bending_stress needs it")
        if shaft.diameter is None and needing:
            findings.require((*path, "diameter"), f"{needing[0]} needs it")
        elif shaft.stiffness is None and shaft.length is None:
            findings.require((*path, "stiffness"), "give it, or a length and a diameter")
        polar = math.pi / 32 * (outer**4 - shaft.inner_diameter**4)
        rigidity = (shaft.shear_modulus or STEEL_SHEAR_MODULUS) * polar
        stiffness = shaft.stiffness or rigidity / (shaft.length or math.nan)
        density = shaft.density
        if density is None:
            density = 0.0 if shaft.stiffness else STEEL_DENSITY
        check_density(shaft.density, path, findings)
        no_density = shaft.density is None and shaft.inertia is None
        if shaft.stiffness is None and (shaft.shear_modulus is None or no_density):
            findings.note(
                "line", "Shafts without their own values are of steel: 80 GPa and 7850 kg/m³."
            )
        inertia = 0.0
        if shaft.inertia is not None:
            inertia = shaft.inertia
        elif shaft.length and not shaft.bending_diameter:
            inertia = density * polar * shaft.length
        self.links.append(
            Link(*self.ends(shaft, path), stiffness, shaft.damping, shaft.loss_factor, inertia)
        )
        modulus = 2 * polar / outer
        allowed = (shaft.max_stress or math.nan) * modulus
        peak = (shaft.max_peak_stress or math.nan) * modulus
        tensile = shaft.tensile_strength or math.nan
        if (shaft.yield_strength or 0.0) > tensile:
            findings.error((*path, "yield_strength"), "cannot be more than the tensile strength")
        yielding = shear_yield(shaft.yield_strength or USUAL_YIELD_SHARE * tensile) * modulus
        part = Part(_name(shaft), "shaft", path, modulus, self.steel(shaft), allowed)
        self.parts.append(
            part._replace(max_peak=peak, yield_torque=yielding, classed=self.classed(shaft))
        )

    def add_coupling(self, coupling: models.Coupling, path: Path) -> None:
        findings = self.findings
        if len(coupling.given("loss_factor", "relative_damping")) == 2:
            findings.error((*path, "relative_damping"), "loss_factor says the same; keep one")
        if not coupling.given("stiffness", "curve"):
            findings.require((*path, "stiffness"), "give it, or a curve")
        elif coupling.stiffness and coupling.curve:
            findings.warn((*path, "stiffness"), "is not used, since the curve gives the stiffness")
        curve = spring_of(coupling.curve, (*path, "curve"), findings) if coupling.curve else None
        stiffness = (
            float(curve.slope_under(np.zeros(1))[0]) if curve else coupling.stiffness or math.nan
        )
        loss = coupling.loss_factor or (coupling.relative_damping or 0.0) / (2 * math.pi)
        link = Link(*self.ends(coupling, path), stiffness, coupling.damping, loss)
        self.links.append(link._replace(backlash=coupling.backlash, curve=curve))
        self.parts.append(
            rated_coupling(Part(_name(coupling), "coupling", path), coupling, findings)
        )

    def add_gear(self, gear: models.Gear, path: Path) -> None:
        elastic_keys = ("backlash", "damping", "loss_factor", "max_peak_torque")
        if not gear.stiffness and (needing := [key for key in elastic_keys if getattr(gear, key)]):
            self.findings.require((*path, "stiffness"), f"{needing[0]} needs that of the mesh")
        link = Link(
            *self.ends(gear, path), gear.stiffness or math.inf, gear.damping, gear.loss_factor
        )
        self.links.append(link._replace(backlash=gear.backlash))
        self.parts.append(
            Part(_name(gear), "gear", path, max_peak=gear.max_peak_torque or math.nan)
        )

    def add_damper(self, damper: models.Damper, path: Path) -> None:
        findings = self.findings
        pendulum = damper.pendulum
        inertia = damper.inertia or 0.0
        stiffness = damper.stiffness
        tuning = 0.0
        if pendulum:
            if inertia or stiffness:
                findings.error(path, "a pendulum gives inertia and stiffness itself; remove them")
            tuning = tuning_of(pendulum, (*path, "pendulum"), findings)
            inertia = pendulum.mass * pendulum.radius**2
            stiffness = inertia * tuning**2
        elif not inertia:
            findings.require((*path, "inertia"), "give that of the ring, or a pendulum")
        elif not (stiffness or damper.damping):
            findings.require((*path, "damping"), "a ring needs damping or stiffness to hold it")
        name = damper.name or (
            "damper" if len(self.section.dampers) == 1 else f"{damper.at} damper"
        )
        housing = self.find(damper.at, (*path, "at"))
        ring = self.add_disc(
            f"{name} {'pendulum' if pendulum else 'ring'}", path, Disc(inertia, 0.0, 1.0)
        )
        self.links.append(
            Link(housing, ring, stiffness, damper.damping, damper.loss_factor, tuning=tuning)
        )
        self.parts.append(Part(name, "damper", path, max_heat=damper.max_heat or math.nan))

    def check_tree(self) -> bool:
        root = list(range(len(self.names)))

        def find_root(disc: int) -> int:
            while root[disc] != disc:
                root[disc] = root[root[disc]]
                disc = root[disc]
            return disc

        before = len(self.findings.errors)
        for link, part in zip(self.links, self.parts, strict=True):
            start, end = find_root(link.start), find_root(link.end)
            if start == end:
                ends = f"'{self.names[link.start]}' and '{self.names[link.end]}'"
                self.findings.error(
                    part.path,
                    f"{part.kind} '{part.name}' closes a loop, "
                    f"since {ends} are joined already; remove one link",
                )
            root[end] = start
        loose = {find_root(disc): disc for disc in reversed(range(len(self.section.masses)))}
        for disc in sorted(loose.values())[1:20]:
            message = (
                f"'{self.names[disc]}' is loose, not connected to '{self.names[0]}'; "
                "add a shaft or a gear"
            )
            self.findings.error((*LINE, "masses", disc), message)
        return len(self.findings.errors) == before


def _name(connection: models.Connection) -> str:
    return connection.name or f"{connection.start}-{connection.end}"


def speed_ratios(tree: Tree) -> list[float]:
    gears = {(*LINE, "gears", slot): gear.ratio for slot, gear in enumerate(tree.section.gears)}
    ratios = [1.0] * len(tree.names)
    for index, near, far in walk(len(ratios), tree.links):
        step = gears.get(tree.parts[index].path, 1.0)
        is_forward = tree.links[index].start == near
        ratios[far] = ratios[near] / step if is_forward else ratios[near] * step
        if not 1e-6 < ratios[far] < 1e6:
            tree.findings.error(
                tree.parts[index].path, "the gears multiply the speed by over a million"
            )
            break
    return ratios
