"""A model that its measurement does not confirm proves nothing, so these criteria come first.

They fault the model and not the machine, so a miss is unproven and never a failure.
"""

import numpy as np

from crankcalc.analyses.fit.comparison import MeasurementComparison
from crankcalc.driveline.measurement.tracks import MeasuredTrack
from crankcalc.duty.speeds import format_speeds
from crankcalc.verdicts import catalogue
from crankcalc.verdicts.judgement import Judgement, Outcome, compared, unjudged


def _no_frequency_confirmed(comparison: MeasurementComparison) -> Judgement:
    """Return the row for a measurement with no resonance that could confirm or refute the model."""
    name = comparison.measurement.name
    reason = f"{name} shows no resonance, so it confirms no frequency."
    keys = "measurements: a run through a resonance"
    if comparison.unmodelled_peaks:
        order = comparison.unmodelled_peaks[0].order
        reason = (
            f"{name} has a resonance of order {order:g}, which the model lacks, and none "
            "of its orders; so it confirms no frequency."
        )
        keys = "shaft_line.excitations"
    return unjudged(catalogue.MEASURED_FREQUENCIES, keys, reason)


def judge_frequencies(comparison: MeasurementComparison) -> Judgement:
    """Judge the resonance that is furthest from the model's, against `max_frequency_error`.

    One for which the model has no peak at all is the furthest, and gives a value of NaN.
    """
    name = comparison.measurement.name
    limit = comparison.thresholds.max_frequency_error
    if not comparison.decisive_resonances:
        return _no_frequency_confirmed(comparison).replace(limit=limit)
    worst = max(
        comparison.decisive_resonances,
        key=lambda resonance: np.nan_to_num(abs(resonance.frequency_error), nan=np.inf),
    )
    peak = worst.measured
    judgement = compared(
        "max",
        abs(worst.frequency_error),
        limit,
        criterion=catalogue.MEASURED_FREQUENCIES,
        result="fit.agreement.frequency_error",
        part=f"{name}, order {peak.order:g}",
    )
    if judgement.outcome.passes:
        return judgement
    calculated = worst.calculated.speed
    in_the_model = format_speeds(calculated, calculated) if worst.mode > 0 else "none near"
    reason = (
        f"In {name}, order {peak.order:g} peaks at {format_speeds(peak.speed, peak.speed)}; "
        f"the model has {in_the_model}."
    )
    return judgement.replace(outcome=Outcome.UNPROVEN, reason=reason)


def judge_unmodelled_orders(comparison: MeasurementComparison) -> Judgement:
    """Return a judgement that is unproven if the model lacks a strong order.

    An order is strong if, where it is clear of its noise, it stands for more than `max_misfit` of
    the measurement's greatest torque. A model that lacks one does not describe the machine.
    """

    def torque_share(track: MeasuredTrack) -> float:
        return float(comparison.weights.torque_shares(track)[track.is_clear].max(initial=0.0))

    if not comparison.unmodelled_tracks:
        return Judgement(Outcome.PASS, criterion=catalogue.MEASURED_ORDERS)
    strongest = max(comparison.unmodelled_tracks, key=torque_share)
    limit = comparison.thresholds.max_misfit
    judgement = compared("max", torque_share(strongest), limit, criterion=catalogue.MEASURED_ORDERS)
    if judgement.outcome.passes:
        return judgement
    name = comparison.measurement.name
    return judgement.replace(
        outcome=Outcome.UNPROVEN,
        result="fit.agreement.curve_error",
        part=f"{name}, order {strongest.order:g}",
        reason=(
            f"{name} has a strong order {strongest.order:g}, which the model "
            "lacks; add its excitation, or leave it out with 'orders'."
        ),
    )
