"""A user's limit on a table of `shafting` is tested only where the figures can be trusted."""

import numpy as np

from crankcalc.commands.addresses import LimitTarget, ResultAddress
from crankcalc.errors import InputError
from crankcalc.results.tables import Result

_INPUT_TABLES = ("places", "speeds")
_WHIRLING_TABLES = ("whirling", "campbell", "shapes")
_BEAM_TABLES = ("reactions", "influence", "line", "gears", *_WHIRLING_TABLES)


def _names_its_part(address: ResultAddress) -> bool:
    """Return whether the address picks its rows by a beam, a bearing or a shaft."""
    return any(name.lower() in ("beam", "bearing", "shaft") for name, _ in address.where)


def target(result: Result, address: ResultAddress, bound: str) -> LimitTarget:
    """Return what a limit on this address is tested on. `bound` is "min" or "max".

    Raises InputError where meeting the limit would prove nothing: an input such as a mass is
    missing or implausible, a beam that the address could mean is left out, the verdict is neither
    pass nor fail, or a rigid bearing overstates a whirling figure that has a lower limit.
    """
    if address.table in _INPUT_TABLES or address.column == "acceptable":
        return LimitTarget(address)
    (row,) = result.tables["verdict"].rows()
    if row["doubt"]:
        raise InputError(f"the figure cannot be vouched for. {row['doubt']}")
    left_out = [
        caution.message for judgement in result.judgements for caution in judgement.cautions
    ]
    if left_out and address.table in _BEAM_TABLES and not _names_its_part(address):
        raise InputError(
            f"{left_out[0]}. Correct that, or name a beam, bearing or shaft under where"
        )
    if address.table == "verdict" and row["verdict"] not in ("pass", "fail"):
        raise InputError(f"the verdict is {row['verdict']}. {row['reason']}")
    if address.table in _WHIRLING_TABLES and bound == "min":
        places = result.tables["places"]
        if len(rigid := places["name"][np.isinf(places["stiffness_N_m"])]):
            raise InputError(f"the figure is only an upper bound; give {rigid[0]} its stiffness")
    return LimitTarget(address)
