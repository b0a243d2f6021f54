"""This module fits the factors: it builds the machine for each trial, and compares it anew."""

from collections.abc import Sequence

import numpy as np

from crankcalc.analyses.fit.comparison import MeasurementComparison
from crankcalc.analyses.fit.fitting.intervals import FittedFactor, factors_with_intervals
from crankcalc.analyses.fit.fitting.search import ResidualFunction, local_minima
from crankcalc.analyses.fit.fitting.varied_keys import VariedKey
from crankcalc.commands.run import CommandRun
from crankcalc.errors import InputError
from crankcalc.numerics.arrays import Integers, Reals
from crankcalc.spec.machine import Machine

_PENALTY = 10.0  # the residual where a trial machine is not valid, or its amplitude is unbounded


def fit_factors(
    keys: list[VariedKey], residuals: ResidualFunction, track_rows: list[Integers]
) -> list[FittedFactor]:
    """Return the factors, within each key's bounds, that minimise the squares of the residuals.

    `residuals` takes the factors' logarithms. `track_rows` holds, for each order track, the indexes
    of its residuals by rising speed.
    """
    low, high = np.log([[key.min_factor, key.max_factor] for key in keys]).T
    return factors_with_intervals(keys, residuals, local_minima(residuals, low, high), track_rows)


def compare_with_factors(
    machine: Machine,
    originals: list[MeasurementComparison],
    keys: list[VariedKey],
    factors: Sequence[float],
) -> list[MeasurementComparison]:
    """Repeat the comparisons of the file's machine, with each key scaled by its factor.

    Raises InputError if that gives no valid machine.
    """
    settings: dict[str, str] = {}
    for key, factor in zip(keys, factors, strict=True):
        settings |= key.settings(factor)
    run = CommandRun(machine.with_values(settings))
    return [MeasurementComparison(run, original.measurement, original) for original in originals]


def fit_to_measurements(
    machine: Machine, originals: list[MeasurementComparison], keys: list[VariedKey]
) -> list[FittedFactor]:
    """Return the factors that make the machine agree best with all its measurements together.

    `originals` are the comparisons of the file as it is. Raises InputError unless more than two
    amplitudes were measured for each key.
    """
    tracks = [track for original in originals for track in original.measurement.excited_tracks]
    *track_ends, count = np.cumsum([len(track.speeds) for track in tracks]).tolist()
    if count <= 2 * len(keys):
        raise InputError(f"vary: {count} amplitude(s) cannot fix {len(keys)} key(s)")

    def residuals(logarithms: Reals) -> Reals:
        try:
            trials = compare_with_factors(machine, originals, keys, np.exp(logarithms).tolist())
            errors = np.concatenate([trial.residuals() for trial in trials])
        except InputError:
            return np.full(count, _PENALTY)
        return np.nan_to_num(errors, nan=_PENALTY, posinf=_PENALTY)

    return fit_factors(keys, residuals, np.split(np.arange(count), track_ends))
