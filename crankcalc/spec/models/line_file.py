"""The keys of `shaft_line` that name a maker's table or a TORS file."""

from typing import Annotated, Any

from pydantic import ValidationInfo, field_validator

from crankcalc import bounds
from crankcalc.spec.models.fields import Choice, OneOrList, PositiveTorque, Section, Text, key

TABLE_KEYS = (
    *("sheet", "columns", "column_units", "ignore_columns", "stiffness_to", "decimal_mark"),
    *("values", "ratio_is"),
)


class LineColumns(Section):
    name: Text | None = key("Of the mass, or of a shaft on a row of its own.")
    inertia: Text | None = key("The total, with rods and pistons.")
    stiffness: Text | None = key("Torque for a unit of twist.")
    flexibility: Text | None = key("Twist for a unit of torque.")
    diameter: Text | None = key("Of the shaft.")
    inner_diameter: Text | None = key("Of a hollow shaft.")
    damping: Text | None = key("From the mass to the ground.")
    shaft_damping: Text | None = key("Across the shaft.")
    loss_factor: Text | None = key("Of the shaft.")
    relative_damping: Text | None = key("Of the shaft: ψ = 2π × loss_factor.")
    cylinder: Text | None = key("The engine's cylinders that act on the mass.")
    ratio: Text | None = key("Each part's speed ratio, or its speed.")


class LineColumnUnits(Section):
    inertia: Text | None = key("Such as kg*m^2.")
    stiffness: Text | None = key("Such as 1e6 N*m/rad.")
    flexibility: Text | None = key("Such as nrad/Nm.")
    diameter: Text | None = key("Such as mm.")
    inner_diameter: Text | None = key("Such as mm.")
    damping: Text | None = key("Such as N*m*s/rad.")
    shaft_damping: Text | None = key("Such as N*m*s/rad.")
    loss_factor: Text | None = key("1 or %.")
    relative_damping: Text | None = key("1 or %.")


class LineFile(Section):
    file: Text | None = key("Supplies the masses and shafts: a mass-elastic table, or TORS.")
    sheet: Text | None = key("The workbook's sheet.")
    columns: LineColumns | None = key("What a column holds, by its heading or its number from 1.")
    column_units: LineColumnUnits | None = key("In place of the units in the headings.")
    ignore_columns: Annotated[list[Text], OneOrList] = key(
        "Columns to leave out, by heading or number.", [], max_length=bounds.LIST_ITEMS
    )
    stiffness_to: Annotated[str, Choice("next", "previous")] | None = key(
        "The mass that a row's stiffness leads to."
    )
    decimal_mark: Annotated[str, Choice("point", "comma")] | None = key("Settles 1,250 and 1.250.")
    values: Annotated[str, Choice("referred", "real")] | None = key(
        "What a geared table holds: values referred to one speed, or each part's own."
    )
    ratio_is: Annotated[str, Choice("reduction", "speed")] | None = key(
        "Whether a greater ratio in the table is a slower part (reduction) or a faster one."
    )
    excitation_torque: PositiveTorque | None = key(
        "The mean torque at the first mass's speed, of which a TORS file's excitation gives shares."
    )

    @field_validator(*TABLE_KEYS, "excitation_torque")
    @classmethod
    def _needs_file(cls, value: Any, info: ValidationInfo) -> Any:
        if info.data.get("file", "refused already") is None:
            raise ValueError("has no meaning without 'file'; remove it")
        return value
