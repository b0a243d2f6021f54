"""This module finds what to tell a user who has written an unknown key.

A key that only looks alike may mean another thing, as inner_diameter does beside outer_diameter. So
a key is offered only for a typing error, for the first words of its name, or where it is known to
be the same quantity.
"""

import re
from collections.abc import Collection
from difflib import SequenceMatcher

_MIN_SIMILARITY = 0.8  # difflib's ratio, from which two words count as one with a typing error
# Other names for the same quantity, each with its key.
_SYNONYMS = {
    "outer_diameter": "diameter",
    "outside_diameter": "diameter",
    "od": "diameter",
    "inside_diameter": "inner_diameter",
    "diametral_clearance": "clearance",
    "ultimate_strength": "tensile_strength",
    "elastic_modulus": "youngs_modulus",
    "polar_inertia": "inertia",
    "weight": "mass",
    "cg_from_piston": "cg_from_small_end",
    "conrod": "rod",
    "con_rod": "rod",
    "vee_angle": "bank_angle",
    "v_angle": "bank_angle",
    "crank_angles": "throw_angles",
    "bore_spacing": "pitch",
    "gear_ratio": "ratio",
    **dict.fromkeys(("peak_pressure", "firing_pressure", "max_pressure", "pmax", "p_max"), "peak"),
    "rated_power": "power",
    "dyno": "curve",
}
# Names of related quantities, each with the key to use and the advice on how to get its value.
_RELATED_QUANTITIES = {
    "crank_radius": ("stroke", "give twice that as stroke"),
    "radius": ("diameter", "give twice that as diameter"),
    "inner_radius": ("inner_diameter", "give twice that as inner_diameter"),
    "flexibility": ("stiffness", "give its reciprocal as stiffness"),
    "gd2": ("inertia", "give a quarter of it as inertia"),
    "damping_ratio": ("loss_factor", "give twice that as loss_factor"),
    "boost": ("intake", "give it as intake, in barg or psig"),
    **dict.fromkeys(("power", "torque", "bmep", "peak"), ("pressure", "put it in pressure")),
    "10kq": ("kq", "give a tenth of it as kq"),
}


def _is_typo(written: str, meant: str) -> bool:
    """Return whether one word is a mistyping of the other. Their digits must agree."""
    if re.sub(r"\D", "", written) != re.sub(r"\D", "", meant):
        return False
    is_shuffled = sorted(written) == sorted(meant)
    return is_shuffled or SequenceMatcher(None, written, meant).ratio() >= _MIN_SIMILARITY


def _is_misspelt(written: str, key: str) -> bool:
    """Return whether the written key differs from `key` only by underscores or by typing errors."""
    words, meant = written.split("_"), key.split("_")
    if "".join(words) == "".join(meant):
        return True
    return len(words) == len(meant) and all(map(_is_typo, words, meant))


def key_hint(written: str, known: Collection[str], block: str) -> str:
    """Return advice on an unknown key: the key that was probably meant, or else all the choices.

    `block` is the name of the block in which the key stands, and `known` are that block's keys. The
    user may have put the block's name in front, as in `rod_length` under `rod`.
    """
    key, advice = _RELATED_QUANTITIES.get(written, ("", ""))
    if key in known:
        return advice
    without_block = written.removeprefix(f"{block.removesuffix('s')}_")
    candidates = [key for key in known if key in (without_block, _SYNONYMS.get(without_block))]
    candidates = candidates or [key for key in known if _is_misspelt(written, key)]
    candidates = candidates or [key for key in known if key.startswith(f"{written}_")]
    if candidates:
        return f"did you mean {' or '.join(candidates)}?"
    return f"choose from {', '.join(known)}"
