"""Lasting gear hammer is chaotic, so one simulation gives only a sample of its peaks.

How far the peaks scatter is found by running an event again, from starts that differ too little to
matter to any motion that is not chaotic.
"""

from collections.abc import Iterator

import numpy as np

from crankcalc.analyses.transient.trial import EventTrial, PartReading
from crankcalc.driveline.transient.event import SineTorque
from crankcalc.verdicts.judgement import Judgement, Outcome

# The shares of its limit below which the scatter cannot take a part over it: for the worst of a
# search's many runs, and for one run, whose peak can be under two thirds of another's.
FAR_FROM_LIMIT, FAR_IN_ONE_RUN = 0.6, 0.4
_NUDGE = 1e-4  # in rad of crank angle, and as a share of the added torques
_NUDGED_RUNS = 4
_CHAOTIC_SCATTER = 0.01  # as a share of the peak; a nudge moves an orderly peak far less


def has_impacts(trial: EventTrial) -> bool:
    """Return whether any part crossed its gap and made contact in this trial."""
    return bool(trial.simulation.impacts.total())


def share_of_limit(reading: PartReading) -> float:
    """Return the share of the nearest limit that decides a part's verdict; 0 if it has none.

    For a part with no limit of its own in an event, that is its continuous one.
    """
    share = reading.greatest_utilisation
    if np.isnan(reading.utilisation):
        share = np.fmax(share, reading.amplitude / reading.part.max_torque)
    return float(np.nan_to_num(share))


def nudged(trial: EventTrial, nudges: int) -> EventTrial:
    """Return the trial run again, with its crank angle and its added torques changed a little."""
    change = nudges * _NUDGE
    torques = tuple(
        added._replace(torque=added.torque * (1 + change))
        if isinstance(added, SineTorque)
        else added._replace(values=added.values * (1 + change))
        for added in trial.event.torques
    )
    excitation = trial.excitation.starting_at(change)
    return EventTrial(trial.system, excitation, trial.event._replace(torques=torques))


def is_chaotic(trial: EventTrial) -> bool:
    """Return whether a nudge changes any part's peak far more than an orderly motion allows."""
    again = nudged(trial, 1).readings
    return any(
        abs(again[index].peak - reading.peak) > _CHAOTIC_SCATTER * reading.peak
        for index, reading in trial.readings.items()
    )


def scatter_findings(readings: dict[int, PartReading], was_searched: bool) -> Iterator[Judgement]:
    """Yield a finding for each part that is within its limit only by the luck of the hammer.

    A part that is near its limit must have as much room above the highest of five runs as those
    runs differ by. Nothing is run if a part fails anyway. `was_searched` says whether the readings
    are the worst of many angles.
    """
    far = FAR_FROM_LIMIT if was_searched else FAR_IN_ONE_RUN
    if any(reading.greatest_utilisation > 1 for reading in readings.values()):
        return
    reruns: dict[EventTrial, list[EventTrial]] = {}
    for index, reading in readings.items():
        trial = reading.trial
        if not (has_impacts(trial) and share_of_limit(reading) > far):
            continue
        if trial not in reruns:
            reruns[trial] = [nudged(trial, count) for count in range(1, _NUDGED_RUNS + 1)]
        shares = [share_of_limit(run.readings[index]) for run in (trial, *reruns[trial])]
        least, most = min(shares), max(shares)
        if most - least > _CHAOTIC_SCATTER * most and most + (most - least) > 1:
            reason = (
                f"The hammer is chaotic: {reading.part.name} reaches {100 * least:.0f} to "
                f"{100 * most:.0f} % of its limit in runs that start alike, and may exceed it."
            )
            yield Judgement(Outcome.UNPROVEN, reason)
