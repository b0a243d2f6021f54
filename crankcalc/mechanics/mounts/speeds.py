"""The critical speeds of a body on its mounts, and a grid of speeds that misses no peak."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from crankcalc.duty.duty import Span
from crankcalc.mechanics.mounts.body import Body
from crankcalc.mechanics.mounts.response import UNDAMPED, Response, excited
from crankcalc.mechanics.mounts.shaking import Shaking
from crankcalc.numerics.arrays import Flags, Reals

_EVEN_SPEEDS = 240
_FLANKS = np.array([-2.0, -1.0, -0.4, 0.4, 1.0, 2.0])  # in half-widths of a resonance
_UNDAMPED_WIDTH = 0.003
_ROUNDS = 3
_NEAR_THE_TOP = 0.9


class Critical(NamedTuple):
    mode: int  # from 0
    order: float
    speed: float


def within(speeds: Reals, span: Span) -> Flags:
    return (speeds >= span[0] * (1 - 1e-9)) & (speeds <= span[1] * (1 + 1e-9))


def critical_speeds(body: Body, shaking: Shaking, span: Span) -> list[Critical]:
    """Where an order meets a mode that it excites."""
    found = []
    for mode, frequency in enumerate(body.modes.frequencies):
        speeds = frequency / shaking.orders
        loads = np.einsum("ooi->oi", shaking.loads(speeds)) @ body.modes.shapes
        met = excited(loads)[:, mode] & within(speeds, span)
        found += [
            Critical(mode, *pair) for pair in zip(shaking.orders[met], speeds[met], strict=True)
        ]
    return found


def resonant_velocities(body: Body, shaking: Shaking, points: Reals, critical: Critical) -> Reals:
    """RMS at these points, of the mode by itself. It tells a true peak from another's flank."""
    frequency, shape, loss = (part[..., critical.mode] for part in body.modes)
    load = shaking.loads(np.array([critical.speed]))[0, shaking.orders == critical.order][0]
    if loss < UNDAMPED:
        return np.full(len(points), np.inf)
    reach = np.linalg.norm(body.carried(points) @ shape, axis=1)
    return abs(load @ shape) / (loss * frequency) * reach / np.sqrt(2)


def _distinct(speeds: Reals, span: Span) -> Reals:
    speeds = np.sort(speeds[within(speeds, span)])
    return speeds[np.diff(speeds, prepend=0.0) > 1e-10 * speeds]


def first_grid(body: Body, shaking: Shaking, span: Span, marks: list[float]) -> Reals:
    """Speeds in even ratios, the marks, each critical speed, and the flanks of the sharp ones."""
    even = np.geomspace(*span, _EVEN_SPEEDS)
    step = even[1] / even[0] - 1
    # A node just inside each end lets a crest in the first or last step show as one.
    speeds = [even, marks, shaking.stations, np.multiply(span, [1 + step / 100, 1 - step / 100])]
    for critical in critical_speeds(body, shaking, span):
        loss = body.modes.losses[critical.mode]
        width = _UNDAMPED_WIDTH if loss < UNDAMPED else loss / 2
        speeds.append([critical.speed])
        if width < 2 * step:
            speeds.append(critical.speed * (1 + width * _FLANKS))
    return _distinct(np.concatenate(speeds), span)


def _crests(speeds: Reals, signals: Reals, counted: Flags) -> Reals:
    """The vertex of a parabola through each high point that is near its signal's greatest."""
    signals = signals[:, np.isfinite(signals).all(axis=0)]
    top = signals[counted].max(axis=0, initial=0.0)
    left, middle, right = signals[:-2], signals[1:-1], signals[2:]
    is_crest = (middle > left) & (middle >= right) & (middle > _NEAR_THE_TOP * top)
    nodes, columns = np.nonzero(is_crest & counted[1:-1, None])
    before, after = np.diff(speeds)[nodes], np.diff(speeds)[nodes + 1]
    rise = (middle - left)[nodes, columns] / before
    fall = (middle - right)[nodes, columns] / after
    return speeds[nodes] + before / 2 + (before + after) / 2 * rise / (rise + fall)


def with_peaks(solve: Callable[[Reals], Response], speeds: Reals, running: Span) -> Response:
    """The response with the speeds added at which it peaks, overall and in the running range.
    Damping and the other orders move a peak off its critical speed.
    """
    response = solve(speeds)
    for turn in range(_ROUNDS):
        totals = np.hstack([response.velocities[0], response.peak_loads, response.peak_deflections])
        everywhere = np.ones(len(speeds), bool)
        found = [_crests(speeds, totals, zone) for zone in (everywhere, within(speeds, running))]
        if turn == 0:
            by_order = [
                part.reshape(len(speeds), -1) for part in (response.motion, response.forces)
            ]
            crests = _crests(speeds, np.hstack(by_order), everywhere)
            # These are many and often alike, so near ones merge.
            found.append(np.exp(np.unique(np.log(crests).round(3))))
        added = np.concatenate(found)
        is_new = np.abs(added[:, None] / speeds - 1).min(axis=1) > 1e-6
        if not is_new.any():
            break
        speeds = _distinct(np.r_[speeds, added[is_new]], (speeds[0], speeds[-1]))
        response = solve(speeds)
    return response
