"""The run of shafts that the thrust bearing holds, as a rod along its axis."""

import math

import numpy as np

from crankcalc.driveline.shafting.model import Rod
from crankcalc.spec.building.line.shafting.parts import Omission, Parts, segment_of
from crankcalc.spec.building.line.tree import LINE


def _axial_stiffness(parts: Parts, number: int) -> float:
    """NaN for an equivalent shaft, since a throw gives far more along its axis than that."""
    shaft = parts.section.shafts[number]
    if shaft.axial_stiffness or shaft.bending_diameter:
        return shaft.axial_stiffness or math.nan
    segment = segment_of("", shaft)
    return segment.youngs_modulus * segment.area / segment.length


def add_rod(parts: Parts) -> None:
    thrust = parts.section.thrust_bearing
    path = (*LINE, "thrust_bearing")
    if thrust is None:
        parts.built.rod_left_out = Omission("", path, "nothing holds the line along its axis")
        return
    parts.check_stiffness(thrust.stiffness, path)
    held = parts.tree.find(thrust.at, (*path, "at"))
    propeller = parts.tree.propeller
    runs = parts.runs(list(range(len(parts.section.shafts))))
    run = next((run for run in runs if held in run.discs), None)
    if thrust.at not in parts.tree.index:
        return
    if run is None or (propeller is not None and propeller not in run.discs):
        wanted = "any other mass" if propeller is None else "the propeller"
        parts.findings.error((*path, "at"), f"no row of shafts joins '{thrust.at}' to {wanted}")
        return
    if run.fork is not None or any(parts.tree.discs[disc].fixed for disc in run.discs):
        reason = "its shafts branch, or end at the ground"
        parts.built.rod_left_out = Omission("", (*LINE, "shafts"), reason)
        return
    stiffnesses = np.array([_axial_stiffness(parts, shaft) for shaft in run.shafts])
    if np.isnan(stiffnesses).any():
        shaft = run.shafts[np.isnan(stiffnesses).argmax()]
        reason = f"'{parts.shaft_names[shaft]}' has no geometry that gives it"
        key = (*LINE, "shafts", shaft, "axial_stiffness")
        parts.built.rod_left_out = Omission("", key, reason)
        return
    masses = np.array([parts.body(disc).mass for disc in run.discs])
    at_propeller = None if propeller is None else run.discs.index(propeller)
    if at_propeller is not None:
        masses[at_propeller] *= 1 + parts.propeller_value("axial_water")
    segments = [parts.segment(shaft) for shaft in run.shafts]
    parts.built.rod = Rod(
        [parts.tree.names[disc] for disc in run.discs],
        masses,
        stiffnesses,
        np.nan_to_num([segment.mass for segment in segments]),
        run.discs.index(held),
        thrust.stiffness,
        at_propeller,
        parts.ratios[held],
    )
    parts.built.drives_directly = any(parts.section.masses[d].cylinders for d in run.discs)
