"""On a shaft line a misfire candidate is a cylinder on one mass, as twin engines share numbers."""

from collections import Counter

from crankcalc.commands.options import OptionValue
from crankcalc.errors import InputError
from crankcalc.operation.line.loading import PlacedCylinder, cylinders_on_masses
from crankcalc.operation.misfire import misfire_candidates
from crankcalc.spec.machine import Machine


def placed_misfire_candidates(
    machine: Machine, wanted: OptionValue | None
) -> dict[str, PlacedCylinder]:
    """Return the cylinders that `--misfire` names, or else the duty's, by label and in order.

    A label is the cylinder's number, or N@mass where twin engines have that number twice. There, a
    `wanted` of N means the cylinder of either engine, and N@mass that of one. Raise InputError if
    no mass takes the cylinder that is wanted.
    """
    if machine.shaft_line is None:
        raise machine.missing_section_error("shaft_line")
    masses = machine.shaft_line.section.masses
    cylinders = cylinders_on_masses(machine.shaft_line)
    uses = Counter(placed.number for placed in cylinders)
    cylinder, _, mass_name = str(wanted).partition("@")
    numbers = misfire_candidates(machine, None if wanted is None else cylinder, list(uses))
    candidates = [
        placed
        for placed in cylinders
        if numbers and placed.number in numbers and mass_name in ("", masses[placed.disc].name)
    ]
    if numbers is None or (numbers and not candidates):
        what = f"cylinder {wanted}" if cylinders else "a cylinder"
        raise InputError(f"misfire: no mass of {machine.file} takes {what}")

    def label(placed: PlacedCylinder) -> str:
        is_twin = uses[placed.number] > 1
        return f"{placed.number}@{masses[placed.disc].name}" if is_twin else str(placed.number)

    return {
        label(placed): placed for placed in sorted(candidates, key=lambda placed: placed.number)
    }
