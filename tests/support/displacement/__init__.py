"""A command from outside the package."""

from crankcalc.commands.declaration import Command, Option

COMMAND = Command(
    "displacement",
    __name__,
    "The swept volume.",
    usage="inline-4",
    example="inline-4",
    tables="swept",
    figures="cylinders",
    options=(Option("--overbore", "LENGTH", "Added to the bore."),),
    section="Displacement",
)
