"""What each command shows to a person when no table is asked for."""

from collections.abc import Callable
from importlib import import_module

from crankcalc.analyses.tables import Result, Table
from crankcalc.output.blocks import Block, available_tables, grid

_PLAIN = {
    "kinematics": ("cylinders", "peaks"),
    "pressure": ("cylinders",),
    "forces": ("peaks",),
    "torque": ("summary",),
}
_HOMES = {
    **dict.fromkeys(("harmonics", "balance", "bearings", "rod"), "engine"),
    **dict.fromkeys(("torsion", "propulsion"), "shaft_line"),
    **dict.fromkeys(("check", "sweep", "firing-orders"), "studies"),
}


def summary(result: Result, system: str) -> list[Block]:
    if result.command in _PLAIN:
        return [grid(table) for table in available_tables(result, _PLAIN[result.command])]
    module = import_module(f"crankcalc.output.views.{_HOMES[result.command]}")
    view: Callable[[Result, str], list[Block]] = getattr(module, result.command.replace("-", "_"))
    return view(result, system)


def one_table(result: Result, table: Table, system: str) -> list[Block]:
    from crankcalc.output.views import engine, studies

    if table.name == "paste":
        return engine.paste_lines(table)
    if table.name == "limits":
        return [studies.limits_grid(table, system)]
    return [studies.sweep_grid(table) if result.command == "sweep" else grid(table)]
