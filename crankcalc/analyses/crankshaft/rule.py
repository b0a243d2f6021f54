"""IACS UR M53 is applied to a file's drawing, for its places, factors, ranges and strengths."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from crankcalc.mechanics.crankshaft import fatigue
from crankcalc.mechanics.crankshaft.drawing import ThrowDrawing
from crankcalc.operation.engine_run import EngineRun
from crankcalc.spec.building.engine.crankshaft import CRANKSHAFT
from crankcalc.spec.models.crankshaft import CrankshaftSection
from crankcalc.verdicts.judgement import Caution

# The first word of a stress concentration factor's name tells where it applies.
_PLACE_OF_FACTOR = {"alpha": "pin_fillet", "beta": "journal_fillet", "gamma": "oil_hole"}


class DimensionRatio(NamedTuple):
    """A dimension ratio is one of a throw's sizes over its pin's diameter."""

    value: float
    in_range: bool  # also true where no formula in use depends on it


@dataclass(frozen=True)
class CrankshaftRule:
    """The crankshaft rule gives all that follows from a throw's drawing and steel, with no load."""

    run: EngineRun
    section: CrankshaftSection
    drawing: ThrowDrawing

    @cached_property
    def effective_drawing(self) -> ThrowDrawing:
        """Return the drawing with the web's thickness as the rule counts it.

        A semi-built crank's web loses as much as the pin's recess is deeper than its fillet radius.
        """
        drawing = self.drawing
        if not self.section.semi_built:
            return drawing
        reduction = max(drawing.pin.recess - drawing.pin.fillet, 0.0)
        return drawing._replace(web_thickness=drawing.web_thickness - reduction)

    @cached_property
    def places(self) -> list[str]:
        """Return the places that are judged: the pin's fillet, the journal's and any oil hole."""
        places = ["pin_fillet"]
        if self.section.semi_built:
            self.run.note(
                "On a semi-built crank, neither the journal's fillet nor the shrink fit is checked."
            )
        else:
            places.append("journal_fillet")
        return [*places, "oil_hole"] if self.drawing.oil_hole else places

    @cached_property
    def _makers_factors(self) -> dict[str, float]:
        return {name: value for name, value in self.section.factors or () if value}

    @cached_property
    def factors(self) -> dict[str, float]:
        """Return the stress concentration factors by name: the maker's, or else the rule's."""
        return fatigue.concentration_factors(self.effective_drawing) | self._makers_factors

    @cached_property
    def used_factors(self) -> list[str]:
        """Return the names of the factors that apply at the places that are judged."""
        return [
            name for name in self.factors if _PLACE_OF_FACTOR[name.split("_")[0]] in self.places
        ]

    @cached_property
    def ratios(self) -> dict[str, DimensionRatio]:
        """Return each dimension ratio by name, with whether the rule's formulas hold for it."""
        needed = {
            ratio
            for name in self.used_factors
            if name not in self._makers_factors
            for ratio in fatigue.DEPENDS_ON[name]
        }
        ratios = {}
        for name, value in fatigue.dimension_ratios(self.effective_drawing).items():
            low, high = fatigue.VALID_RANGES[name]
            in_range = name not in needed or low - 1e-9 <= value <= high + 1e-9
            ratios[name] = DimensionRatio(value, in_range)
        if ratios["overlap"].value < fatigue.LEAST_OVERLAP and "beta_q" in self.used_factors:
            self.run.note(
                "beta_q takes the overlap as −0.5, like the other factors. That "
                "departs from the rule, whose formula would turn negative."
            )
        return ratios

    @property
    def ratios_out_of_range(self) -> list[str]:
        """Return the names of the ratios for which a formula in use does not hold."""
        return [name for name, ratio in self.ratios.items() if not ratio.in_range]

    def is_factor_valid(self, name: str) -> bool:
        """Return whether a factor is the maker's, or rests only on ratios within their ranges."""
        return name in self._makers_factors or all(
            self.ratios[ratio].in_range for ratio in fatigue.DEPENDS_ON[name]
        )

    def cautions(self) -> Iterator[Caution]:
        """Yield a warning if the oil hole is not described, and for each ratio out of its range."""
        if self.section.oil_hole is None:
            message = "missing, so none is checked; give {diameter: 0} if there is none"
            yield Caution((*CRANKSHAFT, "oil_hole"), message)
        for name in self.ratios_out_of_range:
            value = self.ratios[name].value
            low, high = fatigue.VALID_RANGES[name]
            bound = f"under {low:g}" if value < low else f"over {high:g}"
            message = (
                f"the {name} is {value:.3g} of the pin's diameter, {bound}; "
                "the rule does not hold there, and gives no pass"
            )
            yield Caution(CRANKSHAFT, message)

    @cached_property
    def has_crosshead(self) -> bool:
        """Return whether the rule's added bending stress is that of a crosshead engine.

        Unless the file says, it is so with a piston rod, or with a stroke of over two bores.
        """
        if self.section.crosshead is not None:
            return self.section.crosshead
        is_likely = any(
            built.piston.given("rod_diameter", "crosshead_mass")
            or self.drawing.radius > built.chamber.bore
            for built in self.run.engine.cylinders.values()
        )
        if is_likely:
            self.run.note(
                "The engine is taken to have crossheads. If it has none, set "
                "engine.crankshaft.crosshead to false."
            )
        return is_likely

    @property
    def required_safety_factor(self) -> float:
        """Return the file's `min_safety`, or else the rule's."""
        return self.section.min_safety or fatigue.REQUIRED_SAFETY_FACTOR

    def fatigue_strength(self, place: str) -> float:
        """Return the fatigue strength at one place in Pa: the maker's, or else the rule's.

        An oil hole gains nothing from a better forging. Raises MissingDataError if the file gives
        neither this nor a tensile strength.
        """
        section, drawing = self.section, self.drawing
        if section.fatigue_strength:
            return section.fatigue_strength
        if not (section.material and section.material.tensile_strength):
            path = (*CRANKSHAFT, "material", "tensile_strength")
            raise self.run.machine.document.missing_key_error(
                path, "the fatigue strength follows from it"
            )
        if section.forging is None:
            self.run.note("The crankshaft is taken as a free-form forging.")
        forging = fatigue.FORGING_FACTORS[section.forging or "free-form"]
        shaft = drawing.journal if place == "journal_fillet" else drawing.pin
        notch_radius = shaft.fillet
        if place == "oil_hole":
            notch_radius = drawing.oil_hole / 2
            forging = min(forging, 1)
        tensile = section.material.tensile_strength
        return fatigue.fatigue_strength(tensile, shaft.diameter, notch_radius, forging)
