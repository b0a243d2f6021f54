"""This benchmark checks a skew, tilted mounting against Exudyn's rigid body on bushings.

The body has products of inertia, so that all six coordinates are coupled. Nothing is timed.
"""

import math

import exudyn
import numpy as np
from exudyn import itemInterface as items
from exudyn.rigidBodyUtilities import RotationMatrixZ

import crankcalc
from benchmarks.measure import BenchmarkRow, require_agreement

RPM, LOSS = 420.0, 0.3  # the speed lies among the modes
MASS, CG = 140.0, np.array([0.09, 0.03, 0.17])
INERTIA, PRODUCTS = [7.0, 9.0, 4.0], [0.5, -0.8, 1.1]
# Each mount's place in m, stiffnesses in N/m and tilt in degrees.
MOUNTS = [
    ([0.02, -0.23, 0.01], [210e3, 60e3, 90e3], 35.0),
    ([-0.04, 0.19, -0.06], [160e3, 80e3, 70e3], -20.0),
    ([-0.11, 0.07, 0.52], [250e3, 110e3, 50e3], 10.0),
    ([0.31, -0.05, 0.33], [40e3, 130e3, 60e3], 75.0),
]
_MIDDLE = np.array([0, 0, 0.08])
_SMALL = 1e-4  # scales the loads, since Exudyn's rotations are finite
_PERIODS, _STEPS = 40, 1000  # the periods to integrate, and the steps in each


def _machine():
    """Return an inline three on this mounting, with a balance shaft off its axis."""
    mounting = {
        "mass": MASS,
        "cg": CG,
        "inertia": INERTIA,
        "products": PRODUCTS,
        "mounts": [
            {"at": at, "stiffness": k, "tilt": tilt, "loss_factor": LOSS} for at, k, tilt in MOUNTS
        ],
    }
    units = {"length": "m", "mass": "kg", "inertia": "kg*m^2", "linear_stiffness": "N/m"}
    # The shaft stands askew too, so that order 2 has forces, couples and roll.
    shaft = {"order": 2, "direction": "backward", "mass": 4, "radius": 0.05, "angle": 40}
    shaft |= {"position": 0.2, "x": 0.08, "y": -0.12}
    values = {"mounting": mounting, "units": units, "engine.balancers": [shaft]}
    return crankcalc.load("inline-3", values)


def _loads(machine, order):
    """Return one order's force and moment at the crankshaft's middle, as functions of angle."""
    vectors = crankcalc.balance(machine, speed=RPM).tables["vectors"].rows()
    vectors = [row for row in vectors if abs(row["order"]) == order]
    (roll,) = crankcalc.harmonics(machine, speed=RPM).tables["orders"].where(order=order).rows()

    def turning(x, y, angle):
        return sum(complex(v[x], v[y]) * np.exp(1j * v["order"] * angle) for v in vectors)

    def force(angle):
        own = turning("force_x_N", "force_y_N", angle)
        return [own.real, own.imag, 0.0]

    def moment(angle):
        own = turning("pitch_Nm", "yaw_Nm", angle)
        phase = math.radians(roll["overturning_phase_deg"])
        return [-own.imag, own.real, roll["overturning_Nm"] * math.sin(order * angle + phase)]

    return force, moment


def _system(frequency):
    """Build Exudyn's model, with dampers that equal the loss factor at this frequency in rad/s."""
    container = exudyn.SystemContainer()
    system = container.AddSystem()
    ground = system.AddObject(items.ObjectGround())
    node = system.AddNode(items.NodeRigidBodyRxyz(referenceCoordinates=[*CG, 0, 0, 0]))
    xy, yz, zx = PRODUCTS
    tensor = [*INERTIA, -yz, -zx, -xy]
    body = system.AddObject(items.ObjectRigidBody(mass=MASS, inertia=tensor, nodeNumber=node))

    def marker(on, place):
        return system.AddMarker(items.MarkerBodyRigid(bodyNumber=on, localPosition=list(place)))

    springs = []
    for at, stiffness, tilt in MOUNTS:
        matrix, axes = np.diag([*stiffness, 0, 0, 0]), RotationMatrixZ(math.radians(tilt))
        spring = items.ObjectConnectorRigidBodySpringDamper(
            markerNumbers=[marker(ground, at), marker(body, at - CG)],
            stiffness=matrix,
            damping=matrix * LOSS / frequency,
            rotationMarker0=axes,
            rotationMarker1=axes,
        )
        springs.append((system.AddObject(spring), axes))
    return container, system, node, marker(body, _MIDDLE - CG), springs


def _integrated(machine, order):
    """Return the amplitudes of the six coordinates and the mounts' forces, by integration.

    They are taken from the last period, when the start has died away.
    """
    speed = RPM * math.pi / 30
    _container, system, node, middle, springs = _system(order * speed)
    kinds = items.LoadForceVector, items.LoadTorqueVector
    for kind, load in zip(kinds, _loads(machine, order), strict=True):
        system.AddLoad(
            kind(
                markerNumber=middle,
                loadVectorUserFunction=lambda _, t, __, own=load: _SMALL * np.array(own(speed * t)),
            )
        )
    kept, output = {"storeInternal": True, "writeToFile": False}, exudyn.OutputVariableType
    sensors = [items.SensorNode(nodeNumber=node, outputVariableType=output.Coordinates, **kept)]
    sensors += [
        items.SensorObject(objectNumber=spring, outputVariableType=output.ForceLocal, **kept)
        for spring, _ in springs
    ]
    sensors = [system.AddSensor(sensor) for sensor in sensors]
    system.Assemble()
    settings = exudyn.SimulationSettings()
    settings.timeIntegration.endTime = _PERIODS * math.tau / (order * speed)
    settings.timeIntegration.numberOfSteps = _PERIODS * _STEPS
    settings.timeIntegration.generalizedAlpha.spectralRadius = 1.0
    settings.solution.file.write = False
    settings.solution.sensors.writePeriod = 0
    system.SolveDynamic(settings)
    last = [system.GetSensorStoredData(sensor)[-_STEPS:, 1:] for sensor in sensors]
    motion, *forces = (2 * np.fft.fft(own, axis=0)[1] / _STEPS / _SMALL for own in last)
    turned = [axes @ force for force, (_, axes) in zip(forces, springs, strict=True)]
    return np.abs(motion), np.abs(turned)


def mounts():
    """Check that the modes, the motion and the transmitted forces agree with Exudyn's."""
    machine = _machine()
    tables = crankcalc.mounts(machine, speed=RPM).tables
    _container, system, *_ = _system(1.0)
    system.Assemble()
    squares = system.ComputeODE2Eigenvalues()[0]
    modes = np.abs(np.sqrt(squares) / math.tau / tables["modes"]["frequency_Hz"] - 1).max()
    worst = 0.0
    for order in (1, 2):
        motion, forces = _integrated(machine, order)
        own, passed = (tables[name].where(order=order) for name in ("motion", "transmitted"))
        shifts = [own[f"{axis}_m"][0] for axis in "xyz"]
        turns = np.radians([own[f"{name}_deg"][0] for name in ("yaw", "pitch", "roll")])
        through = np.transpose([passed[f"{axis}_N"] for axis in "xyz"])
        for ours, theirs in ((shifts, motion[:3]), (turns, motion[3:]), (through, forces)):
            worst = max(worst, np.abs(ours - theirs).max() / theirs.max())
    require_agreement("Exudyn's and crankcalc's modes", modes, 1e-5)
    require_agreement("Exudyn's and crankcalc's shaking", worst, 1e-3)
    yield BenchmarkRow(
        f"Exudyn {exudyn.__version__} / a skew mounting",
        f"modes agree to {modes:.0e}, motion and forces to {worst:.0e}",
        "≤ 1e-3",
        True,
    )
