"""The judgements on a line's alignment, whirling and axial modes make one verdict."""

import math
from typing import NamedTuple

from crankcalc.analyses.shafting import COMMAND
from crankcalc.analyses.shafting.alignment_rules import alignment_judgements, unjudged_alignment
from crankcalc.analyses.shafting.gear_bearings import gear_judgements
from crankcalc.analyses.shafting.solution import ShaftingSolution
from crankcalc.analyses.shafting.vibration_rules import axial_judgements, whirling_judgements
from crankcalc.readers.document import key_name
from crankcalc.verdicts import catalogue
from crankcalc.verdicts.judgement import (
    Caution,
    Judgement,
    Outcome,
    least_margin,
    merge_findings,
    subject_to,
    unjudged,
)

_IMPLAUSIBLE_INPUTS_SHOWN = 3


class ShaftingVerdict(NamedTuple):
    """A shafting verdict passes only if all that is required passes, with no reservation."""

    required: list[Judgement]  # one of these that is not judged leaves the verdict unrated
    only_listed: list[Judgement]  # these are not judged, and do not hold back a pass
    reservations: list[Judgement]  # implausible inputs, which leave any pass unproven

    @property
    def judgements(self) -> list[Judgement]:
        """Return a row for each criterion, with its pass withheld if there is a reservation."""
        required = [subject_to(judgement, self.reservations) for judgement in self.required]
        return [*required, *self.only_listed]

    @property
    def unjudged(self) -> list[Judgement]:
        """Return the rows that are not judged, whether they are required or not."""
        return [row for row in self.judgements if row.outcome is Outcome.UNJUDGED]

    @property
    def utilisation(self) -> float:
        """Return 1 less the least margin of the required judgements; NaN if none has a margin."""
        margins = [row.margin for row in self.required if not math.isnan(row.margin)]
        return 1 - min(margins, default=math.nan)

    @property
    def overall(self) -> Judgement:
        """Return the one verdict, with all reasons, and the criterion and the part that govern."""
        judged = [row for row in self.required if row.outcome is not Outcome.UNJUDGED]
        missing = [
            Judgement(Outcome.UNJUDGED, f"There is no verdict on {row.name}: {row.reason}.")
            for row in self.required
            if row.outcome is Outcome.UNJUDGED
        ]
        if not (judged or missing):
            return Judgement(Outcome.UNJUDGED, "The file has the data for no criterion.")
        worst = least_margin([*judged, *missing])
        overall = merge_findings([worst, *judged, *missing, *self.reservations])
        if overall.outcome.passes:
            reason = f"Everything that is judged is within its limit. {overall.reason}"
            overall = overall.replace(reason=reason.strip())
        return overall.replace(criterion=worst.criterion, label=worst.label, part=worst.part)


def judge(solution: ShaftingSolution) -> ShaftingVerdict:
    """Judge the line's alignment, its whirling and its axial modes.

    A beam that is left out denies a pass if it has a bearing or the propeller. Axial modes that
    cannot be judged are only listed.
    """
    model = solution.model
    required: list[Judgement] = []
    only_listed: list[Judgement] = []
    if model.beams:
        required += alignment_judgements(solution)
        required += gear_judgements(solution)
        required += whirling_judgements(solution)
        only_listed += unjudged_alignment(solution)
    for omission in model.beams_left_out:
        left_out = unjudged(
            catalogue.BENDING, omission.keys, omission.reason, f"bending {omission.subject}"
        )
        if omission.needs_judging:
            message = f"the shafting {omission.subject} is left out: {omission.reason}"
            required.append(left_out.replace(cautions=(Caution(omission.path, message),)))
        else:
            only_listed.append(left_out)
    for judgement in axial_judgements(solution):
        (only_listed if judgement.outcome is Outcome.UNJUDGED else required).append(judgement)
    implausible = [
        Judgement(Outcome.UNPROVEN, f"{key_name(path)}: {message}.")
        for path, message in model.implausible_inputs[:_IMPLAUSIBLE_INPUTS_SHOWN]
    ]
    return ShaftingVerdict(required, only_listed, implausible + solution.run.reservations(COMMAND))
