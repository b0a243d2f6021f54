"""The command `sweep` gives any results over any keys, and the best point within the limits.

`axes` reads the keys that vary, and `outputs` the results to show. `solver` evaluates a machine for
each of the `points` of the grid, and `optimum` refines the best one.
"""

from crankcalc.commands.declaration import FILE_SPEED, NO_STEP, Command, Option

COMMAND = Command(
    "sweep",
    __name__,
    "Any results over any keys, and the best point within the limits.",
    usage="inline-4 --vary engine.rod.length=130mm:160mm:4 \\\n    --show torque.summary.max_Nm",
    example="inline-4",
    tables="points best",
    figures="sweep",
    options=(
        Option(
            "--vary",
            "KEY=VALUES",
            "As first:last:count, or a,b,c, which may be words; repeatable.",
            list[str],
        ),
        Option(
            "--show",
            "RESULT",
            "As command.table.column[column=value], perhaps inside max(), min(), mean() or "
            "abs(); repeatable.",
            list[str],
        ),
        Option("--where", "COLUMN=VALUE", "Filter the rows of every result.", list[str]),
        Option("--option", "COMMAND.NAME=VALUE", "Such as torsion.order=6.", list[str], "options"),
        Option("--minimize", "RESULT", "Refine the point where this is least."),
        Option("--maximize", "RESULT", "Refine the point where this is greatest."),
        Option("--design", "", "Count the criteria of check --design as limits.", bool),
        *(FILE_SPEED, NO_STEP),
    ),
    addressable=False,
)
