"""The one list of the commands. A declaration loads when it is first asked for."""

from importlib import import_module

from crankcalc.commands.declaration import Command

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
FOLDERS = {name.split(".")[1].replace("_", "-"): f"crankcalc.{name}" for name in _FOLDERS}


def declared(name: str) -> Command:
    return import_module(FOLDERS[name]).COMMAND


def commands() -> list[Command]:
    return [declared(name) for name in FOLDERS]
