"""From a `pressure` block to a steam or compressor cycle, and to a crank end's trace."""

import math
from typing import NamedTuple

import numpy as np

from crankcalc.mechanics.gas_cycles.cylinder_gas import Tabulated
from crankcalc.mechanics.gas_cycles.working_cycles import Compressor, Steam
from crankcalc.numerics.arrays import TURN
from crankcalc.readers.document import Findings
from crankcalc.readers.yaml_tree import Path
from crankcalc.spec.building.pressure.cards import NEAR_DEAD_CENTRE, ByStroke, top_of, turned
from crankcalc.spec.models.pressure import Pressure, Trace

NEEDED = {
    "steam": ("admission", "exhaust", "cut_off", "clearance"),
    "compressor": ("suction", "discharge", "clearance", "exponent"),
}


class Laws(NamedTuple):
    head_end: Steam | Compressor
    crank_end: Steam | Compressor


def works_once_a_turn(section: Pressure) -> bool:
    """A steam engine, a compressor, or a piston with a crank end."""
    has_crank_end = section.crank_end is not None or section.acting not in (None, "head-end")
    return section.model in NEEDED or has_crank_end


def _steam(section: Pressure, clearance: float, path: Path, findings: Findings) -> Steam:
    values = section.model_dump(include={"admission", "exhaust", "cut_off"})
    steam = Steam(
        **values,
        clearance=clearance,
        compression=section.compression or 0.0,
        exponent=section.exponent or 1.0,
    )
    if steam.admission <= steam.exhaust:
        findings.error((*path, "admission"), "must be above the exhaust pressure")
    return steam


def _compressor(section: Pressure, clearance: float, path: Path, findings: Findings) -> Compressor:
    suction = section.suction or 0.0
    discharge = section.discharge or 0.0
    loss = section.valve_loss or 0.0
    law = Compressor(suction * (1 - loss), discharge * (1 + loss), clearance, section.exponent or 1)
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


def _check_ends(section: Pressure, acting: str, path: Path, findings: Findings) -> None:
    if section.crank_end:
        if acting != "double":
            findings.error(
                (*path, "crank_end"), "a double-acting piston has one, and no other does"
            )
        for name in section.crank_end.given(*Trace.model_fields):
            message = f"has no meaning with '{section.model}'; remove it"
            findings.error((*path, "crank_end", name), message)
    if section.unloaded and acting not in ("double", section.unloaded):
        findings.error((*path, "unloaded"), f"only the {acting} acts; add 'acting: double'")


def build_laws(section: Pressure, acting: str, path: Path, findings: Findings) -> Laws | None:
    if absent := [name for name in NEEDED[section.model or ""] if not section.given(name)]:
        for name in absent:
            findings.error((*path, name), f"missing; the {section.model} cycle needs it")
        return None
    _check_ends(section, acting, path, findings)
    above = below = section.clearance or 0.0
    if section.crank_end and section.crank_end.clearance is not None:
        below = section.crank_end.clearance
    law = _steam if section.model == "steam" else _compressor
    return Laws(law(section, above, path, findings), law(section, below, path, findings))


def _places_itself(curve: Tabulated) -> bool:
    """A card by stroke does, and one whose shape shows a dead centre at neither 0° nor 180°."""
    if isinstance(curve, ByStroke):
        return True
    top = top_of(curve)
    if top is None or top.dead_centre is None:
        return False
    return abs(math.remainder(top.dead_centre, 180)) > NEAR_DEAD_CENTRE


def read_crank_end(trace: Trace, path: Path, findings: Findings) -> Tabulated | None:
    """On the head end's angles. A side is at its highest about its own dead centre, which tells
    whether the file counts from that or from the head end's.
    """
    from crankcalc.spec.building.pressure.traces import read_traces

    # The reader expects the highest pressure near the dead centre that it is told of.
    tdc: float | None = trace.tdc or 0.0
    trial = Findings(findings.document)
    for _, curve in read_traces(trace.model_copy(update={"tdc": tdc}), path, TURN, trial):
        around = np.linspace(0, TURN, 360, endpoint=False)
        if trace.tdc is None and _places_itself(curve):
            tdc = None
        elif curve.at(around) @ np.cos(around) < 0:
            tdc = (trace.tdc or 0.0) + math.pi
            findings.note(
                "pressure", "The crank end's trace is taken to count from the head end's TDC."
            )
        else:
            findings.note(
                "pressure", "The crank end's trace is taken to count from its own dead centre."
            )
    if trial.errors:
        tdc = trace.tdc
    found = read_traces(trace.model_copy(update={"tdc": tdc}), path, TURN, findings)
    return turned(found[0][1], math.pi) if found else None
