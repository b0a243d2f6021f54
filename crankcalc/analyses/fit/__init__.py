from crankcalc.commands.declaration import (
    NO_STEP,
    NOT_ON_THE_LINE,
    SIZES_OF_THE_THROWS,
    Command,
    Option,
)

COMMAND = Command(
    "fit",
    __name__,
    "Measured vibration over the model, and the keys that make them agree.",
    usage="run-up --vary 'shaft_line.shafts.journal*.stiffness'",
    example="run-up",
    tables="comparison resonances parameters stresses agreement curves",
    figures="comparison",
    options=(
        Option(
            "--vary",
            "KEY[=LOW:HIGH]",
            "Fit a factor on this key, perhaps between these two; repeatable.",
            list[str],
        ),
        NO_STEP,
    ),
    is_of_the_nominal=True,
    ignores=NOT_ON_THE_LINE,
    still_reads=SIZES_OF_THE_THROWS,
    section="Measured vibration",
    assumes="A measured run-up is slow enough to count as steady running at each speed.",
)
