from crankcalc.commands.declaration import LOAD, ORDER, SPEED, STEP, Command, Option

COMMAND = Command(
    "harmonics",
    __name__,
    "Inertia forces and torque by order.",
    usage="bramo-323 --order 5",
    example="bramo-323",
    tables="coefficients orders masses sources",
    figures="coefficients orders",
    options=(ORDER, Option("--throw", "N", "Whose coefficients; 1 if absent."), SPEED, LOAD, STEP),
    has_limit_rules=True,
    section="Harmonics",
)
