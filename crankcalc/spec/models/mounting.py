"""This module declares the keys of the `mounting` section."""

from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator

from crankcalc import bounds
from crankcalc.readers import quantities as kinds
from crankcalc.readers.numbers import plain_signs
from crankcalc.spec.models.fields import QuantityField, Section, key, required_key
from crankcalc.spec.models.key_types import (
    Angle,
    Factor,
    Fraction,
    Number,
    Position,
    PositiveForce,
    PositiveInertia,
    PositiveMass,
    Size,
    SpeedRange,
    Text,
)


def _check_three_values(values: list[float]) -> list[float]:
    if len(values) != 3:
        raise ValueError(f"give three values, not {len(values)}")
    return values


def _axis_to_vector(value: Any) -> Any:
    """Turn the name of an axis, such as -y, into a unit vector, as a list of text."""
    if not isinstance(value, str):
        return value
    word = plain_signs(value).lower().replace(" ", "").removeprefix("+")
    if (name := word.removeprefix("-")) not in ("x", "y", "z"):
        raise ValueError("give x, y or z, perhaps with a minus sign, or a vector such as [1, 1, 0]")
    return [word.replace(name, "1") if axis == name else "0" for axis in "xyz"]


ThreeValues = AfterValidator(_check_three_values)
Coordinates = Annotated[list[Position], ThreeValues]
Direction = Annotated[
    list[Number],
    BeforeValidator(_axis_to_vector, json_schema_input_type=str | list[float | str]),
    ThreeValues,
]
MountStiffness = Annotated[float, QuantityField(kinds.LINEAR_STIFFNESS, least=0)]
ProductOfInertia = Annotated[float, QuantityField(kinds.INERTIA)]


class MountSection(Section):
    """A mount is a damped spring between the engine and its foundation."""

    name: Text | None = key(
        "What the tables call this mount. The default is mount 1, mount 2 and so on."
    )
    at: Coordinates = required_key("The x, y and z of the mount's elastic centre.")
    stiffness: Annotated[list[MountStiffness], ThreeValues] = required_key(
        "The static stiffnesses along the mount's own x, y and z."
    )
    tilt: Angle = key(
        "How far the mount's own axes are turned about z, from x toward y. The default is 0.",
        default=0.0,
    )
    loss_factor: Fraction = key(
        "The loss factor, which is twice the damping ratio. The default is 0.", default=0.0
    )
    dynamic_factor: Annotated[float, QuantityField(kinds.NUMBER, least=1, most=10)] = key(
        "The dynamic stiffness divided by the static stiffness. The default is 1.", default=1.0
    )
    max_load: PositiveForce | None = key(
        "The permissible load when running, in any direction, static and vibratory together."
    )
    max_peak_load: PositiveForce | None = key(
        "The permissible load for a moment, in a start or a stop, in any direction."
    )
    max_deflection: Size | None = key(
        "The permissible deflection in any direction, static and vibratory together, also in a "
        "start or a stop."
    )


class MountingPointSection(Section):
    """This is a named point on the engine at which the vibration matters."""

    name: Text = required_key("What the tables call this point.")
    at: Coordinates = required_key("The point's x, y and z.")


class MountingSection(Section):
    """This section describes the engine as a rigid body on elastic mounts.

    Give either its `inertia` or a `box`.
    """

    mass: PositiveMass = required_key("The whole mass that the mounts carry.")
    cg: Coordinates = required_key(
        "The x, y and z of the centre of gravity, with z counted like `position` along the "
        "crankshaft."
    )
    inertia: Annotated[list[PositiveInertia], ThreeValues] | None = key(
        "The moments of inertia about x, y and z through the centre of gravity. The one about z "
        "leaves out the crankshaft and the flywheel."
    )
    products: Annotated[list[ProductOfInertia], ThreeValues] | None = key(
        "The products of inertia ∫xy dm, ∫yz dm and ∫zx dm, from the centre of gravity. The "
        "default is 0."
    )
    box: Annotated[list[Size], ThreeValues] | None = key(
        "The sizes along x, y and z of a uniform block, in place of the inertia."
    )
    mounts: list[MountSection] = required_key(
        "The mounts that carry the engine.", min_length=1, max_length=bounds.MOUNTS
    )
    stiffness_factor: Factor = key(
        "A factor on every mount's stiffness. The default is 1.", default=1.0
    )
    points: list[MountingPointSection] = key(
        "The points at which the vibration matters.", default=[], max_length=bounds.MOUNTS
    )
    up: Direction = key(
        "The direction against gravity, as an axis or a vector. The default is x.",
        default=[1.0, 0.0, 0.0],
    )
    torque_reaction: Number = key(
        "The share of the mean torque that the mounts carry. The default is 1.", default=1.0
    )
    inertia_behind_gear: Fraction | None = key(
        "With a `reduction_ratio`: the share of the referred rotating inertia that the gear "
        "drives. The default is the worse of 0 and 1."
    )
    speed_range: SpeedRange | None = key(
        "The lowest and the highest speed in the tables. By default they run from below the "
        "modes to the highest speed.",
        min_length=2,
        max_length=2,
    )
    running_range: SpeedRange | None = key(
        "The lowest and the highest speed at which the limits hold, beside the duty's range. "
        "With neither range, they hold at all speeds.",
        min_length=2,
        max_length=2,
    )
    max_velocity: Annotated[float, QuantityField(kinds.VELOCITY, above=0)] | None = key(
        "The permissible RMS velocity at the named points, or at the mounts if there are none."
    )
