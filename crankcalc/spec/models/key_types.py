"""These are the types of key that several models share. Each is read into SI."""

from typing import Annotated

from crankcalc.readers import quantities as kinds
from crankcalc.spec.models.fields import (
    CylinderField,
    FlagField,
    QuantityField,
    TextField,
    WholeNumberField,
)

Text = Annotated[str, TextField()]
Flag = Annotated[bool, FlagField()]
Count = Annotated[int, WholeNumberField()]
CylinderName = Annotated[int | str, CylinderField()]

Number = Annotated[float, QuantityField(kinds.NUMBER)]
Factor = Annotated[float, QuantityField(kinds.NUMBER, above=0)]
Fraction = Annotated[float, QuantityField(kinds.NUMBER, least=0, most=1)]
Share = Annotated[float, QuantityField(kinds.NUMBER, least=0, most=2)]  # may exceed the whole
SafetyFactor = Annotated[float, QuantityField(kinds.NUMBER, least=1, most=100)]

Position = Annotated[float, QuantityField(kinds.LENGTH)]
Distance = Annotated[float, QuantityField(kinds.LENGTH, least=0)]
Size = Annotated[float, QuantityField(kinds.LENGTH, above=0)]
Angle = Annotated[float, QuantityField(kinds.ANGLE)]
Duration = Annotated[float, QuantityField(kinds.TIME, above=0)]
Speed = Annotated[float, QuantityField(kinds.SPEED, above=0)]  # of rotation, in rad/s
SpeedRange = list[Annotated[float, QuantityField(kinds.SPEED, least=0)]]

Mass = Annotated[float, QuantityField(kinds.MASS, least=0)]
PositiveMass = Annotated[float, QuantityField(kinds.MASS, above=0)]
Inertia = Annotated[float, QuantityField(kinds.INERTIA, least=0)]
PositiveInertia = Annotated[float, QuantityField(kinds.INERTIA, above=0)]
Density = Annotated[float, QuantityField(kinds.DENSITY, least=0)]

PositiveForce = Annotated[float, QuantityField(kinds.FORCE, above=0)]
Torque = Annotated[float, QuantityField(kinds.TORQUE)]
PositiveTorque = Annotated[float, QuantityField(kinds.TORQUE, above=0)]
Power = Annotated[float, QuantityField(kinds.POWER, above=0)]
Strength = Annotated[float, QuantityField(kinds.STRESS, above=0)]  # or a modulus, or a limit
TorsionalStiffness = Annotated[float, QuantityField(kinds.STIFFNESS, above=0)]
TorsionalDamping = Annotated[float, QuantityField(kinds.DAMPING, least=0)]
