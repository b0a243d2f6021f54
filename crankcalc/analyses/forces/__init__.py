"""The command `forces` gives the forces at the big end, link pin, piston pin and liner."""

from crankcalc.commands.declaration import (
    ACCELERATION,
    CYLINDER,
    LOAD,
    SPEED,
    STEP,
    Command,
    DutyCoverage,
    Option,
)

FRAMES = ("engine", "cylinder", "crank", "rod")
JOINTS = ("big_end", "link_pin", "piston_pin", "liner")
COMMAND = Command(
    "forces",
    __name__,
    "Forces at the big end, link pin, piston pin and liner.",
    usage="fbl-413 --table cycle --joint big_end --frame crank",
    example="fbl-413",
    tables="peaks cycle piston_rod",
    figures="forces",
    options=(
        Option("--frame", FRAMES, "The frame of x and y; engine if absent."),
        CYLINDER,
        Option("--joint", JOINTS, "Give only this kind of joint."),
        *(ACCELERATION, SPEED, LOAD, STEP),
    ),
    section="Joint forces",
    assumes="The crank train is rigid and frictionless and turns at a steady speed. Gravity is "
    "left out. Torque and power are indicated ones.",
    batch_title="The greatest force at each kind of joint",
    coverage=DutyCoverage(one_speed="peaks cycle piston_rod", at_rest="peaks cycle"),
)
