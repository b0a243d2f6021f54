"""The analyses by name. Each module loads only when its command runs."""

from collections.abc import Callable
from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from crankcalc.analyses.tables import Result

# Each command, with the example that stands in when no file is given.
EXAMPLES = {
    "kinematics": "bramo-323",
    "pressure": "fbl-413",
    "forces": "fbl-413",
    "harmonics": "bramo-323",
    "torque": "inline-4",
    "balance": "inline-4",
    "bearings": "inline-4",
    "rod": "hahn-steam",
    "torsion": "marine-shaft-line",
    "propulsion": "marine-two-stroke",
    "firing-orders": "inline-6",
}


def analysis_function(command: str) -> "Callable[..., Result]":
    name = command.replace("-", "_")
    function: Callable[..., Result] = getattr(import_module(f"crankcalc.analyses.{name}"), name)
    return function
