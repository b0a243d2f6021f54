"""A machine's beams and its axial model, each solved when it is first needed."""

from functools import cached_property

import numpy as np

from crankcalc.commands.run import Run
from crankcalc.driveline.shafting.alignment import Alignment, BeamEquilibrium
from crankcalc.driveline.shafting.axial import AxialModes, axial_modes
from crankcalc.driveline.shafting.model import AxialRod, Beam
from crankcalc.driveline.shafting.whirling import BACKWARD, FORWARD, ShaftingCritical, Whirling
from crankcalc.errors import MissingDataError
from crankcalc.spec.building.line.shaft_line import LINE, ShaftLine
from crankcalc.spec.building.line.shafting.builder import PROPELLER_DEFAULTS, BuiltShafting


class Solution:
    def __init__(self, run: Run, line: ShaftLine, model: BuiltShafting) -> None:
        self.run = run
        self.line = line
        self.model = model
        self.section = line.section
        self.blades = line.section.propeller.blades if line.section.propeller else None
        for doubt in model.implausible_inputs:
            run.warn(doubt.path, doubt.message)
        self._note_defaults()

    def _note_defaults(self) -> None:
        shafts = [shaft for shaft in self.section.shafts if shaft.length]
        if any(
            len(shaft.given("youngs_modulus", "shear_modulus", "density")) < 3 for shaft in shafts
        ):
            self.run.note(
                "Shafts without their own values are of steel: 206 GPa, 80 GPa and 7850 kg/m³."
            )
        guesses = [
            f"{key} {value:g} kg/m³" if key == "density" else f"{key} {100 * value:g} %"
            for key, value in PROPELLER_DEFAULTS.items()
            if getattr(self.section.propeller, key, None) is None
        ]
        if guesses and self.line.propeller is not None:
            self.run.note(f"Taken for the propeller: {', '.join(guesses)}.")

    @cached_property
    def beams(self) -> list[Beam]:
        """The propeller's comes first."""
        if self.model.beams:
            return sorted(self.model.beams, key=lambda beam: beam.propeller is None)
        document = self.run.machine.document
        if not self.section.bearings:
            raise document.missing_key_error((*LINE, "bearings"), "give what carries the shafts")
        raise MissingDataError(
            *(
                document.problem(path, f"the shafting {subject} cannot be solved: {reason}")
                for subject, path, reason, _ in self.model.beams_left_out
            )
        )

    @property
    def rod(self) -> AxialRod:
        if omission := self.model.rod_left_out:
            raise self.run.machine.document.missing_key_error(omission.path, omission.reason)
        assert self.model.rod
        return self.model.rod

    @cached_property
    def speed_range(self) -> tuple[float, float]:
        return self.run.speed_range((*LINE, "speed_range"), self.section.speed_range)

    @cached_property
    def band(self) -> tuple[float, float] | None:
        """The speeds that a critical must keep out of: within the margin of the rated one, and
        any faster at which the line runs. None without a rated speed.
        """
        rated = self.run.machine.speed
        margin = self.section.resonance_margin
        if rated is None:
            return None
        return rated * (1 - margin), max(rated * (1 + margin), self.speed_range[1])

    @cached_property
    def alignments(self) -> dict[Beam, Alignment]:
        return {beam: Alignment(beam) for beam in self.beams}

    @cached_property
    def settled(self) -> list[tuple[Beam, BeamEquilibrium]]:
        """Each beam in each condition."""
        return [
            (beam, alignment.equilibrium(condition))
            for beam, alignment in self.alignments.items()
            for condition in beam.conditions
        ]

    @cached_property
    def whirlings(self) -> dict[Beam, Whirling]:
        return {beam: Whirling(beam) for beam in self.beams}

    def criticals_of(self, whirling: Whirling) -> list[ShaftingCritical]:
        found = whirling.criticals(1, FORWARD) + whirling.criticals(1, BACKWARD)
        if self.blades and self.blades > 1 and whirling.beam.propeller is not None:
            beyond = self.band[1] if self.band else 0.0
            for direction in (FORWARD, BACKWARD):
                found += whirling.criticals(self.blades, direction, beyond)
        return sorted(found, key=lambda critical: (critical.mode, critical.order))

    def supports(self, beam: Beam) -> dict[str, Whirling]:
        """The beam on all of its bearings, and by the name of each condition that lifts it off
        others, on those that are left.
        """
        found = {"": self.whirlings[beam]}
        seen = {np.zeros(len(beam.bearings), bool).tobytes()}
        for settled in (settled for solved, settled in self.settled if solved is beam):
            lifted = settled.gaps > 0
            if lifted.tobytes() not in seen:
                seen.add(lifted.tobytes())
                found[settled.condition.name] = Whirling(beam, lifted)
        return found

    @cached_property
    def axial(self) -> AxialModes:
        return axial_modes(self.rod)

    @cached_property
    def firing_order(self) -> float | None:
        """Of an engine that stands on the thrust bearing's own shafts."""
        engine = self.run.machine.engine
        if not (engine and self.model.drives_directly):
            return None
        return round(engine.major_order, 9)

    @cached_property
    def axial_criticals(self) -> list[ShaftingCritical]:
        """A mode that no known order drives has a row with neither order nor speed."""
        orders = sorted({float(order) for order in (self.blades, self.firing_order) if order})
        modes = zip(self.axial.frequencies, self.axial.propeller_shares, strict=True)
        return [
            ShaftingCritical(
                mode, order, "", frequency, frequency / order / self.rod.speed_ratio, share
            )
            for mode, (frequency, share) in enumerate(modes, 1)
            for order in orders or [np.nan]
        ]
