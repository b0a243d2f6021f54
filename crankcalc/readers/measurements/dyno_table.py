"""This module tells which columns of a dyno sheet are the speed, the torque and the power.

What a column holds is called its role, and is named like the key of `pressure` that it stands for.
"""

import math
import re
import unicodedata
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from crankcalc.errors import TableError
from crankcalc.mechanics.gas_cycles.cylinder_gas import ATMOSPHERE
from crankcalc.numerics.arrays import RPM, Reals
from crankcalc.readers import quantities as kinds
from crankcalc.readers.cells.numeric_table import NumericTable
from crankcalc.readers.quantities import QuantityKind, split_gauge, unit_factor

_AGREEMENT = 0.025  # of torque × speed with power: hp and PS may be mixed up, but nothing else
_KINDS = {
    "speed": kinds.SPEED,
    "torque": kinds.TORQUE,
    "power": kinds.POWER,
    "bmep": kinds.PRESSURE,
    "peak": kinds.ABSOLUTE_PRESSURE,
    "intake": kinds.ABSOLUTE_PRESSURE,
}
# A heading has the first role that it fits. Without one, its unit may tell.
_NAMES = {
    "other": r"loss|frict|drag|verlust|schlepp|bsfc|fuel|temp|turbo|roller|inertia|indicated",
    "bmep": r"bmep|\bp_?me\b|mean effective",
    "peak": r"p_? ?max|\bpcp\b|(peak|firing|max\w*\.?) (cyl\w* )?pressure|^peak\W*(bar|mpa|psi|$)",
    "intake": r"intake|\bmap\b|manifold",
    "torque": r"torq|trq|\btq\b|moment|couple|coppia|\bpar\b",
    "power": r"power|pwr|leistung|puissance|poten[cz]",
    "speed": r"rpm|speed|spd|drehzahl|r[ée]gime|giri|^n$",
}
_LOADS = ("torque", "power", "bmep")
_TORQUE_UNITS = ("N*m", "lb*ft", "kgf*m", "kN*m")
_POWER_UNITS = ("kW", "hp", "PS", "MW")
_BRACKETED = r"[(\[]([^)\]]*)[)\]]"
_SLOWEST_RPM = 20  # a speed below this is taken as thousands
_AT_THE_WHEELS = r"wheel|\br?w(hp|tq)\b|\brad\b|radleistung"


class DynoSheet(NamedTuple):
    """A dyno sheet gives an engine's full load at several speeds, in the file's order of rows."""

    columns: dict[str, Reals]  # in SI, by the key that each stands for
    note: str  # how the sheet was understood
    is_at_the_wheels: bool
    incomplete_lines: list[int]  # the lines that lack a number


class _DynoColumn(NamedTuple):
    """A column of a dyno sheet has a place and a unit."""

    position: int  # its index in the table
    unit: str  # empty if the heading has none


def _unit_candidates(heading: str) -> list[str]:
    """Return the parts of a heading that may be its unit, the likeliest first."""
    heading = unicodedata.normalize("NFKC", heading)
    words = re.sub("[,_]", " ", re.sub(_BRACKETED, " ", heading)).split()
    ends = [" ".join(words[start:]) for start in range(len(words))]
    candidates = [*re.findall(_BRACKETED, heading), *ends, heading.partition("/")[2], *words]
    # Dynos mark a corrected value with C, and one at the wheels with W.
    return [
        re.sub(r"(?i)^(?:c|r?w)(?=hp$|lb|nm$|kw$)", "", text.strip()) for text in candidates if text
    ]


def _unit_in(heading: str, kind: QuantityKind) -> str:
    """Return the spelling of a unit of this kind in a heading, or '' if it has none."""
    for spelling in _unit_candidates(heading):
        with suppress(ValueError):
            unit_factor(split_gauge(spelling)[0] if kind.absolute else spelling, kind)
            return spelling
    return ""


def _role(heading: str) -> str | None:
    """Return a heading's role, or None. Among speed, torque and power, its unit decides."""
    text = heading.casefold().replace("_", " ")
    named = next((role for role, words in _NAMES.items() if re.search(words, text)), None)
    by_unit = next((r for r in ("speed", "torque", "power") if _unit_in(heading, _KINDS[r])), None)
    if named == "speed" and not by_unit and re.search(r"mph|kph|km/h|m/s", text):
        return None
    if named in ("speed", "torque", "power", None):
        return by_unit or named
    return named


def _find_columns(table: NumericTable, wanted: str | None) -> dict[str, _DynoColumn]:
    """Return the column of each role that the table has.

    `wanted` names the one torque, power or BMEP to use. Raises TableError if the speed or the load
    is missing, or if two columns with one role differ.
    """
    roles = {index: _role(table.heading(index)) for index in table.columns}
    if wanted is not None:
        chosen = table.find_column(wanted, "column")
        if roles[chosen] not in _LOADS:
            raise TableError("column", f"{table.title(chosen)} is no torque, power or BMEP")
        roles = {i: role for i, role in roles.items() if i == chosen or role not in _LOADS}
    by_role = {}
    for role, kind in _KINDS.items():
        indexes = [index for index in roles if roles[index] == role]
        if role == "speed" and len(indexes) > 1:
            indexes = [i for i in indexes if "eng" in table.heading(i).casefold()] or indexes
        columns = [_DynoColumn(index, _unit_in(table.heading(index), kind)) for index in indexes]
        if len(columns) > 1 and not _are_duplicates(table, columns, kind):
            titles = " and ".join(map(table.title, indexes[:4]))
            advice = "name one" if role in _LOADS else "keep one"
            raise TableError("column", f"{titles} of {table.name} are each a {role}; {advice}")
        if columns:
            by_role[role] = columns[0]
    if "speed" not in by_role or not by_role.keys() & set(_LOADS):
        what = "torque or power" if "speed" in by_role else "engine's speed"
        example = "head the columns such as 'rpm', 'torque (N*m)' and 'power (kW)'"
        raise TableError("curve", f"cannot tell the {what} in {table.name}; {example}")
    return by_role


def _are_duplicates(table: NumericTable, columns: list[_DynoColumn], kind: QuantityKind) -> bool:
    """Return whether columns give the same values in different units, such as kW and hp."""
    if len({column.unit for column in columns} - {""}) < len(columns):
        return False
    first, *others = (_in_si(table.values[:, index], unit, kind) for index, unit in columns)
    return all(np.allclose(first, other, _AGREEMENT, equal_nan=True) for other in others)


def _in_si(values: Reals, unit: str, kind: QuantityKind) -> Reals:
    """Return values in SI, with a gauge pressure made absolute."""
    unit, is_gauge = split_gauge(unit) if kind.absolute else (unit, False)
    return values * unit_factor(unit, kind) + (ATMOSPHERE if is_gauge else 0.0)


def _with_inferred_unit(units: dict[str, str], values: dict[str, Reals]) -> dict[str, str]:
    """Return the units, with that of the torque or the power inferred from the other's.

    The usual unit that makes power equal torque × speed is taken. If none does, it stays empty.
    """
    if not {"torque", "power"} <= units.keys() or bool(units["torque"]) == bool(units["power"]):
        return units
    speeds = _in_si(values["speed"], units["speed"], kinds.SPEED)

    def misfit(pair: tuple[str, str]) -> float:
        by_torque = _in_si(values["torque"], pair[0], kinds.TORQUE) @ speeds
        power = _in_si(values["power"], pair[1], kinds.POWER).sum()
        return abs(by_torque / power - 1) if power else math.inf

    torques = [units["torque"]] if units["torque"] else _TORQUE_UNITS
    powers = [units["power"]] if units["power"] else _POWER_UNITS
    best = min(((torque, power) for torque in torques for power in powers), key=misfit)
    return units | {"torque": best[0], "power": best[1]} if misfit(best) < _AGREEMENT else units


def _check_agreement(columns: dict[str, Reals], rounding: Reals, name: str) -> None:
    """Raise TableError if power and torque × speed differ by more than 2.5 % and `rounding`."""
    by_torque = columns["torque"] * columns["speed"]
    excess = np.abs(by_torque - columns["power"]) - _AGREEMENT * by_torque - rounding
    if excess.max() > 0:
        speed, torque, power = (
            columns[key][excess.argmax()] for key in ("speed", "torque", "power")
        )
        raise TableError(
            "curve",
            f"torque and power disagree in {name}: {torque:.4g} N·m at {speed / RPM:.5g} rpm is "
            f"{torque * speed / 1e3:.4g} kW, not {power / 1e3:.4g} kW; check the units, or name "
            "the right one as 'column'",
        )


def _rounding_error(values: Reals, unit: str, kind: QuantityKind) -> float:
    """Return how far a printed value may be off, in SI, taking one decimal at the most."""
    return unit_factor(unit, kind) * (0.5 if (values == values.round()).all() else 0.05)


def read_dyno(table: NumericTable, wanted: str | None) -> DynoSheet:
    """Return the speeds and loads of a dyno sheet, with any peak and intake pressures.

    The load is the torque if there is one, or else the power, or else the BMEP. `wanted` is the
    user's choice of that column. Raises TableError if a column or a unit is unclear, or a value
    implausible.
    """
    by_role = _find_columns(table, wanted)
    indexes = [column.position for column in by_role.values()]
    values = dict(zip(by_role, table.complete_rows(indexes)[0].T, strict=True))
    units = {role: column.unit for role, column in by_role.items()}
    units["speed"] = units["speed"] or "rpm"
    # No engine takes its full load at 3 rpm, so 3,000 and 3.000 are three thousand.
    is_grouped = _in_si(values["speed"], units["speed"], kinds.SPEED) < _SLOWEST_RPM * RPM
    values["speed"] = np.where(is_grouped, 1000 * values["speed"], values["speed"])
    units = _with_inferred_unit(units, values)
    for role, unit in units.items():
        title = f"{table.title(by_role[role].position)} of {table.name}"
        if not unit:
            advice = f"add one to its heading, such as ({_KINDS[role].example})"
            raise TableError("curve", f"{title} has no unit; {advice}")
    columns = {role: _in_si(values[role], unit, _KINDS[role]) for role, unit in units.items()}
    for role, column in columns.items():
        if column.min() <= column.max() / 200:
            title = f"{table.title(by_role[role].position)} of {table.name}"
            advice = "keep only the rows at full load, and write no mark between thousands"
            raise TableError("curve", f"{title} falls to {values[role].min():g}; {advice}")
    if {"torque", "power"} <= columns.keys():
        torque, power = (
            _rounding_error(values[r], units[r], _KINDS[r]) for r in ("torque", "power")
        )
        _check_agreement(columns, power + torque * columns["speed"], table.name)
    load = next(role for role in _LOADS if role in columns)
    used = [role for role in columns if role in ("speed", load, "peak", "intake")]
    sources = [
        f"{role} from {table.title(by_role[role].position)} in {units[role]}" for role in used
    ]
    if is_grouped.any():
        sources.append(f"speeds under {_SLOWEST_RPM} rpm as thousands")
    return DynoSheet(
        {role: columns[role] for role in used},
        f"{table.name}: {', '.join(sources)}.",
        bool(re.search(_AT_THE_WHEELS, table.heading(by_role[load].position).casefold())),
        table.incomplete_lines(indexes),
    )
