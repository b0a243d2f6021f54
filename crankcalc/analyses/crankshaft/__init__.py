"""The command `crankshaft` judges the fatigue of each throw, after IACS UR M53."""

from crankcalc.commands.declaration import LOAD, NO_STEP, ROD_STRENGTH_KEYS, SPEED, Command

COMMAND = Command(
    "crankshaft",
    __name__,
    "The crankshaft's fatigue safety, and its throws' stiffness and inertia.",
    usage="inline-6 --plot crank.png",
    example="inline-6",
    tables="safety factors throws torques ratios sizes",
    figures="throw stresses",
    options=(SPEED._replace(help="For the bending, in place of the whole duty."), LOAD, NO_STEP),
    ignores=f"{ROD_STRENGTH_KEYS} engine.oil mounting",
    section="Crankshaft",
    assumes="The crankshaft's fatigue follows IACS UR M53 as a design check, not a class approval.",
    batch_title="The weakest place of each crankshaft",
    has_limit_rules=True,
)
