"""The `ship` section gives the open-water curves, the test points and the wake field."""

from dataclasses import dataclass

import numpy as np

from crankcalc.driveline.propeller import OpenWaterCurves, PropulsionTest, WakeRing
from crankcalc.readers.findings import Findings
from crankcalc.spec.building.line.shaft_line import ShaftLine
from crankcalc.spec.building.ship.wake import build_rings
from crankcalc.spec.models import ship as models


@dataclass(frozen=True)
class Ship:
    """A built ship holds its propeller's data and its tests' results, in SI.

    What the file does not give is None, or an empty list.
    """

    section: models.ShipSection
    open_water: OpenWaterCurves | None
    tests: list[PropulsionTest]  # the self-propulsion points, at the model's scale
    rings: list[WakeRing]  # the wake field, by radius
    diameter: float | None  # the propeller's, at full scale
    hub_ratio: float | None  # the hub's radius over the tip's
    blades: int | None
    propeller_speed: float | None  # rad/s


def _open_water_curves(section: models.ShipSection, findings: Findings) -> OpenWaterCurves | None:
    """Return K_T and K_Q by rising J, or None if absent. Refuse curves that no propeller has."""
    if section.open_water is None:
        return None
    curves = OpenWaterCurves(*np.array(sorted((p.j, p.kt, p.kq) for p in section.open_water)).T)
    steps = np.diff(curves)
    if (steps[0] == 0).any() or (steps[1:] >= 0).any():
        findings.error(("ship", "open_water"), "kt and kq must fall as j rises, with each j once")
    elif not curves.torque[0] < 0.5 * curves.thrust[0]:
        findings.error(
            ("ship", "open_water"), "kq is too large beside kt; charts show 10·K_Q, so divide by 10"
        )
    return curves


def _propulsion_tests(
    section: models.ShipSection, diameter: float | None, findings: Findings
) -> list[PropulsionTest]:
    """Return the self-propulsion points, each with the results of the towing test.

    The list is empty if the test is absent, or lacks what it needs.
    """
    if section.self_propulsion_test is None:
        return []
    for name in ("towing_test", "open_water", "scale"):
        if getattr(section, name) is None and not findings.has_error_under("ship", name):
            findings.error(("ship", name), "missing; the self-propulsion test needs it")
    if diameter is None:
        findings.report_missing(
            ("ship", "propeller", "diameter"), "the self-propulsion test needs it"
        )
    if not (section.towing_test and section.scale and diameter):
        return []
    speeds, resistances = np.array(sorted((p.speed, p.resistance) for p in section.towing_test)).T
    if (np.diff(speeds) == 0).any():
        findings.error(("ship", "towing_test"), "two points have the same speed; keep one")
        return []
    density = section.tank_density or (section.water_density if section.scale == 1 else 1000.0)
    # At equal Froude numbers, forces go with the weight of the water displaced.
    force_scale = section.scale**3 * section.water_density / density
    tests = []
    for slot, point in enumerate(section.self_propulsion_test):
        path = ("ship", "self_propulsion_test", slot)
        if not 0.9999 * speeds[0] <= point.speed <= 1.0001 * speeds[-1]:
            findings.error(
                (*path, "speed"), "the towing test does not reach this speed; add a point to it"
            )
        given = point.given("friction_correction", "model_friction", "ship_friction")
        is_complete = given in (["friction_correction"], ["model_friction", "ship_friction"])
        if not is_complete and (given or section.scale != 1):
            findings.error(
                path, "give friction_correction (0 N for none), or model_friction and ship_friction"
            )
        correction = point.friction_correction or (
            (point.model_friction or 0) - (point.ship_friction or 0) / force_scale
        )
        measured = point.speed, point.shaft_speed, point.thrust, point.torque
        tests.append(
            PropulsionTest(
                *measured, speeds, resistances, correction, diameter / section.scale, density
            )
        )
    return tests


def build_ship(
    section: models.ShipSection, line: ShaftLine | None, speed: float | None, findings: Findings
) -> Ship:
    """Check a validated section and return its ship. Faults go to `findings`.

    The blade count and the propeller's speed fall back on those of the shaft line's propeller at
    the rated `speed`. Without a shaft line, the propeller turns at the rated speed itself.
    """
    propeller = section.propeller or models.ShipPropellerSection()
    blades = propeller.blades
    rated_propeller_speed = speed if line is None else None
    if line and (on_line := line.section.propeller):
        if blades and on_line.blades and blades != on_line.blades:
            findings.error(
                ("ship", "propeller", "blades"),
                f"shaft_line.propeller has {on_line.blades}; correct one",
            )
        blades = blades or on_line.blades
        rated_propeller_speed = speed and speed * line.discs[line.disc_by_name[on_line.at]].ratio
    rings = build_rings(section.wake_field, findings) if section.wake_field else []
    curves = _open_water_curves(section, findings)
    tests = _propulsion_tests(section, propeller.diameter, findings)
    return Ship(
        section,
        curves,
        tests,
        rings,
        propeller.diameter,
        propeller.hub_ratio,
        blades,
        propeller.speed or rated_propeller_speed,
    )
