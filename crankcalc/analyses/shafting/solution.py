"""A shafting solution holds a line's beams and its axial rod, each solved when first needed."""

from functools import cached_property

import numpy as np

from crankcalc.commands.run import CommandRun
from crankcalc.driveline.shafting.alignment import Alignment, BeamEquilibrium
from crankcalc.driveline.shafting.axial import AxialModes, axial_modes
from crankcalc.driveline.shafting.model import AxialRod, Beam
from crankcalc.driveline.shafting.whirling import BACKWARD, FORWARD, ShaftingCritical, Whirling
from crankcalc.errors import MissingDataError
from crankcalc.spec.building.line.shaft_line import LINE, ShaftLine
from crankcalc.spec.building.line.shafting.builder import PROPELLER_DEFAULTS, BuiltShafting


class ShaftingSolution:
    """A shafting solution gives the statics, the modes and the critical speeds of one line.

    Speeds are those of the line's first mass, in rad/s.

    Attributes:
        model: The beams and the axial rod, with what was left out of them.
        section: The file's `shaft_line` section.
        blades: The number of the propeller's blades; None if the file does not give it.
    """

    def __init__(self, run: CommandRun, line: ShaftLine, model: BuiltShafting) -> None:
        self.run = run
        self.line = line
        self.model = model
        self.section = line.section
        self.blades = line.section.propeller.blades if line.section.propeller else None
        for implausible in model.implausible_inputs:
            run.warn(implausible.path, implausible.message)
        self._note_defaults()

    def _note_defaults(self) -> None:
        """Add a note on the material values and the propeller's values that are assumed."""
        shafts = [shaft for shaft in self.section.shafts if shaft.length]
        if any(
            len(shaft.given("youngs_modulus", "shear_modulus", "density")) < 3 for shaft in shafts
        ):
            self.run.note(
                "Shafts without their own values are of steel: 206 GPa, 80 GPa and 7850 kg/m³."
            )
        defaults = [
            f"{key} {value:g} kg/m³" if key == "density" else f"{key} {100 * value:g} %"
            for key, value in PROPELLER_DEFAULTS.items()
            if getattr(self.section.propeller, key, None) is None
        ]
        if defaults and self.line.propeller is not None:
            self.run.note(f"Assumed for the propeller: {', '.join(defaults)}.")

    @cached_property
    def beams(self) -> list[Beam]:
        """Return the beams, with the propeller's first.

        Raises MissingDataError, with the reason for each beam that was left out, if there is none.
        """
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
        """Return the axial rod. Raises MissingDataError if the file lacks what that needs."""
        if omission := self.model.rod_left_out:
            raise self.run.machine.document.missing_key_error(omission.path, omission.reason)
        assert self.model.rod
        return self.model.rod

    @cached_property
    def speed_range(self) -> tuple[float, float]:
        """Return the lowest and the highest speed at which the line runs under load."""
        return self.run.speed_range((*LINE, "speed_range"), self.section.speed_range)

    @cached_property
    def speeds_to_keep_clear(self) -> tuple[float, float] | None:
        """Return the range that a blade-order or axial critical speed must stay out of.

        It holds the speeds within `resonance_margin` of the rated one, and any faster ones at which
        the line runs. It is None without a rated speed.
        """
        rated = self.run.machine.speed
        margin = self.section.resonance_margin
        if rated is None:
            return None
        return rated * (1 - margin), max(rated * (1 + margin), self.speed_range[1])

    @cached_property
    def alignments(self) -> dict[Beam, Alignment]:
        """Return the static model of each beam."""
        return {beam: Alignment(beam) for beam in self.beams}

    @cached_property
    def equilibria(self) -> list[tuple[Beam, BeamEquilibrium]]:
        """Return each beam with its equilibrium, once for each of its conditions."""
        return [
            (beam, alignment.equilibrium(condition))
            for beam, alignment in self.alignments.items()
            for condition in beam.conditions
        ]

    @cached_property
    def whirlings(self) -> dict[Beam, Whirling]:
        """Return the whirling model of each beam, with all of its bearings touching."""
        return {beam: Whirling(beam) for beam in self.beams}

    def whirling_criticals(self, whirling: Whirling) -> list[ShaftingCritical]:
        """Return a beam's forward and backward critical speeds, sorted by mode and order.

        They are those of order 1 and, on the propeller's beam, of the blade order. The latter go
        on to the first that lies above the speeds to keep clear.
        """
        criticals = whirling.criticals(1, FORWARD) + whirling.criticals(1, BACKWARD)
        if self.blades and self.blades > 1 and whirling.beam.propeller is not None:
            beyond = self.speeds_to_keep_clear[1] if self.speeds_to_keep_clear else 0.0
            for direction in (FORWARD, BACKWARD):
                criticals += whirling.criticals(self.blades, direction, beyond)
        return sorted(criticals, key=lambda critical: (critical.mode, critical.order))

    def whirlings_by_condition(self, beam: Beam) -> dict[str, Whirling]:
        """Return a whirling model for each set of bearings on which a beam may rest.

        The key "" has all bearings touching. Each other key names the first condition that lifts
        the shaft off some, and its model has only those that are left.
        """
        whirlings = {"": self.whirlings[beam]}
        seen = {np.zeros(len(beam.bearings), bool).tobytes()}
        for owner, equilibrium in self.equilibria:
            lifted = equilibrium.gaps > 0
            if owner is beam and lifted.tobytes() not in seen:
                seen.add(lifted.tobytes())
                whirlings[equilibrium.condition.name] = Whirling(beam, lifted)
        return whirlings

    @cached_property
    def axial(self) -> AxialModes:
        """Return the lowest axial modes.

        They go on to the first that every order meets above the speeds to keep clear.
        """
        rod = self.rod
        if not (self._axial_orders and self.speeds_to_keep_clear):
            return axial_modes(rod)
        top_speed = self.speeds_to_keep_clear[1] * rod.speed_ratio
        return axial_modes(rod, beyond=max(self._axial_orders) * top_speed)

    @cached_property
    def _axial_orders(self) -> list[float]:
        """Return those of the blade order and the firing order that are known, lowest first."""
        return sorted({float(order) for order in (self.blades, self.firing_order) if order})

    @cached_property
    def firing_order(self) -> float | None:
        """Return the engine's major order, at which it fires, if it drives the axial rod directly.

        It is None unless cylinders act on a mass of the shafts that the thrust bearing holds.
        """
        engine = self.run.machine.engine
        if not (engine and self.model.drives_directly):
            return None
        return round(engine.major_order, 9)

    @cached_property
    def axial_criticals(self) -> list[ShaftingCritical]:
        """Return the speed at which each axial mode meets the blade order and the firing order.

        If neither order is known, each mode has one entry whose order and speed are NaN.
        """
        modes = zip(self.axial.frequencies, self.axial.propeller_shares, strict=True)
        return [
            ShaftingCritical(
                mode, order, "", frequency, frequency / order / self.rod.speed_ratio, share
            )
            for mode, (frequency, share) in enumerate(modes, 1)
            for order in self._axial_orders or [np.nan]
        ]
