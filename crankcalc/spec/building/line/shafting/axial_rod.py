"""The run of shafts that the thrust bearing holds becomes a rod along its axis."""

import math

import numpy as np

from crankcalc.driveline.shafting.model import AxialRod
from crankcalc.spec.building.line.shafting.builder import Omission, ShaftingBuilder, beam_segment
from crankcalc.spec.building.line.tree import LINE


def _axial_stiffness(builder: ShaftingBuilder, number: int) -> float:
    """Return a shaft's axial stiffness in N/m, as it is given or as E·A/L; NaN if unknown.

    An equivalent shaft's geometry does not give it, since a throw is far softer along its axis than
    that.
    """
    shaft = builder.section.shafts[number]
    if shaft.axial_stiffness or shaft.bending_diameter:
        return shaft.axial_stiffness or math.nan
    segment = beam_segment("", shaft)
    return segment.youngs_modulus * segment.area / segment.length


def add_axial_rod(builder: ShaftingBuilder) -> None:
    """Add the axial rod to what is built, or else the reason why it is left out.

    A thrust bearing that no row of shafts joins to the propeller is an error.
    """
    thrust = builder.section.thrust_bearing
    path = (*LINE, "thrust_bearing")
    if thrust is None:
        builder.built.rod_left_out = Omission("", path, "nothing holds the line along its axis")
        return
    builder.check_stiffness(thrust.stiffness, path)
    held = builder.tree.find_disc(thrust.at, (*path, "at"))
    propeller = builder.tree.propeller
    runs = builder.runs(list(range(len(builder.section.shafts))))
    run = next((run for run in runs if held in run.discs), None)
    if thrust.at not in builder.tree.disc_by_name:
        return
    if run is None or (propeller is not None and propeller not in run.discs):
        wanted = "any other mass" if propeller is None else "the propeller"
        builder.findings.error((*path, "at"), f"no row of shafts joins '{thrust.at}' to {wanted}")
        return
    if run.fork is not None or any(builder.tree.discs[disc].fixed for disc in run.discs):
        reason = "its shafts branch, or end at the ground"
        builder.built.rod_left_out = Omission("", (*LINE, "shafts"), reason)
        return
    stiffnesses = np.array([_axial_stiffness(builder, shaft) for shaft in run.shafts])
    if np.isnan(stiffnesses).any():
        shaft = run.shafts[np.isnan(stiffnesses).argmax()]
        reason = f"'{builder.shaft_names[shaft]}' has no geometry that gives it"
        key = (*LINE, "shafts", shaft, "axial_stiffness")
        builder.built.rod_left_out = Omission("", key, reason)
        return
    masses = np.array([builder.body(disc).mass for disc in run.discs])
    at_propeller = None if propeller is None else run.discs.index(propeller)
    if at_propeller is not None:
        masses[at_propeller] *= 1 + builder.propeller_value("axial_water")
    segments = [builder.segment(shaft) for shaft in run.shafts]
    builder.built.rod = AxialRod(
        [builder.tree.names[disc] for disc in run.discs],
        masses,
        stiffnesses,
        np.nan_to_num([segment.mass for segment in segments]),
        run.discs.index(held),
        thrust.stiffness,
        at_propeller,
        builder.ratios[held],
    )
    builder.built.drives_directly = any(builder.section.masses[d].cylinders for d in run.discs)
