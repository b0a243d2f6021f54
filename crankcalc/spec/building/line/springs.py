"""Progressive couplings and pendulums are springs that one stiffness does not describe."""

import math

import numpy as np

from crankcalc.driveline.spring import PiecewiseLinearSpring
from crankcalc.readers.findings import Findings
from crankcalc.readers.yaml_tree import Path
from crankcalc.spec.models.shaft_line import CouplingCurveSection, PendulumDamperSection


def progressive_spring(
    curve: CouplingCurveSection, path: Path, findings: Findings
) -> PiecewiseLinearSpring | None:
    """Return the piecewise-linear spring through a coupling's curve; None after an error.

    It passes through the origin, and is mirrored unless the curve has negative points.
    """
    if len(curve.twist) != len(curve.torque):
        findings.error(path, f"has {len(curve.twist)} twists but {len(curve.torque)} torques")
        return None
    twists, torques = np.array(curve.twist), np.array(curve.torque)
    rises = (np.diff(twists) > 0).all() and (np.diff(torques) > 0).all()
    if not (rises and (np.sign(twists) == np.sign(torques)).all() and twists[-1] > 0):
        findings.error(path, "twist and torque must both rise, through no torque at no twist")
        return None
    points = np.array([twists, torques])
    positive = points[:, twists > 0]
    negative = points[:, twists < 0] if twists[0] < 0 else -positive[:, ::-1]
    return PiecewiseLinearSpring.through(*np.hstack([negative, np.zeros((2, 1)), positive]))


def pendulum_order(pendulum: PendulumDamperSection, path: Path, findings: Findings) -> float:
    """Return the order that a pendulum is tuned to; 1 as a stand-in after an error.

    From its length, order² = (radius − length)/length.
    """
    if len(pendulum.given("order", "length")) != 1:
        findings.error(path, "give its order or its length, and not both")
    elif pendulum.length is None:
        return pendulum.order or 1.0
    elif pendulum.length < pendulum.radius:
        return math.sqrt(pendulum.radius / pendulum.length - 1)
    else:
        findings.error(
            (*path, "length"),
            "must be less than the radius, which is that of the centre of gravity",
        )
    return 1.0
