"""The command `pressure` gives each cylinder's pressure cycle, with its peak and its mean."""

from crankcalc.commands.declaration import CYLINDER, LOAD, SPEED, STEP, Command, DutyCoverage

COMMAND = Command(
    "pressure",
    __name__,
    "Each cylinder's pressure cycle, with its peak and mean.",
    usage="fbl-413 --table cycle --cylinder 1 --format csv",
    example="fbl-413",
    tables="cylinders cycle ends",
    figures="pressure",
    options=(CYLINDER, SPEED, LOAD, STEP),
    section="Cylinder pressure",
    coverage=DutyCoverage(one_speed="cylinders cycle ends"),
)
