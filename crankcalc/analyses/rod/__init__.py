"""The command `rod` judges the parts between the gas and the crank pin over the whole duty."""

from crankcalc.commands.declaration import (
    CYLINDER,
    FILM_KEYS,
    LOAD,
    SPEED,
    STEP,
    Command,
    DutyCoverage,
    Option,
)

COMMAND = Command(
    "rod",
    __name__,
    "Whether the rods hold: shank, bolts, pin and piston rod, and up to what speed.",
    usage="hahn-steam --angle 45 --axial-force '15000 kgf'",
    example="hahn-steam",
    tables="strength stresses cycle inertia sliding_mass verdict parts duty fatigue bolts pin "
    "piston_rod rod_load speeds",
    figures="speeds stress rod_load",
    options=(
        CYLINDER,
        Option("--angle", "DEGREES", "At this crank angle, in place of the worst."),
        Option("--axial-force", "FORCE", "In place of the real one; compression is positive."),
        *(SPEED, LOAD, STEP),
    ),
    has_limit_rules=True,
    ignores=f"{FILM_KEYS} engine.crankshaft mounting shaft_line",
    still_reads="engine.bearings.small_end.diameter engine.bearings.small_end.width "
    "engine.crankshaft.crosshead",
    section="Rod strength",
    assumes="A rod's shank is straight and of even section. Its eyes, and prying at its cap, are "
    "not calculated.",
    answers="strength bolts pin piston_rod",
    batch_title="The weakest rod",
    coverage=DutyCoverage(
        one_speed="strength stresses cycle inertia sliding_mass rod_load",
        moves="strength.safety>duty",
        at_rest="strength stresses cycle rod_load",
    ),
)
