"""This module arranges a shaft line's forced response by speed, under load and with any misfire.

A slice picks the shafts or the masses to show. Speeds are rounded so that a filter can match them.
Several engines with no typed phase are shown in phase, except for the heat and the pendulums'
swing, which are judged as they stand here.
"""

import numpy as np

from crankcalc.driveline.steady import amplitudes, part_loads
from crankcalc.driveline.steady.assessment import SteadyAssessment
from crankcalc.numerics.arrays import RPM, Reals
from crankcalc.operation.line.solution import TorsionSolution
from crankcalc.results.tables import Columns, check_row_count, long_table, text_column, with_heading

_FEWER_ROWS = "give --speed, or fewer --points"


def _table_by_speed(
    solution: TorsionSolution,
    label: str,
    names: list[str],
    values: dict[str, Reals],
    by_order: bool = False,
) -> Columns:
    """Return a long table from arrays of name × speed, or of name × speed × order.

    `label` is the name of the column that holds the `names`.
    """
    keys: list[Columns] = [
        {"speed_rpm": (solution.speeds / RPM).round(10)},
        {label: text_column(names)},
    ]
    if by_order:
        keys.append({"order": solution.excitation.orders})
    return long_table(keys, {name: array.swapaxes(0, 1) for name, array in values.items()})


def torques_by_order(solution: TorsionSolution, shafts: slice) -> Columns:
    """Return the amplitude of each order's torque and stress in these shafts."""
    system = solution.system
    parts = solution.assessment.shafts[shafts]
    check_row_count(
        len(solution.speeds) * len(parts) * len(solution.excitation.orders), _FEWER_ROWS
    )
    torques = system.over_speeds(
        solution.excitation.at_one_phase,
        solution.speeds,
        lambda response, frequency: part_loads.amplitudes(system, response, frequency, parts),
    )
    torques = torques.reshape(len(parts), len(solution.speeds), -1)
    values = {
        "torque_Nm": torques,
        "stress_Pa": torques / solution.assessment.moduli[shafts, :, None],
        "unbounded": np.isinf(torques),
    }
    return _table_by_speed(solution, "shaft", system.names_of(parts), values, by_order=True)


def synthesised_torques(solution: TorsionSolution, shafts: slice) -> Columns:
    """Return half the range of all orders' torque in these shafts, with the mean and the limits."""
    assessment = solution.assessment
    if assessment.excitation.free_engines:
        in_phase = assessment.excitation.at_one_phase
        assessment = SteadyAssessment(assessment.system, in_phase, assessment.speeds)
    values = {
        "torque_Nm": assessment.torques,
        "mean_Nm": assessment.means[assessment.shafts],
        "stress_Pa": assessment.torques / assessment.moduli,
        "continuous_limit_Pa": assessment.allowed[0] / assessment.moduli,
        "transient_limit_Pa": assessment.allowed[1] / assessment.moduli,
        "utilisation": assessment.utilisation,
        "unbounded": np.isinf(assessment.torques),
    }
    values = {name: by_shaft[shafts] for name, by_shaft in values.items()}
    names = solution.system.names_of(assessment.shafts[shafts])
    return _table_by_speed(solution, "shaft", names, values)


def heat(solution: TorsionSolution) -> Columns:
    """Return the power that each damper and coupling turns into heat, with its limit."""
    assessment = solution.assessment
    limits = np.array([solution.shaft_line.parts[part].max_heat for part in assessment.lossy_parts])
    values = {with_heading("power_W", "heat"): assessment.heat, "limit_W": limits[:, None]}
    names = solution.system.names_of(assessment.lossy_parts)
    return _table_by_speed(solution, "part", names, values)


def angles_by_order(solution: TorsionSolution, masses: slice) -> Columns:
    """Return the amplitude and phase of each order at these masses, in their own degrees."""
    names = solution.shaft_line.names[masses]
    check_row_count(
        len(names) * len(solution.speeds) * len(solution.excitation.orders), _FEWER_ROWS
    )
    angles, phases = amplitudes.by_order(
        solution.system, solution.excitation.at_one_phase, solution.speeds, masses
    )
    values = {"amplitude_deg": angles, "phase_deg": phases, "unbounded": np.isinf(angles)}
    return _table_by_speed(solution, "mass", names, values, by_order=True)


def synthesised_angles(solution: TorsionSolution, masses: slice) -> Columns:
    """Return half the range of all orders' vibration at these masses, in their own degrees."""
    angles = amplitudes.all_orders(
        solution.system, solution.excitation.at_one_phase, solution.speeds, masses
    )
    values = {"amplitude_deg": angles, "unbounded": np.isinf(angles)}
    return _table_by_speed(solution, "mass", solution.shaft_line.names[masses], values)


def pendulum_swings(solution: TorsionSolution) -> Columns:
    """Return each pendulum's greatest angle from its rest, with all orders together."""
    system = solution.system
    angles = np.empty((0, len(solution.speeds)))
    if system.pendulums:
        angles = amplitudes.pendulum_angles(system, solution.excitation, solution.speeds)
    values = {"swing_deg": angles, "unbounded": np.isinf(angles)}
    return _table_by_speed(solution, "part", system.names_of(system.pendulums), values)
