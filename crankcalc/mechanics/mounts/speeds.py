"""This module finds a mounted body's critical speeds, and a grid of speeds that misses no peak."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from crankcalc.duty.speeds import SpeedSpan
from crankcalc.mechanics.mounts.body import MountedBody
from crankcalc.mechanics.mounts.response import UNDAMPED, MountResponse, excited
from crankcalc.mechanics.mounts.shaking import Shaking
from crankcalc.numerics.arrays import Flags, Reals
from crankcalc.numerics.peaks import interpolate_peaks
from crankcalc.numerics.screening import is_exhaustive

_EVEN_SPEEDS = 240
_FLANKS = np.array([-2.0, -1.0, -0.4, 0.4, 1.0, 2.0])  # in half-widths of a resonance
_UNDAMPED_WIDTH = 0.003  # of the critical speed; it stands for an undamped mode's half-width
_ROUNDS = 3  # of adding the speeds of peaks
_NEAR_THE_HIGHEST = 0.9  # of a signal's greatest value


class MountCriticalSpeed(NamedTuple):
    """At a critical speed, one order of the engine's shaking meets one mode of the mounted body."""

    mode: int  # from 0
    order: float
    speed: float  # rad/s


def within(speeds: Reals, span: SpeedSpan) -> Flags:
    """Return which speeds lie in a range, counting those that only round-off puts outside it."""
    return (speeds >= span[0] * (1 - 1e-9)) & (speeds <= span[1] * (1 + 1e-9))


def critical_speeds(
    body: MountedBody, shaking: Shaking, span: SpeedSpan
) -> list[MountCriticalSpeed]:
    """Return the speeds in a range at which an order meets a mode that it excites."""
    criticals = []
    for mode, frequency in enumerate(body.modes.frequencies):
        speeds = frequency / shaking.orders
        modal_loads = np.einsum("ooi->oi", shaking.loads(speeds)) @ body.modes.shapes
        met = excited(modal_loads)[:, mode] & within(speeds, span)
        criticals += [
            MountCriticalSpeed(mode, *pair)
            for pair in zip(shaking.orders[met], speeds[met], strict=True)
        ]
    return criticals


def resonant_velocities(
    body: MountedBody, shaking: Shaking, points: Reals, critical: MountCriticalSpeed
) -> Reals:
    """Return the RMS velocity in m/s that the resonant mode alone gives each point.

    It tells a true peak from the flank of another. It is infinite if the mode is undamped.
    """
    frequency, shape, loss = (part[..., critical.mode] for part in body.modes)
    load = shaking.loads(np.array([critical.speed]))[0, shaking.orders == critical.order][0]
    if loss < UNDAMPED:
        return np.full(len(points), np.inf)
    displacement = np.linalg.norm(body.point_motions(points) @ shape, axis=1)
    return abs(load @ shape) / (loss * frequency) * displacement / np.sqrt(2)


def _distinct(speeds: Reals, span: SpeedSpan) -> Reals:
    """Return the speeds in a range, sorted and without those that differ only by round-off."""
    speeds = np.sort(speeds[within(speeds, span)])
    return speeds[np.diff(speeds, prepend=0.0) > 1e-10 * speeds]


def first_grid(body: MountedBody, shaking: Shaking, span: SpeedSpan, marks: list[float]) -> Reals:
    """Return the rising speeds from which the search for peaks starts.

    They are speeds in even ratios, the `marks`, those at which the gas torque is given, each
    critical speed, and the flanks of the sharp resonances.
    """
    even = np.geomspace(*span, _EVEN_SPEEDS)
    step = even[1] / even[0] - 1
    # A speed just inside each end lets a peak in the first or last step show as one.
    speeds = [even, marks, shaking.stations, np.multiply(span, [1 + step / 100, 1 - step / 100])]
    for critical in critical_speeds(body, shaking, span):
        loss = body.modes.losses[critical.mode]
        width = _UNDAMPED_WIDTH if loss < UNDAMPED else loss / 2
        speeds.append([critical.speed])
        if width < 2 * step:
            speeds.append(critical.speed * (1 + width * _FLANKS))
    return _distinct(np.concatenate(speeds), span)


def _peak_speeds(speeds: Reals, signals: Reals, counted: Flags) -> Reals:
    """Return where the bounded signals (speed × signal) peak, among the counted speeds.

    Screening: a peak whose sample is under 90 % of its signal's greatest is left out. The first
    grid has several speeds on each resonance, so no peak is that far above its best sample.
    """
    signals = signals[:, np.isfinite(signals).all(axis=0)]
    share = 0.0 if is_exhaustive() else _NEAR_THE_HIGHEST
    is_high = signals > share * signals[counted].max(axis=0, initial=0.0)
    return interpolate_peaks(speeds, signals, is_high & counted[:, None])


def with_peaks(
    solve: Callable[[Reals], MountResponse], speeds: Reals, running: SpeedSpan
) -> MountResponse:
    """Return the response at these speeds and at those where it peaks.

    Damping and the other orders move a peak off its critical speed. The velocities, loads and
    deflections of all orders together are refined three times, both overall and in the `running`
    range. The peaks of single orders are only shown, so they are interpolated once.
    """
    response = solve(speeds)
    for round_ in range(_ROUNDS):
        totals = np.hstack([response.velocities[0], response.peak_loads, response.peak_deflections])
        everywhere = np.ones(len(speeds), bool)
        zones = everywhere, within(speeds, running)
        peak_speeds = [_peak_speeds(speeds, totals, zone) for zone in zones]
        if round_ == 0:
            by_order = [
                part.reshape(len(speeds), -1) for part in (response.motion, response.forces)
            ]
            order_peaks = _peak_speeds(speeds, np.hstack(by_order), everywhere)
            # These are many and often alike, so those within 0.1 % merge.
            peak_speeds.append(np.exp(np.unique(np.log(order_peaks).round(3))))
        added = np.concatenate(peak_speeds)
        is_new = np.abs(added[:, None] / speeds - 1).min(axis=1) > 1e-6
        if not is_new.any():
            break
        speeds = _distinct(np.r_[speeds, added[is_new]], (speeds[0], speeds[-1]))
        response = solve(speeds)
    return response
