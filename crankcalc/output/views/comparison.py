"""One row for each file of a batch."""

import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from crankcalc.analyses.tables import Result, Table, from_records, table_if_any
from crankcalc.output.blocks import available_tables

Row = dict[str, Any]


def _first(table: Table | None, *names: str) -> Row:
    return {name: table[name][0] if table and table.row_count else math.nan for name in names}


def _greatest(table: Table | None, *names: str) -> Row:
    return {name: table[name].max() if table else math.nan for name in names}


def _greatest_of_each(peaks: Table, labels: Any, kinds: Sequence[str]) -> Row:
    groups = {f"{kind}_N": peaks["max_N"][labels == kind] for kind in kinds}
    return {name: values.max() if len(values) else math.nan for name, values in groups.items()}


def _kinematics(result: Result) -> Row:
    cylinders, peaks = result.tables["cylinders"], table_if_any(result, "peaks")
    return {
        "cylinders": cylinders.row_count,
        **_greatest(cylinders, "stroke_m", "compression_ratio"),
        **_greatest(peaks, "mean_velocity_m_s", "max_acceleration_m_s2"),
    }


def _pressure(result: Result) -> Row:
    cylinders = result.tables["cylinders"]
    return _greatest(cylinders, "peak_Pa", "imep_Pa") | {"power_W": cylinders["power_W"].sum()}


def _forces(result: Result) -> Row:
    peaks = result.tables["peaks"]
    return _greatest_of_each(peaks, peaks["joint"], ("big_end", "link_pin", "piston_pin", "liner"))


def _harmonics(result: Result) -> Row:
    labels = (("S", 1), ("S", -1), ("S", 2), ("S", -2), ("U", 2))
    table = result.tables["coefficients"]
    return {
        f"{symbol}({order})_kg": _first(table.where(symbol=symbol, order=order), "coefficient_kg")[
            "coefficient_kg"
        ]
        for symbol, order in labels
    }


def _torque(result: Result) -> Row:
    return _first(
        result.tables["summary"], "mean_Nm", "max_Nm", "min_Nm", "power_W", "irregularity"
    )


def _balance(result: Result) -> Row:
    rows = result.tables["free"].rows()[:2]
    return {
        f"{what}_{row['order']}_{unit}": row[f"{what}_forward_{unit}"]
        + row[f"{what}_backward_{unit}"]
        for what, unit in (("force", "N"), ("couple", "Nm"))
        for row in rows
    }


def _bearings(result: Result) -> Row:
    peaks = result.tables["peaks"]
    kinds = np.array([label.split()[0] for label in peaks["bearing"]])
    return _greatest_of_each(peaks, kinds, ("main", "big_end", "link_pin", "small_end"))


def _rod(result: Result) -> Row:
    strength = result.tables["strength"]
    weakest = strength.take([strength["safety"].argmin()])
    return _first(weakest, "cylinder", "angle_deg", "axial_N", "stress_Pa", "safety")


def _torsion(result: Result) -> Row:
    verdict = table_if_any(result, "verdict")
    return {
        "mode_1_Hz": _first(result.tables["modes"], "frequency_Hz")["frequency_Hz"],
        **{
            f"worst_{k}": v
            for k, v in _first(verdict, "speed_rpm", "torque_Nm", "stress_Pa").items()
        },
        "verdict": verdict["verdict"][0] if verdict else "",
    }


def _propulsion(result: Result) -> Row:
    tables = {table.name: table for table in available_tables(result, ("coefficients", "wake"))}
    names = ("wake_fraction", "thrust_deduction", "propulsive_efficiency")
    return _first(tables.get("coefficients"), *names) | _first(
        tables.get("wake"), "volume_mean_wake"
    )


def _firing_orders(result: Result) -> Row:
    orders = result.tables["orders"]
    return {
        "best_order": orders["firing_order"][0],
        "rank_of_own": _first(orders.take(orders["current"]), "rank")["rank"],
    }


def _check(result: Result) -> Row:
    limits = result.tables["limits"]
    return {
        "limits": limits.row_count,
        "least_margin": np.fmin.reduce(limits["margin"], initial=math.nan),
        "status": "ok" if limits["passed"].all() else "EXCEEDED",
    }


ROWS: dict[str, Callable[[Result], Row]] = {
    "kinematics": _kinematics,
    "pressure": _pressure,
    "forces": _forces,
    "harmonics": _harmonics,
    "torque": _torque,
    "balance": _balance,
    "bearings": _bearings,
    "rod": _rod,
    "torsion": _torsion,
    "propulsion": _propulsion,
    "firing-orders": _firing_orders,
    "check": _check,
}
_TITLES = {
    "forces": "The greatest force at each kind of joint",
    "bearings": "The greatest load on each kind of bearing",
    "balance": "The greatest free force and couple of orders 1 and 2",
    "rod": "The weakest rod",
}


def comparison(command: str, rows: Sequence[Row]) -> Table:
    return Table("comparison", _TITLES.get(command, "The files side by side"), from_records(rows))
