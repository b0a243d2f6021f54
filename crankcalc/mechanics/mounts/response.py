"""A body on its mounts vibrates in each order by (K·(1 + iη) − Ω²·M)·q = F."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from crankcalc.mechanics.mounts.body import MountedBody
from crankcalc.mechanics.mounts.shaking import Shaking
from crankcalc.numerics.arrays import Complexes, Flags, Reals, denoise

UNDAMPED = 1e-9  # a mode with a lower loss factor counts as undamped
_AT_RESONANCE = 1e-8  # the share by which a frequency may miss a mode's
_NOT_MOVING = 1e-9  # of the greatest modal load


def excited(modal_loads: Complexes) -> Flags:
    """Return which modes, along the last axis, get more of a load than round-off."""
    sizes = np.abs(modal_loads)
    return sizes > _NOT_MOVING * sizes.max(axis=-1, keepdims=True)


@dataclass(frozen=True, eq=False)
class MountResponse:
    """A mount response is the steady vibration of a mounted body at some speeds.

    Its arrays go by speed first, and then by order if they have one. An infinite value is an
    undamped resonance.
    """

    body: MountedBody
    shaking: Shaking
    points: Reals  # where the velocity is wanted, as point × axis
    speeds: Reals  # rad/s

    @cached_property
    def _frequencies(self) -> Reals:
        """Return the frequencies in rad/s, as speed × order."""
        return np.outer(self.speeds, self.shaking.orders)

    @cached_property
    def _modal(self) -> tuple[Complexes, Flags]:
        """Return each mode's phasor and whether it is unbounded, as speed × order × mode.

        At an undamped resonance the phasor is left at 0.
        """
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

    def _phasors(self, gauges: Complexes) -> tuple[Complexes, Flags]:
        """Return the phasors of quantities linear in the coordinates, and which are unbounded.

        The last axis of `gauges` holds each quantity's factors on the six coordinates.
        """
        phasors, unbounded = self._modal
        by_mode = (gauges @ self.body.modes.shapes).reshape(-1, 6)
        moving = excited(by_mode.T)
        shape = (*phasors.shape[:2], *gauges.shape[:-1])
        return (phasors @ by_mode.T).reshape(shape), (unbounded @ moving).reshape(shape)

    def _amplitudes(self, gauges: Complexes) -> Reals:
        """Return the amplitudes of such quantities, with round-off set to 0."""
        phasors, unbounded = self._phasors(gauges)
        sizes = np.abs(phasors)
        largest = sizes.max(axis=tuple(range(2, sizes.ndim)), keepdims=True)
        return np.where(unbounded, np.inf, denoise(sizes, largest))

    @property
    def unbounded(self) -> Flags:
        """Return, by speed, whether an order excites an undamped mode at its frequency."""
        return np.asarray(self._modal[1].any(axis=(1, 2)))

    @cached_property
    def motion(self) -> Reals:
        """Return the amplitudes in metres and radians, as speed × order × coordinate."""
        return self._amplitudes(np.eye(6))

    @cached_property
    def forces(self) -> Reals:
        """Return the amplitudes of the mounts' forces in N, as speed × order × mount × axis."""
        return self._amplitudes(self.body.dynamic_forces)

    @cached_property
    def velocities(self) -> tuple[Reals, Reals]:
        """Return the RMS velocity of all orders in m/s: in the worst direction, and by axis.

        The first is speed × point, and the second speed × point × axis.
        """
        phasors, unbounded = self._phasors(self.body.point_motions(self.points))
        rates = (phasors * self._frequencies[..., None, None]).transpose(0, 2, 3, 1)
        # The mean square along a direction n is nᵀ·C·n, so the worst is C's greatest eigenvalue.
        covariance = (rates @ rates.conj().swapaxes(2, 3)).real / 2
        worst = np.sqrt(np.abs(np.linalg.eigvalsh(covariance)[..., -1]))
        along = denoise(np.sqrt(np.einsum("spaa->spa", covariance)), worst[..., None])
        is_unbounded = np.asarray(unbounded.any(axis=1))
        return np.where(is_unbounded.any(axis=2), np.inf, worst), np.where(
            is_unbounded, np.inf, along
        )

    def _peaks(self, static: Reals, amplitudes: Reals) -> Reals:
        """Return the greatest size of a force or a deflection in each mount, as speed × mount.

        The peaks of all orders are added to the steady value as if they met, which errs on the high
        side. It is never less than with the engine stopped.
        """
        settled = self.body.static_displacement(np.r_[0.0, self.shaking.steady(self.speeds)])
        steady = np.abs(np.einsum("mai,si->sma", static, settled))
        running = np.linalg.norm(steady[1:] + amplitudes.sum(axis=1), axis=2)
        return np.maximum(running, np.linalg.norm(steady[0], axis=1))

    @cached_property
    def peak_loads(self) -> Reals:
        """Return each mount's greatest load in N, steady and vibratory, as speed × mount."""
        return self._peaks(self.body.static_forces, self.forces)

    @cached_property
    def peak_deflections(self) -> Reals:
        """Return each mount's greatest deflection in m, steady and vibratory, as speed × mount."""
        return self._peaks(self.body.shifts, self._amplitudes(self.body.shifts))
