"""This module turns the elements of a TORS file into a shaft line's masses, shafts and gears."""

from collections import Counter
from dataclasses import dataclass, field
from pathlib import PurePath
from typing import Any

from crankcalc.errors import InputError, Problem
from crankcalc.readers.line_tables.supplied_line import (
    SuppliedHarmonic,
    SuppliedLine,
    distinct_names,
)
from crankcalc.readers.line_tables.tors_file import TorsElement, TorsError, parse_tors
from crankcalc.readers.units import UNITS
from crankcalc.readers.wording import shorten, suggestion

# The keys that are read, for each type of element.
_KEYS = {
    "Disk": {"inertia", "damping"},
    "ShaftDiscrete": {"stiffness", "damping"},
    "ShaftContinuous": {"length", "outerDiameter", "innerDiameter", "density"},
    "GearElement": {"inertia", "teeth", "diameter", "radius", "parent"},
}
_DENSITY = 8000.0  # kg/m³; OpenTorsion's, where the file gives none
_SHEAR_MODULUS = 80e9  # Pa
_MILLIMETRE = UNITS["mm"].factor


def _mesh_ratio(driver: TorsElement, wheel: TorsElement) -> float:
    """Return the driver's speed over the wheel's, by their teeth or else their diameters."""
    if "teeth" in driver.data and "teeth" in wheel.data:
        return wheel.number("teeth", positive=True) / driver.number("teeth", positive=True)
    diameters = []
    for gear in (driver, wheel):
        if "diameter" in gear.data:
            diameters.append(gear.number("diameter", positive=True))
        elif "radius" in gear.data:
            diameters.append(2 * gear.number("radius", positive=True))
    if len(diameters) < 2:
        raise TorsError(
            f"{driver} and {wheel} cannot be meshed unless each has teeth, or each a diameter or a "
            "radius; add them, or make one a Disk if they are on one shaft"
        )
    return diameters[1] / diameters[0]


@dataclass
class _TorsNode:
    """A node becomes one mass, and gathers the disks and gears with no shaft between them."""

    spare_name: str  # for a shaft's end that carries nothing
    bodies: list[str] = field(default_factory=list)  # the names of its disks and gears
    inertia: float = 0.0
    damping: float = 0.0
    speed: float = 1.0  # over the first node's


class _TorsAssembly:
    """An assembly walks through the components, and collects their nodes, shafts and meshes."""

    def __init__(self, components: dict[str, list[TorsElement]]) -> None:
        self.components = components
        elements = [element for row in components.values() for element in row]
        counts = Counter(element.name.casefold() for element in elements)
        names = [
            element.name
            if counts[element.name.casefold()] == 1 and not element.name.isdecimal()
            else f"{element.component} {element.name}"
            for element in elements
        ]
        self.names = dict(zip(map(str, elements), distinct_names(names), strict=True))
        self.nodes: list[_TorsNode] = []
        # Each link has its two nodes, and its keys in the engine file.
        self.shafts: list[tuple[int, int, dict[str, Any]]] = []
        self.meshes: list[tuple[int, int, dict[str, Any]]] = []
        self.wheels: dict[str, tuple[TorsElement, int]] = {}  # each gear so far, with its node
        self.parents = {f"{e.component}.{e.data.get('parent')}" for e in elements}
        # By node, a gear that no parent ties to another.
        self.unmeshed: dict[int, TorsElement] = {}
        self.harmonics: list[tuple[int, float, float]] = []  # node, order and share
        self.warnings: list[str] = []
        self.implausible_inputs: list[str] = []

    def _new_node(self, spare_name: str, speed: float = 1.0) -> int:
        self.nodes.append(_TorsNode(spare_name, speed=speed))
        return len(self.nodes) - 1

    def _add_shaft(self, shaft: TorsElement, node: int) -> int:
        """Add a shaft that starts at a node, and return the new node at its end."""
        entry: dict[str, Any] = {"name": self.names[str(shaft)]}
        if shaft.data["type"] == "ShaftDiscrete":
            entry["stiffness"] = shaft.number("stiffness", positive=True)
            entry["damping"] = shaft.number("damping", 0)
        else:
            entry["diameter"] = shaft.number("outerDiameter", positive=True) * _MILLIMETRE
            entry["inner_diameter"] = shaft.number("innerDiameter", 0) * _MILLIMETRE
            if entry["inner_diameter"] >= entry["diameter"]:
                raise TorsError(f"the innerDiameter of {shaft} must be less than the outer")
            entry["length"] = shaft.number("length", positive=True) * _MILLIMETRE
            entry["density"] = shaft.number("density", _DENSITY)
            entry["shear_modulus"] = _SHEAR_MODULUS
        end = self._new_node(f"{entry['name']} end", self.nodes[node].speed)
        self.shafts.append((node, end, entry))
        return end

    def _add_mesh(self, driver: TorsElement, start: int, wheel: TorsElement) -> int:
        """Add a rigid mesh from the driver at the node `start`, and return the wheel's new node."""
        ratio = _mesh_ratio(driver, wheel)
        end = self._new_node("", self.nodes[start].speed / ratio)
        self.meshes.append((start, end, {"ratio": ratio}))
        return end

    def _mesh_with_parent(self, wheel: TorsElement) -> int:
        wanted = f"{wheel.component}.{wheel.data['parent']}"
        if wanted not in self.wheels:
            raise TorsError(
                f"the parent of {wheel}, {shorten(wanted)}, is no gear before it in its component; "
                "correct the name or the order"
            )
        return self._add_mesh(*self.wheels[wanted], wheel)

    def _place_free_gear(self, wheel: TorsElement, node: int) -> int:
        """Return the node of a gear that neither has a parent nor is one.

        Two such gears that follow each other are taken to mesh with each other.
        """
        if (driver := self.unmeshed.pop(node, None)) is None:
            self.unmeshed[node] = wheel
            return node
        self.warnings.append(
            f"{wheel} has no parent, and is taken to mesh with {driver}; OpenTorsion 0.3 makes "
            "one mass of them, so its results differ"
        )
        return self._add_mesh(driver, node, wheel)

    def _check_unmeshed(self) -> None:
        """Refuse a gear with no mate beside other gears, and warn of one that stands alone."""
        for node, gear in self.unmeshed.items():
            message = f"{gear} meshes with no gear; give it or its mate a parent, or make it a Disk"
            if sum(at == node for _, at in self.wheels.values()) > 1:
                raise TorsError(message)
            self.implausible_inputs.append(message)

    def _add_excitation(self, element: TorsElement, node: int) -> None:
        if (pairs := element.harmonics()) is None:
            self.implausible_inputs.append(
                f"the excitation of {element} is left out, since it is not pairs of an order and a "
                "share of the mean torque; type it under excitations, and remove it there"
            )
        self.harmonics += [(node, order, share) for order, share in pairs or ()]

    def _add(self, element: TorsElement, node: int) -> int:
        """Place an element at a node, and return the node where it ends."""
        kind = element.data.get("type")
        if not isinstance(kind, str) or kind not in _KEYS:
            hint = suggestion(shorten(str(kind)), _KEYS)
            raise TorsError(f"the type of {element} is not known; {hint}")
        unknown = element.data.keys() - _KEYS[kind] - {"name", "type", "excitation"}
        if unread := sorted(key for key in unknown if element.data[key]):
            self.warnings.append(
                f"not read from {element}: {shorten(', '.join(unread))}; "
                "type what matters in the engine file"
            )
        if kind == "GearElement" and element.data.get("parent"):
            node = self._mesh_with_parent(element)
        else:
            if node != len(self.nodes) - 1:
                self.warnings.append(
                    f"{element} follows a branch and is joined where the file says; OpenTorsion "
                    "0.3 places it otherwise or drops a branch, so its results differ"
                )
            if kind == "GearElement" and str(element) not in self.parents:
                node = self._place_free_gear(element, node)
        self._add_excitation(element, node)
        if kind.startswith("Shaft"):
            return self._add_shaft(element, node)
        self.nodes[node].bodies.append(self.names[str(element)])
        self.nodes[node].inertia += element.number("inertia")
        if kind == "Disk":
            self.nodes[node].damping += element.number("damping", 0)
        else:
            self.wheels[str(element)] = element, node
        return node

    def walk(self, first: str, joints: dict[str, list[str]]) -> None:
        """Place every element, depth first from the component `first`."""
        start = self._new_node(f"{self.names[str(self.components[first][0])]} start")
        waiting = [(first, 0, start)]
        reached = set()
        while waiting:
            component, index, node = waiting.pop()
            reached.add(component)
            row = self.components[component]
            node = self._add(row[index], node)
            if index + 1 < len(row):
                waiting.append((component, index + 1, node))
            waiting += [(name, 0, node) for name in reversed(joints.get(str(row[index]), []))]
        if loose := [name for name in self.components if name not in reached]:
            raise TorsError(f"{loose[0]} is in a loop, apart from {first}; correct the structure")
        self._check_unmeshed()

    def line(self, file: str) -> SuppliedLine:
        """Return the line that the walk has collected. `file` is its name for the note."""
        names = distinct_names(
            [node.bodies[0] if node.bodies else node.spare_name for node in self.nodes]
        )
        line = SuppliedLine(warnings=self.warnings, implausible_inputs=self.implausible_inputs)
        line.notes.append(
            f"{file} is read as TORS, in SI with lengths in mm. "
            f"It gives {len(names)} masses, and speeds are those of {names[0]}."
        )
        for name, node in zip(names, self.nodes, strict=True):
            line.masses.append({"name": name, "inertia": node.inertia, "damping": node.damping})
            if len(node.bodies) > 1:
                line.notes.append(f"The mass {name} includes {', '.join(node.bodies[1:])}.")
        for links, entries in ((self.shafts, line.shafts), (self.meshes, line.gears)):
            entries += [{"from": names[a], "to": names[b], **values} for a, b, values in links]
        for at, order, share in self.harmonics:
            line.harmonics.append(SuppliedHarmonic(names[at], order, share / self.nodes[at].speed))
        return line


def read_tors(text: str, name: str) -> SuppliedLine:
    """Return the masses, shafts, gears and excitation in the text of a TORS file.

    Raises InputError, against the file `name`, if it is faulty.
    """
    try:
        file = parse_tors(text, name)
        assembly = _TorsAssembly(file.components)
        assembly.walk(file.first, file.joints)
    except TorsError as error:
        raise InputError(Problem(error.args[0], name)) from None
    return assembly.line(PurePath(name).name)
