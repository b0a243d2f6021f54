"""The checks on a material that the engine and the shaft line share."""

from crankcalc.readers.document import Findings
from crankcalc.readers.yaml_tree import Path


def check_density(density: float | None, owner: Path, findings: Findings) -> None:
    """A density may be raised to stand for a liner or a flange, but not a hundredfold."""
    if density and not 500 < density < 25_000:
        tell = findings.error if density > 1e6 else findings.doubt
        tell((*owner, "density"), f"no metal has {density:.4g} kg/m³; check the unit")
