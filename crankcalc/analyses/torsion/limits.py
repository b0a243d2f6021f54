"""This module says what a limit on a table of `torsion` is tested on, and when it is refused."""

import numpy as np

from crankcalc.commands.addresses import LimitTarget, ResultAddress
from crankcalc.errors import InputError
from crankcalc.readers.wording import suggestion
from crankcalc.results.tables import Result
from crankcalc.verdicts import catalogue
from crankcalc.verdicts.judgement import Outcome

_PER_SHAFT_COLUMNS = ("torque_Nm", "stress_Pa", "utilisation")
# For each table that holds only the worst shaft, the table that holds them all.
_WITH_EVERY_SHAFT = {"criticals": "critical_shafts", "verdict": "duty"}


def _check_fault_table(result: Result, address: ResultAddress) -> None:
    """Check that an empty selection from `barred` or `reversals` would really mean no fault.

    Such a table is also empty if no part could be at fault, if a filter's name is misspelt, or if
    the calculation is incomplete. Each of those raises InputError.
    """
    if address.table == "barred":
        shafts = result.tables["shafts"]
        known = {"shaft": shafts["shaft"][~np.isnan(shafts["utilisation"])].tolist()}
        lacking = "no shaft has a limit; give tensile_strength, max_stress or max_torque"
    else:
        links = result.tables["links"]
        links = links.take(np.isin(links["kind"], ("gear", "coupling")))
        known = {"part": links["link"].tolist(), "kind": links["kind"].tolist()}
        lacking = "the line has no gear and no coupling"
    if not next(iter(known.values())):
        raise InputError(lacking)
    for name, text in address.where:
        if name.lower() not in known:
            raise InputError(f"where: choose the rows of {address.table} by {' or '.join(known)}")
        if text.lower() not in map(str.lower, known[name.lower()]):
            hint = suggestion(text, known[name.lower()])
            raise InputError(f"no {name} '{text}' can be in {address.table}; {hint}")
    for judgement in result.judgements:
        if judgement.criterion == catalogue.TORSION and judgement.outcome is Outcome.UNPROVEN:
            raise InputError(f"{address.table} is incomplete. {judgement.reason}")


def target(result: Result, address: ResultAddress, bound: str) -> LimitTarget:
    """Return what a limit on this address must be tested on; `bound` is "min" or "max".

    Some tables hold only the worst shaft of each row, which need not have the greatest torque or
    stress. A maximum on one is moved to the table with every shaft, and raises InputError if there
    is no such table. The tables of faults, `barred` and `reversals`, may be empty.
    """
    if address.table in ("barred", "reversals"):
        if not result.tables[address.table].row_count or address.where:
            _check_fault_table(result, address)
        return LimitTarget(address, may_be_empty=True)
    links = result.tables["links"]
    has_several_shafts = (
        np.count_nonzero((links["kind"] != "damper") & (links["stiffness_Nm_rad"] > 0)) > 1
    )
    names_shaft = "shaft" in (name.lower() for name, _ in address.where)
    is_load = address.column.endswith(("_Nm", "_Pa")) and address.column != "highest_stress_Pa"
    if bound == "min" or not has_several_shafts or not (is_load or names_shaft):
        return LimitTarget(address)
    if address.table in _WITH_EVERY_SHAFT and address.column in _PER_SHAFT_COLUMNS:
        return LimitTarget(address._replace(table=_WITH_EVERY_SHAFT[address.table]))
    if address.table in (*_WITH_EVERY_SHAFT, "phasing", "misfire"):
        better = (
            "shafts with 'options: {misfire: worst}'"
            if address.table == "misfire"
            else "critical_shafts or torsion.shafts"
        )
        raise InputError(
            f"{address.table} holds only the worst shaft of each row; limit torsion.{better}"
        )
    return LimitTarget(address)
