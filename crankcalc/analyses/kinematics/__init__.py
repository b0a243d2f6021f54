"""The command `kinematics` gives the motion of the pistons and rods, and the true dead centres."""

from crankcalc.commands.declaration import (
    ACCELERATION,
    CYLINDER,
    SPEED,
    STEP,
    Command,
    DutyCoverage,
)

COMMAND = Command(
    "kinematics",
    __name__,
    "Piston and rod motion, true dead centres, stroke and compression.",
    usage="bramo-323 --plot motion.png",
    example="bramo-323",
    tables="cylinders peaks cycle points layout",
    figures="mechanism motion",
    options=(CYLINDER, ACCELERATION, SPEED, STEP),
    section="Motion",
    coverage=DutyCoverage(one_speed="peaks cycle"),
)
