"""This study ranks the firing orders that are open to an engine."""

from crankcalc.commands.declaration import LOAD, NO_STEP, SPEED, Command, DutyCoverage, Option

MEASURES = ("couples", "bearings", "torsion")
COMMAND = Command(
    "firing-orders",
    __name__,
    "The firing orders that are open to an engine, ranked.",
    usage="inline-6 --rank-by torsion",
    example="inline-6",
    tables="orders",
    figures="ranking",
    options=(
        Option(
            "--any-crank",
            "",
            "List every even-firing order, each on the crank that it needs.",
            bool,
        ),
        Option("--rank-by", MEASURES, "The measure that counts first; couples if absent."),
        Option("--top", "N", "Keep only the best N, and the file's own."),
        *(SPEED, LOAD, NO_STEP),
    ),
    coverage=DutyCoverage(partial="orders"),
)
