"""This module arranges the tables that describe a shaft line, with no forced response in them.

`names` always holds the names of the masses, in the order of the system's discs.
"""

import numpy as np

from crankcalc.driveline.excitation import LineExcitation
from crankcalc.driveline.system import TorsionalSystem
from crankcalc.numerics.arrays import REVOLUTION, RPM, Reals, denoise
from crankcalc.results.tables import Columns, from_records, long_table, text_column

_NAMED_NODES = 6  # of one mode; an ellipsis stands for the rest


def _node_places(system: TorsionalSystem, shape: Reals, names: list[str]) -> list[str]:
    """Return the name of the link or mass at each vibration node of a mode shape.

    A node lies within a link whose ends move in opposite directions, or at a mass that stands
    still. Neighbours that all stand still count as one node.
    """
    line = system.line
    sign = np.sign(denoise(shape, 1e3))
    inner = sign[line.inner]
    places = {node: system.node_owners[node] for node in np.flatnonzero(sign * inner < 0).tolist()}
    for node in np.flatnonzero((sign == 0) != (inner == 0)).tolist():
        still = top = node if sign[node] == 0 else line.parent[node]
        while top and sign[line.parent[top]] == 0:
            top = line.parent[top]
        on_mass = still in line.disc_nodes
        places.setdefault(
            top, names[line.disc_nodes.index(still)] if on_mass else system.node_owners[still]
        )
    return [places[node] for node in sorted(places)]


def _abridged(places: list[str]) -> str:
    """Return the first few distinct names, as one text."""
    distinct = list(dict.fromkeys(places))
    words = ", ".join(distinct[:_NAMED_NODES])
    return f"{words}, …" if len(distinct) > _NAMED_NODES else words


def modes(system: TorsionalSystem, names: list[str]) -> Columns:
    """Return each mode's undamped frequency, and the number and the places of its nodes."""
    frequencies = system.modes.frequency
    nodes = [_node_places(system, shape, names) for shape in system.modes.shape]
    return {
        "mode": np.arange(len(frequencies)) + 1,
        "frequency_Hz": frequencies / REVOLUTION,
        "per_minute": frequencies / RPM,
        "nodes": [len(places) for places in nodes],
        "nodes_in": [_abridged(places) for places in nodes],
    }


def shapes(system: TorsionalSystem, names: list[str]) -> Columns:
    """Return each mass's relative amplitude in each mode, real and referred to the first mass."""
    line = system.line
    shape = system.modes.shape
    referred = denoise(shape[:, line.disc_nodes], np.abs(shape).max(axis=1, keepdims=True))
    return long_table(
        [{"mode": np.arange(len(shape)) + 1}, {"mass": text_column(names)}],
        {"amplitude": referred * line.ratio[line.disc_nodes], "referred_amplitude": referred},
    )


def exciting_torques(excitation: LineExcitation, names: list[str], speed: float) -> Columns:
    """Return the amplitude and phase of each source's orders at a speed in rad/s, unless zero."""
    return from_records(
        {
            "mass": names[source.disc],
            "source": f"cylinder {source.cylinder}" if source.cylinder else source.origin,
            "order": order,
            "torque_Nm": abs(phasor),
            "phase_deg": np.angle(phasor, deg=True),
        }
        for source in excitation.sources
        for index, order in enumerate(excitation.orders)
        if (phasor := source.at(np.array([speed]), index)[0])
    )


def masses(system: TorsionalSystem, names: list[str]) -> Columns:
    """Return each mass's speed ratio, real inertia and damping; the ground's inertia is NaN."""
    return {
        "mass": names,
        "speed_ratio": [disc.ratio for disc in system.discs],
        "inertia_kg_m2": [np.nan if disc.fixed else disc.inertia for disc in system.discs],
        "damping_Nms_rad": [disc.damping for disc in system.discs],
    }


def links(system: TorsionalSystem, names: list[str]) -> Columns:
    """Return each link's ends, its real stiffness and inertia, and its number of divisions.

    The stiffness is NaN if the link is rigid.
    """
    stiffness = np.where(np.isinf(system.line.stiffness), np.nan, system.line.stiffness)
    return from_records(
        {
            "link": part.name,
            "kind": part.kind,
            "from": names[link.start],
            "to": names[link.end],
            "stiffness_Nm_rad": stiffness[nodes[0]] / len(nodes) / ratio**2,
            "inertia_kg_m2": link.inertia,
            "divisions": len(nodes),
        }
        for part, link, nodes, ratio in zip(
            system.parts, system.links, system.line.link_nodes, system.part_ratios, strict=True
        )
    )
