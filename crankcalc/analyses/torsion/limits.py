"""What a limit on a table of `torsion` must be tested on."""

import numpy as np

from crankcalc.commands.addresses import Address, Target
from crankcalc.errors import InputError
from crankcalc.readers.wording import suggestion
from crankcalc.results.tables import Result
from crankcalc.verdicts import catalogue
from crankcalc.verdicts.judgement import Outcome

_PER_SHAFT = ("torque_Nm", "stress_Pa", "utilisation")
# These hold the worst shaft only. The second table has them all.
_WHOLE = {"criticals": "critical_shafts", "verdict": "duty"}


def _check_subjects(result: Result, address: Address) -> None:
    """A table of faults is also empty where nothing could be at fault, or a name is misspelt."""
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


def target(result: Result, address: Address, bound: str) -> Target:
    if address.table in ("barred", "reversals"):
        if not result.tables[address.table].row_count or address.where:
            _check_subjects(result, address)
        return Target(address, may_be_empty=True)
    links = result.tables["links"]
    has_many = np.count_nonzero((links["kind"] != "damper") & (links["stiffness_Nm_rad"] > 0)) > 1
    names_shaft = "shaft" in (name.lower() for name, _ in address.where)
    is_load = address.column.endswith(("_Nm", "_Pa")) and address.column != "highest_stress_Pa"
    if bound == "min" or not has_many or not (is_load or names_shaft):
        return Target(address)
    if address.table in _WHOLE and address.column in _PER_SHAFT:
        return Target(address._replace(table=_WHOLE[address.table]))
    if address.table in (*_WHOLE, "phasing", "misfire"):
        better = (
            "shafts with 'options: {misfire: worst}'"
            if address.table == "misfire"
            else "critical_shafts or torsion.shafts"
        )
        raise InputError(
            f"{address.table} holds only the worst shaft of each row; limit torsion.{better}"
        )
    return Target(address)
