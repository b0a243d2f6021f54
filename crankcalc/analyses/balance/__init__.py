"""This analysis finds an engine's free forces and couples, and sizes weights to cancel them."""

from crankcalc.commands.declaration import ORDER, SPEED, STEP, Command, DutyCoverage, Option

COMMAND = Command(
    "balance",
    __name__,
    "Free forces and couples, and the weights that cancel them.",
    usage="inline-4 --radius 20mm",
    example="inline-4",
    tables=(
        "free verdict remedies paste throws anti_vibrator vectors plan left fitted stagger "
        "bobweights"
    ),
    figures="loci orders",
    options=(
        ORDER,
        Option(
            "--radius", "LENGTH", "The radius of the remedies' masses; the crank radius if absent."
        ),
        Option(
            "--planes",
            "NEAR FAR",
            "Where weights against a couple stand; at the end throws if absent.",
            tuple[str, str],
        ),
        Option(
            "--fit",
            "REMEDIES",
            "Size these remedies together, such as throw-counterweights,lanchester:2.",
        ),
        *(SPEED, STEP),
    ),
    section="Balance",
    batch_title="The greatest free force and couple of orders 1 and 2",
    coverage=DutyCoverage(one_speed="free verdict vectors left", partial="stagger"),
)
