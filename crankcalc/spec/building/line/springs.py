"""The links that are not plain springs: progressive couplings and pendulums."""

import math

import numpy as np

from crankcalc.driveline.spring import Spring
from crankcalc.readers.document import Findings
from crankcalc.readers.yaml_tree import Path
from crankcalc.spec.models.shaft_line import Curve, Pendulum


def spring_of(curve: Curve, path: Path, findings: Findings) -> Spring | None:
    if len(curve.twist) != len(curve.torque):
        findings.error(path, f"has {len(curve.twist)} twists but {len(curve.torque)} torques")
        return None
    twists, torques = np.array(curve.twist), np.array(curve.torque)
    rises = (np.diff(twists) > 0).all() and (np.diff(torques) > 0).all()
    if not (rises and (np.sign(twists) == np.sign(torques)).all() and twists[-1] > 0):
        findings.error(path, "twist and torque must both rise, through no torque at no twist")
        return None
    points = np.array([twists, torques])
    ahead = points[:, twists > 0]
    back = points[:, twists < 0] if twists[0] < 0 else -ahead[:, ::-1]
    return Spring.through(*np.hstack([back, np.zeros((2, 1)), ahead]))


def tuning_of(pendulum: Pendulum, path: Path, findings: Findings) -> float:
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
