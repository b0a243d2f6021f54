"""This module holds the check on a material that the engine and the shaft line share."""

from crankcalc.readers.findings import Findings
from crankcalc.readers.yaml_tree import Path


def check_density(density: float | None, owner: Path, findings: Findings) -> None:
    """Check that a density in kg/m³ could be a metal's. `owner` is the path of its block.

    A density outside 500 to 25,000 kg/m³ is flagged as implausible. It is not refused, because a
    user may raise it to stand for a liner or a flange. One over 10⁶ kg/m³, a hundred times a
    metal's, is an error. None and 0 are not checked.
    """
    if density and not 500 < density < 25_000:
        report = findings.error if density > 1e6 else findings.flag_implausible
        report((*owner, "density"), f"no metal has {density:.4g} kg/m³; check the unit")
