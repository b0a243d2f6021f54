"""A file's drawing as the class rule takes it: its places, factors, ranges and strengths."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from crankcalc.mechanics.crankshaft import fatigue
from crankcalc.mechanics.crankshaft.drawing import ThrowDrawing
from crankcalc.operation.engine_run import EngineRun
from crankcalc.spec.building.engine.crankshaft import CRANKSHAFT
from crankcalc.spec.models.crankshaft import CrankshaftSection as Keys
from crankcalc.verdicts.judgement import Caution

_PLACE_OF = {"alpha": "pin_fillet", "beta": "journal_fillet", "gamma": "oil_hole"}


@dataclass(frozen=True)
class Rule:
    run: EngineRun
    keys: Keys
    drawing: ThrowDrawing

    @cached_property
    def web(self) -> ThrowDrawing:
        """A semi-built crank's web is thinner by what its recess adds."""
        drawing = self.drawing
        if not self.keys.semi_built:
            return drawing
        less = max(drawing.pin.recess - drawing.pin.fillet, 0.0)
        return drawing._replace(web_thickness=drawing.web_thickness - less)

    @cached_property
    def places(self) -> list[str]:
        places = ["pin_fillet"]
        if self.keys.semi_built:
            self.run.note(
                "On a semi-built crank, neither the journal's fillet nor the shrink fit is checked."
            )
        else:
            places.append("journal_fillet")
        return [*places, "oil_hole"] if self.drawing.oil_hole else places

    @cached_property
    def makers_factors(self) -> dict[str, float]:
        return {name: value for name, value in self.keys.factors or () if value}

    @cached_property
    def factors(self) -> dict[str, float]:
        return fatigue.concentration_factors(self.web) | self.makers_factors

    @cached_property
    def used(self) -> list[str]:
        return [name for name in self.factors if _PLACE_OF[name.split("_")[0]] in self.places]

    @cached_property
    def ratios(self) -> dict[str, tuple[float, bool]]:
        """Each with whether it is in its range, or no formula in use depends on it."""
        needed = {
            ratio
            for name in self.used
            if name not in self.makers_factors
            for ratio in fatigue.DEPENDS_ON[name]
        }
        found = {}
        for name, value in fatigue.dimension_ratios(self.web).items():
            low, high = fatigue.VALID_RANGES[name]
            found[name] = value, name not in needed or low - 1e-9 <= value <= high + 1e-9
        if found["overlap"][0] < fatigue.LEAST_OVERLAP and "beta_q" in self.used:
            self.run.note(
                "beta_q takes the overlap as −0.5, like the other factors. That "
                "departs from the rule, whose formula would turn negative."
            )
        return found

    @property
    def out_of_range(self) -> list[str]:
        return [name for name, (_, inside) in self.ratios.items() if not inside]

    def cautions(self) -> Iterator[Caution]:
        if self.keys.oil_hole is None:
            message = "missing, so none is checked; give {diameter: 0} if there is none"
            yield Caution((*CRANKSHAFT, "oil_hole"), message)
        for name in self.out_of_range:
            value, _ = self.ratios[name]
            low, high = fatigue.VALID_RANGES[name]
            bound = f"under {low:g}" if value < low else f"over {high:g}"
            message = (
                f"the {name} is {value:.3g} of the pin's diameter, {bound}; "
                "the rule does not hold there, and gives no pass"
            )
            yield Caution(CRANKSHAFT, message)

    @cached_property
    def has_crosshead(self) -> bool:
        if self.keys.crosshead is not None:
            return self.keys.crosshead
        found = any(
            data.piston.given("rod_diameter", "crosshead_mass")
            or self.drawing.radius > data.chamber.bore
            for data in self.run.engine.cylinders.values()
        )
        if found:
            self.run.note(
                "The engine is taken to have crossheads; crankshaft.crosshead says otherwise."
            )
        return found

    @property
    def required_safety(self) -> float:
        return self.keys.min_safety or fatigue.REQUIRED_SAFETY_FACTOR

    def strength(self, place: str) -> float:
        keys, drawing = self.keys, self.drawing
        if keys.fatigue_strength:
            return keys.fatigue_strength
        if not (keys.material and keys.material.tensile_strength):
            path = (*CRANKSHAFT, "material", "tensile_strength")
            raise self.run.machine.document.missing_key_error(
                path, "the fatigue strength follows from it"
            )
        if keys.forging is None:
            self.run.note("The crankshaft is taken as a free-form forging.")
        forging = fatigue.FORGING_FACTORS[keys.forging or "free-form"]
        shaft = drawing.journal if place == "journal_fillet" else drawing.pin
        radius = shaft.fillet
        if place == "oil_hole":
            radius = drawing.oil_hole / 2
            forging = min(forging, 1)
        tensile = keys.material.tensile_strength
        return fatigue.fatigue_strength(tensile, shaft.diameter, radius, forging)
