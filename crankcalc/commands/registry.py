"""This module lists the commands. A declaration is imported when it is first asked for."""

from importlib import import_module

from crankcalc.commands.declaration import Command

# The help, the criteria of `check` and the report's sections all keep this order.
_FOLDERS = (
    "analyses.kinematics",
    "analyses.pressure",
    "analyses.forces",
    "analyses.harmonics",
    "analyses.torque",
    "analyses.balance",
    "analyses.mounts",
    "analyses.bearings",
    "analyses.film",
    "analyses.rod",
    "analyses.crankshaft",
    "analyses.torsion",
    "analyses.transient",
    "analyses.fit",
    "analyses.shafting",
    "analyses.propulsion",
    "studies.firing_orders",
    "studies.check",
    "studies.sweep",
    "studies.report",
)
# The package of each command, by the command's name as it is typed.
FOLDERS = {name.split(".")[1].replace("_", "-"): f"crankcalc.{name}" for name in _FOLDERS}


def command_named(name: str) -> Command:
    """Return the declaration of the command with this name, such as "firing-orders"."""
    return import_module(FOLDERS[name]).COMMAND


def commands() -> list[Command]:
    """Return the declaration of every command, in the order of the help."""
    return [command_named(name) for name in FOLDERS]
