"""`shafting`: a shaft line's bearing loads, its bending, its whirling and its axial modes."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from crankcalc.analyses.shafting import COMMAND
from crankcalc.analyses.shafting.criteria import line_on_bearings
from crankcalc.analyses.shafting.solution import Solution
from crankcalc.analyses.shafting.verdict import NEVER_JUDGED, Verdict, judge
from crankcalc.commands.run import Run
from crankcalc.driveline.shafting.model import Beam
from crankcalc.driveline.shafting.whirling import FEWEST_MODES, ShaftingCritical
from crankcalc.numerics.arrays import REVOLUTION, RPM
from crankcalc.results.tables import (
    Columns,
    Result,
    from_named_tuples,
    from_records,
    table,
    text_column,
    with_heading,
)
from crankcalc.spec.machine import MachineSource, load
from crankcalc.verdicts.judgement import Judgement

_CAMPBELL_SPEEDS = 41
_CAMPBELL_REACH = 1.6  # of the top speed


def _stacked(parts: list[Columns]) -> Columns:
    """One part after the other. A single value in a part stands in all of its rows."""
    filled = [
        np.broadcast_arrays(*(text_column([v]) if isinstance(v, str) else v for v in part.values()))
        for part in parts
    ]
    return dict(zip(parts[0], map(np.concatenate, zip(*filled, strict=True)), strict=True))


def _critical_columns(criticals: list[ShaftingCritical]) -> dict[str, object]:
    return {
        "mode": np.array([critical.mode for critical in criticals], int),
        "order": np.array([critical.order for critical in criticals], float),
        "direction": text_column([critical.direction for critical in criticals]),
        "frequency_Hz": [critical.frequency / REVOLUTION for critical in criticals],
        "speed_rpm": [critical.speed / RPM for critical in criticals],
        "propeller_share": np.round([critical.propeller_share for critical in criticals], 9),
    }


class _Place(NamedTuple):
    kind: str
    name: str
    beam: str
    position_m: float
    length_m: float = math.nan
    diameter_m: float = math.nan
    inner_diameter_m: float = math.nan
    mass_kg: float = math.nan
    stiffness_N_m: float = math.nan


def _places(beam: Beam) -> Iterator[_Place]:
    for segment, start in zip(beam.segments, beam.body_positions, strict=False):
        sizes = segment.length, segment.diameter, segment.bore
        yield _Place("shaft", segment.name, beam.name, start, *sizes, segment.mass)
    for slot, (body, position) in enumerate(zip(beam.bodies, beam.body_positions, strict=True)):
        kind = "propeller" if slot == beam.propeller else "mass"
        yield _Place(kind, body.name, beam.name, position, mass_kg=body.mass)
    for bearing in beam.bearings:
        sizes_and_place = bearing.position, bearing.length, bearing.diameter
        yield _Place(
            "bearing", bearing.name, beam.name, *sizes_and_place, stiffness_N_m=bearing.stiffness
        )


@dataclass(frozen=True)
class Shafting:
    solution: Solution

    @cached_property
    def _verdict(self) -> Verdict:
        return judge(self.solution)

    def judgements(self) -> list[Judgement]:
        return self._verdict.judgements

    @table("The bearings", "condition bearing")
    def reactions(self) -> Columns:
        parts: list[Columns] = [
            {
                "condition": settled.condition.name,
                "bearing": text_column([bearing.name for bearing in beam.bearings]),
                "load_N": settled.loads,
                "pressure_Pa": settled.pressures,
                with_heading("slope_rad", "slope in the bore"): settled.slopes,
                "height_m": settled.condition.heights,
                "gap_m": settled.gaps,
            }
            for beam, settled in self.solution.settled
        ]
        return _stacked(parts)

    @table("Influence numbers: the change in load as one bearing is raised", "raised bearing")
    def influence(self) -> Columns:
        parts: list[Columns] = []
        for beam, alignment in self.solution.alignments.items():
            names = text_column([bearing.name for bearing in beam.bearings])
            parts.append(
                {
                    "raised": np.repeat(names, len(names)),
                    "bearing": np.tile(names, len(names)),
                    "load_N_m": alignment.influence.T.ravel(),
                }
            )
        return _stacked(parts)

    @table("Along the line", "condition shaft position_m")
    def line(self) -> Columns:
        parts: list[Columns] = []
        for beam, settled in self.solution.settled:
            curve = settled.curve
            parts.append(
                {
                    "condition": settled.condition.name,
                    "shaft": text_column([segment.name for segment in beam.segments])[
                        curve.segments
                    ],
                    "position_m": curve.positions,
                    "deflection_m": curve.deflections,
                    "slope_rad": curve.slopes,
                    "moment_Nm": curve.moments,
                    "shear_N": curve.shears,
                    "stress_Pa": curve.stresses,
                    "beam": beam.name,
                }
            )
        return _stacked(parts)

    @table("Whirling: critical speeds", "mode order direction beam")
    def whirling(self) -> Columns:
        return _stacked(
            [
                _critical_columns(self.solution.criticals_of(whirling)) | {"beam": beam.name}
                for beam, whirling in self.solution.whirlings.items()
            ]
        )

    @table("Axial modes and their critical speeds", "mode order")
    def axial(self) -> Columns:
        columns = _critical_columns(self.solution.axial_criticals)
        names = ("mode", "frequency_Hz", "order", "speed_rpm", "propeller_share")
        return {name: columns[name] for name in names}

    @table("Verdict")
    def verdict(self) -> Columns:
        verdict = self._verdict
        whole = self._verdict.whole
        left_out = [judgement.name for judgement in verdict.unjudged]
        row = {
            "verdict": whole.outcome.word,
            "criterion": whole.name,
            "part": whole.part,
            "utilisation": verdict.utilisation,
            "acceptable": whole.outcome.passes,
            "reason": whole.reason,
            "doubt": " ".join(doubt.reason for doubt in verdict.doubts),
            "not_judged": "; ".join([*left_out, NEVER_JUDGED]),
        }
        return from_records([row])

    @table("Whirling frequencies by speed", "mode direction speed_rpm beam")
    def campbell(self) -> Columns:
        parts: list[Columns] = []
        for beam, whirling in self.solution.whirlings.items():
            speeds = np.linspace(
                0, _CAMPBELL_REACH * self.solution.speed_range[1], _CAMPBELL_SPEEDS
            )
            for direction, frequencies in whirling.campbell(speeds, FEWEST_MODES).items():
                count = frequencies.shape[1]
                parts.append(
                    {
                        "mode": np.repeat(np.arange(1, count + 1), len(speeds)),
                        "direction": direction,
                        "speed_rpm": np.tile(np.round(speeds / RPM, 9), count),
                        "frequency_Hz": frequencies.T.ravel() / REVOLUTION,
                        "beam": beam.name,
                    }
                )
        return _stacked(parts)

    @table("Whirling modes at rest", "mode position_m beam")
    def shapes(self) -> Columns:
        parts: list[Columns] = []
        for beam, whirling in self.solution.whirlings.items():
            modes = whirling.modes()
            positions = whirling.mesh.positions
            heights = whirling.deflections(modes)
            greatest = np.take_along_axis(heights, np.abs(heights).argmax(axis=1)[:, None], axis=1)
            parts.append(
                {
                    "mode": np.repeat(np.arange(1, len(heights) + 1), len(positions)),
                    "frequency_Hz": np.repeat(modes.frequencies / REVOLUTION, len(positions)),
                    "position_m": np.tile(positions, len(heights)),
                    "amplitude": (heights / greatest).ravel(),
                    "beam": beam.name,
                }
            )
        return _stacked(parts)

    @table("Axial modes: the motion of each mass", "mode mass")
    def axial_shapes(self) -> Columns:
        shapes = self.solution.axial.shapes
        names = self.solution.rod.names
        return {
            "mode": np.repeat(np.arange(1, len(shapes) + 1), len(names)),
            "mass": np.tile(text_column(names), len(shapes)),
            "amplitude": shapes.ravel(),
        }

    @table("Where everything is", "kind name")
    def places(self) -> Columns:
        return from_named_tuples(
            _Place, [place for beam in self.solution.beams for place in _places(beam)]
        )

    @table("The speeds that the verdict counts from")
    def speeds(self) -> Columns:
        solution = self.solution
        lowest, highest = solution.speed_range
        clear_from, clear_to = solution.band or (math.nan, math.nan)
        return {
            "lowest_rpm": [lowest / RPM],
            "rated_rpm": [(solution.run.machine.speed or math.nan) / RPM],
            "highest_rpm": [highest / RPM],
            "clear_from_rpm": [clear_from / RPM],
            "clear_to_rpm": [clear_to / RPM],
        }


def shafting(machine: MachineSource) -> Result:
    """The shaft line on its bearings: their loads in each condition, its bending, its whirling
    and its axial modes.
    """
    machine = load(machine)
    line = line_on_bearings(machine)
    assert line.shafting
    run = Run(machine)
    return run.result(COMMAND, Shafting(Solution(run, line, line.shafting)))
