"""The command `bearings` gives the loads on the plain bearings, and judges their shells."""

from crankcalc.commands.declaration import (
    ACCELERATION,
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
    "bearings",
    __name__,
    "Loads on main and rod bearings, and where to feed their oil.",
    usage="inline-4 --bearing main --plot mains.png",
    example="inline-4",
    tables="peaks cycle shells",
    figures="polar",
    options=(
        Option("--bearing", "NAME", "One, such as 'main 2', or a kind, such as big_end."),
        *(ACCELERATION, SPEED, LOAD, STEP),
    ),
    ignores=f"{ROD_STRENGTH_KEYS} engine.oil engine.crankshaft mounting shaft_line",
    still_reads=JOURNAL_DIAMETERS,
    section="Bearings",
    assumes="The crankshaft is taken as hinged at each main bearing.",
    batch_title="The greatest load on each kind of bearing",
    coverage=DutyCoverage(one_speed="peaks cycle", at_rest="peaks cycle"),
)
