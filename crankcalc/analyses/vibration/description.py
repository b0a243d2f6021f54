"""The tables that describe a shaft line itself, with no forced response in them."""

import numpy as np

from crankcalc.analyses.tables import Columns, from_rows, product, texts
from crankcalc.analyses.vibration.excitation import Excitation
from crankcalc.analyses.vibration.system import System
from crankcalc.arrays import RPM, TURN, denoise

_NAMED_NODES = 6


def modes(system: System) -> Columns:
    line, rows = system.line, []
    owner = np.full(len(line.parent), -1)
    for part in system.of_kind("shaft", "coupling", "damper"):
        owner[line.link_nodes[part]] = part
    for index, frequency in enumerate(system.modes.frequency):
        sign = np.sign(denoise(system.modes.shape[index], 1e3))
        inner = sign[line.parent]
        # A node exactly on a mass counts once, for the link that leads to it.
        crossing = owner[(owner >= 0) & (inner != 0) & (sign != inner)]
        names = system.names_of(list(dict.fromkeys(crossing.tolist()))[: _NAMED_NODES + 1])
        places = ", ".join(names[:_NAMED_NODES]) + ", …" * (len(names) > _NAMED_NODES)
        rows.append((index + 1, frequency / TURN, frequency / RPM, len(crossing), places))
    return from_rows(("mode", "frequency_Hz", "per_minute", "nodes", "nodes_in"), rows)


def shapes(system: System) -> Columns:
    line, shape = system.line, system.modes.shape
    referred = denoise(shape[:, line.disc_nodes], np.abs(shape).max(axis=1, keepdims=True))
    return product(
        [{"mode": np.arange(len(shape)) + 1}, {"mass": texts(system.spec.names)}],
        {"amplitude": referred * line.ratio[line.disc_nodes], "referred_amplitude": referred},
    )


def exciting_torques(excitation: Excitation, names: list[str], speed: float) -> Columns:
    rows = [
        (
            names[source.disc],
            f"cylinder {source.cylinder}" if source.cylinder else source.origin,
            order,
            abs(phasor),
            np.angle(phasor, deg=True),
        )
        for source in excitation.sources
        for index, order in enumerate(excitation.orders)
        if (phasor := source.at(np.array([speed]), index)[0])
    ]
    return from_rows(("mass", "source", "order", "torque_Nm", "phase_deg"), rows)


def masses(system: System) -> Columns:
    rows = [
        (name, disc.ratio, disc.inertia, disc.damping)
        for name, disc in zip(system.spec.names, system.discs, strict=True)
    ]
    return from_rows(("mass", "speed_ratio", "inertia_kg_m2", "damping_Nms_rad"), rows)


def links(system: System) -> Columns:
    spec = system.spec
    rows = [
        (
            part.name,
            part.kind,
            spec.names[link.start],
            spec.names[link.end],
            link.stiffness if part.kind != "gear" else np.nan,
            link.inertia,
            len(nodes),
        )
        for part, link, nodes in zip(spec.parts, spec.links, system.line.link_nodes, strict=True)
    ]
    names = ("link", "kind", "from", "to", "stiffness_Nm_rad", "inertia_kg_m2", "divisions")
    return from_rows(names, rows)
