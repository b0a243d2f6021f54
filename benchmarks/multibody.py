"""This benchmark sets the Bramo's joint forces beside Exudyn's, for the same rigid bodies."""

import math
import time

import exudyn
import numpy as np
from exudyn import itemInterface as items

import crankcalc
from benchmarks.measure import BenchmarkRow, least_times, require_agreement

STEP = 0.5  # degrees
SPEED = 2100 * math.pi / 30
_KGF_CM_S2 = 0.0980665  # kg·m²
_PISTON = 2.972  # kg
# Each rod's mass, centre of gravity from the big end, and inertia, in SI.
_MASTER, _LINK = (10.54, 0.0413, 1.250 * _KGF_CM_S2), (1.42, 0.1385, 0.144 * _KGF_CM_S2)


class _ExudynRadial:
    """This is the radial engine in Exudyn, with crankcalc's sizes and state at crank angle 0.

    Points are complex numbers.
    """

    def __init__(self, machine):
        self.container = exudyn.SystemContainer()
        self.system = self.container.AddSystem()
        self.ground = self.system.AddObject(items.ObjectGround())
        self.joints = {}
        tables = crankcalc.kinematics(machine, step=360).tables
        first = [tables[name].where(angle_deg=0).rows() for name in ("cycle", "points")]
        crank, node = self.body(1.0, 1.0, 0j, 0.0, 0j, SPEED)
        self.pin(self.ground, 0j, crank, 0j)
        self.drive(node)
        rods = []
        for layout, motion, points in zip(tables["layout"].rows(), *first, strict=True):
            rods.append(self.cylinder(layout | motion | points, crank, rods[0] if rods else None))
        force = exudyn.OutputVariableType.Force
        self.sensors = {
            name: self.system.AddSensor(
                items.SensorObject(
                    objectNumber=joint,
                    outputVariableType=force,
                    storeInternal=True,
                    writeToFile=False,
                )
            )
            for name, joint in self.joints.items()
        }
        self.system.Assemble()

    def body(self, mass, inertia, place, angle, velocity, spin):
        """Add a plane rigid body in this state, and return it with its node."""
        node = self.system.AddNode(
            items.NodeRigidBody2D(
                referenceCoordinates=[place.real, place.imag, angle],
                initialVelocities=[velocity.real, velocity.imag, spin],
            )
        )
        body = items.ObjectRigidBody2D(mass=mass, inertia=inertia, nodeNumber=node)
        return self.system.AddObject(body), node

    def marker(self, body, place):
        """Add a marker at a place in a body's own frame."""
        local = [place.real, place.imag, 0]
        return self.system.AddMarker(items.MarkerBodyRigid(bodyNumber=body, localPosition=local))

    def pin(self, inner, on_inner, outer, on_outer):
        """Join two bodies by a pin, at a place on each, and return the joint."""
        markers = [self.marker(inner, on_inner), self.marker(outer, on_outer)]
        return self.system.AddObject(items.ObjectJointRevolute2D(markerNumbers=markers))

    def drive(self, crank_node):
        """Hold the crank at a constant speed."""
        still = self.system.AddNode(items.NodePointGround())
        markers = [
            self.system.AddMarker(items.MarkerNodeCoordinate(nodeNumber=node, coordinate=index))
            for node, index in ((still, 0), (crank_node, 2))
        ]
        self.system.AddObject(
            items.CoordinateConstraint(markerNumbers=markers, offset=SPEED, velocityLevel=True)
        )

    def cylinder(self, row, crank, master):
        """Add a rod and its piston, and return the rod. With no `master`, it is the master."""
        mass, cg, inertia = _MASTER if master is None else _LINK
        axis, length = np.exp(1j * math.radians(row["axis_deg"])), row["rod_length_m"]
        outer = complex(row["piston_pin_x_m"], row["piston_pin_y_m"])
        along = (outer - complex(row["inner_end_x_m"], row["inner_end_y_m"])) / length
        arm, spin = (cg - length) * along, row["rod_velocity_rad_s"]
        piston_velocity, number = row["velocity_m_s"] * axis, row["cylinder"]
        rod, _ = self.body(
            mass, inertia, outer + arm, np.angle(along), piston_velocity + 1j * spin * arm, spin
        )
        piston, _ = self.body(_PISTON, 1.0, outer, 0.0, piston_velocity, 0.0)
        if master is None:
            self.joints[number, "big_end"] = self.pin(crank, row["crank_radius_m"], rod, -cg)
        else:
            place = row["link_radius_m"] * np.exp(1j * math.radians(row["link_angle_deg"]))
            self.joints[number, "link_pin"] = self.pin(master, place - _MASTER[1], rod, -cg)
        self.joints[number, "piston_pin"] = self.pin(rod, length - cg, piston, 0j)
        self.system.AddObject(
            items.ObjectJointPrismatic2D(
                markerNumbers=[self.marker(self.ground, 0j), self.marker(piston, 0j)],
                axisMarker0=[axis.real, axis.imag, 0],
                normalMarker1=[-axis.imag, axis.real, 0],
            )
        )
        return rod

    def integrate(self, linear_solver):
        """Integrate one cycle, and return the seconds that the solver alone takes."""
        settings = exudyn.SimulationSettings()
        settings.timeIntegration.endTime = 4 * math.pi / SPEED
        settings.timeIntegration.numberOfSteps = round(720 / STEP)
        settings.timeIntegration.generalizedAlpha.spectralRadius = 0.6
        settings.solution.file.write = False
        settings.solution.sensors.writePeriod = 0
        settings.linearSolver.solverType = linear_solver
        start = time.perf_counter()
        self.system.SolveDynamic(settings)
        return time.perf_counter() - start


def _difference(model, cycle):
    """Return the greatest difference in force, as a share of that joint's peak.

    It is taken in the second revolution, when the start has died away.
    """
    worst = 0.0
    for (number, joint), sensor in model.sensors.items():
        theirs = model.system.GetSensorStoredData(sensor)[:-1]
        own = cycle.where(cylinder=number, joint=joint)
        # A sensor gives the multiplier, which is the force on the inner part.
        error = np.hypot(own["x_N"] + theirs[:, 1], own["y_N"] + theirs[:, 2])
        worst = max(worst, error[len(error) // 2 :].max() / own["magnitude_N"].max())
    return worst


def joint_forces():
    """Time the table `cycle` against the faster of Exudyn's solvers, and check the forces."""
    machine = crankcalc.load("bramo-323")

    def solve():
        return crankcalc.forces(machine, step=STEP).tables["cycle"]

    model, own, peer = _ExudynRadial(machine), math.inf, math.inf
    for solver in [exudyn.LinearSolverType.EXUdense, exudyn.LinearSolverType.EigenSparse] * 3:
        peer = min(peer, model.integrate(solver))
        own = min(own, *least_times(solve, repeats=30))
    difference = _difference(model, solve())
    require_agreement("Exudyn's and crankcalc's forces", difference, 1e-3)
    yield BenchmarkRow(
        f"Exudyn {exudyn.__version__} / Bramo's joint forces",
        f"{peer / own:.0f} × ({peer * 1e3:.0f} ms / {own * 1e3:.2f} ms), agree to {difference:.0e}",
        "≥ 200 ×",
        peer / own >= 200,
    )
