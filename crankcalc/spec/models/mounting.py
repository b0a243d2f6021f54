"""The keys of the `mounting` section."""

from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator

from crankcalc import bounds
from crankcalc.readers import quantities as kinds
from crankcalc.readers.numbers import plain_signs
from crankcalc.spec.models.fields import (
    Angle,
    Factor,
    Measure,
    Number,
    Position,
    Section,
    Size,
    SpeedRange,
    Text,
    key,
)


def _three(values: list[float]) -> list[float]:
    if len(values) != 3:
        raise ValueError(f"give three values, not {len(values)}")
    return values


def _as_vector(value: Any) -> Any:
    if not isinstance(value, str):
        return value
    word = plain_signs(value).lower().replace(" ", "").removeprefix("+")
    if (name := word.removeprefix("-")) not in ("x", "y", "z"):
        raise ValueError("give x, y or z, perhaps with a minus sign, or a vector such as [1, 1, 0]")
    return [word.replace(name, "1") if axis == name else "0" for axis in "xyz"]


Three = AfterValidator(_three)
Place = Annotated[list[Position], Three]
Direction = Annotated[
    list[Number], BeforeValidator(_as_vector, json_schema_input_type=str | list[float | str]), Three
]
Stiffness = Annotated[float, Measure(kinds.LINEAR_STIFFNESS, least=0)]
Moment = Annotated[float, Measure(kinds.INERTIA, above=0)]
Product = Annotated[float, Measure(kinds.INERTIA)]


class Mount(Section):
    name: Text | None = key("If absent, mount 1, mount 2 and so on.")
    at: Place = key("Its elastic centre: x, y and z.", ...)
    stiffness: Annotated[list[Stiffness], Three] = key("Along its own x, y and z.", ...)
    tilt: Angle = key("Of its own axes about z, from x toward y; 0 if absent.", 0.0)
    loss_factor: Annotated[float, Measure(kinds.NUMBER, least=0, most=1)] = key(
        "Twice the damping ratio; 0 if absent.", 0.0
    )
    dynamic_factor: Annotated[float, Measure(kinds.NUMBER, least=1, most=10)] = key(
        "Its stiffness in vibration over that under a steady load; 1 if absent.", 1.0
    )
    max_load: Annotated[float, Measure(kinds.FORCE, above=0)] | None = key(
        "Static and vibrating together, in any direction."
    )
    max_deflection: Size | None = key("Static and vibrating together, in any direction.")


class Point(Section):
    name: Text = key("What the tables call it.", ...)
    at: Place = key("Its x, y and z.", ...)


class Mounting(Section):
    mass: Annotated[float, Measure(kinds.MASS, above=0)] = key("All that the mounts carry.", ...)
    cg: Place = key("Its centre of gravity: x, y, and z as `position` counts it.", ...)
    inertia: Annotated[list[Moment], Three] | None = key(
        "About x, y and z through the cg; that about z without the crank and the flywheel."
    )
    products: Annotated[list[Product], Three] | None = key(
        "∫xy dm, ∫yz dm and ∫zx dm from the cg; 0 if absent."
    )
    box: Annotated[list[Size], Three] | None = key(
        "In place of the inertia: the sizes along x, y and z of an even block."
    )
    mounts: list[Mount] = key("The springs.", ..., min_length=1, max_length=bounds.MOUNTS)
    stiffness_factor: Factor = key("Multiplies every mount's stiffness; 1 if absent.", 1.0)
    points: list[Point] = key("Where the vibration matters.", [], max_length=bounds.MOUNTS)
    up: Direction = key("Against gravity: an axis or a vector; x if absent.", [1.0, 0.0, 0.0])
    torque_reaction: Number = key(
        "The share of the mean torque that the mounts carry; 1 if absent.", 1.0
    )
    inertia_behind_gear: Annotated[float, Measure(kinds.NUMBER, least=0, most=1)] | None = key(
        "With a reduction_ratio: the share of the turning inertia, referred, that the gear drives. "
        "If absent, the worse of 0 and 1."
    )
    speed_range: SpeedRange | None = key(
        "Of the tables; if absent, from below the modes to the highest speed.",
        min_length=2,
        max_length=2,
    )
    running_range: SpeedRange | None = key(
        "Speeds at which the limits hold, beside the duty's; with neither, all speeds.",
        min_length=2,
        max_length=2,
    )
    max_velocity: Annotated[float, Measure(kinds.VELOCITY, above=0)] | None = key(
        "RMS, at the named points, or at the mounts if there are none."
    )
