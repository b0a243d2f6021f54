"""The command `fit` holds a shaft line's model against its measured torsional vibration.

- `reading/` turns each entry of `measurements` into amplitudes by order and speed, in SI.
- `comparison` lays one measurement beside one model, and matches their resonances.
- `fitting/` finds the factors on some keys that make the model agree best.
- `verdict/` judges the file as it is by its measurements. No verdict rests on a fitted key.
- `solution` runs those steps, and `tables`, `summary` and `figures` show the results.
- `criteria` gives the rows of `check --design`.

The signal processing and the physics are in `crankcalc.driveline.measurement`.
"""

from crankcalc.commands.declaration import (
    NO_STEP,
    NON_TORSIONAL_KEYS,
    THROW_SIZE_KEYS,
    Command,
    Option,
)

COMMAND = Command(
    "fit",
    __name__,
    "Measured vibration against the model, and the factors on keys that make them agree.",
    usage="run-up --vary 'shaft_line.shafts.journal*.stiffness'",
    example="run-up",
    tables="comparison resonances parameters stresses agreement curves",
    figures="comparison",
    options=(
        Option(
            "--vary",
            "KEY[=LOW:HIGH]",
            "Fit a factor on this key, between LOW and HIGH if they are given. Repeatable.",
            list[str],
        ),
        NO_STEP,
    ),
    is_nominal_only=True,
    ignores=NON_TORSIONAL_KEYS,
    still_reads=THROW_SIZE_KEYS,
    section="Measured vibration",
    assumes="A measured run-up is slow enough to count as steady running at each speed.",
)
