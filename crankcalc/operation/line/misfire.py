"""Which cylinders of a shaft line a misfire may mean."""

from collections import Counter

from crankcalc.commands.options import OptionValue
from crankcalc.errors import InputError
from crankcalc.operation.line.loading import PlacedCylinder
from crankcalc.operation.misfire import misfire_candidates
from crankcalc.spec.machine import Machine


def placed_misfire_candidates(
    machine: Machine, wanted: OptionValue | None
) -> dict[str, PlacedCylinder]:
    """By a label that means just that one. On twin engines N is a cylinder of either, and
    N@mass of one.
    """
    if machine.shaft_line is None:
        raise machine.lacks_section("shaft_line")
    masses = machine.shaft_line.section.masses
    every = [
        PlacedCylinder(disc, number)
        for disc, mass in enumerate(masses)
        for number in mass.cylinders
    ]
    uses = Counter(placed.number for placed in every)
    cylinder, _, mass_name = str(wanted).partition("@")
    numbers = misfire_candidates(machine, None if wanted is None else cylinder, list(uses))
    found = [
        placed
        for placed in every
        if numbers and placed.number in numbers and mass_name in ("", masses[placed.disc].name)
    ]
    if numbers is None or (numbers and not found):
        what = f"cylinder {wanted}" if every else "a cylinder"
        raise InputError(f"misfire: no mass of {machine.file} takes {what}")

    def label(placed: PlacedCylinder) -> str:
        is_twin = uses[placed.number] > 1
        return f"{placed.number}@{masses[placed.disc].name}" if is_twin else str(placed.number)

    return {label(placed): placed for placed in sorted(found, key=lambda placed: placed.number)}
