"""The command `check` validates a file, and judges its limits and the built-in criteria."""

from crankcalc.commands.declaration import FILE_SPEED, NO_STEP, Command, Option

DESIGN_TITLE = "Criteria and limits"  # of the table `limits` under --design

COMMAND = Command(
    "check",
    __name__,
    "Validate files and test their limits; exit 1 if one is exceeded.",
    usage="inline-4 --junit limits.xml",
    example=None,
    tables="limits inputs plan unjudged coverage assumed tolerances cases",
    figures="margins",
    options=(
        Option(
            "--design",
            "",
            "Judge every built-in criterion too: rod, film, crankshaft and so on.",
            bool,
        ),
        Option("--strict", "", "As --design, and fail on what is neither judged nor waived.", bool),
        Option("--nominal", "", "Judge only the nominal machine, with no tolerances.", bool),
        Option("--exhaustive", "", "Skip no unlikely angle, speed or misfire; much slower.", bool),
        Option("--junit", "PATH", "Also write the outcome as JUnit XML.", goes="nowhere"),
        *(FILE_SPEED, NO_STEP),
    ),
    addressable=False,
    takes_units=True,
    gate="limits unjudged",
)
