"""This analysis finds how a ship's hull and propeller work together."""

from crankcalc.commands.declaration import NO_STEP, SPEED, Command, DutyCoverage, Option

COMMAND = Command(
    "propulsion",
    __name__,
    "Wake, thrust deduction, efficiencies and the propeller's harmonics.",
    usage="marine-two-stroke --plot wake.png",
    example="marine-two-stroke",
    tables="coefficients wake harmonics field",
    figures="wake harmonics efficiency",
    options=(
        Option("--order", "N", "Up to this order; four times the blade count if absent."),
        *(SPEED, NO_STEP),
    ),
    section="Propulsion",
    answers="coefficients wake harmonics field",
    coverage=DutyCoverage(partial="harmonics"),
)
