"""The command `mounts` gives the vibration of the engine as a rigid body on its mounts."""

from crankcalc.commands.declaration import (
    FILM_KEYS,
    LOAD,
    NO_STEP,
    ROD_STRENGTH_KEYS,
    THROW_SIZE_KEYS,
    Command,
    DutyCoverage,
    Option,
)

# Starts and stops rest on the shaft line's inertia and propeller, but on none of these keys.
_BESIDE_THE_INERTIA = " ".join(
    f"shaft_line.{key}"
    for key in (
        *("couplings", "excitations", "events", "modal_damping", "bearings", "thrust_bearing"),
        *("conditions", "*.*.stiffness", "*.*.damping", "*.*.loss_factor", "propeller.damping"),
    )
)

COMMAND = Command(
    "mounts",
    __name__,
    "The engine on its mounts: modes, shaking, and what reaches the foundation.",
    usage="inline-3 --plot mounts.png",
    example="inline-3",
    tables="modes criticals motion transmitted severity static running peaks starts "
    "start_history verdict places",
    figures="layout motion transmitted severity starts",
    options=(
        Option("--order", "N", "Up to this order; if absent 12 or 15, or twice the firing order."),
        Option("--misfire", "N|worst", "This cylinder compresses but does not fire."),
        Option("--speed", "RPM", "This one speed, in place of the range."),
        LOAD,
        NO_STEP,
    ),
    has_limit_rules=True,
    ignores=f"{ROD_STRENGTH_KEYS} {FILM_KEYS} {_BESIDE_THE_INERTIA}",
    still_reads=THROW_SIZE_KEYS,
    section="Mounts",
    assumes="The engine is one rigid body on linear mounts, and its foundation does not move.",
    batch_title="The modes, and the greatest vibration when running",
    coverage=DutyCoverage(
        partial="criticals motion transmitted severity static", whole="running peaks verdict"
    ),
)
