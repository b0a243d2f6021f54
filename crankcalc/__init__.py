"""Piston-engine mechanics from one YAML file.

    >>> import crankcalc
    >>> machine = crankcalc.load("fbl-413")
    >>> side_force = crankcalc.forces(machine, step=0.5, joint="liner").tables["cycle"]["x_N"]

`__all__` is the whole public interface.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from crankcalc.version import __version__

if TYPE_CHECKING:
    from crankcalc.analyses.balance import balance
    from crankcalc.analyses.bearings import bearings
    from crankcalc.analyses.check import check
    from crankcalc.analyses.firing_orders import firing_orders
    from crankcalc.analyses.forces import forces
    from crankcalc.analyses.harmonics import harmonics
    from crankcalc.analyses.kinematics import kinematics
    from crankcalc.analyses.pressure import pressure
    from crankcalc.analyses.propulsion import propulsion
    from crankcalc.analyses.rod import rod
    from crankcalc.analyses.sweep import sweep
    from crankcalc.analyses.tables import Result, Table
    from crankcalc.analyses.torque import torque
    from crankcalc.analyses.torsion import torsion
    from crankcalc.errors import InputError, MissingDataError, NotApplicableError, Problem
    from crankcalc.output.report import report
    from crankcalc.spec.examples import example_names
    from crankcalc.spec.machine import Machine, load
    from crankcalc.spec.schema import schema

__all__ = [
    "InputError",
    "Machine",
    "MissingDataError",
    "NotApplicableError",
    "Problem",
    "Result",
    "Table",
    "__version__",
    "balance",
    "bearings",
    "check",
    "example_names",
    "firing_orders",
    "forces",
    "harmonics",
    "kinematics",
    "load",
    "pressure",
    "propulsion",
    "report",
    "rod",
    "schema",
    "sweep",
    "torque",
    "torsion",
]

_HOMES = {
    **dict.fromkeys(("InputError", "MissingDataError", "NotApplicableError", "Problem"), "errors"),
    **dict.fromkeys(("Machine", "load"), "spec.machine"),
    **dict.fromkeys(("Result", "Table"), "analyses.tables"),
    "example_names": "spec.examples",
    "report": "output.report",
    "schema": "spec.schema",
}


def __getattr__(name: str) -> Any:
    # Names load on first use, so that `crankcalc --help` needs neither NumPy nor pydantic.
    if name not in __all__:
        raise AttributeError(f"module 'crankcalc' has no attribute {name!r}")
    globals()[name] = getattr(
        import_module(f"crankcalc.{_HOMES.get(name, f'analyses.{name}')}"), name
    )
    return globals()[name]


def __dir__() -> list[str]:
    return list(__all__)
