"""Each shaft, coupling, gear and damper of a file is checked, and becomes a link of the tree.

The link holds its dynamics, and a `LinePart` beside it holds its name and its limits. A faulty
entry is reported and still added, with stand-in values, so that one reading finds all errors.
"""

import math

import numpy as np

from crankcalc.driveline.model import Disc, LinePart, Link
from crankcalc.driveline.permissible import (
    PROPELLER_SHAFT_FORM,
    USUAL_YIELD_SHARE,
    ClassedShaft,
    ShaftSteel,
    counted_strength,
    shear_yield,
    usual_design_factor,
)
from crankcalc.readers.findings import Findings
from crankcalc.readers.yaml_tree import Path
from crankcalc.spec.building.line.coupling_limits import with_coupling_limits
from crankcalc.spec.building.line.springs import pendulum_order, progressive_spring
from crankcalc.spec.building.line.tree import LINE, LineTree
from crankcalc.spec.building.materials import check_density
from crankcalc.spec.models import shaft_line as models

STEEL_SHEAR_MODULUS = 80e9  # Pa
STEEL_DENSITY = 7850.0  # kg/m³


def _name(connection: models.ConnectionSection) -> str:
    return connection.name or f"{connection.start}-{connection.end}"


def _check_shaft_sizes(shaft: models.LineShaftSection, path: Path, findings: Findings) -> None:
    """Check that a shaft has the sizes that its stiffness and its other keys need."""
    if shaft.inner_diameter >= (shaft.diameter or math.nan):
        findings.error((*path, "inner_diameter"), "must be less than the diameter")
    needing_diameter = shaft.given(
        "length", "tensile_strength", "yield_strength", "max_stress", "max_peak_stress"
    )
    if shaft.bending_diameter:
        # The length is then the equivalent shaft's, and says nothing about torsion.
        needing_diameter = [key for key in needing_diameter if key != "length"]
        for key in ("length", "stiffness"):
            if getattr(shaft, key) is None:
                findings.report_missing((*path, key), "a shaft with a bending_diameter needs it")
    elif shaft.max_bending_stress and shaft.length is None:
        findings.report_missing((*path, "length"), "max_bending_stress needs it")
    if shaft.diameter is None and needing_diameter:
        findings.report_missing((*path, "diameter"), f"{needing_diameter[0]} needs it")
    elif shaft.stiffness is None and shaft.length is None:
        findings.report_missing((*path, "stiffness"), "give it, or a length and a diameter")


def _polar_moment(shaft: models.LineShaftSection) -> float:
    """Return the polar second moment of a shaft's area, in m⁴; NaN without a diameter."""
    return math.pi / 32 * ((shaft.diameter or math.nan) ** 4 - shaft.inner_diameter**4)


def _shaft_inertia(shaft: models.LineShaftSection) -> float:
    """Return a shaft's own inertia, in kg·m², as it is given or from its geometry.

    A shaft whose stiffness is given has none, unless its inertia or its density is given too.
    """
    if shaft.inertia is not None:
        return shaft.inertia
    if not shaft.length or shaft.bending_diameter:
        return 0.0
    density = shaft.density
    if density is None:
        density = 0.0 if shaft.stiffness else STEEL_DENSITY
    return density * _polar_moment(shaft) * shaft.length


def _shaft_steel(
    shaft: models.LineShaftSection, is_tail: bool, findings: Findings
) -> ShaftSteel | None:
    """Return what the class rules' stress limits need; None if they do not apply to this shaft.

    Sea water reaches a tail shaft, which ends at the propeller, so the rule allows it less, and no
    more for an alloy.
    """
    if not shaft.tensile_strength or shaft.max_stress is not None:
        return None
    if is_tail and shaft.form_factor is None:
        findings.note(
            "line",
            f"{_name(shaft)} ends at the propeller, so its form_factor is taken as "
            f"{PROPELLER_SHAFT_FORM}, and its strength as at most 600 MPa.",
        )
    form_factor = shaft.form_factor or (PROPELLER_SHAFT_FORM if is_tail else 1.0)
    is_alloy = shaft.alloy_steel and not is_tail
    return ShaftSteel(shaft.diameter or math.nan, shaft.tensile_strength, form_factor, is_alloy)


def _classed_shaft(shaft: models.LineShaftSection, is_tail: bool) -> ClassedShaft | None:
    """Return what the rule for the least diameter needs; None if it does not apply."""
    if not (shaft.tensile_strength and shaft.diameter) or shaft.rule == "none":
        return None
    return ClassedShaft(
        shaft.diameter,
        shaft.inner_diameter,
        counted_strength(shaft.tensile_strength, is_tail, shaft.alloy_steel),
        shaft.design_factor or usual_design_factor(is_tail, shaft.form_factor or 1.0),
    )


def _shaft_part(
    shaft: models.LineShaftSection, path: Path, is_tail: bool, findings: Findings
) -> LinePart:
    """Return a shaft's name and limits, with each limit on stress turned into a torque."""
    section_modulus = 2 * _polar_moment(shaft) / (shaft.diameter or math.nan)
    tensile = shaft.tensile_strength or math.nan
    if (shaft.yield_strength or 0.0) > tensile:
        findings.error((*path, "yield_strength"), "cannot be more than the tensile strength")
    yield_stress = shear_yield(shaft.yield_strength or USUAL_YIELD_SHARE * tensile)
    return LinePart(
        _name(shaft),
        "shaft",
        path,
        section_modulus,
        _shaft_steel(shaft, is_tail, findings),
        max_torque=(shaft.max_stress or math.nan) * section_modulus,
        max_peak=(shaft.max_peak_stress or math.nan) * section_modulus,
        yield_torque=yield_stress * section_modulus,
        classed=_classed_shaft(shaft, is_tail),
    )


def _add_shaft(tree: LineTree, shaft: models.LineShaftSection, path: Path) -> None:
    findings = tree.findings
    _check_shaft_sizes(shaft, path, findings)
    check_density(shaft.density, path, findings)
    lacks_density = shaft.density is None and shaft.inertia is None
    if shaft.stiffness is None and (shaft.shear_modulus is None or lacks_density):
        findings.note(
            "line", "Shafts without their own values are of steel: 80 GPa and 7850 kg/m³."
        )
    rigidity = (shaft.shear_modulus or STEEL_SHEAR_MODULUS) * _polar_moment(shaft)
    stiffness = shaft.stiffness or rigidity / (shaft.length or math.nan)
    ends = tree.end_discs(shaft, path)
    tree.add_link(
        Link(*ends, stiffness, shaft.damping, shaft.loss_factor, _shaft_inertia(shaft)),
        _shaft_part(shaft, path, tree.propeller in ends, findings),
    )


def _add_coupling(tree: LineTree, coupling: models.CouplingSection, path: Path) -> None:
    """Add a coupling. With a curve, its link's stiffness is the slope under no torque."""
    findings = tree.findings
    if len(coupling.given("loss_factor", "relative_damping")) == 2:
        findings.error((*path, "relative_damping"), "loss_factor says the same; keep one")
    if not coupling.given("stiffness", "curve"):
        findings.report_missing((*path, "stiffness"), "give it, or a curve")
    elif coupling.stiffness and coupling.curve:
        findings.warn((*path, "stiffness"), "is not used, since the curve gives the stiffness")
    curve = None
    if coupling.curve:
        curve = progressive_spring(coupling.curve, (*path, "curve"), findings)
    stiffness = (
        float(curve.slope_under(np.zeros(1))[0]) if curve else coupling.stiffness or math.nan
    )
    loss_factor = coupling.loss_factor or (coupling.relative_damping or 0.0) / (2 * math.pi)
    ends = tree.end_discs(coupling, path)
    tree.add_link(
        Link(
            *ends, stiffness, coupling.damping, loss_factor, backlash=coupling.backlash, curve=curve
        ),
        with_coupling_limits(LinePart(_name(coupling), "coupling", path), coupling, findings),
    )


def _add_gear(tree: LineTree, gear: models.GearSection, path: Path) -> None:
    """Add a gear's mesh, which is rigid unless it has a stiffness."""
    elastic_keys = ("backlash", "damping", "loss_factor", "max_peak_torque")
    if not gear.stiffness and (needing := [key for key in elastic_keys if getattr(gear, key)]):
        tree.findings.report_missing((*path, "stiffness"), f"{needing[0]} needs that of the mesh")
    ends = tree.end_discs(gear, path)
    stiffness = gear.stiffness or math.inf
    # Only an elastic mesh is among the springs, which alone are rated as parts of the line.
    max_torque = (gear.stiffness and gear.max_vibratory_torque) or math.nan
    tree.add_link(
        Link(*ends, stiffness, gear.damping, gear.loss_factor, backlash=gear.backlash),
        LinePart(
            _name(gear),
            "gear",
            path,
            max_torque=max_torque,
            max_peak=gear.max_peak_torque or math.nan,
        ),
    )


def _add_damper(tree: LineTree, damper: models.DamperSection, path: Path) -> None:
    """Add a damper's ring as a disc of its own, and the link that ties it to its housing.

    A pendulum becomes a tuned ring, whose stiffness is given per unit of its speed squared.
    """
    findings = tree.findings
    pendulum = damper.pendulum
    inertia = damper.inertia or 0.0
    stiffness = damper.stiffness
    tuning = 0.0
    if pendulum:
        if inertia or stiffness:
            findings.error(path, "a pendulum gives inertia and stiffness itself; remove them")
        tuning = pendulum_order(pendulum, (*path, "pendulum"), findings)
        inertia = pendulum.mass * pendulum.radius**2
        stiffness = inertia * tuning**2
    elif not inertia:
        findings.report_missing((*path, "inertia"), "give that of the ring, or a pendulum")
    elif not (stiffness or damper.damping):
        findings.report_missing((*path, "damping"), "a ring needs damping or stiffness to hold it")
    name = damper.name or ("damper" if len(tree.section.dampers) == 1 else f"{damper.at} damper")
    housing = tree.find_disc(damper.at, (*path, "at"))
    ring = tree.add_disc(
        f"{name} {'pendulum' if pendulum else 'ring'}", path, Disc(inertia, 0.0, 1.0)
    )
    tree.add_link(
        Link(housing, ring, stiffness, damper.damping, damper.loss_factor, tuning=tuning),
        LinePart(name, "damper", path, max_heat=damper.max_heat or math.nan),
    )


def add_links(tree: LineTree) -> None:
    """Add the section's shafts to the tree, and then its couplings, gears and dampers."""
    section = tree.section
    for slot, shaft in enumerate(section.shafts):
        _add_shaft(tree, shaft, (*LINE, "shafts", slot))
    for slot, coupling in enumerate(section.couplings):
        _add_coupling(tree, coupling, (*LINE, "couplings", slot))
    for slot, gear in enumerate(section.gears):
        _add_gear(tree, gear, (*LINE, "gears", slot))
    for slot, damper in enumerate(section.dampers):
        _add_damper(tree, damper, (*LINE, "dampers", slot))
