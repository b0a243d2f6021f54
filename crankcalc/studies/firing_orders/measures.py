"""Firing orders are compared by their free couples, main-bearing loads and torsional excitation.

Each of these is a sum of one term for each cylinder. So the terms are computed once for each of a
cylinder's delays, and every firing order then only picks its own and adds them up.
"""

import math
from typing import NamedTuple

import numpy as np

from crankcalc.driveline.steady.resonances import Resonances
from crankcalc.mechanics.bearings import main_bearing_load, throws_loading
from crankcalc.mechanics.crank_train.balance import unbalance
from crankcalc.mechanics.crank_train.model import CrankTrain
from crankcalc.mechanics.running import RunningEngine, with_one_cylinder
from crankcalc.numerics.arrays import Complexes, Integers, Reals, denoise
from crankcalc.operation.bearing_groups import main_bearing_positions
from crankcalc.operation.engine_run import EngineRun
from crankcalc.studies.firing_orders.candidates import CandidateOrders

_VALUES_AT_ONCE = 2_000_000  # keeps the memory flat where there are very many firing orders


class StrongestResonance(NamedTuple):
    """Each firing order has one most strongly excited resonance; the arrays run over the orders."""

    vector_sum: Reals  # the modal torque over the greatest torque of one cylinder
    mode: Reals  # counted from 1
    order: Reals  # of the exciting harmonic
    torque: Reals  # the modal torque, in N·m


def _summed(terms: Complexes, states: Integers) -> Complexes:
    """Return each firing order's sum over the cylinders, as firing order × k.

    `terms` is cylinder × state × k, and `states` is firing order × cylinder. The picking and
    the adding are one product of real matrices.
    """
    picks = (states[:, :, None] == np.arange(terms.shape[1])).reshape(len(states), -1)
    flat = np.ascontiguousarray(terms.reshape(picks.shape[1], -1))
    return np.asarray(picks.astype(float) @ flat.view(float)).view(complex)


def _in_chunks(states: Integers, width: int) -> list[Integers]:
    """Split the firing orders into chunks, given that each one's sum has `width` values."""
    return np.array_split(states, 1 + len(states) * max(width, 100) // _VALUES_AT_ONCE)


def single_cylinder_trains(run: EngineRun, any_crank: bool) -> list[CrankTrain]:
    """Return a crank train for each cylinder, such that their loads add up to the engine's.

    A throw's webs and counterweights go with its first cylinder. Balance shafts and weights that
    are on no throw go with the engine's first cylinder; with `any_crank` they are left out, and a
    note says so.
    """
    singles: list[CrankTrain] = []
    train = run.train
    has_end_weights = any(weight.throw is None for weight in train.counterweights)
    if any_crank and (train.balancers or has_end_weights):
        run.note("Balance shafts and end weights suit one crank only, and are left out.")
    for throw, cylinder in train.placed_cylinders():
        owners: list[int | None] = []
        if cylinder is throw.cylinders[0]:
            owners.append(train.throws.index(throw))
        if not (singles or any_crank):
            owners.append(None)
        webs, weights, shafts = (
            tuple(weight for weight in group if weight.throw in owners)
            for group in (train.webs, train.counterweights, train.balancers)
        )
        throws = (with_one_cylinder(throw, cylinder.number),)
        singles.append(CrankTrain(throws, train.cycle, webs, weights, shafts))
    return singles


def free_forces_and_couples(
    run: EngineRun, candidates: CandidateOrders, singles: list[CrankTrain]
) -> Reals:
    """Return the peak free forces of orders 1 and 2 in N, and then the couples in N·m.

    The array is 4 × firing order. A peak is the sum of the forward and the backward vector's
    sizes, and couples are about the middle of the engine. `singles` has a train for each cylinder.
    """
    orders = np.array([1, -1, 2, -2])
    terms = []
    for single in singles:
        free = unbalance(single, 2)
        couple = free.couple[orders] + (single.middle - run.train.middle) * free.force[orders]
        terms.append(run.speed**2 * np.r_[free.force[orders], couple])
    phase_shifts = np.exp(-1j * np.tile(orders, 2) * candidates.delays[..., None])
    delayed = np.array(terms)[:, None] * phase_shifts
    chunks = _in_chunks(candidates.states, 8)
    sizes = np.abs(np.concatenate([_summed(delayed, chunk) for chunk in chunks]))
    return denoise(sizes[:, ::2] + sizes[:, 1::2], 100 * np.abs(delayed).max()).T


def _sample_angles(cylinders: list[RunningEngine], delays: Reals, cycle: float) -> Reals:
    """Return each degree of the cycle, and the angles just after any delayed pressure breaks."""
    breaks = [
        gas.curve.breaks()[0] + gas.firing + own_delays[:, None]
        for cylinder, own_delays in zip(cylinders, delays, strict=True)
        for gas in cylinder.gas.values()
    ]
    distinct = np.unique(np.concatenate([np.empty(0), *breaks], axis=None).round(12) % cycle)
    return np.r_[np.arange(0, cycle, math.radians(1)), distinct + 1e-9]


def peak_main_bearing_loads(
    run: EngineRun, candidates: CandidateOrders, singles: list[CrankTrain]
) -> Reals:
    """Return the greatest load on any main bearing over the cycle, in N, for each firing order."""
    bearings = main_bearing_positions(run)
    greatest = np.zeros(len(candidates.states))
    for bearing in range(len(bearings)):
        involved = [
            index
            for index, single in enumerate(singles)
            if throws_loading(single, bearings, bearing)
            or any(weight.throw is None for weight in single.counterweights)
        ]
        if not involved:
            continue
        cylinders = []
        for index in involved:
            number = candidates.numbers[index]
            gas = {number: run.gas[number]} if number in run.gas else {}
            cylinders.append(RunningEngine(singles[index], run.speed, 0.0, gas))
        delays = candidates.delays[involved]
        angles = _sample_angles(cylinders, delays, run.train.cycle)
        terms = np.empty((*delays.shape, len(angles)), complex)
        for (index, state), delay in np.ndenumerate(delays):
            load = main_bearing_load(cylinders[index], bearings, bearing, angles - delay)
            terms[index, state] = load.force
        # Only the cylinders beside a bearing load it, so few firing orders differ for it. Each
        # distinct one is summed once.
        codes = candidates.states[:, involved] @ terms.shape[1] ** np.arange(len(involved))
        _, first, inverse = np.unique(codes, return_index=True, return_inverse=True)
        chunks = _in_chunks(candidates.states[first][:, involved], len(angles))
        loads = np.concatenate([np.abs(_summed(terms, chunk)).max(axis=1) for chunk in chunks])
        greatest = np.maximum(greatest, loads[inverse])
    return greatest


def strongest_resonances(
    resonances: Resonances, candidates: CandidateOrders
) -> StrongestResonance | None:
    """Return, for each firing order, the resonance with the greatest modal torque.

    Only resonances whose excitation depends on the firing order count, so the major orders do
    not. Return None if there are none.
    """
    sources = [source for source in resonances.excitation.sources if source.cylinder]
    if not sources:
        return None
    amplitudes, torques = resonances.excitation_terms(sources)
    orders = resonances.excitation.orders[resonances.index]
    modal = np.zeros((len(candidates.numbers), len(orders)), complex)  # cylinder × resonance
    cylinders = [candidates.numbers.index(source.cylinder) for source in sources]
    np.add.at(modal, cylinders, amplitudes * torques)
    phase_shifts = np.exp(-1j * orders * candidates.delays[..., None])
    is_shifted = (np.abs(phase_shifts - phase_shifts[:, :1]) > 1e-6).any(axis=(0, 1))
    affected = np.flatnonzero(is_shifted & modal.any(axis=0))
    if not len(affected):
        return None
    terms = (modal[:, None] * phase_shifts)[..., affected]
    indices = []
    sizes = []
    for chunk in _in_chunks(candidates.states, len(affected)):
        sums = denoise(np.abs(_summed(terms, chunk)), 100 * np.abs(terms).max())
        indices.append(affected[sums.argmax(axis=1)])
        sizes.append(sums.max(axis=1))
    strongest, torque = np.concatenate(indices), np.concatenate(sizes)
    return StrongestResonance(
        vector_sum=torque / np.abs(torques).max(axis=0)[strongest],
        mode=resonances.mode[strongest] + 1.0,
        order=orders[strongest],
        torque=torque,
    )
