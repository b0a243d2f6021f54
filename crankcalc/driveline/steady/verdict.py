"""What a shaft line's vibration comes to in one way of running, with the reasons."""

from collections.abc import Iterable, Iterator

import numpy as np

from crankcalc.driveline.steady.assessment import Assessment, Barred
from crankcalc.duty.duty import Span, span
from crankcalc.verdicts.judgement import Judgement, Outcome, merge_findings

_NAMED = 3


def _remaining(line: Assessment) -> list[Span]:
    """The speeds below the first range that cannot be passed, without the barred ones."""
    impassable = [barred.low for barred in line.barred if not barred.passable]
    top = min(impassable, default=line.speeds[-1])
    free = []
    start = line.speeds[0]
    for barred in sorted(line.barred, key=lambda barred: barred.low):
        free.append((start, min(barred.low, top)))
        start = max(start, barred.high)
    return [(low, high) for low, high in (*free, (start, top)) if high > 1.001 * low]


def unbounded(line: Assessment) -> Iterator[Judgement]:
    speeds = line.speeds[np.isinf(line.torques).any(axis=0)]
    if len(speeds):
        where = span(speeds[0], speeds[0])
        reason = f"An undamped resonance at {where} is unbounded; give the damping."
        yield Judgement(Outcome.FAIL, reason)


def barred_range(barred: Barred) -> Judgement:
    reason = f"{barred.part.name}: {span(barred.low, barred.high)}, {barred.kind.value}."
    return Judgement(barred.kind.outcome, reason)


def _speeds_left(line: Assessment) -> Iterator[Judgement]:
    if not (line.misfiring and line.barred and len(line.speeds) > 1):
        return
    if not (free := _remaining(line)):
        yield Judgement(Outcome.FAIL, "No speed remains.")
        return
    speeds = ", ".join(span(*ends) for ends in free)
    yield Judgement(Outcome.BARRED, f"Speeds that remain: {speeds}.")
    rated = line.system.load.rated_speed or 0.0
    has_one_speed = line.speeds[0] >= line.service_speed  # as a generator has
    if has_one_speed and not any(low <= rated <= high for low, high in free):
        yield Judgement(Outcome.FAIL, "The range has no slower running to fall back on.")


def overheating(line: Assessment) -> Iterator[Judgement]:
    for index, heat in zip(line.lossy, line.heat, strict=True):
        part = line.system.parts[index]
        if heat.max() > part.max_heat:
            reason = f"{part.name} makes {heat.max() / 1e3:.4g} kW of heat, over its limit."
            yield Judgement(Outcome.FAIL, reason)


def hammer(line: Assessment, is_loaded: bool = True) -> Iterator[Judgement]:
    """Teeth that part under load must be kept away from, like a shaft's critical speed."""
    system = line.system
    with_play = [
        part
        for part, link in zip(system.parts, system.links, strict=True)
        if part.kind == "gear" or link.backlash > 0
    ]
    for found in line.reversals if with_play else ():
        if found.part not in with_play:
            continue
        words = f"{found.part.name} hammers at {span(found.low, found.high)}"
        if not (found.loaded and is_loaded):
            yield Judgement(Outcome.PASS, f"{words}, with no mean torque.")
        elif found.high >= line.service_speed and not line.misfiring:
            yield Judgement(Outcome.FAIL, f"{words}, too near rated speed.")
        else:
            yield Judgement(Outcome.BARRED, f"{words}.")


def _coverage(line: Assessment, all_is_well: bool) -> Iterator[Judgement]:
    rated = np.isfinite(line.allowed[0, :, 0])
    if not rated.any():
        reason = "No shaft has a limit; tensile_strength, max_stress or max_torque gives one."
        yield Judgement(Outcome.UNJUDGED, reason)
        return
    if all_is_well:
        where = " at this speed" if len(line.speeds) == 1 else ""
        yield Judgement(Outcome.PASS, f"Every part with a limit stays within it{where}.")
    yield from not_judged(line.system.names_of(np.array(line.shafts)[~rated]))


def not_judged(names: list[str]) -> Iterator[Judgement]:
    if names:
        which = ", ".join(names) if len(names) <= _NAMED else f"{len(names)} shafts"
        yield Judgement(Outcome.PASS, f"Not judged, for want of a limit: {which}.")


def judge(line: Assessment, others: Iterable[Judgement] = ()) -> Judgement:
    found = [
        *unbounded(line),
        *map(barred_range, line.barred),
        *_speeds_left(line),
        *overheating(line),
        *hammer(line),
        *others,
    ]
    found += _coverage(line, all(finding.outcome is Outcome.PASS for finding in found))
    return merge_findings(found)
