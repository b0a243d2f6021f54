"""The command `transient` follows a shaft line in time through its events, and judges each.

`plan` lists the events: those of the file, the passages that `assumed` adds, and the
`starts_and_stops`. `choice` finds the worst of normal firing and the misfires in each. A `case` is
one of those, at its worst crank angle, which comes from `superposition`, `any_angle` or
`angle_search`. A `trial` is one simulation. `verdict` judges a case, with `hammer` for the scatter
of chaotic impacts. `solution` gathers all the events, and `tables` arranges the results.
"""

from crankcalc.commands.declaration import (
    ENGINE_ORDER,
    LOAD,
    MISFIRE,
    NO_STEP,
    NON_TORSIONAL_KEYS,
    THROW_SIZE_KEYS,
    Command,
    Option,
)

COMMAND = Command(
    "transient",
    __name__,
    "A shaft line in time: passages, short circuits, ice and gear hammer.",
    usage="marine-two-stroke --event ice --plot ice.png",
    example="generator-set",
    tables="peaks history cycles envelope verdict twist",
    figures="history passage",
    options=(
        Option("--event", "NAME", "Only this event, or start or stop."),
        ENGINE_ORDER,
        MISFIRE,
        Option("--speed", "RPM", "For the events that give none, in place of the rated speed."),
        LOAD._replace(help="For the events that give none, such as 50%."),
        NO_STEP,
    ),
    ignores=NON_TORSIONAL_KEYS,
    still_reads=THROW_SIZE_KEYS,
    section="Transients",
    assumes="In an event no governor acts, and the engine's orders follow the prescribed speed.",
    batch_title="The worst part in any event",
)
