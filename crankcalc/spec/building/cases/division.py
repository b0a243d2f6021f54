"""Open links divide a shaft line into pieces, of which those with an engine or a motor run."""

from collections.abc import Collection
from typing import TYPE_CHECKING, NamedTuple

from crankcalc.driveline.model import walk
from crankcalc.readers.wording import suggestion
from crankcalc.spec.building.cases.definition import CaseDefinition
from crankcalc.spec.building.cases.power import cylinders_drive, propeller_power, steady_power
from crankcalc.spec.building.line.shaft_line import ShaftLine

if TYPE_CHECKING:
    from crankcalc.spec.building.engine.engine import Engine

_CAN_OPEN = ("coupling", "gear")


class LinePiece(NamedTuple):
    """A piece of a line is a set of masses that stay joined, by their numbers in the whole line."""

    masses: tuple[int, ...]  # in the file's order, but led by the one that sets the speed
    links: frozenset[int]
    cylinders: int  # how many act on it
    has_load: bool  # whether it has anything to drive
    can_vibrate: bool  # False for a single free mass, or for masses that rigid gears join
    load_share: float = 1.0  # of the power that the file lets its masses absorb


def clutches(line: ShaftLine) -> list[int]:
    """Return the numbers of the links that are marked as clutches."""
    section = line.section
    marks = [link.clutch for links in (section.couplings, section.gears) for link in links]
    return [number for number, is_clutch in enumerate(marks, len(section.shafts)) if is_clutch]


def open_links(line: ShaftLine | None, case: CaseDefinition) -> list[int]:
    """Return the numbers of the links that a case opens. Raise InputError for an unknown name."""
    if line is None:
        raise case.error("no link can be opened, since the file has no shaft_line")
    names = [part.name for part in line.parts]
    choices = [part.name for part in line.parts if part.kind in _CAN_OPEN]
    numbers = []
    for name in case.open:
        alike = [known for known in names if known.casefold() == name.casefold()]
        if name not in alike and len(alike) != 1:
            hint = suggestion(name, choices) if choices else "the line has none"
            raise case.error(f"there is no coupling or gear '{name}' to open; {hint}")
        numbers.append(names.index(name if name in alike else alike[0]))
        if (kind := line.parts[numbers[-1]].kind) not in _CAN_OPEN:
            raise case.error(f"'{name}' is a {kind}; only a coupling or a gear can be opened")
    return sorted(set(numbers))


class DividedLine:
    """A divided line knows what drives a whole line and what loads it, and so which pieces run.

    Attributes:
        has_engines: Whether its cylinders drive it. Otherwise any that it has are a compressor's.
        names_a_driver: Whether it has an engine, or a mass that `drives`.
    """

    def __init__(self, line: ShaftLine, engine: "Engine | None", speed: float | None) -> None:
        self.line = line
        self._speed = speed
        self.has_engines = cylinders_drive(engine, line, speed)
        masses = line.section.masses
        everything = range(len(masses))
        cranks = {slot for slot, mass in enumerate(masses) if mass.cylinders}
        absorbing = {slot for slot in everything if self.absorbed([slot])}
        self._drivers = {slot for slot, mass in enumerate(masses) if mass.drives}
        self._loads = absorbing | ({line.propeller} if line.propeller is not None else set())
        (self._drivers if self.has_engines else self._loads).update(cranks)
        self.names_a_driver = bool(self._drivers)
        # What the file leaves unsaid is filled in as for the mean torque.
        last = next((disc for disc, data in enumerate(line.discs) if data.fixed), len(masses) - 1)
        if not self._drivers:
            self._drivers = {len(masses) - 1 if cranks and not absorbing else 0}
        states_load = absorbing or any(mass.absorbs is not None for mass in masses)
        if not states_load and (self.has_engines or not cranks):
            self._loads.add(last)

    def absorbed(self, masses: Collection[int]) -> float:
        """Return the power in W that these masses absorb at the rated speed."""
        return steady_power(self.line, masses) + propeller_power(self.line, masses, self._speed)

    def _piece_around(self, driver: int, opened: Collection[int]) -> LinePiece:
        line, masses = self.line, self.line.section.masses
        closed = [number for number in range(len(line.links)) if number not in opened]
        steps = walk(len(line.discs), [line.links[number] for number in closed], driver)
        discs = {driver, *(far for _, _, far in steps)}
        links = frozenset(closed[index] for index, _, _ in steps)
        members = sorted(disc for disc in discs if disc < len(masses))
        cylinders = sum(len(masses[mass].cylinders) for mass in members)
        # The file's speeds hold for a mass that turns as its first does; a crank always does.
        at_file_speed = [mass for mass in members if abs(line.discs[mass].ratio - 1) < 1e-9]
        first = at_file_speed[0] if at_file_speed else driver
        is_elastic = (
            line.parts[link].kind != "damper" and line.links[link].stiffness < float("inf")
            for link in links
        )
        return LinePiece(
            (first, *(mass for mass in members if mass != first)),
            links,
            cylinders,
            bool(discs & self._loads),
            any(is_elastic),
        )

    def running_pieces(self, opened: Collection[int]) -> list[LinePiece]:
        """Return the pieces that run while these links are open, with the most loaded first."""
        pieces: list[LinePiece] = []
        for driver in sorted(self._drivers):
            if not any(driver in piece.masses for piece in pieces):
                pieces.append(self._piece_around(driver, opened))
        return sorted(pieces, key=lambda p: (not p.has_load, -self.absorbed(p.masses)))

    def _load_per_driver(self, piece: LinePiece) -> float:
        """Return the power in W that a piece absorbs from each motor, or from all the cylinders."""
        masses = self.line.section.masses
        drivers = float(sum(masses[mass].drives for mass in piece.masses))
        if self.has_engines:
            drivers += piece.cylinders / sum(len(mass.cylinders) for mass in masses)
        return self.absorbed(piece.masses) / (drivers or 1.0)

    def starting_pieces(self, opened: Collection[int] = ()) -> list[LinePiece]:
        """Return the pieces that run with the clutches open too, and have something to judge.

        A driver that has no clutch does not take over the load of one that has. Its piece absorbs
        only so much that it gives what it did with the clutches closed.
        """
        connected = self.running_pieces(opened)
        pieces = []
        for piece in self.running_pieces({*opened, *clutches(self.line)}):
            before = next(other for other in connected if piece.masses[0] in other.masses)
            asked, usual = self._load_per_driver(piece), self._load_per_driver(before)
            pieces.append(piece._replace(load_share=usual / asked if asked > usual else 1.0))
        return [piece for piece in pieces if piece.can_vibrate or piece.cylinders]

    @property
    def starts_connected(self) -> bool:
        """Return whether the line runs up and down as a whole.

        It does if it has no clutch, or if a compressor's cylinders stand while the clutches are
        open, since those reach their speed only when they are connected. So does a motor's load
        with typed excitations, such as a plunger pump.
        """
        if not (opened := clutches(self.line)):
            return True
        line, pieces = self.line, self.running_pieces(opened)
        standing = set(range(len(line.section.masses))).difference(*(p.masses for p in pieces))
        excited = {line.disc_by_name.get(entry.at) for entry in line.section.excitations}
        if not self.has_engines and standing & excited - {line.propeller}:
            return True
        return any(line.section.masses[mass].cylinders for mass in standing)
