"""The values that real parts have, for the keys that take a number with no unit.

A unit shows a slip such as mm for m, but nothing shows that a bare 2 was meant as 2 %. The ranges
are from memory, and wide: they hold every such part, and not only the usual ones.
"""

import math
from typing import Any, NamedTuple

from crankcalc.readers.document import Findings
from crankcalc.readers.yaml_tree import Path
from crankcalc.spec.models.fields import Section


class Range(NamedTuple):
    least: float
    most: float
    is_share: bool = False  # so it may have been meant in %


def _share(most: float, least: float = 0.0) -> Range:
    return Range(least, most, is_share=True)


_CONCENTRATION = Range(1, 12)
_STEEL_LOSS = _share(0.2)  # with all the friction of an engine put into it
_COUPLING_LOSS = _share(0.8)  # leaf springs in oil reach 0.7
_PRESSURE = {
    "compression_exponent": Range(1.1, 1.7),
    "expansion_exponent": Range(1.05, 1.7),
    "pressure_ratio": Range(1, 6),
    "isobaric_ratio": Range(1, 5),
    "isothermal_ratio": Range(1, 5),
    "cut_off": _share(1, least=0.01),
    "compression": _share(0.95),
    "clearance": _share(1.5),
    "load": _share(1.5),
    "mechanical_efficiency": _share(1, least=0.5),
    "valve_loss": _share(0.3),
}
# By a key's block and its name. Each key that is absent here has bounds that leave no doubt.
RANGES: dict[tuple[str, str], Range] = {
    ("engine", "compression_ratio"): Range(1.5, 100),
    ("cylinders", "compression_ratio"): Range(1.5, 100),
    ("engine", "reduction_ratio"): Range(0.05, 30),
    ("counterweight", "balance_factor"): _share(1.5),
    ("flywheel", "irregularity"): _share(0.34),
    ("bolts", "nut_factor"): Range(0.06, 0.4),
    ("bolts", "scatter"): _share(0.5, least=0.02),
    ("bolts", "load_factor"): _share(0.5, least=0.04),
    ("crankshaft", "loss_factor"): _STEEL_LOSS,
    **{
        ("factors", name): _CONCENTRATION
        for name in ("alpha_b", "alpha_t", "beta_b", "beta_q", "beta_t", "gamma_b", "gamma_t")
    },
    **{("pressure", name): usual for name, usual in _PRESSURE.items()},
    ("crank_end", "clearance"): _PRESSURE["clearance"],
    ("traces", "load"): _PRESSURE["load"],
    ("shaft_line", "modal_damping"): _share(0.15),
    ("shafts", "loss_factor"): _COUPLING_LOSS,  # a maker's table lists a coupling as a shaft
    ("shafts", "form_factor"): Range(0.2, 1.45),
    ("couplings", "loss_factor"): _COUPLING_LOSS,
    ("couplings", "relative_damping"): Range(0, 5),
    ("gears", "loss_factor"): _share(0.4),
    ("gears", "ratio"): Range(1 / 300, 300),
    ("dampers", "loss_factor"): _share(1.5),
    ("pendulum", "order"): Range(0.5, 24),
    ("propeller", "blades"): Range(2, 12),
    ("propeller", "damping"): Range(5, 80),
    ("harmonics", "amplitude"): _share(0.4),
    ("propeller", "entrained_water"): _share(1),
    ("propeller", "lateral_water"): _share(1),
    ("propeller", "axial_water"): _share(1.5),
    ("shaft_line", "resonance_margin"): _share(0.5),
    ("mounts", "loss_factor"): _share(0.7),
    ("mounts", "dynamic_factor"): Range(1, 5),
    ("mounting", "stiffness_factor"): Range(0.02, 50),
    ("mounting", "torque_reaction"): Range(-30, 30),
    ("propeller", "hub_ratio"): _share(0.6),
    ("open_water", "j"): Range(0, 4),
    ("open_water", "kt"): Range(-1.5, 1.5),
    ("open_water", "kq"): Range(-0.4, 0.4),
    ("ship", "scale"): Range(1, 150),
    ("ship", "potential_wake"): _share(0.6, least=-0.2),
}
_CRANK_LOSS = ("engine", "crankshaft", "loss_factor")
_ANGLES = {("layout", "bank_angle"), ("layout", "throw_angles")}


def _range_of(block: str, name: str, section: Section) -> Range | None:
    if (block, name) == ("shafts", "loss_factor") and getattr(section, "diameter", None):
        return _STEEL_LOSS
    if (block, name) == ("harmonics", "amplitude") and hasattr(section, "sine"):
        return None  # a tangential pressure
    return RANGES.get((block, name))


def _check_number(value: float, usual: Range, path: Path, findings: Findings) -> None:
    # 0 switches a thing off, wherever the key's own bounds allow it.
    if value == 0 or usual.least <= value <= usual.most:
        return
    # The throws take the crankshaft's loss factor, which is doubted once, at its own key.
    if usual is _STEEL_LOSS and any(doubt.path == _CRANK_LOSS for doubt in findings.doubts):
        return
    message = f"no such part has {value:g}; they have {usual.least:.3g} to {usual.most:g}"
    if usual.is_share and value > usual.most:
        message += f". For a percentage write '{value:g} %'"
    findings.doubt(path, message)


def _check_degrees(value: float | list[float], path: Path, findings: Findings) -> None:
    """A bare angle is in degrees, and no crank or vee has all of its angles under 2π of them."""
    angles = value if isinstance(value, list) else [value]
    widest = max((abs(math.degrees(angle)) for angle in angles), default=0.0)
    if 0 < widest < 6.3:
        findings.doubt(path, f"no engine has only {widest:g}°; for radians write '{widest:g} rad'")


def doubt_implausible(node: Any, path: Path, findings: Findings) -> None:
    """Go through a validated block, and doubt each number that no such part has."""
    if isinstance(node, list):
        for index, item in enumerate(node):
            doubt_implausible(item, (*path, index), findings)
    if not isinstance(node, Section):
        return
    block = next((step for step in reversed(path) if isinstance(step, str)), "")
    for name in sorted(node.model_fields_set):
        value = getattr(node, name)
        if (block, name) in _ANGLES:
            _check_degrees(value, (*path, name), findings)
        elif isinstance(value, Section | list):
            doubt_implausible(value, (*path, name), findings)
        elif isinstance(value, int | float) and (usual := _range_of(block, name, node)):
            _check_number(value, usual, (*path, name), findings)
