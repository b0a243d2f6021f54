"""Beside its cylinders, a shaft line is excited by its propeller and by any typed torques.

The file counts their waves by the revolutions of their own mass. The orders here count by those of
the line's first mass, as all others do.
"""

import numpy as np

from crankcalc.commands.run import CommandRun
from crankcalc.driveline.excitation import TorqueSource
from crankcalc.numerics.arrays import Complexes
from crankcalc.operation.wake import wake_harmonics
from crankcalc.spec.building.line.shaft_line import ShaftLine
from crankcalc.spec.models.shaft_line import WAKE

_WAKE_MULTIPLES = 4  # of the blade order, which are taken from a wake field


def typed_sources(line: ShaftLine) -> list[TorqueSource]:
    """Return `shaft_line.excitations` as one source for each mass, the same at every speed."""
    by_disc: dict[int, list[tuple[float, float, float]]] = {}
    for entry in line.section.excitations:
        entries = by_disc.setdefault(line.disc_by_name[entry.at], [])
        entries.append((entry.order, entry.torque, entry.phase))
    sources = []
    for disc, entries in by_disc.items():
        waves, torques, phases = np.array(entries).T
        orders = waves * line.discs[disc].ratio
        phasors = torques * np.exp(1j * phases)
        origin = "propeller" if disc == line.propeller else "typed"
        sources.append(TorqueSource(disc, origin, orders, phasors[None], np.zeros_like(phasors)))
    return sources


def _shares_from_the_wake(run: CommandRun, blades: int) -> Complexes:
    """Return the torque at each multiple of the blade order, as a share of the mean torque."""
    _, torque = wake_harmonics(run, _WAKE_MULTIPLES * blades)
    # The water resists, so what it puts on the shaft is the negative.
    shares = -torque[blades::blades] / torque[0].real
    # The wake counts its angles from x, and the propeller's angle from throw 1.
    start = run.machine.engine.train.throws[0].angle if run.machine.engine else 0.0
    return shares * np.exp(1j * start * blades * np.arange(1, len(shares) + 1))


def propeller_sources(run: CommandRun, line: ShaftLine, mean_torque: float) -> list[TorqueSource]:
    """Return the propeller's blade orders as one source, or none if the file gives no harmonics.

    `mean_torque` is the propeller's over the first mass's speed squared, in N·m·s². Each harmonic
    is a share of it, which the file gives or the ship's wake field does.
    """
    propeller = line.section.propeller
    if not (propeller and propeller.harmonics and propeller.blades):
        return []
    if propeller.harmonics[0].amplitude == WAKE:
        shares = _shares_from_the_wake(run, propeller.blades)
    else:
        shares = np.array([float(h.amplitude) * np.exp(1j * h.phase) for h in propeller.harmonics])
    disc = line.disc_by_name[propeller.at]
    waves = propeller.blades * np.arange(1, len(shares) + 1)
    phasors = shares * np.exp(1j * waves * propeller.angle) * mean_torque
    orders = waves * line.discs[disc].ratio
    return [TorqueSource(disc, "propeller", orders, np.zeros((1, len(phasors))), phasors)]
