"""The command `torsion` gives the steady torsional vibration of a shaft line, and judges it."""

from crankcalc.commands.declaration import (
    ENGINE_ORDER,
    LOAD,
    MISFIRE,
    NO_STEP,
    NON_TORSIONAL_KEYS,
    THROW_SIZE_KEYS,
    Command,
    DutyCoverage,
    Option,
)

COMMAND = Command(
    "torsion",
    __name__,
    "A shaft line's modes, critical speeds, stresses and barred ranges.",
    usage="marine-two-stroke --misfire worst",
    example="marine-shaft-line",
    tables="modes shapes criticals response synthesis phasing shafts barred reversals verdict "
    "heat amplitudes motion misfire excitation masses links critical_shafts pendulums "
    "duty peaks gears",
    figures="shapes campbell phasing stress amplitude",
    options=(
        ENGINE_ORDER,
        Option("--points", "N", "This many even speeds, beside the resonances; 200 if absent."),
        MISFIRE,
        Option("--speed", "RPM", "This one speed, in place of the range."),
        LOAD,
        Option("--mass", "NAME", "Only this mass, in the tables by speed and in the figure."),
        Option("--shaft", "NAME", "Only this shaft or coupling, in the same places."),
        NO_STEP,
    ),
    has_limit_rules=True,
    ignores=NON_TORSIONAL_KEYS,
    still_reads=THROW_SIZE_KEYS,
    section="Torsional vibration",
    assumes="Torsional vibration is linear and steady, and gears have no play.",
    coverage=DutyCoverage(
        partial="criticals response synthesis phasing reversals heat amplitudes motion misfire "
        "excitation critical_shafts pendulums",
        whole="duty peaks gears verdict",
        moves="shafts>duty",
        incidental="shafts.mean_Nm>peaks duty.mean_Nm>peaks",
    ),
)
