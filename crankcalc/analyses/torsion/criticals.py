"""The tables with a row for each resonance."""

import numpy as np

from crankcalc.driveline.steady.resonances import Resonances
from crankcalc.numerics.arrays import REVOLUTION, RPM, Reals, degrees
from crankcalc.results.tables import Columns, long_table, text_column, with_heading


def _leading(found: Resonances) -> dict[str, Reals]:
    names = text_column(found.system.names_of(found.worst[0]))
    return {
        "mode": found.mode + 1,
        "order": found.excitation.orders[found.index],
        "speed_rpm": found.speeds / RPM,
        "shaft": names,
    }


def criticals(found: Resonances) -> Columns:
    parts, torques, highest_stresses = found.worst
    peak_speeds, peak_torques = found.peaks()
    moduli = np.array([found.system.parts[part].section_modulus for part in parts])
    allowed = [
        found.system.permissible(part, found.speeds[i : i + 1])[0][0]
        for i, part in enumerate(parts)
    ]
    return {
        **_leading(found),
        "vector_sum": found.vector_sums(),
        "torque_Nm": torques,
        "stress_Pa": torques / moduli,
        "utilisation": torques / np.array(allowed),
        with_heading("estimate_Nm", "by energy balance"): found.estimate(
            found.excitation.sources, parts
        ),
        with_heading("peak_speed_rpm", "speed of exact peak"): peak_speeds / RPM,
        with_heading("peak_torque_Nm", "exact peak"): peak_torques,
        "frequency_Hz": found.frequency / REVOLUTION,
        "damping_ratio": found.damping_ratio,
        "highest_stress_Pa": highest_stresses,
        "unbounded": np.isinf(torques),
    }


def in_every_shaft(found: Resonances) -> Columns:
    system = found.system
    torques = found.torques()
    moduli = np.array([[system.parts[part].section_modulus] for part in found.shafts])
    allowed = np.array([system.permissible(part, found.speeds)[0] for part in found.shafts])
    resonances = {name: column for name, column in _leading(found).items() if name != "shaft"}
    values = {
        "torque_Nm": torques.T,
        "stress_Pa": (torques / moduli).T,
        "utilisation": (torques / allowed).T,
        "unbounded": np.isinf(torques).T,
    }
    if not len(found.speeds):
        return dict.fromkeys((*resonances, "shaft", *values), ())
    return long_table([resonances, {"shaft": text_column(system.names_of(found.shafts))}], values)


def phasing(found: Resonances, propeller_angle: float) -> Columns:
    """Where propeller and engine share an order, the torque is A + B·e^{i·waves·angle}."""
    sources = found.excitation.sources
    every = np.arange(len(found.speeds))
    groups = [
        [s for s in sources if (s.origin == "propeller") == wanted] for wanted in (False, True)
    ]
    shared = np.full(len(every), all(groups))
    for group in filter(None, groups):
        shared &= found.excitation_terms(group)[1].any(axis=0)
    groups = [group or sources for group in groups]
    engine, propeller = (found.worst_part_phasors(group, every, found.speeds) for group in groups)
    bounded = np.isfinite(engine) & np.isfinite(propeller)
    lag = np.where(bounded, np.angle(engine) - np.angle(propeller), np.nan)
    waves = found.excitation.orders[found.index] / found.system.discs[groups[1][0].disc].ratio
    keyed = waves * propeller_angle
    from_engine, from_propeller = np.abs(engine), np.abs(propeller)
    columns = {
        **_leading(found),
        "best_angle_deg": degrees(keyed + lag + np.pi) / waves,
        "best_torque_Nm": np.where(
            bounded, np.abs(from_engine - np.where(bounded, from_propeller, 0)), np.inf
        ),
        "worst_angle_deg": degrees(keyed + lag) / waves,
        "worst_torque_Nm": from_engine + from_propeller,
        "torque_Nm": found.worst[1],
        with_heading("engine_Nm", "engine alone"): from_engine,
        with_heading("propeller_Nm", "propeller alone"): from_propeller,
        "engine_estimate_Nm": found.estimate(groups[0], found.worst[0]),
        "propeller_estimate_Nm": found.estimate(groups[1], found.worst[0]),
        "unbounded": ~bounded,
    }
    return {name: values[shared] for name, values in columns.items()}
