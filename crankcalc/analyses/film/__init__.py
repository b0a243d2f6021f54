"""The command `film` solves and judges the oil film in each plain bearing."""

from crankcalc.commands.declaration import (
    JOURNAL_DIAMETERS,
    LOAD,
    ROD_STRENGTH_KEYS,
    SPEED,
    STEP,
    Command,
    DutyCoverage,
    Option,
)

COMMAND = Command(
    "film",
    __name__,
    "The bearings' oil film: its thickness, pressure, friction and heat.",
    usage="inline-4 --bearing big_end --plot film.png",
    example="inline-4",
    tables="bearings cycle speeds duty",
    figures="orbits film speeds",
    options=(
        Option("--bearing", "NAME", "One, such as 'main 2', or a kind, such as big_end."),
        SPEED._replace(help="This one speed, in place of the rated speed and the range."),
        LOAD,
        STEP,
    ),
    ignores=f"{ROD_STRENGTH_KEYS} engine.crankshaft mounting shaft_line",
    still_reads=JOURNAL_DIAMETERS,
    section="Oil film",
    assumes="Bearings are rigid, smooth, aligned and full of oil that does not thin under shear.",
    batch_title="The thinnest film at the rated speed",
    coverage=DutyCoverage(one_speed="bearings cycle", moves="bearings>duty speeds>duty"),
)
