"""This module declares the keys of `shaft_line` that read a maker's table or a TORS file."""

from typing import Annotated, Any

from pydantic import ValidationInfo, field_validator

from crankcalc import bounds
from crankcalc.spec.models.fields import ChoiceField, OneOrList, Section, key
from crankcalc.spec.models.key_types import PositiveTorque, Text

# These keys say how to read a mass-elastic table, and mean nothing for a TORS file.
TABLE_KEYS = (
    *("sheet", "columns", "column_units", "ignore_columns", "stiffness_to", "decimal_mark"),
    *("values", "ratio_is"),
)


class LineColumnsSection(Section):
    """These keys say which column of a mass-elastic table holds what.

    Give a column by its heading, or by its number from 1.
    """

    name: Text | None = key(
        "The column of the names of the masses, and of shafts that have rows of their own."
    )
    inertia: Text | None = key("The column of the total inertias, with rods and pistons.")
    stiffness: Text | None = key("The column of the stiffnesses: torque per unit of twist.")
    flexibility: Text | None = key("The column of the flexibilities: twist per unit of torque.")
    diameter: Text | None = key("The column of the shafts' outside diameters.")
    inner_diameter: Text | None = key("The column of the inner diameters of hollow shafts.")
    damping: Text | None = key("The column of the damping from each mass to the ground.")
    shaft_damping: Text | None = key("The column of the damping across each shaft.")
    loss_factor: Text | None = key("The column of the shafts' loss factors.")
    relative_damping: Text | None = key(
        "The column of the shafts' relative damping, ψ = 2π × loss_factor."
    )
    cylinder: Text | None = key("The column of the engine's cylinders that act on each mass.")
    ratio: Text | None = key("The column of each part's speed ratio, or of its speed.")


class LineColumnUnitsSection(Section):
    """These units replace those in the headings of a mass-elastic table."""

    inertia: Text | None = key("The unit of the inertias, such as kg*m^2.")
    stiffness: Text | None = key("The unit of the stiffnesses, such as 1e6 N*m/rad.")
    flexibility: Text | None = key("The unit of the flexibilities, such as nrad/Nm.")
    diameter: Text | None = key("The unit of the diameters, such as mm.")
    inner_diameter: Text | None = key("The unit of the inner diameters, such as mm.")
    damping: Text | None = key("The unit of the damping to the ground, such as N*m*s/rad.")
    shaft_damping: Text | None = key(
        "The unit of the damping across the shafts, such as N*m*s/rad."
    )
    loss_factor: Text | None = key("The unit of the loss factors: 1 or %.")
    relative_damping: Text | None = key("The unit of the relative damping: 1 or %.")


class LineFileSection(Section):
    """These keys name the file that supplies a line's masses and shafts, and say how to read it."""

    file: Text | None = key(
        "A mass-elastic table or a TORS file, which supplies the masses and shafts."
    )
    sheet: Text | None = key("The sheet to read, if the file is a workbook.")
    columns: LineColumnsSection | None = key(
        "Which column holds what, by its heading or its number from 1."
    )
    column_units: LineColumnUnitsSection | None = key(
        "The units of the columns, in place of those in the headings."
    )
    ignore_columns: Annotated[list[Text], OneOrList] = key(
        "The columns to leave out, by heading or number.", default=[], max_length=bounds.LIST_ITEMS
    )
    stiffness_to: Annotated[str, ChoiceField("next", "previous")] | None = key(
        "Whether the stiffness in a row leads to the next mass or to the previous one."
    )
    decimal_mark: Annotated[str, ChoiceField("point", "comma")] | None = key(
        "The table's decimal mark, which settles what 1,250 and 1.250 mean."
    )
    values: Annotated[str, ChoiceField("referred", "real")] | None = key(
        "Whether a geared table holds values referred to one speed, or each part's real ones."
    )
    ratio_is: Annotated[str, ChoiceField("reduction", "speed")] | None = key(
        "Whether a greater ratio in the table means a slower part (reduction) or a faster one "
        "(speed)."
    )
    excitation_torque: PositiveTorque | None = key(
        "The mean torque at the first mass's speed. A TORS file gives its excitation as shares "
        "of this."
    )

    @field_validator(*TABLE_KEYS, "excitation_torque")
    @classmethod
    def _needs_file(cls, value: Any, info: ValidationInfo) -> Any:
        """Refuse a key that says how to read a file, if no file is named."""
        # A `file` that was itself refused is absent from the data, and has its own error.
        if "file" in info.data and info.data["file"] is None:
            raise ValueError("has no meaning without 'file'; remove it")
        return value
