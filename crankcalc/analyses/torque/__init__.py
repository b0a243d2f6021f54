"""The command `torque` gives the crankshaft's torque, the power, and the size of the flywheel."""

from crankcalc.commands.declaration import LOAD, SPEED, STEP, Command, DutyCoverage, Option

COMMAND = Command(
    "torque",
    __name__,
    "Crankshaft torque, power, and the flywheel.",
    usage="inline-4 --irregularity 1/200",
    example="inline-4",
    tables="summary cycle misfire",
    figures="torque",
    options=(
        Option("--flywheel", "INERTIA", "The inertia of all that rotates, such as '0.2 kg*m^2'."),
        Option(
            "--irregularity",
            "SHARE",
            "Size the flywheel for this fluctuation of the speed, such as 1/100.",
        ),
        *(SPEED, LOAD, STEP),
    ),
    section="Torque",
    coverage=DutyCoverage(one_speed="summary cycle misfire"),
)
