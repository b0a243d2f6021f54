"""This module runs the steps of `fit`: it compares, fits and judges."""

from dataclasses import dataclass
from functools import cached_property

from crankcalc.analyses.fit import COMMAND
from crankcalc.analyses.fit.comparison import MeasurementComparison
from crankcalc.analyses.fit.fitting.factors import compare_with_factors, fit_to_measurements
from crankcalc.analyses.fit.fitting.intervals import FittedFactor
from crankcalc.analyses.fit.fitting.varied_keys import VariedKey
from crankcalc.analyses.fit.reading.measurement import Measurement
from crankcalc.analyses.fit.verdict.agreement import judge_frequencies, judge_unmodelled_orders
from crankcalc.analyses.fit.verdict.stress import judge_measured_stress
from crankcalc.commands.run import CommandRun
from crankcalc.verdicts.answers import answers_from, measurement_part
from crankcalc.verdicts.judgement import Judgement, subject_to


@dataclass(frozen=True)
class FitSolution:
    """A fit solution holds a machine's measurements, and works out each step when it is needed."""

    run: CommandRun
    measurements: list[Measurement]
    varied_keys: list[VariedKey]

    @cached_property
    def originals(self) -> list[MeasurementComparison]:
        """Return each measurement's comparison with the file as it is."""
        return [MeasurementComparison(self.run, measurement) for measurement in self.measurements]

    @cached_property
    def factors(self) -> list[FittedFactor]:
        """Return the fitted factor on each of the varied keys."""
        if not self.varied_keys:
            return []
        return fit_to_measurements(self.run.machine, self.originals, self.varied_keys)

    @cached_property
    def fitted(self) -> list[MeasurementComparison]:
        """Return each comparison with the fitted model; with no key to vary, that is the file's."""
        if not self.varied_keys:
            return self.originals
        factors = [fitted.factor for fitted in self.factors]
        return compare_with_factors(self.run.machine, self.originals, self.varied_keys, factors)

    @cached_property
    def _stress_judgements(self) -> list[Judgement]:
        return judge_measured_stress(self.run.machine, self.originals)

    def judgements(self) -> list[Judgement]:
        """Judge the file as it is, since every other command's verdict rests on that model."""
        judgements, of_orders = [], []
        for slot, original in enumerate(self.originals):
            part = measurement_part(slot)
            frequencies, orders = judge_frequencies(original), judge_unmodelled_orders(original)
            answers = answers_from([(part, None, frequencies), (part, None, orders)])
            judgements.append(frequencies.about(parts=[part]).replace(answers=answers))
            if not orders.outcome.passes:  # only then does it have a row of its own
                of_orders.append(orders.replace(answers=answers[1:]))
        judgements += of_orders
        judgements += self._stress_judgements
        reservations = self.run.reservations(COMMAND)
        return [subject_to(judgement, reservations) for judgement in judgements]

    def warn_of_uneven_teeth(self) -> None:
        """Warn of each measured order that looks like an error of the sensor's wheel."""
        for original in self.originals:
            if orders := original.orders_of_uneven_teeth():
                names = ", ".join(f"{order:g}" for order in orders)
                message = (
                    f"order {names} hardly changes with speed, and is not in the model; uneven "
                    "teeth or an eccentric wheel do that. Leave it out with 'orders'"
                )
                self.run.warn(original.measurement.path, message)
