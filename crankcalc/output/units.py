"""This module chooses the units in which people read a value. CSV and JSON keep the tables' own.

A column's name ends in its unit, and so tells what kind of quantity it holds.
"""

import re
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from crankcalc.readers.quantities import (
    QuantityKind,
    column_factor,
    is_share,
    split_column,
    unit_factor,
)
from crankcalc.readers.units import TEMPERATURES

SYSTEMS = ("si", "us", "kgf")

# By the end of a column's name: the units of each system, smallest first.
_CHOICES = {
    "m": ("mm m", "in ft", "mm m"),
    "m2": ("cm²", "in²", "cm²"),
    "m3": ("cm³ L", "in³ ft³", "cm³ L"),
    "m4": ("cm⁴", "in⁴", "cm⁴"),
    "m_s": ("m/s", "ft/s", "m/s"),
    "m_s2": ("m/s²", "ft/s²", "m/s²"),
    "kg": ("kg", "lb", "kg"),
    "kg_m": ("kg·mm kg·m", "oz·in lb·in", "kg·mm kg·m"),
    "kg_m2": ("kg·m²", "lb·in² lb·ft²", "kgf·cm·s² kgf·m·s²"),
    "kg_m3": ("kg/m³", "lb/in³", "kg/m³"),
    "N": ("N kN MN", "lbf kip", "kgf tf"),
    "N_m": ("N/mm kN/mm", "lbf/in kip/in", "kgf/mm"),
    "Nm": ("N·m kN·m MN·m", "lbf·ft kip·ft", "kgf·m tf·m"),
    "Nm_rad": ("N·m/rad kN·m/rad MN·m/rad", "lbf·in/rad kip·in/rad", "kgf·cm/rad tf·m/rad"),
    "Nms_rad": ("N·m·s/rad kN·m·s/rad", "lbf·in·s/rad kip·in·s/rad", "kgf·cm·s/rad tf·m·s/rad"),
    "J": ("J kJ", "ft·lbf", "kgf·m"),
    "W": ("W kW MW", "hp", "PS"),
    "Pa": ("MPa", "psi ksi", "kgf/cm²"),
    "gas": ("bar", "psi", "kgf/cm²"),
    "m3_s": ("L/min",) * 3,
    "Pa_s": ("mPa·s",) * 3,
    "m2_s": ("cSt",) * 3,
    "rad": ("mrad",) * 3,
    "rad_s": ("rad/s",) * 3,
    "rad_s2": ("rad/s²",) * 3,
}
_GAS_WORDS = ("pressure", "peak_Pa", "imep")  # in a column's name, these mark a gas pressure
# A line bearing's specific load, and the key that limits it, are not gas pressures.
_BEARING_PRESSURE = re.compile(r"reactions\.pressure_Pa|shaft_line\..*max_pressure_Pa")
_LARGEST_SHOWN = 1e4  # from this number on, the next larger unit is taken
_HIGHEST_GAS = 400e5  # Pa; a higher pressure is taken for an oil film's
# For what is tiny beside a machine: a size in SI, and each system's unit for smaller values.
_FINE = {"m": (5e-4, ("µm", "thou", "µm")), "m_s": (1.0, ("mm/s", "in/s", "mm/s"))}

# These replacements, in this order, turn the end of a column's name into a printed unit.
_SPELLINGS = (
    ("kg_m3", "kg/m3"),
    ("kg_", "kg·"),
    ("Pa_", "Pa·"),
    ("Nms", "Nm·s"),
    ("Nm", "N·m"),
    ("_", "/"),
)


class DisplayUnit(NamedTuple):
    """A display unit has a label, and a size and a zero in the unit of the table."""

    label: str
    size: float  # in the table's unit
    zero: float = 0.0  # in the table's unit; only temperatures have one

    def shown(self, values: Any) -> Any:
        """Return values that are in the table's unit, converted to this one."""
        return (values - self.zero) / self.size


def _name_and_kind(column: str) -> tuple[str, QuantityKind]:
    """Return `split_column` of a name, without a sweep's max(…) and [filters] around the unit."""
    return split_column(re.sub(r"\[.*", "", column).rstrip(")"))


def _family(column: str, table: str) -> str:
    """Return the family of units for a column: its own unit, "gas" for a gas pressure, or "%"."""
    name, kind = _name_and_kind(column)
    if kind.column_unit == "Pa" and any(word in column for word in _GAS_WORDS):
        return "Pa" if _BEARING_PRESSURE.search(f"{table}.{column}") else "gas"
    return "%" if is_share(name) and not kind.column_unit else kind.column_unit


def largest_magnitude(values: Any) -> float:
    """Return the greatest magnitude among the finite values, or 0 if there are none."""
    sizes = np.abs(np.asarray(values, float))
    return float(sizes[np.isfinite(sizes)].max(initial=0))


def handy_unit(column: str, size: float, system: str, table: str = "") -> DisplayUnit:
    """Return the smallest unit in which `size` has at most four digits before its point.

    `size` is in the column's own unit, and `system` is si, us or kgf. If no unit is large enough,
    the largest serves. `table` names the column's table, which tells a bearing's pressure from a
    gas's.
    """
    family = _family(column, table)
    kind = _name_and_kind(column)[1]
    if family == "K":
        return (
            DisplayUnit("°F", *TEMPERATURES["f"])
            if system == "us"
            else DisplayUnit("°C", *TEMPERATURES["c"])
        )
    if family in _FINE and 0 < size < _FINE[family][0]:
        label = _FINE[family][1][SYSTEMS.index(system)]
        return DisplayUnit(label, unit_factor(label, kind))
    if family == "gas" and size > _HIGHEST_GAS:
        family = "Pa"
    if family not in _CHOICES:
        return DisplayUnit(family, 0.01 if family == "%" else 1.0)
    for label in _CHOICES[family][SYSTEMS.index(system)].split():
        unit = DisplayUnit(label, unit_factor(label, kind) / column_factor(kind))
        if size < _LARGEST_SHOWN * unit.size:
            break
    return unit


def shared_units(columns: Mapping[str, Any], system: str, table: str) -> dict[str, DisplayUnit]:
    """Return a unit for each column of numbers. Like columns share one, so that they compare."""
    families = {name: _family(name, table) for name in columns}
    sizes: dict[str, float] = {}
    for name, family in families.items():
        sizes[family] = max(sizes.get(family, 0.0), largest_magnitude(columns[name]))
    return {name: handy_unit(name, sizes[families[name]], system, table) for name in columns}


def column_of(address: str) -> str:
    """Return the column's name from an address of the form command.table.column[filters]."""
    return address.split("[")[0].rpartition(".")[2]


def table_of(address: str) -> str:
    """Return the part "command.table" of an address of the form command.table.column[filters]."""
    return address.split("[")[0].rpartition(".")[0]


def heading(column: str) -> str:
    """Return a column's name in words, without its unit."""
    name = split_column(column)[0]
    return name if "." in name else name.replace("_", " ")


def table_unit(column: str) -> str:
    """Return the unit in which the tables hold a column, as it is printed: "N·m" for `_Nm`."""
    unit = _name_and_kind(column)[1].column_unit
    for written, printed in _SPELLINGS:
        unit = unit.replace(written, printed)
    return unit.translate(str.maketrans("234", "²³⁴"))
