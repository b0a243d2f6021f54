"""Every judgement on a line's bearings and shafts, and the one verdict that they make."""

import math
from typing import NamedTuple

from crankcalc.analyses.shafting import COMMAND
from crankcalc.analyses.shafting.alignment_rules import alignment_gaps, alignment_judgements
from crankcalc.analyses.shafting.solution import Solution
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

_DOUBTS_SHOWN = 3
NEVER_JUDGED = "amplitudes, tooth forces and the balance between a gear's two bearings"


class Verdict(NamedTuple):
    """The whole passes only if all that is `needed` does. `named` was not judged, and is only
    said.
    """

    needed: list[Judgement]
    named: list[Judgement]
    doubts: list[Judgement]

    @property
    def judgements(self) -> list[Judgement]:
        return [*(subject_to(judgement, self.doubts) for judgement in self.needed), *self.named]

    @property
    def unjudged(self) -> list[Judgement]:
        return [found for found in self.judgements if found.outcome is Outcome.UNJUDGED]

    @property
    def utilisation(self) -> float:
        margins = [found.margin for found in self.needed if not math.isnan(found.margin)]
        return 1 - min(margins, default=math.nan)

    @property
    def whole(self) -> Judgement:
        judged = [found for found in self.needed if found.outcome is not Outcome.UNJUDGED]
        lacks = [
            Judgement(Outcome.UNJUDGED, f"There is no verdict on {lack.name}: {lack.reason}.")
            for lack in self.needed
            if lack.outcome is Outcome.UNJUDGED
        ]
        if not (judged or lacks):
            return Judgement(Outcome.UNJUDGED, "The file has the data for no criterion.")
        worst = least_margin([*judged, *lacks])
        findings = [worst, *judged, *lacks, *self.doubts]
        whole = merge_findings(findings)
        if whole.outcome.passes:
            whole = whole.replace(
                reason=f"All that is judged keeps its limit. {whole.reason}".strip()
            )
        return whole.replace(criterion=worst.criterion, label=worst.label, part=worst.part)


def judge(solution: Solution) -> Verdict:
    model = solution.model
    needed: list[Judgement] = []
    named: list[Judgement] = []
    if model.beams:
        needed += alignment_judgements(solution)
        needed += whirling_judgements(solution)
        named += alignment_gaps(solution)
    for omission in model.beams_left_out:
        lack = unjudged(
            catalogue.BENDING, omission.keys, omission.reason, f"bending {omission.subject}"
        )
        if omission.needs_judging:
            message = f"the shafting {omission.subject} is left out: {omission.reason}"
            needed.append(lack.replace(cautions=(Caution(omission.path, message),)))
        else:
            named.append(lack)
    for judgement in axial_judgements(solution):
        (named if judgement.outcome is Outcome.UNJUDGED else needed).append(judgement)
    doubts = [
        Judgement(Outcome.UNPROVEN, f"{key_name(path)}: {message}.")
        for path, message in model.implausible_inputs[:_DOUBTS_SHOWN]
    ]
    return Verdict(needed, named, doubts + solution.run.reservations(COMMAND))
