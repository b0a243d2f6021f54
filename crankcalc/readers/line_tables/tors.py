"""This module reads a shaft line in OpenTorsion's TORS format, which is JSON.

A file lists components, each a row of elements, and under `structure` the joints between them.
Values are in SI, with lengths and diameters in mm.
"""

import json
from collections import Counter
from dataclasses import dataclass, field
from pathlib import PurePath
from typing import Any, TypeGuard

from crankcalc import bounds
from crankcalc.errors import InputError, Problem
from crankcalc.readers.line_tables.supplied_line import (
    SuppliedHarmonic,
    SuppliedLine,
    distinct_names,
)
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
_IN_SHARES = "excitationValuesRpmPercentage"  # of the mean torque, and not in % as its name says


class _TorsError(Exception):
    """The file is faulty. The argument says what is wrong, and the remedy."""


def _is_pair_of(value: Any, *types: type) -> TypeGuard[list[Any]]:
    """Return whether a value is a list of two of exactly these types, so true is no number."""
    return (
        isinstance(value, list) and len(value) == 2 and all(type(part) in types for part in value)
    )


@dataclass(frozen=True)
class _TorsElement:
    """An element is a disk, a shaft or a gear. As text it is 'component.name'."""

    component: str
    name: str
    data: dict[str, Any]

    def __str__(self) -> str:
        return f"{self.component}.{self.name}"

    def number(self, key: str, default: float | None = None, positive: bool = False) -> float:
        """Return a key's number, which must be finite, and 0 or more unless `positive` is set."""
        value = self.data.get(key, default)
        if value is None:
            raise _TorsError(f"{self} has no {key}; add it")
        if type(value) not in (int, float):
            raise _TorsError(f"the {key} of {self} must be a number, without quotes or a unit")
        if not (bounds.SMALLEST <= value <= bounds.LARGEST or (value == 0 and not positive)):
            least = "more than 0" if positive else "0 or more"
            raise _TorsError(f"the {key} of {self} is {shorten(str(value))}; give {least}, finite")
        return float(value)

    def harmonics(self) -> list[tuple[float, float]] | None:
        """Return the excitation as pairs of an order and a share of the mean torque.

        Returns None if it has another form.
        """
        pairs = self.data.get("excitation") or []
        if isinstance(pairs, dict) and pairs.get("type", _IN_SHARES) == _IN_SHARES:
            pairs = pairs.get("values")
        if not isinstance(pairs, list):
            return None
        for pair in pairs:
            if not _is_pair_of(pair, int, float):
                return None
            if not (0 < pair[0] <= bounds.ORDER and abs(pair[1]) <= bounds.LARGEST):
                return None
        return [(float(order), float(share)) for order, share in pairs]


def _mesh_ratio(driver: _TorsElement, wheel: _TorsElement) -> float:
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
        raise _TorsError(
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


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """Return a JSON object as a dictionary, refusing a key that it repeats."""
    for key, count in Counter(key for key, _ in pairs).items():
        if count > 1:
            raise _TorsError(f"the key '{shorten(key)}' is repeated in one object; keep one")
    return dict(pairs)


def _by_name(items: Any, what: str) -> dict[str, dict[str, Any]]:
    """Return a list's objects by their names, which must differ. `what` is for messages."""
    if not isinstance(items, list) or not items:
        raise _TorsError(f"a TORS file needs a list of {what}; add it")
    by_name: dict[str, dict[str, Any]] = {}
    for item in items:
        name = item.get("name") if isinstance(item, dict) else None
        if not isinstance(name, str) or not name.strip() or len(name) > bounds.TEXT_LENGTH:
            raise _TorsError(f"each of the {what} needs a name; add it")
        if name in by_name:
            raise _TorsError(f"two of the {what} are called '{name}'; give each its own name")
        by_name[name] = item
    return by_name


def _components(document: dict[str, Any]) -> dict[str, list[_TorsElement]]:
    """Return each component's row of elements, by the component's name."""
    components = {}
    for name, component in _by_name(document.get("components"), "components").items():
        elements = _by_name(component.get("elements"), f"elements in {name}")
        components[name] = [_TorsElement(name, key, data) for key, data in elements.items()]
    if sum(map(len, components.values())) > 3 * bounds.MASSES:
        raise _TorsError(f"has more elements than the limit of {3 * bounds.MASSES}")
    return components


def _joints(structure: Any, components: dict[str, list[_TorsElement]]) -> dict[str, list[str]]:
    """Return the components that start where an element ends, by the element's full name."""
    elements = {str(element): element for row in components.values() for element in row}
    joints: dict[str, list[str]] = {}
    for pair in structure if isinstance(structure, list) else [None]:
        if not _is_pair_of(pair, str):
            raise _TorsError('structure must list pairs such as ["motor.shaft", "pump.hub"]')
        start, end = pair
        if end in components:
            end = str(components[end][0])
        for name in (start, end):
            if name not in elements:
                hint = suggestion(shorten(name), elements)
                raise _TorsError(f"structure names '{shorten(name)}', which is no element; {hint}")
        first = components[elements[end].component][0]
        if elements[end] is not first:
            raise _TorsError(
                f"structure joins {end}, but a component is entered at its first element, {first}; "
                "reorder or split it"
            )
        joints.setdefault(start, []).append(first.component)
    return joints


def _first_component(
    components: dict[str, list[_TorsElement]], joints: dict[str, list[str]]
) -> str:
    """Return the one component that no joint leads into, where the line starts."""
    entered = Counter(name for names in joints.values() for name in names)
    for name, count in entered.items():
        if count > 1:
            raise _TorsError(f"structure leads into {name} twice; remove one joint")
    starts = [name for name in components if name not in entered]
    if not starts:
        raise _TorsError("structure closes a loop; remove one joint")
    if len(starts) > 1:
        raise _TorsError(f"{starts[0]} and {starts[1]} are not joined; add them to structure")
    return starts[0]


class _TorsAssembly:
    """An assembly walks through the components, and collects their nodes, shafts and meshes."""

    def __init__(self, components: dict[str, list[_TorsElement]]) -> None:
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
        self.wheels: dict[str, tuple[_TorsElement, int]] = {}  # each gear so far, with its node
        self.parents = {f"{e.component}.{e.data.get('parent')}" for e in elements}
        # By node, a gear that no parent ties to another.
        self.unmeshed: dict[int, _TorsElement] = {}
        self.harmonics: list[tuple[int, float, float]] = []  # node, order and share
        self.warnings: list[str] = []
        self.doubts: list[str] = []

    def _new_node(self, spare_name: str, speed: float = 1.0) -> int:
        self.nodes.append(_TorsNode(spare_name, speed=speed))
        return len(self.nodes) - 1

    def _add_shaft(self, shaft: _TorsElement, node: int) -> int:
        """Add a shaft that starts at a node, and return the new node at its end."""
        entry: dict[str, Any] = {"name": self.names[str(shaft)]}
        if shaft.data["type"] == "ShaftDiscrete":
            entry["stiffness"] = shaft.number("stiffness", positive=True)
            entry["damping"] = shaft.number("damping", 0)
        else:
            entry["diameter"] = shaft.number("outerDiameter", positive=True) * _MILLIMETRE
            entry["inner_diameter"] = shaft.number("innerDiameter", 0) * _MILLIMETRE
            if entry["inner_diameter"] >= entry["diameter"]:
                raise _TorsError(f"the innerDiameter of {shaft} must be less than the outer")
            entry["length"] = shaft.number("length", positive=True) * _MILLIMETRE
            entry["density"] = shaft.number("density", _DENSITY)
            entry["shear_modulus"] = _SHEAR_MODULUS
        end = self._new_node(f"{entry['name']} end", self.nodes[node].speed)
        self.shafts.append((node, end, entry))
        return end

    def _add_mesh(self, driver: _TorsElement, start: int, wheel: _TorsElement) -> int:
        """Add a rigid mesh from the driver at the node `start`, and return the wheel's new node."""
        ratio = _mesh_ratio(driver, wheel)
        end = self._new_node("", self.nodes[start].speed / ratio)
        self.meshes.append((start, end, {"ratio": ratio}))
        return end

    def _mesh_with_parent(self, wheel: _TorsElement) -> int:
        wanted = f"{wheel.component}.{wheel.data['parent']}"
        if wanted not in self.wheels:
            raise _TorsError(
                f"the parent of {wheel}, {shorten(wanted)}, is no gear before it in its component; "
                "correct the name or the order"
            )
        return self._add_mesh(*self.wheels[wanted], wheel)

    def _place_free_gear(self, wheel: _TorsElement, node: int) -> int:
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
                raise _TorsError(message)
            self.doubts.append(message)

    def _add_excitation(self, element: _TorsElement, node: int) -> None:
        if (pairs := element.harmonics()) is None:
            self.doubts.append(
                f"the excitation of {element} is left out, since it is not pairs of an order and a "
                "share of the mean torque; type it under excitations, and remove it there"
            )
        self.harmonics += [(node, order, share) for order, share in pairs or ()]

    def _add(self, element: _TorsElement, node: int) -> int:
        """Place an element at a node, and return the node where it ends."""
        kind = element.data.get("type")
        if not isinstance(kind, str) or kind not in _KEYS:
            hint = suggestion(shorten(str(kind)), _KEYS)
            raise _TorsError(f"the type of {element} is not known; {hint}")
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
            raise _TorsError(f"{loose[0]} is in a loop, apart from {first}; correct the structure")
        self._check_unmeshed()

    def line(self, file: str) -> SuppliedLine:
        """Return the line that the walk has collected. `file` is its name for the note."""
        names = distinct_names(
            [node.bodies[0] if node.bodies else node.spare_name for node in self.nodes]
        )
        line = SuppliedLine(warnings=self.warnings, implausible_inputs=self.doubts)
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


def _parse_json(text: str, name: str) -> dict[str, Any]:
    try:
        document = json.loads(text, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        message = f"is not valid JSON ({error.msg}); correct it"
        raise InputError(Problem(message, name, error.lineno)) from None
    except (RecursionError, ValueError):
        raise _TorsError("is nested too deeply, or has too long a number; correct it") from None
    if not isinstance(document, dict):
        raise _TorsError("a TORS file is one object, with components and structure")
    return document


def read_tors(text: str, name: str) -> SuppliedLine:
    """Return the masses, shafts, gears and excitation in the text of a TORS file.

    Raises InputError, against the file `name`, if it is faulty.
    """
    try:
        document = _parse_json(text, name)
        components = _components(document)
        joints = _joints(document.get("structure", []), components)
        assembly = _TorsAssembly(components)
        assembly.walk(_first_component(components, joints), joints)
    except _TorsError as error:
        raise InputError(Problem(error.args[0], name)) from None
    return assembly.line(PurePath(name).name)
