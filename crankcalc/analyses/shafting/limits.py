"""What a limit on a table of `shafting` must be tested on."""

import numpy as np

from crankcalc.commands.addresses import Address, Target
from crankcalc.errors import InputError
from crankcalc.results.tables import Result

_INPUTS = ("places", "speeds")
_WHIRLING = ("whirling", "campbell", "shapes")
_OF_BEAMS = ("reactions", "influence", "line", *_WHIRLING)


def _names_its_part(address: Address) -> bool:
    return any(name.lower() in ("beam", "bearing", "shaft") for name, _ in address.where)


def target(result: Result, address: Address, bound: str) -> Target:
    """A figure that leaves out a mass, a shaft or a bearing's give vouches for nothing."""
    if address.table in _INPUTS or address.column == "acceptable":
        return Target(address)
    (row,) = result.tables["verdict"].rows()
    if row["doubt"]:
        raise InputError(f"the figure cannot be vouched for. {row['doubt']}")
    left_out = [caution.message for found in result.judgements for caution in found.cautions]
    if left_out and address.table in _OF_BEAMS and not _names_its_part(address):
        raise InputError(f"{left_out[0]}. Mend that, or name a beam, bearing or shaft under where")
    if address.table == "verdict" and row["verdict"] not in ("pass", "fail"):
        raise InputError(f"the verdict is {row['verdict']}. {row['reason']}")
    if address.table in _WHIRLING and bound == "min":
        places = result.tables["places"]
        if len(rigid := places["name"][np.isinf(places["stiffness_N_m"])]):
            raise InputError(f"the figure is only an upper bound; give {rigid[0]} its stiffness")
    return Target(address)
