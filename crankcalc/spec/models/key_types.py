"""These are the types of key that several models share. Each is read into SI."""

from typing import Annotated

from crankcalc.readers import quantities as kinds
from crankcalc.spec.models.fields import CylinderField, FlagField, Measure, TextField, Whole

Text = Annotated[str, TextField()]
Flag = Annotated[bool, FlagField()]
Count = Annotated[int, Whole()]
CylinderName = Annotated[int | str, CylinderField()]

Number = Annotated[float, Measure(kinds.NUMBER)]
Factor = Annotated[float, Measure(kinds.NUMBER, above=0)]
Fraction = Annotated[float, Measure(kinds.NUMBER, least=0, most=1)]
Share = Annotated[float, Measure(kinds.NUMBER, least=0, most=2)]  # may exceed the whole
SafetyFactor = Annotated[float, Measure(kinds.NUMBER, least=1, most=100)]

Position = Annotated[float, Measure(kinds.LENGTH)]
Distance = Annotated[float, Measure(kinds.LENGTH, least=0)]
Size = Annotated[float, Measure(kinds.LENGTH, above=0)]
Angle = Annotated[float, Measure(kinds.ANGLE)]
Duration = Annotated[float, Measure(kinds.TIME, above=0)]
Speed = Annotated[float, Measure(kinds.SPEED, above=0)]  # of rotation, in rad/s
SpeedRange = list[Annotated[float, Measure(kinds.SPEED, least=0)]]

Mass = Annotated[float, Measure(kinds.MASS, least=0)]
PositiveMass = Annotated[float, Measure(kinds.MASS, above=0)]
Inertia = Annotated[float, Measure(kinds.INERTIA, least=0)]
PositiveInertia = Annotated[float, Measure(kinds.INERTIA, above=0)]
Density = Annotated[float, Measure(kinds.DENSITY, least=0)]

PositiveForce = Annotated[float, Measure(kinds.FORCE, above=0)]
Torque = Annotated[float, Measure(kinds.TORQUE)]
PositiveTorque = Annotated[float, Measure(kinds.TORQUE, above=0)]
Power = Annotated[float, Measure(kinds.POWER, above=0)]
Strength = Annotated[float, Measure(kinds.STRESS, above=0)]  # also a modulus or a stress limit
TorsionalStiffness = Annotated[float, Measure(kinds.STIFFNESS, above=0)]
TorsionalDamping = Annotated[float, Measure(kinds.DAMPING, least=0)]
