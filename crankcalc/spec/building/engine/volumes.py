"""This module finds the compression ratio from the volumes above the piston at TDC."""

import math

from crankcalc.mechanics.crank_train.linkage import dead_centres
from crankcalc.mechanics.crank_train.model import Linkage
from crankcalc.readers.findings import Findings
from crankcalc.readers.units import INCH
from crankcalc.readers.yaml_tree import Path
from crankcalc.spec.building.engine.layouts.errors import LayoutError
from crankcalc.spec.models.volumes import ClearanceVolumesSection

_LEAST_RATIO = 3.0  # a lower compression ratio is implausible


def _in_mm_and_inches(length: float) -> str:
    return f"{length * 1e3:.4g} mm ({length / INCH:.3f} in)"


def _deck_clearance(volumes: ClearanceVolumesSection, path: Path, linkage: Linkage) -> float:
    """Return how far the crown is below the deck at TDC, in m; it is negative above the deck."""
    given = volumes.given("deck_clearance", "deck_height", "compression_height")
    if volumes.deck_clearance is not None and len(given) == 1:
        return volumes.deck_clearance
    if volumes.deck_height and volumes.compression_height and len(given) == 2:
        return volumes.deck_height - volumes.compression_height - dead_centres(linkage).top
    raise LayoutError(path, "give deck_clearance, or else deck_height and compression_height")


def ratio_from_volumes(
    volumes: ClearanceVolumesSection, path: Path, linkage: Linkage, bore: float, findings: Findings
) -> float:
    """Return the compression ratio, 1 + swept volume / clearance volume, and note it.

    The clearance volume is the sum of the head's chamber, the dish, the bore below the deck and the
    gasket's opening, less the dome. Raises LayoutError if the piston would hit the head.
    """
    deck = round(_deck_clearance(volumes, path, linkage), 12)
    thickness = volumes.gasket.thickness if volumes.gasket else 0.0
    opening = (volumes.gasket and volumes.gasket.bore) or bore
    if deck < 0 and deck + thickness <= 1e-12:
        message = (
            f"the piston would hit the head: it stands {_in_mm_and_inches(-deck)} above the deck, "
            f"and the gasket is {_in_mm_and_inches(thickness)} thick"
        )
        raise LayoutError(path, message)
    if opening < bore * (1 - 1e-9):
        report = findings.error if deck < 0 else findings.warn
        report(
            (*path, "gasket", "bore"), f"overhangs the cylinder's bore of {_in_mm_and_inches(bore)}"
        )
    area = math.pi / 4 * bore**2
    space = volumes.chamber + volumes.dish + area * deck + math.pi / 4 * opening**2 * thickness
    if space <= volumes.dome:
        message = (
            f"the piston would hit the head: its dome of {volumes.dome * 1e6:.4g} cc "
            f"has only {space * 1e6:.4g} cc above it"
        )
        raise LayoutError(path, message)
    ratio = 1 + area * dead_centres(linkage).stroke / (space - volumes.dome)
    outcome = (
        f"a compression ratio of {ratio:.4g}, with a deck clearance of {_in_mm_and_inches(deck)}"
    )
    findings.note("layout", f"The volumes give {outcome}.")
    if ratio < _LEAST_RATIO:
        findings.flag_implausible(path, f"these give only {outcome}; check the units")
    return ratio
