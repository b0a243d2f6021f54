"""These benchmarks set the shaft line beside OpenTorsion's, and see how costs grow with size."""

from importlib.metadata import version

import numpy as np
import opentorsion

import crankcalc
from benchmarks.measure import (
    BenchmarkRow,
    RunCost,
    growth,
    least_times,
    peak_megabytes,
    require_agreement,
)

ORDERS = np.arange(1, 25) / 2
_DRIVEN = range(2, 8)  # the masses that are excited, like six cylinders


class _RandomLine:
    """A random line is a seeded chain of masses, built alike for crankcalc and OpenTorsion."""

    def __init__(self, count):
        random = np.random.default_rng(7)
        self.inertia, self.stiffness = (
            random.uniform(0.02, 0.2, count),
            random.uniform(1e6, 2e6, count - 1),
        )
        self.phase = random.uniform(0, 360, (len(_DRIVEN), len(ORDERS)))
        masses = [
            {"name": f"m{i}", "inertia": f"{j} kg*m^2", "damping": "2 N*m*s/rad"}
            for i, j in enumerate(self.inertia)
        ]
        shafts = [
            {"from": f"m{i}", "to": f"m{i + 1}", "stiffness": f"{k} N*m/rad"}
            for i, k in enumerate(self.stiffness)
        ]
        excitations = [
            {"at": f"m{mass}", "order": order, "torque": "100 N*m", "phase": phase}
            for mass, phases in zip(_DRIVEN, self.phase, strict=True)
            for order, phase in zip(ORDERS, phases, strict=True)
        ]
        self.bare = {"masses": masses, "shafts": shafts}
        self.machine = crankcalc.load(
            {"shaft_line": {**self.bare, "excitations": excitations, "speed_range": [600, 3000]}}
        )

    def short_circuit(self, duration):
        """Return a function that finds the peaks under a decaying 50 Hz torque of this length."""
        torque = {"at": "m11", "torque": "1 kN*m", "frequency": "50 Hz", "decay": f"{duration} s"}
        events = [{"name": "fault", "duration": f"{duration} s", "torques": [torque]}]
        machine = crankcalc.load({"shaft_line": {**self.bare, "events": events}})
        return lambda: crankcalc.transient(machine).tables["peaks"]

    def response_at(self, speeds):
        """Return a function that computes `response` at these speeds, or on the default grid."""
        return lambda: crankcalc.torsion(self.machine, speed=speeds).tables["response"]

    def assembly(self):
        """Return the line as OpenTorsion's model."""
        return opentorsion.Assembly(
            [opentorsion.Shaft(i, i + 1, k=k, I=0) for i, k in enumerate(self.stiffness)],
            disk_elements=[opentorsion.Disk(i, I=j, c=2) for i, j in enumerate(self.inertia)],
        )


def _speeds(count):
    return np.linspace(600, 3000, count)


def response():
    """Time the forced response against OpenTorsion's, once the torques agree.

    It uses the default speed grid, so crankcalc finds the modes and the peaks anew each time.
    """
    line = _RandomLine(12)
    speeds = np.unique(line.response_at(None)()["speed_rpm"])
    assembly, frequencies = line.assembly(), np.outer(speeds * np.pi / 30, ORDERS).ravel()
    torques = np.zeros((12, len(frequencies)), complex)
    torques[_DRIVEN] = np.tile(100 * np.exp(1j * np.radians(line.phase)), len(speeds))

    def theirs():
        return assembly.ss_response(torques, frequencies)[0]

    expected = np.abs(line.stiffness[:, None] * np.diff(theirs(), axis=0))
    found = line.response_at(None)()["torque_Nm"].reshape(len(speeds), 11, -1).swapaxes(0, 1)
    difference = np.abs(found.reshape(11, -1) / expected - 1).max()
    require_agreement("OpenTorsion's and crankcalc's torques", difference, 1e-7)
    times = least_times(theirs, *[line.response_at(None)] * 5, repeats=7)
    peer, own = times[0], min(times[1:])
    yield BenchmarkRow(
        f"OpenTorsion {version('opentorsion')} / `response`, 12 × 24 × {len(speeds)}",
        f"{peer / own:.0f} × ({peer * 1e3:.0f} ms / {own * 1e3:.1f} ms), agree to {difference:.0e}",
        "≥ 30 ×",
        peer / own >= 30,
    )


def event():
    """Time one second of a transient against OpenTorsion's, once the peaks agree.

    The peer takes steps of 10 µs, and crankcalc chooses its own.
    """
    line, times = _RandomLine(12), np.arange(100_000) * 1e-5
    excitation, assembly = opentorsion.TransientExcitation(12, times), line.assembly()
    excitation.add_transient(11, 1e3 * np.sin(100 * np.pi * times) * np.exp(-times))

    def theirs():
        return assembly.dsim(excitation)[0]

    work = line.short_circuit(1)
    difference = np.abs(work()["peak_Nm"] / np.abs(theirs()).max(axis=1) - 1).max()
    require_agreement("OpenTorsion's and crankcalc's peaks", difference, 2e-3)
    peer, own = least_times(theirs, work, repeats=7)
    yield BenchmarkRow(
        "OpenTorsion's `dsim` / `transient`, 12 masses × 100,000 steps",
        f"{peer / own:.0f} × ({peer * 1e3:.0f} ms / {own * 1e3:.0f} ms), agree to {difference:.0e}",
        "≥ 5 ×",
        peer / own >= 5,
    )


def _tenfold(name, *works):
    """Return the row that compares two functions, of which the second has ten times the work."""
    times = least_times(*works, repeats=9)
    return growth(name, *(RunCost(t, peak_megabytes(w)) for t, w in zip(times, works, strict=True)))


def scaling():
    """See how time and memory grow with the angles, speeds, masses and an event's length."""
    bramo = crankcalc.load("bramo-323")
    by_step = [lambda s=s: crankcalc.forces(bramo, step=s).tables["cycle"] for s in (0.5, 0.05)]
    yield _tenfold("angles, 1,440 to 14,400", *by_step)
    yield _tenfold(
        "speeds, 500 to 5,000", *(_RandomLine(12).response_at(_speeds(n)) for n in (500, 5000))
    )
    yield _tenfold(
        "masses, 100 to 1,000", *(_RandomLine(n).response_at(_speeds(100)) for n in (100, 1000))
    )
    yield _tenfold("an event, 4 s to 40 s", *map(_RandomLine(12).short_circuit, (4, 40)))
