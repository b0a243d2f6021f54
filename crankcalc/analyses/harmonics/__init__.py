"""The command `harmonics` gives one throw's inertia loads and the engine's torque, by order."""

from crankcalc.commands.declaration import LOAD, ORDER, SPEED, STEP, Command, DutyCoverage, Option

COMMAND = Command(
    "harmonics",
    __name__,
    "Inertia forces and torque by order.",
    usage="bramo-323 --order 5",
    example="bramo-323",
    tables="coefficients orders masses sources",
    figures="coefficients orders",
    options=(
        ORDER,
        Option("--throw", "N", "Give this throw's coefficients; 1 if absent."),
        SPEED,
        LOAD,
        STEP,
    ),
    has_limit_rules=True,
    section="Harmonics",
    coverage=DutyCoverage(one_speed="coefficients orders"),
)
