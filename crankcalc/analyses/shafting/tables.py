"""The tables of `shafting` show a line's bearing loads, bending, whirling and axial modes."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from crankcalc.analyses.shafting import COMMAND
from crankcalc.analyses.shafting.criteria import line_on_bearings
from crankcalc.analyses.shafting.gear_bearings import wheel_loads
from crankcalc.analyses.shafting.solution import ShaftingSolution
from crankcalc.analyses.shafting.verdict import ShaftingVerdict, judge
from crankcalc.commands.run import CommandRun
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

_CAMPBELL_SPEEDS = 41  # even speeds from standstill
_CAMPBELL_REACH = 1.6  # the last of them, as a multiple of the highest running speed


def _stacked(parts: list[Columns]) -> Columns:
    """Return sets of columns joined one below the other. A single value fills its set's rows."""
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


class _ShaftingPlaceRow(NamedTuple):
    """This is one row of `places`. A size that its kind of part does not have is NaN."""

    kind: str
    name: str
    beam: str
    position_m: float
    length_m: float = math.nan
    diameter_m: float = math.nan
    inner_diameter_m: float = math.nan
    mass_kg: float = math.nan
    stiffness_N_m: float = math.nan


def _place_rows(beam: Beam) -> Iterator[_ShaftingPlaceRow]:
    """Yield the rows for a beam's shafts, each placed by its start, its masses and its bearings."""
    for segment, start in zip(beam.segments, beam.body_positions, strict=False):
        sizes = segment.length, segment.diameter, segment.bore
        yield _ShaftingPlaceRow("shaft", segment.name, beam.name, start, *sizes, segment.mass)
    for slot, (body, position) in enumerate(zip(beam.bodies, beam.body_positions, strict=True)):
        kind = "propeller" if slot == beam.propeller else "mass"
        yield _ShaftingPlaceRow(kind, body.name, beam.name, position, mass_kg=body.mass)
    for bearing in beam.bearings:
        sizes_and_place = bearing.position, bearing.length, bearing.diameter
        yield _ShaftingPlaceRow(
            "bearing", bearing.name, beam.name, *sizes_and_place, stiffness_N_m=bearing.stiffness
        )


_NEVER_JUDGED = "amplitudes and tooth forces"


@dataclass(frozen=True)
class ShaftingTables:
    """These tables arrange a shafting solution.

    Positions run toward the propeller, heights and loads count upward, and a sagging moment is
    positive. Speeds are those of the line's first mass.
    """

    solution: ShaftingSolution

    @cached_property
    def _verdict(self) -> ShaftingVerdict:
        return judge(self.solution)

    def judgements(self) -> list[Judgement]:
        """Return the judgement on each criterion, for `check` and the report."""
        return self._verdict.judgements

    @table("The bearings", "condition bearing")
    def reactions(self) -> Columns:
        """Return each bearing's load, pressure, slope, height and lift-off gap, by condition."""
        parts: list[Columns] = [
            {
                "condition": equilibrium.condition.name,
                "bearing": text_column([bearing.name for bearing in beam.bearings]),
                "load_N": equilibrium.loads,
                "pressure_Pa": equilibrium.pressures,
                with_heading("slope_rad", "slope in the bore"): equilibrium.slopes,
                "height_m": equilibrium.condition.heights,
                "gap_m": equilibrium.gaps,
            }
            for beam, equilibrium in self.solution.equilibria
        ]
        return _stacked(parts)

    @table("The bearings on the two sides of each gear's wheel", "condition gear")
    def gears(self) -> Columns:
        """Return the loads on each wheel's two bearings and their difference, by condition."""
        rows = wheel_loads(self.solution)
        return {
            "condition": text_column([row.condition for row in rows]),
            "gear": text_column([row.gear for row in rows]),
            "bearings": text_column([", ".join(row.bearings) for row in rows]),
            "first_load_N": np.array([row.loads[0] for row in rows], float),
            "second_load_N": np.array([row.loads[1] for row in rows], float),
            with_heading("difference_share", "difference"): np.array(
                [row.difference for row in rows], float
            ),
        }

    @table("Influence numbers: the change in load as one bearing is raised", "raised bearing")
    def influence(self) -> Columns:
        """Return the influence numbers in N/m, which hold while all bearings touch the shaft."""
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
        """Return the deflection, slope, moment, shear and stress along each beam, by condition."""
        parts: list[Columns] = []
        for beam, equilibrium in self.solution.equilibria:
            curve = equilibrium.curve
            parts.append(
                {
                    "condition": equilibrium.condition.name,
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
        """Return each beam's critical speeds of order 1 and the blade order, on all bearings."""
        return _stacked(
            [
                _critical_columns(self.solution.whirling_criticals(whirling)) | {"beam": beam.name}
                for beam, whirling in self.solution.whirlings.items()
            ]
        )

    @table("Axial modes and their critical speeds", "mode order")
    def axial(self) -> Columns:
        """Return the lowest axial modes, with a row for each order that is known to drive them."""
        columns = _critical_columns(self.solution.axial_criticals)
        names = ("mode", "frequency_Hz", "order", "speed_rpm", "propeller_share")
        return {name: columns[name] for name in names}

    @table("Verdict")
    def verdict(self) -> Columns:
        """Return the one verdict, with what governs it, its reasons and what is not judged."""
        verdict = self._verdict
        overall = verdict.overall
        left_out = [judgement.name for judgement in verdict.unjudged]
        row = {
            "verdict": overall.outcome.word,
            "criterion": overall.name,
            "part": overall.part,
            "utilisation": verdict.utilisation,
            "acceptable": overall.outcome.passes,
            "reason": overall.reason,
            "doubt": " ".join(reservation.reason for reservation in verdict.reservations),
            "not_judged": "; ".join([*left_out, _NEVER_JUDGED]),
        }
        return from_records([row])

    @table("Whirling frequencies by speed", "mode direction speed_rpm beam")
    def campbell(self) -> Columns:
        """Return the forward and backward frequencies of each beam's lowest modes, by speed."""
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
        """Return each beam's lowest lateral modes at rest, scaled to a greatest deflection of 1."""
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
        """Return each mass's motion in each axial mode, where the greatest motion is 1."""
        shapes = self.solution.axial.shapes
        names = self.solution.rod.names
        return {
            "mode": np.repeat(np.arange(1, len(shapes) + 1), len(names)),
            "mass": np.tile(text_column(names), len(shapes)),
            "amplitude": shapes.ravel(),
        }

    @table("Where everything is", "kind name")
    def places(self) -> Columns:
        """Return the position and the size of each shaft, mass and bearing, as they are drawn."""
        return from_named_tuples(
            _ShaftingPlaceRow,
            [place for beam in self.solution.beams for place in _place_rows(beam)],
        )

    @table("The running speeds, and those to keep clear")
    def speeds(self) -> Columns:
        """Return one row of speeds. Those that rest on the rated speed are NaN without one."""
        solution = self.solution
        lowest, highest = solution.speed_range
        clear_from, clear_to = solution.speeds_to_keep_clear or (math.nan, math.nan)
        return {
            "lowest_rpm": [lowest / RPM],
            "rated_rpm": [(solution.run.machine.speed or math.nan) / RPM],
            "highest_rpm": [highest / RPM],
            "clear_from_rpm": [clear_from / RPM],
            "clear_to_rpm": [clear_to / RPM],
        }


def shafting(machine: MachineSource) -> Result:
    """Solve a shaft line on its bearings: its alignment, its whirling and its axial modes.

    Args:
        machine: A `Machine`, the path of an engine file, an example's name, or a mapping of keys.

    Returns:
        A Result whose tables are computed when they are first read. `reactions`, `influence` and
        `line` give the alignment; `whirling`, `campbell` and `shapes` the lateral modes; `axial`
        and `axial_shapes` the axial ones; `places` and `speeds` the input as it was understood;
        and `verdict` the judgement on them all.

    Raises:
        InputError: The file is faulty, or has no shaft line with bearings or a thrust bearing.
    """
    machine = load(machine).with_links_closed()
    line = line_on_bearings(machine)
    assert line.shafting
    run = CommandRun(machine)
    if machine.case.open:
        run.note("An open link changes neither the alignment nor these modes of the whole line.")
    return run.result(COMMAND, ShaftingTables(ShaftingSolution(run, line, line.shafting)))
