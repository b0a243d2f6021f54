"""The catalogue lists every criterion by which crankcalc judges a machine.

To add a criterion, declare it here and put it in the group of the command that judges it. An id
never changes once it is released, since files and programs refer to it.
"""

from crankcalc.duty.load_cases import LoadCaseKind as Kind
from crankcalc.verdicts.criterion import Criterion, CriterionGroup
from crankcalc.verdicts.criterion import PartKind as Part

# The machine may stay in these load cases for any length of time.
CONTINUOUS = (Kind.LOADED, Kind.MISFIRE, Kind.NO_LOAD, Kind.OVERRUN)
_RUNNING = (*CONTINUOUS, Kind.OVERSPEED)
_RUNNING_OR_AT_REST = (*_RUNNING, Kind.STANDSTILL)
_TORSIONAL_PARTS = (Part.SHAFT, Part.COUPLING, Part.GEAR)


def _keys(block: str, names: str) -> tuple[str, ...]:
    return tuple(f"{block}.{name}" for name in names.split())


# The engine on its mounts

MOUNT_VELOCITY = Criterion(
    "mount-velocity",
    "mounts' velocity",
    parts=(Part.MOUNTED_POINT,),
    load_cases=CONTINUOUS,
    needs=("mounting.max_velocity",),
    limit_source="The mounting's max_velocity.",
)
MOUNT_LOAD = Criterion(
    "mount-load",
    "mounts' load",
    parts=(Part.MOUNT,),
    load_cases=_RUNNING,
    needs=("mounting.mounts.max_load",),
    limit_source="The mount's max_load.",
)
MOUNT_DEFLECTION = Criterion(
    "mount-deflection",
    "mounts' deflection",
    parts=(Part.MOUNT,),
    load_cases=_RUNNING,
    needs=("mounting.mounts.max_deflection",),
    limit_source="The mount's max_deflection.",
)
# These three share one row even where they are judged, which shows the worst of them.
MOUNTS = CriterionGroup(
    "mounts", "mounts", (MOUNT_VELOCITY, MOUNT_LOAD, MOUNT_DEFLECTION), ("mounting",)
)

# The engine's bearings

_SHELL_RATING = "The bearing's max_load, or else the typical rating of its shell."
MAIN_LOAD = Criterion(
    "main-load",
    "main load",
    parts=(Part.MAIN_BEARING,),
    load_cases=_RUNNING,
    needs=_keys("engine.bearings.main", "diameter width max_load"),
    limit_source=_SHELL_RATING,
)
BIG_END_LOAD = Criterion(
    "big-end-load",
    "big end load",
    parts=(Part.BIG_END,),
    load_cases=_RUNNING,
    needs=_keys("engine.bearings.big_end", "diameter width max_load"),
    limit_source=_SHELL_RATING,
)
LINK_PIN_LOAD = Criterion(
    "link-pin-load",
    "link pin load",
    parts=(Part.LINK_PIN,),
    load_cases=_RUNNING,
    needs=_keys("engine.bearings.link_pin", "diameter width max_load"),
    limit_source="The bearing's max_load.",
)
SMALL_END_LOAD = Criterion(
    "small-end-load",
    "small end load",
    parts=(Part.SMALL_END,),
    load_cases=_RUNNING,
    needs=_keys("engine.bearings.small_end", "diameter width max_load"),
    limit_source="The bearing's max_load.",
)
FILM_RATIO = Criterion(
    "film-ratio",
    "film ratio",
    parts=(Part.MAIN_BEARING, Part.BIG_END),
    load_cases=_RUNNING,
    needs=(
        *_keys("engine.bearings.main", "diameter width clearance roughness"),
        *_keys("engine.bearings.big_end", "diameter width clearance roughness"),
        "engine.oil",
        "engine.pressure",
    ),
    limit_source="The bearing's min_film_ratio, or else 3, where a smooth film ends.",
)
FILM_TEMPERATURE = Criterion(
    "film-temperature",
    "film temperature",
    parts=(Part.MAIN_BEARING, Part.BIG_END),
    load_cases=_RUNNING,
    needs=("engine.oil.temperature", "engine.pressure"),
    limit_source="The oil's max_temperature, or else 160 °C, where oil and overlay age quickly.",
)

# The rods, and the parts between them and the gas

ROD_SHANK = Criterion(
    "rod-shank",
    "rod safety",
    parts=(Part.ROD,),
    load_cases=_RUNNING_OR_AT_REST,
    needs=("engine.rod.section", "engine.rod.material", "engine.pressure"),
    limit_source="The rod's min_safety against yield and buckling.",
)
ROD_FATIGUE = Criterion(
    "rod-fatigue",
    "rod fatigue",
    parts=(Part.ROD,),
    load_cases=_RUNNING,
    needs=("engine.rod.section", "engine.rod.material.tensile_strength", "engine.pressure"),
    limit_source="The min_safety of the rod's material, on Goodman's line.",
)
BOLT_CLAMP = Criterion(
    "bolt-clamp",
    "bolts' clamp",
    parts=(Part.BOLTS,),
    load_cases=_RUNNING_OR_AT_REST,
    needs=("engine.rod.bolts",),
    limit_source="The bolts' min_safety against the opening of the joint.",
)
BOLT_FATIGUE = Criterion(
    "bolt-fatigue",
    "bolts' fatigue",
    parts=(Part.BOLTS,),
    load_cases=_RUNNING_OR_AT_REST,
    needs=("engine.rod.bolts",),
    limit_source="The bolts' min_fatigue_safety.",
)
PISTON_PIN = Criterion(
    "piston-pin",
    "piston pin",
    parts=(Part.PISTON_PIN,),
    load_cases=_RUNNING_OR_AT_REST,
    needs=("engine.piston.pin.tensile_strength", "engine.pressure"),
    limit_source="The pin's min_safety against fatigue.",
)
PIN_OVALITY = Criterion(
    "pin-ovality",
    "pin's ovality",
    parts=(Part.PISTON_PIN,),
    load_cases=_RUNNING_OR_AT_REST,
    needs=("engine.piston.pin.max_ovality", "engine.pressure"),
    limit_source="The pin's max_ovality.",
)
PISTON_ROD = Criterion(
    "piston-rod",
    "piston rod",
    parts=(Part.PISTON_ROD,),
    load_cases=_RUNNING_OR_AT_REST,
    needs=(*_keys("engine.piston", "rod_diameter rod_material"), "engine.pressure"),
    limit_source="The piston's min_safety against yield and buckling of its rod.",
)
PISTON_ROD_FATIGUE = Criterion(
    "piston-rod-fatigue",
    "piston rod's fatigue",
    parts=(Part.PISTON_ROD,),
    load_cases=_RUNNING,
    needs=(
        *_keys("engine.piston", "rod_diameter rod_material.tensile_strength"),
        "engine.pressure",
    ),
    limit_source="The min_safety of the piston rod's material, on Goodman's line.",
)
ROD_LOAD_TENSION = Criterion(
    "rod-load-tension",
    "rod load in tension",
    parts=(Part.CROSSHEAD,),
    load_cases=_RUNNING,
    needs=("engine.piston.max_tension", "engine.pressure"),
    limit_source="The frame's rating, max_tension.",
)
ROD_LOAD_COMPRESSION = Criterion(
    "rod-load-compression",
    "rod load in compression",
    parts=(Part.CROSSHEAD,),
    load_cases=_RUNNING,
    needs=("engine.piston.max_compression", "engine.pressure"),
    limit_source="The frame's rating, max_compression.",
)
GAS_LOAD = Criterion(
    "gas-load",
    "gas load",
    parts=(Part.CROSSHEAD,),
    load_cases=_RUNNING,
    needs=("engine.piston.max_gas_load", "engine.pressure"),
    limit_source="The frame's rating, max_gas_load.",
)
REVERSAL_ANGLE = Criterion(
    "reversal-angle",
    "reversal's angle",
    parts=(Part.CROSSHEAD,),
    load_cases=_RUNNING,
    needs=("engine.pressure",),
    limit_source="The angle of the piston's min_reversal, which a compressor has by default.",
)
REVERSAL_SHARE = Criterion(
    "reversal-share",
    "reversal's share",
    parts=(Part.CROSSHEAD,),
    load_cases=_RUNNING,
    needs=("engine.pressure",),
    limit_source="The share of the piston's min_reversal, which a compressor has by default.",
)

# The crankshaft

CRANKSHAFT = Criterion(
    "crankshaft",
    "crankshaft",
    parts=(Part.THROW,),
    load_cases=CONTINUOUS,
    needs=(*_keys("engine.crankshaft", "pin journal web material"), "engine.pressure"),
    limit_source="The crankshaft's min_safety, or else the 1.15 of IACS UR M53.",
)

# The shaft line in torsion

TORSION = Criterion(
    "torsion",
    "torsion",
    parts=_TORSIONAL_PARTS,
    load_cases=CONTINUOUS,
    needs=("shaft_line",),
    limit_source="A shaft's max_stress or the curves of IACS UR M68, and a coupling's "
    "max_vibratory_torque. A gear's teeth must not hammer.",
)
GEAR_TORQUE = Criterion(
    "gear-torque",
    "gear's vibratory torque",
    parts=(Part.GEAR,),
    load_cases=CONTINUOUS,
    needs=("shaft_line.gears.max_vibratory_torque",),
    limit_source="The gear's max_vibratory_torque, without which it does not apply.",
    waived_with=TORSION,
)
HEAT = Criterion(
    "heat",
    "heat",
    parts=(Part.COUPLING, Part.DAMPER),
    load_cases=CONTINUOUS,
    needs=("shaft_line.dampers.max_heat",),
    limit_source="The part's max_heat. Where that is given, it is judged in the row of torsion.",
)
NOMINAL_TORQUE = Criterion(
    "nominal-torque",
    "nominal torque",
    parts=(Part.COUPLING,),
    load_cases=CONTINUOUS,
    needs=("shaft_line.couplings.nominal_torque",),
    limit_source="The coupling's nominal_torque.",
)
PEAK_TORQUE = Criterion(
    "peak-torque",
    "peak torque",
    parts=_TORSIONAL_PARTS,
    load_cases=_RUNNING,
    needs=("shaft_line.couplings.max_peak_torque",),
    limit_source="A coupling's or a gear's max_peak_torque, and a shaft's max_peak_stress.",
)
SHAFT_YIELD = Criterion(
    "shaft-yield",
    "shaft yield",
    parts=(Part.SHAFT,),
    load_cases=_RUNNING,
    needs=("shaft_line.shafts.tensile_strength",),
    limit_source="The torque at which the shaft's steel yields in shear.",
)
SHAFT_DIAMETER = Criterion(
    "shaft-diameter",
    "shaft diameter",
    parts=(Part.SHAFT,),
    load_cases=(Kind.LOADED,),
    needs=("shaft_line.shafts.tensile_strength", "shaft_line.propeller"),
    limit_source="The least diameter of IACS UR M68, for the torque at the rated speed.",
)
_PEAK_LIMITS = "Each part's peak limit, and a ship's shaft's limit for passing in IACS UR M68."
START = Criterion(
    "start",
    "start",
    parts=_TORSIONAL_PARTS,
    load_cases=(Kind.START,),
    needs=("shaft_line",),
    limit_source=_PEAK_LIMITS,
)
STOP = Criterion(
    "stop",
    "stop",
    parts=_TORSIONAL_PARTS,
    load_cases=(Kind.STOP,),
    needs=("shaft_line",),
    limit_source=_PEAK_LIMITS,
    waived_with=START,
)
PASSAGE = Criterion(
    "passage",
    "passage",
    parts=_TORSIONAL_PARTS,
    load_cases=(Kind.PASSAGE,),
    needs=("shaft_line",),
    limit_source=_PEAK_LIMITS,
)
EVENT = Criterion(
    "event",
    "event",
    parts=_TORSIONAL_PARTS,
    load_cases=(Kind.EVENT,),
    needs=("shaft_line.events",),
    limit_source=_PEAK_LIMITS,
)

# The engine on its mounts, in starts and stops

MOUNT_PEAK_DEFLECTION = Criterion(
    "mount-peak-deflection",
    "mounts' peak deflection",
    parts=(Part.MOUNT,),
    load_cases=(Kind.START, Kind.STOP),
    needs=("mounting.mounts.max_deflection", "engine.pressure"),
    limit_source="The mount's max_deflection.",
    waived_with=START,
)
MOUNT_PEAK_LOAD = Criterion(
    "mount-peak-load",
    "mounts' peak load",
    parts=(Part.MOUNT,),
    load_cases=(Kind.START, Kind.STOP),
    needs=("mounting.mounts.max_peak_load", "engine.pressure"),
    limit_source="The mount's max_peak_load.",
    waived_with=START,
)

# Measured vibration against the model

MEASURED_FREQUENCIES = Criterion(
    "measured-frequencies",
    "measured frequencies",
    parts=(Part.MEASUREMENT,),
    load_cases=(),  # it compares the run that was measured
    needs=("measurements",),
    limit_source="The measurement's max_frequency_error.",
)
MEASURED_ORDERS = Criterion(
    "measured-orders",
    "measured orders",
    parts=(Part.MEASUREMENT,),
    load_cases=(),
    needs=("measurements",),
    limit_source="The measurement's max_misfit.",
)
MEASURED_STRESS = Criterion(
    "measured-stress",
    "measured stress",
    parts=(Part.MEASUREMENT,),
    load_cases=(*_RUNNING, Kind.START),
    needs=("measurements",),
    limit_source="The same limits as for the calculated torsional vibration.",
)
MEASURED_HEIGHT = Criterion(
    "measured-height",
    "measured height",
    parts=(Part.MEASUREMENT,),
    load_cases=(),  # it scales the worst row of those criteria, in whatever load case
    needs=("measurements",),
    limit_source="The limits of the crankshaft and of the events, which rest on the model alone.",
)

# The shaft line on its bearings. Alignment is judged in `shaft_line.conditions`, not in load cases.

LINE_BEARING_LOAD = Criterion(
    "line-bearing-load",
    "line bearing load",
    parts=(Part.LINE_BEARING,),
    load_cases=(),
    needs=("shaft_line.bearings",),
    limit_source="The bearing's min_load, or else zero, where the shaft lifts off it.",
)
LINE_BEARING_PRESSURE = Criterion(
    "line-bearing-pressure",
    "line bearing pressure",
    parts=(Part.LINE_BEARING,),
    load_cases=(),
    needs=("shaft_line.bearings.length",),
    limit_source="The bearing's max_pressure, or else the default for its kind.",
)
LINE_BEARING_SLOPE = Criterion(
    "line-bearing-slope",
    "slope in a bearing",
    parts=(Part.LINE_BEARING,),
    load_cases=(),
    needs=("shaft_line.bearings",),
    limit_source="The bearing's max_slope, or else the default for its kind.",
)
GEAR_BEARINGS = Criterion(
    "gear-bearings",
    "gear's bearings",
    parts=(Part.GEAR,),
    load_cases=(),
    needs=("shaft_line.bearings", "shaft_line.conditions"),
    limit_source="The gear's max_bearing_difference, or else an assumed 20 % of the loads' sum.",
    waived_with=LINE_BEARING_LOAD,
)
SHAFT_BENDING = Criterion(
    "shaft-bending",
    "shaft bending",
    parts=(Part.SHAFT,),
    load_cases=(),
    needs=("shaft_line.bearings", "shaft_line.shafts.max_bending_stress"),
    limit_source="The shaft's max_bending_stress.",
)
WHIRLING_UNBALANCE = Criterion(
    "whirling-unbalance",
    "whirling at order 1",
    parts=(Part.SHAFT,),
    load_cases=_RUNNING,
    needs=("shaft_line.bearings.stiffness",),
    limit_source="The top of the range plus the line's resonance_margin, or the overspeed.",
)
_NEAR_THE_RATED_SPEED = "The band of the line's resonance_margin around the rated speed."
WHIRLING_BLADE_ORDER = Criterion(
    "whirling-blade-order",
    "whirling at blade order",
    parts=(Part.PROPELLER,),
    load_cases=(Kind.LOADED,),
    needs=("shaft_line.bearings.stiffness", "shaft_line.propeller.blades"),
    limit_source=_NEAR_THE_RATED_SPEED,
)
AXIAL_VIBRATION = Criterion(
    "axial-vibration",
    "axial vibration",
    parts=(Part.LINE,),
    load_cases=(Kind.LOADED,),
    needs=("shaft_line.thrust_bearing",),
    limit_source=_NEAR_THE_RATED_SPEED,
)

# The verdict as a whole, which no single command judges


def _of_the_whole(id: str, name: str, needs: tuple[str, ...], limit_source: str) -> Criterion:
    return Criterion(id, name, (Part.MACHINE,), (), needs, limit_source)


MISFIRE = _of_the_whole(
    "misfire", "misfire", ("duty.misfire",), "The other criteria, with a cylinder misfiring."
)
FILE_LIMIT = _of_the_whole("limit", "limit", ("limits",), "One entry of the file's limits.")
ANYTHING_JUDGED = _of_the_whole(
    "anything-judged", "criteria judged", (), "At least one criterion or limit must be judged."
)
NOTHING_LEFT_OUT = _of_the_whole(
    "nothing-left-out", "nothing left out", (), "With --strict, all must be judged or waived."
)
TOLERANCES_VALID = _of_the_whole(
    "tolerances-valid",
    "valid within the tolerances",
    ("tolerances",),
    "Every machine within the tolerances must be one that can be judged.",
)
TOLERANCES_RESONANCES = _of_the_whole(
    "tolerances-resonances",
    "resonances followed",
    ("tolerances",),
    "The search follows only a limited number of resonances through the tolerances.",
)
CASE_LOAD = _of_the_whole(
    "case-load",
    "load of a case",
    ("cases",),
    "No operating case may ask more than `shaft_line.max_power_share` of its engines' rating.",
)
OF_THE_WHOLE = (
    MISFIRE,
    FILE_LIMIT,
    ANYTHING_JUDGED,
    NOTHING_LEFT_OUT,
    TOLERANCES_VALID,
    TOLERANCES_RESONANCES,
    CASE_LOAD,
)

# Criteria that lack the same keys share one row under "not judged".

BOLTS = CriterionGroup("bolts", "bolts", (BOLT_CLAMP, BOLT_FATIGUE))
FRAME_RATING = CriterionGroup(
    "frame-rating", "frame rating", (ROD_LOAD_TENSION, ROD_LOAD_COMPRESSION, GAS_LOAD)
)
MEAN_TORQUE = CriterionGroup(
    "mean-torque", "mean torque", (NOMINAL_TORQUE, PEAK_TORQUE, SHAFT_YIELD, SHAFT_DIAMETER)
)
ALIGNMENT = CriterionGroup(
    "alignment",
    "alignment hot and running",
    (LINE_BEARING_LOAD, LINE_BEARING_PRESSURE, LINE_BEARING_SLOPE, GEAR_BEARINGS, SHAFT_BENDING),
)
WHIRLING = CriterionGroup("whirling", "whirling", (WHIRLING_UNBALANCE, WHIRLING_BLADE_ORDER))
BENDING = CriterionGroup("bending", "bending", (*ALIGNMENT.members, *WHIRLING.members))

# Each command that judges has one group, with all of its criteria.

BEARINGS = CriterionGroup(
    "bearings",
    "bearing loads",
    (MAIN_LOAD, BIG_END_LOAD, LINK_PIN_LOAD, SMALL_END_LOAD),
    needs=(*MAIN_LOAD.needs, *BIG_END_LOAD.needs, *SMALL_END_LOAD.needs, "engine.pressure"),
)
FILM = CriterionGroup("film", "film", (FILM_RATIO, FILM_TEMPERATURE), FILM_RATIO.needs)
ROD = CriterionGroup(
    "rod",
    "rod",
    (
        *(ROD_SHANK, ROD_FATIGUE, *BOLTS.members, PISTON_PIN, PIN_OVALITY),
        *(PISTON_ROD, PISTON_ROD_FATIGUE, *FRAME_RATING.members, REVERSAL_ANGLE, REVERSAL_SHARE),
    ),
    ROD_SHANK.needs,
)
TRANSIENTS = CriterionGroup("transients", "transients", (EVENT, PASSAGE, START, STOP), EVENT.needs)
GROUP_OF_COMMAND = {
    "mounts": CriterionGroup(
        "mounts", "mounts", (*MOUNTS.members, MOUNT_PEAK_DEFLECTION, MOUNT_PEAK_LOAD), MOUNTS.needs
    ),
    "bearings": BEARINGS,
    "film": FILM,
    "rod": ROD,
    "crankshaft": CriterionGroup("crankshaft", "crankshaft", (CRANKSHAFT,), CRANKSHAFT.needs),
    "torsion": CriterionGroup(
        "torsion",
        "torsion",
        (TORSION, GEAR_TORQUE, HEAT, *MEAN_TORQUE.members, START, STOP),
        TORSION.needs,
    ),
    "transient": TRANSIENTS,
    "fit": CriterionGroup(
        "measurements",
        "measurements",
        (MEASURED_FREQUENCIES, MEASURED_ORDERS, MEASURED_STRESS, MEASURED_HEIGHT),
        ("measurements",),
    ),
    "shafting": CriterionGroup(
        "shafting", "shafting", (*BENDING.members, AXIAL_VIBRATION), ("shaft_line.bearings",)
    ),
}


def _first_commands() -> dict[Criterion, str]:
    commands: dict[Criterion, str] = {}
    for command, group in GROUP_OF_COMMAND.items():
        for member in group.members:
            commands.setdefault(member, command)
    return commands


COMMAND_OF_CRITERION = _first_commands()  # of two commands that judge it, the first


def all_criteria() -> list[Criterion]:
    """Return each criterion once, in the order of the commands that judge them."""
    return [*COMMAND_OF_CRITERION, *OF_THE_WHOLE]
