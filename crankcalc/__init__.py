"""crankcalc finds the loads in piston engines and shaft lines, and whether they survive them.

`load` reads a `Machine` from one YAML file, an example's name or a mapping. Each command of the
command line is a function here, which takes a machine and returns a `Result` of named tables:

    >>> import crankcalc
    >>> machine = crankcalc.load("fbl-413")
    >>> side_force = crankcalc.forces(machine, step=0.5, joint="liner").tables["cycle"]["x_N"]

A function takes the command's options as keywords. A number is in the unit that the tables use,
such as rpm, degrees or metres; text carries its own unit, as in "86 mm". Bad input raises
`InputError`.

`__all__` is the whole public interface.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from crankcalc.commands import registry
from crankcalc.version import __version__

if TYPE_CHECKING:
    from crankcalc.analyses.balance.tables import balance
    from crankcalc.analyses.bearings.tables import bearings
    from crankcalc.analyses.crankshaft.tables import crankshaft
    from crankcalc.analyses.film.tables import film
    from crankcalc.analyses.fit.tables import fit
    from crankcalc.analyses.forces.tables import forces
    from crankcalc.analyses.harmonics.tables import harmonics
    from crankcalc.analyses.kinematics.tables import kinematics
    from crankcalc.analyses.mounts.tables import mounts
    from crankcalc.analyses.pressure.tables import pressure
    from crankcalc.analyses.propulsion.tables import propulsion
    from crankcalc.analyses.rod.tables import rod
    from crankcalc.analyses.shafting.tables import shafting
    from crankcalc.analyses.torque.tables import torque
    from crankcalc.analyses.torsion.tables import torsion
    from crankcalc.analyses.transient.tables import transient
    from crankcalc.errors import InputError, MissingDataError, NotApplicableError, Problem
    from crankcalc.results.tables import Result, Table
    from crankcalc.spec.examples import example_names
    from crankcalc.spec.loading import case_names, load
    from crankcalc.spec.machine import Machine
    from crankcalc.spec.models.schema import schema
    from crankcalc.studies.check.tables import check
    from crankcalc.studies.firing_orders.tables import firing_orders
    from crankcalc.studies.report.page import report
    from crankcalc.studies.sweep.tables import sweep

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
    "case_names",
    "check",
    "crankshaft",
    "example_names",
    "film",
    "firing_orders",
    "fit",
    "forces",
    "harmonics",
    "kinematics",
    "load",
    "mounts",
    "pressure",
    "propulsion",
    "report",
    "rod",
    "schema",
    "shafting",
    "sweep",
    "torque",
    "torsion",
    "transient",
]

# The module of each public name that is not a command's function.
_MODULES = {
    **dict.fromkeys(("InputError", "MissingDataError", "NotApplicableError", "Problem"), "errors"),
    **dict.fromkeys(("case_names", "load"), "spec.loading"),
    "Machine": "spec.machine",
    **dict.fromkeys(("Result", "Table"), "results.tables"),
    "example_names": "spec.examples",
    "schema": "spec.models.schema",
}


def __getattr__(name: str) -> Any:
    """Import a public name on first use, so that `--help` needs neither NumPy nor pydantic."""
    if name in _MODULES:
        globals()[name] = getattr(import_module(f"crankcalc.{_MODULES[name]}"), name)
    elif name.replace("_", "-") in registry.FOLDERS:
        globals()[name] = registry.command_named(name.replace("_", "-")).function
    else:
        raise AttributeError(f"module 'crankcalc' has no attribute {name!r}")
    return globals()[name]


def __dir__() -> list[str]:
    return list(__all__)
