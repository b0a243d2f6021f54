"""A coupling's limits may be given by their names or by a catalogue's symbols."""

import math

from crankcalc.driveline.model import LinePart
from crankcalc.readers.findings import Findings
from crankcalc.spec.models.shaft_line import CouplingSection

COUPLING_LIMIT_ADVICE = "Give T_KW as max_vibratory_torque, and T_Kmax as max_peak_torque"


def with_coupling_limits(part: LinePart, coupling: CouplingSection, findings: Findings) -> LinePart:
    """Return the part with the coupling's limits on torque and heat; NaN for any that is absent.

    Two spellings of one limit are an error. A `max_torque` above the nominal torque or the peak
    limit is flagged as an implausible input.
    """

    def limit(*spellings: str) -> float:
        given = coupling.given(*spellings)
        if len(given) > 1:
            findings.error((*part.path, given[1]), f"{given[0]} says the same; keep one")
        return float(getattr(coupling, given[0])) if given else math.nan

    part = part._replace(
        max_mean=limit("nominal_torque", "t_kn"),
        max_torque=limit("max_vibratory_torque", "t_kw", "max_torque"),
        max_peak=limit("max_peak_torque", "t_kmax"),
        max_heat=limit("max_heat", "p_kv"),
    )
    # Catalogues call T_Kmax the maximum torque, and it is several times T_KW.
    for name, other in (("nominal torque", part.max_mean), ("peak limit", part.max_peak)):
        if (coupling.max_torque or 0.0) > other:
            message = f"is the vibratory torque, yet is above the {name}. {COUPLING_LIMIT_ADVICE}"
            findings.flag_implausible((*part.path, "max_torque"), message)
            break
    return part
