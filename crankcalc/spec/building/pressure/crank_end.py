"""This module reads the pressure trace of a piston's crank end, and finds its dead centre."""

import math

import numpy as np

from crankcalc.mechanics.gas_cycles.cylinder_gas import TabulatedCurve
from crankcalc.numerics.arrays import REVOLUTION
from crankcalc.readers.findings import Findings
from crankcalc.readers.yaml_tree import Path
from crankcalc.spec.building.pressure.cards import (
    NEAR_DEAD_CENTRE,
    CardByStroke,
    delayed,
    flat_top_of,
)
from crankcalc.spec.models.pressure import TraceSection


def _shows_own_dead_centre(curve: TabulatedCurve) -> bool:
    """Return whether the reader should find the card's dead centre without being told of one.

    That holds for a card by stroke, and for one whose shape shows it at neither 0° nor 180°.
    """
    if isinstance(curve, CardByStroke):
        return True
    top = flat_top_of(curve)
    if top is None or top.dead_centre is None:
        return False
    return abs(math.remainder(top.dead_centre, 180)) > NEAR_DEAD_CENTRE


def read_crank_end(trace: TraceSection, path: Path, findings: Findings) -> TabulatedCurve | None:
    """Return the crank end's trace on the head end's angles, or None if its file is refused.

    The file may count from either end's dead centre. A side's pressure is highest about its own
    dead centre, so a trial reading tells which, and a note says what was taken.
    """
    from crankcalc.spec.building.pressure.traces import read_traces

    # The reader expects the highest pressure near the dead centre that it is told of.
    tdc: float | None = trace.tdc or 0.0
    trial = Findings(findings.document)
    for _, curve in read_traces(trace.model_copy(update={"tdc": tdc}), path, REVOLUTION, trial):
        around = np.linspace(0, REVOLUTION, 360, endpoint=False)
        if trace.tdc is None and _shows_own_dead_centre(curve):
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
    traces = read_traces(trace.model_copy(update={"tdc": tdc}), path, REVOLUTION, findings)
    return delayed(traces[0][1], math.pi) if traces else None
