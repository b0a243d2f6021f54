"""This module builds the ideal cycle of a steam engine or a compressor from a `pressure` block."""

from typing import NamedTuple

from crankcalc.mechanics.gas_cycles.working_cycles import CompressorCycle, SteamCycle
from crankcalc.readers.findings import Findings
from crankcalc.readers.yaml_tree import Path
from crankcalc.spec.models.pressure import PressureSection, TraceSection

# The models that work without combustion, and the keys that each must have.
REQUIRED_KEYS = {
    "steam": ("admission", "exhaust", "cut_off", "clearance"),
    "compressor": ("suction", "discharge", "clearance", "exponent"),
}


class EndLaws(NamedTuple):
    """The laws are the ideal cycles of a piston's two ends, which differ only in clearance."""

    head_end: SteamCycle | CompressorCycle
    crank_end: SteamCycle | CompressorCycle


def works_every_revolution(section: PressureSection) -> bool:
    """Return whether the block is a steam or compressor model, or has a working crank end."""
    has_crank_end = section.crank_end is not None or section.acting not in (None, "head-end")
    return section.model in REQUIRED_KEYS or has_crank_end


def _steam(
    section: PressureSection, clearance: float, path: Path, findings: Findings
) -> SteamCycle:
    values = section.model_dump(include={"admission", "exhaust", "cut_off"})
    steam = SteamCycle(
        **values,
        clearance=clearance,
        compression=section.compression or 0.0,
        exponent=section.exponent or 1.0,
    )
    if steam.admission <= steam.exhaust:
        findings.error((*path, "admission"), "must be above the exhaust pressure")
    return steam


def _compressor(
    section: PressureSection, clearance: float, path: Path, findings: Findings
) -> CompressorCycle:
    """Return the compressor's cycle, with the valves' losses applied to both pressures."""
    suction = section.suction or 0.0
    discharge = section.discharge or 0.0
    loss = section.valve_loss or 0.0
    law = CompressorCycle(
        suction * (1 - loss), discharge * (1 + loss), clearance, section.exponent or 1
    )
    if discharge <= suction:
        findings.error((*path, "discharge"), "must be above the suction pressure")
    elif law.corners[1] <= 0:
        most = law.suction * (1 + 1 / clearance) ** law.exponent / (1 + loss)
        message = (
            f"with a clearance of {100 * clearance:.3g} % the stage reaches only "
            f"{most / 1e5:.4g} bar, and delivers nothing"
        )
        findings.error((*path, "discharge"), message)
    return law


def _check_ends(section: PressureSection, acting: str, path: Path, findings: Findings) -> None:
    """Check that `crank_end` and `unloaded` suit the model and the sides that act."""
    if section.crank_end:
        if acting != "double":
            findings.error(
                (*path, "crank_end"), "a double-acting piston has one, and no other does"
            )
        for name in section.crank_end.given(*TraceSection.model_fields):
            message = f"has no meaning with '{section.model}'; remove it"
            findings.error((*path, "crank_end", name), message)
    if section.unloaded and acting not in ("double", section.unloaded):
        findings.error((*path, "unloaded"), f"only the {acting} acts; add 'acting: double'")


def build_laws(
    section: PressureSection, acting: str, path: Path, findings: Findings
) -> EndLaws | None:
    """Return the steam or compressor cycle of each end, or None if a required key is missing."""
    if absent := [name for name in REQUIRED_KEYS[section.model or ""] if not section.given(name)]:
        for name in absent:
            findings.error((*path, name), f"missing; the {section.model} cycle needs it")
        return None
    _check_ends(section, acting, path, findings)
    head_clearance = crank_clearance = section.clearance or 0.0
    if section.crank_end and section.crank_end.clearance is not None:
        crank_clearance = section.crank_end.clearance
    build_law = _steam if section.model == "steam" else _compressor
    return EndLaws(
        build_law(section, head_clearance, path, findings),
        build_law(section, crank_clearance, path, findings),
    )
