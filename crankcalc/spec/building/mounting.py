"""This module builds a rigid body on springs from the `mounting` section, and checks it."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from crankcalc.mechanics.mounts.body import MountedBody, ResilientMount, free_motions
from crankcalc.numerics.arrays import RPM, Reals
from crankcalc.readers.findings import Findings
from crankcalc.spec.models import mounting as models

if TYPE_CHECKING:
    from crankcalc.spec.building.engine.engine import Engine

MOUNTING = ("mounting",)
# A flat body's greatest inertia equals the sum of the other two, so typed values may exceed that
# sum by this share.
_ROUNDING = 1e-4
# Beyond this ratio of the highest natural frequency to the lowest, round-off spoils the lowest.
_MAX_FREQUENCY_RATIO = 1e6
# The radius of gyration, as a share of the distance from the cg to the furthest mount.
_PLAUSIBLE_GYRATION = 0.05, 3.0
# A `max_velocity` in m/s is implausible above the first of these, and an error above the second.
_PLAUSIBLE_VELOCITY, _POSSIBLE_VELOCITY = 0.3, 2.0


@dataclass(frozen=True, eq=False)
class Mounting:
    """A mounting is the engine as a rigid body on its mounts, with the points to report on."""

    section: models.MountingSection
    body: MountedBody
    names: list[str]  # of the mounts, and then of the named points
    points: Reals  # x, y and z in m, with a row for each name

    @property
    def mount_names(self) -> list[str]:
        """Return the names of the mounts alone, in the file's order."""
        return self.names[: len(self.body.mounts)]


def _inertia_tensor(section: models.MountingSection, findings: Findings) -> Reals | None:
    """Return the 3 × 3 inertia tensor about the centre of gravity, in kg·m².

    It is that of a uniform box, or else holds the given moments and the negatives of the products.
    Returns None if the inertia is missing, or if no real body has it.
    """
    if section.box:
        for name in section.given("inertia", "products"):
            findings.error((*MOUNTING, name), "the box sets this itself; keep one of them")
        squares = np.square(section.box)
        return np.diag(section.mass * (squares.sum() - squares) / 12)
    if section.inertia is None:
        findings.report_missing(
            (*MOUNTING, "inertia"), "give it about x, y and z, or the sizes of a box"
        )
        return None
    xy, yz, zx = section.products or (0.0, 0.0, 0.0)
    tensor = np.diag(section.inertia) - np.array([[0, xy, zx], [xy, 0, yz], [zx, yz, 0]])
    least, middle, greatest = np.linalg.eigvalsh(tensor)
    if 2 * max(section.inertia) > sum(section.inertia) * (1 + _ROUNDING):
        axis = "xyz"[int(np.argmax(section.inertia))]
        name = "inertia"
        fault = f"that about {axis} is more than the other two together"
    elif least <= 1e-12 * greatest:
        name = "products" if section.products else "inertia"
        fault = "it is not positive about every axis"
    elif greatest > (least + middle) * (1 + _ROUNDING):
        name, fault = "products", "one principal moment is more than the other two together"
    else:
        return tensor
    findings.error((*MOUNTING, name), f"no body has this inertia: {fault}")
    return None


def _point_names(section: models.MountingSection, findings: Findings) -> list[str]:
    """Return the names of the mounts and then of the points, and report any that is repeated."""
    paths = [("mounts", index) for index in range(len(section.mounts))]
    paths += [("points", index) for index in range(len(section.points))]
    names = [mount.name or f"mount {number}" for number, mount in enumerate(section.mounts, 1)]
    names += [point.name for point in section.points]
    for index, (path, name) in enumerate(zip(paths, names, strict=True)):
        if name.lower() in map(str.lower, names[:index]):
            message = f"'{name}' names another mount or point; give each its own"
            findings.error((*MOUNTING, *path, "name"), message)
    return names


def _check_values(
    section: models.MountingSection, engine: "Engine | None", findings: Findings
) -> None:
    """Check the speed ranges, the upward direction, the mass and the limits."""
    for name in section.given("speed_range", "running_range"):
        low, high = getattr(section, name)
        if low >= high:
            findings.error((*MOUNTING, name), "give the lower speed first, then a higher one")
        elif high < RPM:
            findings.error((*MOUNTING, name), "ends under 1 rpm; check the unit")
    for slot, mount in enumerate(section.mounts):
        if mount.max_peak_load and mount.max_peak_load < (mount.max_load or 0.0):
            message = "is less than max_load, which the mount may carry at all times"
            findings.error((*MOUNTING, "mounts", slot, "max_peak_load"), message)
    if not any(section.up):
        findings.error((*MOUNTING, "up"), "has no direction; give an axis, such as x")
    placed = engine.train.placed_cylinders() if engine else []
    if section.mass < (moving_mass := np.nansum([c.piston_mass + c.rod.mass for _, c in placed])):
        message = f"is less than the pistons and rods alone, which are {moving_mass:.4g} kg"
        findings.error((*MOUNTING, "mass"), message)
    if (velocity := section.max_velocity or 0.0) > _PLAUSIBLE_VELOCITY:
        message = "is far above the tens of mm/s that engines are held to; check the unit"
        report = findings.flag_implausible if velocity <= _POSSIBLE_VELOCITY else findings.error
        report((*MOUNTING, "max_velocity"), message)


def _check_body(body: MountedBody, section: models.MountingSection, findings: Findings) -> None:
    """Check that the mounts hold the body in every direction, and that its sizes fit together."""
    if free := free_motions(body):
        message = (
            f"they leave the engine free in {', '.join(free)}; "
            "add a mount, move one, or give the stiffness that is missing"
        )
        findings.error((*MOUNTING, "mounts"), message)
        return
    squares = np.linalg.eigvals(np.linalg.solve(body.mass_matrix, body.dynamic_stiffness.real)).real
    if squares.min() * _MAX_FREQUENCY_RATIO**2 < squares.max():
        message = "its modes lie too far apart to solve; check the units of sizes and inertias"
        findings.error(MOUNTING, message)
    reach = np.linalg.norm(body.places - body.cg, axis=1).max()
    gyration = np.sqrt(np.diag(body.inertia).max() / body.mass)
    if not _PLAUSIBLE_GYRATION[0] * reach < gyration < _PLAUSIBLE_GYRATION[1] * reach:
        message = (
            f"gives a radius of gyration of {gyration * 1e3:.4g} mm, with the furthest mount "
            f"{reach * 1e3:.4g} mm from the cg; check the units"
        )
        findings.flag_implausible((*MOUNTING, "box" if section.box else "inertia"), message)


def build_mounting(
    section: models.MountingSection, engine: "Engine | None", findings: Findings
) -> Mounting | None:
    """Build the mounting, or return None if its keys have errors, which go to `findings`.

    `engine` is None if the file has none. The assembled body is checked last, and is returned even
    if that check adds an error.
    """
    tensor = _inertia_tensor(section, findings)
    names = _point_names(section, findings)
    _check_values(section, engine, findings)
    if tensor is None or findings.has_error_under(*MOUNTING):
        return None
    mounts = tuple(
        ResilientMount(
            np.array(mount.at),
            section.stiffness_factor * np.array(mount.stiffness),
            mount.tilt,
            mount.loss_factor,
            mount.dynamic_factor,
        )
        for mount in section.mounts
    )
    up = np.array(section.up) / np.linalg.norm(section.up)
    body = MountedBody(section.mass, np.array(section.cg), tensor, mounts, up)
    _check_body(body, section, findings)
    points = np.array([*body.places, *(point.at for point in section.points)])
    return Mounting(section, body, names, points)
