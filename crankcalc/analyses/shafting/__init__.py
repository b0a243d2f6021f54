"""The command `shafting` gives a shaft line's alignment, whirling and axial vibration.

`solution` solves the beams and the axial rod. `alignment_rules`, `gear_bearings` and
`vibration_rules` hold them to their limits, `verdict` joins those judgements into one, and `tables`
arranges the results.
"""

from crankcalc.commands.declaration import NO_STEP, Command

COMMAND = Command(
    "shafting",
    __name__,
    "A shaft line's bearing loads, bending, whirling and axial modes.",
    usage="tug --plot shafting.png",
    example="tug",
    tables="reactions influence line whirling axial verdict "
    "campbell shapes axial_shapes gears places speeds",
    figures="line modes campbell",
    options=(NO_STEP,),
    has_limit_rules=True,
    ignores="engine mounting ship shaft_line.masses.*.absorbs shaft_line.propeller.power "
    "shaft_line.propeller.torque shaft_line.propeller.zero_pitch_power",
    still_reads="engine.cycle engine.layout engine.flywheel",
    is_of_line_at_rest=True,
    answers="reactions whirling axial verdict",
    section="Alignment, whirling and axial vibration",
    assumes="The shafts are Timoshenko beams on point bearings, which are equally stiff each way.",
    batch_title="The bearings' loads, and the lowest modes",
)
