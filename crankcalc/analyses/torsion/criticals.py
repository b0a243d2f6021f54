"""This module arranges the tables that go by resonance, where an order meets a mode."""

import numpy as np

from crankcalc.driveline.steady.resonances import Resonances
from crankcalc.numerics.arrays import REVOLUTION, RPM, Reals, degrees
from crankcalc.results.tables import Columns, long_table, text_column, with_heading


def _label_columns(resonances: Resonances) -> dict[str, Reals]:
    """Return the columns that identify each resonance, with the name of its worst shaft."""
    names = text_column(resonances.system.names_of(resonances.worst[0]))
    return {
        "mode": resonances.mode + 1,
        "order": resonances.excitation.orders[resonances.index],
        "speed_rpm": resonances.speeds / RPM,
        "shaft": names,
    }


def criticals_in_worst_shaft(resonances: Resonances) -> Columns:
    """Return a row for each resonance, with the resonant order's torque in its worst shaft.

    The torque is given three times: exactly at the undamped critical speed, as the energy balance
    estimates it, and at the true peak near by.
    """
    parts, torques, highest_stresses = resonances.worst
    peak_speeds, peak_torques = resonances.peaks()
    moduli = np.array([resonances.system.parts[part].section_modulus for part in parts])
    allowed = [
        resonances.system.permissible(part, resonances.speeds[i : i + 1])[0][0]
        for i, part in enumerate(parts)
    ]
    return {
        **_label_columns(resonances),
        "vector_sum": resonances.vector_sums(),
        "torque_Nm": torques,
        "stress_Pa": torques / moduli,
        "utilisation": torques / np.array(allowed),
        with_heading("estimate_Nm", "by energy balance"): resonances.estimate(
            resonances.excitation.sources, parts
        ),
        with_heading("peak_speed_rpm", "speed of exact peak"): peak_speeds / RPM,
        with_heading("peak_torque_Nm", "exact peak"): peak_torques,
        "frequency_Hz": resonances.frequency / REVOLUTION,
        "damping_ratio": resonances.damping_ratio,
        "highest_stress_Pa": highest_stresses,
        "unbounded": np.isinf(torques),
    }


def criticals_in_every_shaft(resonances: Resonances) -> Columns:
    """Return a row for each resonance and shaft, with the resonant order's exact torque."""
    system = resonances.system
    torques = resonances.torques()
    moduli = np.array([[system.parts[part].section_modulus] for part in resonances.shafts])
    allowed = np.array(
        [system.permissible(part, resonances.speeds)[0] for part in resonances.shafts]
    )
    labels = {
        name: column for name, column in _label_columns(resonances).items() if name != "shaft"
    }
    values = {
        "torque_Nm": torques.T,
        "stress_Pa": (torques / moduli).T,
        "utilisation": (torques / allowed).T,
        "unbounded": np.isinf(torques).T,
    }
    if not len(resonances.speeds):
        return dict.fromkeys((*labels, "shaft", *values), ())
    return long_table([labels, {"shaft": text_column(system.names_of(resonances.shafts))}], values)


def propeller_phasing(resonances: Resonances, propeller_angle: float) -> Columns:
    """Return the best and the worst angle at which to key the propeller, for each resonance.

    Only the resonances whose order both the propeller and another source excite get a row. The
    torque in the worst shaft is then E + P·e^(i·waves·δ). E and P are the phasors from the engine
    and the propeller, `waves` is the order per revolution of the propeller, and δ is how far that
    is turned from `propeller_angle`, in rad. The best angle opposes the two; the worst aligns them.
    """
    sources = resonances.excitation.sources
    rows = np.arange(len(resonances.speeds))
    groups = [
        [source for source in sources if (source.origin == "propeller") == is_propeller]
        for is_propeller in (False, True)
    ]
    is_shared = np.full(len(rows), all(groups))
    for group in filter(None, groups):
        is_shared &= resonances.excitation_terms(group)[1].any(axis=0)
    # If a group is empty, no row is kept; all sources stand in so that the columns can be made.
    groups = [group or sources for group in groups]
    engine, propeller = (
        resonances.worst_part_phasors(group, rows, resonances.speeds) for group in groups
    )
    bounded = np.isfinite(engine) & np.isfinite(propeller)
    lag = np.where(bounded, np.angle(engine) - np.angle(propeller), np.nan)
    waves = (
        resonances.excitation.orders[resonances.index]
        / resonances.system.discs[groups[1][0].disc].ratio
    )
    keyed_phase = waves * propeller_angle
    from_engine, from_propeller = np.abs(engine), np.abs(propeller)
    columns = {
        **_label_columns(resonances),
        "best_angle_deg": degrees(keyed_phase + lag + np.pi) / waves,
        "best_torque_Nm": np.where(
            bounded, np.abs(from_engine - np.where(bounded, from_propeller, 0)), np.inf
        ),
        "worst_angle_deg": degrees(keyed_phase + lag) / waves,
        "worst_torque_Nm": from_engine + from_propeller,
        "torque_Nm": resonances.worst[1],
        with_heading("engine_Nm", "engine alone"): from_engine,
        with_heading("propeller_Nm", "propeller alone"): from_propeller,
        "engine_estimate_Nm": resonances.estimate(groups[0], resonances.worst[0]),
        "propeller_estimate_Nm": resonances.estimate(groups[1], resonances.worst[0]),
        "unbounded": ~bounded,
    }
    return {name: values[is_shared] for name, values in columns.items()}
