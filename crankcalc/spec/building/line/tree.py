"""A shaft line's masses and links must form one tree, with no loop and no loose mass."""

from crankcalc.driveline.model import Disc, LinePart, Link, walk
from crankcalc.readers.findings import Findings
from crankcalc.readers.wording import suggestion
from crankcalc.readers.yaml_tree import Path
from crankcalc.spec.models import shaft_line as models

LINE: Path = ("shaft_line",)  # the section's path in the file
_GROUND = "ground"


class LineTree:
    """A line tree collects a line's discs and links while it is built, and looks up their names.

    It starts with a disc for each mass. `names` goes with `discs`, and `parts` with `links`.
    `propeller` is the disc that the `propeller` block names, or else the one called so, or None.
    Every disc's speed ratio is still 1.
    """

    def __init__(self, section: models.ShaftLineSection, findings: Findings) -> None:
        self.section = section
        self.findings = findings
        self.names: list[str] = []
        self.disc_by_name: dict[str, int] = {}
        self.discs: list[Disc] = []
        self.links: list[Link] = []
        self.parts: list[LinePart] = []
        self.has_bad_name = False  # a mass's name is unknown, or used twice
        for slot, mass in enumerate(section.masses):
            inertia = mass.inertia or mass.crank_inertia or 0.0
            self.add_disc(mass.name, (*LINE, "masses", slot), Disc(inertia, mass.damping, 1.0))
        self.propeller = next(
            (i for i, n in enumerate(self.names) if n.lower() == "propeller"), None
        )
        if section.propeller:
            self.propeller = self.find_disc(section.propeller.at, (*LINE, "propeller", "at"))
            self._add_entrained_water(section.propeller.entrained_water)

    def _add_entrained_water(self, share: float | None) -> None:
        """Raise the propeller's dry inertia by this share."""
        if share and self.propeller is not None:
            dry = self.discs[self.propeller]
            self.discs[self.propeller] = dry._replace(inertia=dry.inertia * (1 + share))

    def add_disc(self, name: str, path: Path, disc: Disc) -> int:
        """Add a disc and return its number. A name that is taken is reported as an error."""
        if name in self.disc_by_name:
            self.findings.error((*path, "name"), f"'{name}' is used twice; give each its own name")
            self.has_bad_name = True
        self.disc_by_name.setdefault(name, len(self.names))
        self.names.append(name)
        self.discs.append(disc)
        return len(self.names) - 1

    def add_link(self, link: Link, part: LinePart) -> None:
        """Add a link, with the part that holds its name and its limits."""
        self.links.append(link)
        self.parts.append(part)

    def find_disc(self, name: str, path: Path) -> int:
        """Return the number of the disc that the key at `path` names.

        A name may differ in case, if only one disc then fits it, and that spelling is remembered.
        An unknown name is reported as an error, and gives 0.
        """
        if name not in self.disc_by_name:
            alike = [i for i, known in enumerate(self.names) if known.casefold() == name.casefold()]
            if len(alike) != 1:
                hint = (
                    suggestion(name, self.names) if len(self.findings.errors) < 20 else "check it"
                )
                self.findings.error(path, f"there is no mass '{name}'; {hint}")
                self.has_bad_name = True
                return 0
            self.disc_by_name[name] = alike[0]
        return self.disc_by_name[name]

    def _is_ground(self, name: str) -> bool:
        """Return whether a name means the ground, which it does unless a mass is called so."""
        masses = (mass.name.casefold() for mass in self.section.masses)
        return name.casefold() == _GROUND and _GROUND not in masses

    def _end_disc(self, name: str, path: Path) -> int:
        """Return the number of the disc at one end of a link.

        Each link to the ground gets a new ground of its own, so that the line stays a tree.
        """
        if not self._is_ground(name):
            return self.find_disc(name, path)
        count = sum(disc.fixed for disc in self.discs)
        self.names.append(f"{_GROUND} {count + 1}" if count else _GROUND)
        self.discs.append(Disc(0.0, 0.0, 1.0, fixed=True))
        return len(self.names) - 1

    def end_discs(self, connection: models.ConnectionSection, path: Path) -> tuple[int, int]:
        """Return the numbers of the discs at a link's `from` and `to` ends."""
        grounded = [self._is_ground(connection.start), self._is_ground(connection.end)]
        if all(grounded) or (any(grounded) and isinstance(connection, models.GearSection)):
            self.findings.error(
                path, "only a shaft or a coupling from a mass can end at the ground"
            )
        return self._end_disc(connection.start, (*path, "from")), self._end_disc(
            connection.end, (*path, "to")
        )

    def check_connections(self) -> bool:
        """Report loops and loose masses, and return whether there are none.

        The method is union-find: each group of discs that are joined so far has one root.
        """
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


def speed_ratios(tree: LineTree) -> list[float]:
    """Return each disc's speed over the first mass's. The links must form one tree."""
    gears = {(*LINE, "gears", slot): gear.ratio for slot, gear in enumerate(tree.section.gears)}
    ratios = [1.0] * len(tree.names)
    for index, near, far in walk(len(ratios), tree.links):
        gear_ratio = gears.get(tree.parts[index].path, 1.0)
        is_forward = tree.links[index].start == near
        ratios[far] = ratios[near] / gear_ratio if is_forward else ratios[near] * gear_ratio
        if not 1e-6 < ratios[far] < 1e6:
            tree.findings.error(
                tree.parts[index].path, "the gears multiply the speed by over a million"
            )
            break
    return ratios
