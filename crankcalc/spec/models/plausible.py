"""This module flags implausible inputs among the keys that take a number with no unit.

A unit shows a slip such as mm for m, but nothing shows that a bare 2 was meant as 2 %. The ranges
are from memory, and wide: they hold every real part, and not only the usual ones.
"""

import math
from typing import Any, NamedTuple

from crankcalc.readers.findings import Findings
from crankcalc.readers.yaml_tree import Path
from crankcalc.spec.models.fields import Section


class PlausibleRange(NamedTuple):
    """A plausible range holds the values that real parts have, with both of its ends."""

    least: float
    most: float
    is_share: bool = False  # a value that is too high may then have been meant in %


def _share_range(most: float, least: float = 0.0) -> PlausibleRange:
    return PlausibleRange(least, most, is_share=True)


_CONCENTRATION = PlausibleRange(1, 12)
_STEEL_LOSS = _share_range(0.2)  # even if it stands for all the friction of an engine
_COUPLING_LOSS = _share_range(0.8)  # leaf springs in oil reach 0.7
_PRESSURE_RANGES = {
    "compression_exponent": PlausibleRange(1.1, 1.7),
    "expansion_exponent": PlausibleRange(1.05, 1.7),
    "pressure_ratio": PlausibleRange(1, 6),
    "isobaric_ratio": PlausibleRange(1, 5),
    "isothermal_ratio": PlausibleRange(1, 5),
    "cut_off": _share_range(1, least=0.01),
    "compression": _share_range(0.95),
    "clearance": _share_range(1.5),
    "load": _share_range(1.5),
    "mechanical_efficiency": _share_range(1, least=0.5),
    "valve_loss": _share_range(0.3),
}
# The ranges, by a key's block and its name. A key that is absent here needs none, because its own
# bounds admit only plausible values.
RANGES: dict[tuple[str, str], PlausibleRange] = {
    ("engine", "compression_ratio"): PlausibleRange(1.5, 100),
    ("cylinders", "compression_ratio"): PlausibleRange(1.5, 100),
    ("engine", "reduction_ratio"): PlausibleRange(0.05, 30),
    ("counterweight", "balance_factor"): _share_range(1.5),
    ("flywheel", "irregularity"): _share_range(0.34),
    ("bolts", "nut_factor"): PlausibleRange(0.06, 0.4),
    ("bolts", "scatter"): _share_range(0.5, least=0.02),
    ("bolts", "load_factor"): _share_range(0.5, least=0.04),
    ("crankshaft", "loss_factor"): _STEEL_LOSS,
    **{
        ("factors", name): _CONCENTRATION
        for name in ("alpha_b", "alpha_t", "beta_b", "beta_q", "beta_t", "gamma_b", "gamma_t")
    },
    **{("pressure", name): plausible for name, plausible in _PRESSURE_RANGES.items()},
    ("crank_end", "clearance"): _PRESSURE_RANGES["clearance"],
    ("traces", "load"): _PRESSURE_RANGES["load"],
    ("shaft_line", "modal_damping"): _share_range(0.15),
    ("shafts", "loss_factor"): _COUPLING_LOSS,  # a maker's table lists a coupling as a shaft
    ("shafts", "form_factor"): PlausibleRange(0.2, 1.45),
    ("couplings", "loss_factor"): _COUPLING_LOSS,
    ("couplings", "relative_damping"): PlausibleRange(0, 5),
    ("gears", "loss_factor"): _share_range(0.4),
    ("gears", "ratio"): PlausibleRange(1 / 300, 300),
    ("dampers", "loss_factor"): _share_range(1.5),
    ("pendulum", "order"): PlausibleRange(0.5, 24),
    ("propeller", "blades"): PlausibleRange(2, 12),
    ("propeller", "damping"): PlausibleRange(5, 80),
    ("harmonics", "amplitude"): _share_range(0.4),
    ("propeller", "entrained_water"): _share_range(1),
    ("propeller", "lateral_water"): _share_range(1),
    ("propeller", "axial_water"): _share_range(1.5),
    ("shaft_line", "resonance_margin"): _share_range(0.5),
    ("mounts", "loss_factor"): _share_range(0.7),
    ("mounts", "dynamic_factor"): PlausibleRange(1, 5),
    ("mounting", "stiffness_factor"): PlausibleRange(0.02, 50),
    ("mounting", "torque_reaction"): PlausibleRange(-30, 30),
    ("propeller", "hub_ratio"): _share_range(0.6),
    ("open_water", "j"): PlausibleRange(0, 4),
    ("open_water", "kt"): PlausibleRange(-1.5, 1.5),
    ("open_water", "kq"): PlausibleRange(-0.4, 0.4),
    ("ship", "scale"): PlausibleRange(1, 150),
    ("ship", "potential_wake"): _share_range(0.6, least=-0.2),
}
_CRANKSHAFT_LOSS_KEY = ("engine", "crankshaft", "loss_factor")
_LAYOUT_ANGLE_KEYS = {("layout", "bank_angle"), ("layout", "throw_angles")}


def _plausible_range(block: str, name: str, section: Section) -> PlausibleRange | None:
    """Return the range for the key `name` of a section that stands under `block`, or None."""
    if (block, name) == ("shafts", "loss_factor") and getattr(section, "diameter", None):
        return _STEEL_LOSS
    if (block, name) == ("harmonics", "amplitude") and hasattr(section, "sine"):
        return None  # this is a tangential pressure, not a propeller's harmonic
    return RANGES.get((block, name))


def _check_number(value: float, plausible: PlausibleRange, path: Path, findings: Findings) -> None:
    """Flag the value as implausible if it lies outside the range."""
    # 0 switches a thing off, wherever the key's own bounds allow it.
    if value == 0 or plausible.least <= value <= plausible.most:
        return
    # The throws take the crankshaft's loss factor, which is flagged once, at its own key.
    if plausible is _STEEL_LOSS and any(
        flagged.path == _CRANKSHAFT_LOSS_KEY for flagged in findings.implausible_inputs
    ):
        return
    message = (
        f"{value:g} is implausible; real parts have {plausible.least:.3g} to {plausible.most:g}"
    )
    if plausible.is_share and value > plausible.most:
        message += f". For a percentage write '{value:g} %'"
    findings.flag_implausible(path, message)


def _check_degrees(value: float | list[float], path: Path, findings: Findings) -> None:
    """Flag a layout's angles, given here in radians, if the user seems to have typed radians.

    A bare angle is read as degrees, and no crank or vee has all of its angles under 6.3°. A whole
    revolution in radians is just under that number.
    """
    angles = value if isinstance(value, list) else [value]
    widest = max((abs(math.degrees(angle)) for angle in angles), default=0.0)
    if 0 < widest < 6.3:
        findings.flag_implausible(
            path, f"no engine has only {widest:g}°; for radians write '{widest:g} rad'"
        )


def flag_implausible_numbers(node: Any, path: Path, findings: Findings) -> None:
    """Go through a validated block or list at `path`, and flag each number that no real part has.

    Only the keys that the file gives are checked, not the defaults.
    """
    if isinstance(node, list):
        for index, item in enumerate(node):
            flag_implausible_numbers(item, (*path, index), findings)
    if not isinstance(node, Section):
        return
    block = next((step for step in reversed(path) if isinstance(step, str)), "")
    for name in sorted(node.model_fields_set):
        value = getattr(node, name)
        if (block, name) in _LAYOUT_ANGLE_KEYS:
            _check_degrees(value, (*path, name), findings)
        elif isinstance(value, Section | list):
            flag_implausible_numbers(value, (*path, name), findings)
        elif isinstance(value, int | float) and (plausible := _plausible_range(block, name, node)):
            _check_number(value, plausible, (*path, name), findings)
