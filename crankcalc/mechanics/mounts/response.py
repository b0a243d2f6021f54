"""The steady vibration of a body on its mounts: (K(1 + iη) − Ω²M)·q = F for each order."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from crankcalc.mechanics.mounts.body import Body
from crankcalc.mechanics.mounts.shaking import Shaking
from crankcalc.numerics.arrays import Complexes, Flags, Reals, denoise

UNDAMPED = 1e-9  # a mode's loss factor
_AT_RESONANCE = 1e-8
_NOT_MOVING = 1e-9


def excited(modal_loads: Complexes) -> Flags:
    """Which modes, along the last axis, a load does more than round-off to."""
    sizes = np.abs(modal_loads)
    return sizes > _NOT_MOVING * sizes.max(axis=-1, keepdims=True)


@dataclass(frozen=True, eq=False)
class Response:
    """Arrays run by speed first, and then by order if they have one. Infinity is unbounded."""

    body: Body
    shaking: Shaking
    points: Reals  # where the velocity is wanted
    speeds: Reals

    @cached_property
    def _frequencies(self) -> Reals:
        return np.outer(self.speeds, self.shaking.orders)

    @cached_property
    def _modal(self) -> tuple[Complexes, Flags]:
        """Each mode's phasor, and where it has no bound. There the phasor is left at 0."""
        natural, shapes, losses = self.body.modes
        stiffness = np.diag(natural**2) + 1j * shapes.T @ self.body.dynamic_stiffness.imag @ shapes
        loads = self.shaking.loads(self.speeds) @ shapes
        tuned = np.abs(self._frequencies[..., None] / natural - 1) < _AT_RESONANCE
        singular = tuned & (losses < UNDAMPED)
        phasors = np.empty_like(loads)
        for slot, frequencies in enumerate(self._frequencies.T):
            diagonal = singular[:, slot] * natural**2 - frequencies[:, None] ** 2
            matrices = stiffness + diagonal[..., None] * np.eye(6)
            bounded = loads[:, slot] * ~singular[:, slot]
            phasors[:, slot] = np.linalg.solve(matrices, bounded[..., None])[..., 0]
        return phasors, singular & excited(loads)

    def _read(self, gauges: Complexes) -> tuple[Complexes, Flags]:
        """Phasors of what is linear in the coordinates, and which of them are unbounded."""
        phasors, unbounded = self._modal
        by_mode = (gauges @ self.body.modes.shapes).reshape(-1, 6)
        moving = excited(by_mode.T)
        shape = (*phasors.shape[:2], *gauges.shape[:-1])
        return (phasors @ by_mode.T).reshape(shape), (unbounded @ moving).reshape(shape)

    def _amplitudes(self, gauges: Complexes) -> Reals:
        phasors, unbounded = self._read(gauges)
        sizes = np.abs(phasors)
        largest = sizes.max(axis=tuple(range(2, sizes.ndim)), keepdims=True)
        return np.where(unbounded, np.inf, denoise(sizes, largest))

    @property
    def unbounded(self) -> Flags:
        return np.asarray(self._modal[1].any(axis=(1, 2)))

    @cached_property
    def motion(self) -> Reals:
        """speed × order × coordinate"""
        return self._amplitudes(np.eye(6))

    @cached_property
    def forces(self) -> Reals:
        """speed × order × mount × axis"""
        return self._amplitudes(self.body.dynamic_forces)

    @cached_property
    def velocities(self) -> tuple[Reals, Reals]:
        """RMS of all orders: speed × point in the worst direction, and speed × point × axis."""
        phasors, unbounded = self._read(self.body.carried(self.points))
        rates = (phasors * self._frequencies[..., None, None]).transpose(0, 2, 3, 1)
        # The mean square along a direction n is nᵀ·C·n, so the worst is C's greatest eigenvalue.
        covariance = (rates @ rates.conj().swapaxes(2, 3)).real / 2
        worst = np.sqrt(np.abs(np.linalg.eigvalsh(covariance)[..., -1]))
        along = denoise(np.sqrt(np.einsum("spaa->spa", covariance)), worst[..., None])
        endless = np.asarray(unbounded.any(axis=1))
        return np.where(endless.any(axis=2), np.inf, worst), np.where(endless, np.inf, along)

    def _peaks(self, static: Reals, amplitudes: Reals) -> Reals:
        """As if the crests of all orders met, and never less than with the engine stopped."""
        settled = self.body.settled(np.r_[0.0, self.shaking.steady(self.speeds)])
        steady = np.abs(np.einsum("mai,si->sma", static, settled))
        running = np.linalg.norm(steady[1:] + amplitudes.sum(axis=1), axis=2)
        return np.maximum(running, np.linalg.norm(steady[0], axis=1))

    @cached_property
    def peak_loads(self) -> Reals:
        """Static and vibrating together: speed × mount."""
        return self._peaks(self.body.static_forces, self.forces)

    @cached_property
    def peak_deflections(self) -> Reals:
        return self._peaks(self.body.shifts, self._amplitudes(self.body.shifts))
