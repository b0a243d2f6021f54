"""`--case` selects one operating case of each input file, or makes a batch of them all."""

import re
from collections import Counter
from collections.abc import Iterator

from crankcalc.cli.request import Request
from crankcalc.cli.sources import InputFile
from crankcalc.errors import InputError
from crankcalc.spec.building.cases.definition import BASE
from crankcalc.spec.cases import machines_in_case
from crankcalc.spec.machine import Machine, build_machine, document_with_values


def _labels(machine: Machine, by_part: bool) -> Iterator[str]:
    """Yield the name of each case, or with `by_part` the label of each machine in each case."""
    yield BASE
    for case in machine.cases:
        may_divide = case.open or (machine.shaft_line and machine.shaft_line.section.has_clutch)
        try:
            if by_part and (may_divide or any("clutch" in key for key in case.changes)):
                yield from (part.case.label for part in machines_in_case(machine, case.name))
                continue
        except InputError:
            pass  # the case's own job reports it
        yield case.name


def _in_all_cases(request: Request, source: InputFile) -> list[InputFile]:
    try:
        machine = build_machine(document_with_values(source.document(), request.values))
    except InputError:
        return [source]  # its job reports why
    labels = _labels(machine, by_part=request.command.addressable)
    return [source._replace(case=label) for label in labels]


def with_cases(request: Request, sources: list[InputFile]) -> list[InputFile]:
    """Return the inputs with the case that was asked for, or one input for each of their cases."""
    if request.has_all_cases:
        return [job for source in sources for job in _in_all_cases(request, source)]
    return [source._replace(case=request.case) for source in sources]


def output_names(names: list[str], sources: list[InputFile]) -> list[str]:
    """Return the inputs' short names with their cases added, fit to be the names of files."""
    uses: Counter[str] = Counter()
    stems = []
    for name, source in zip(names, sources, strict=True):
        words = re.findall(r"\w+", source.case or "") or ["case"]
        stem = f"{name}-{'-'.join(words)[:100]}"
        while uses[stem.casefold()]:
            uses[stem.casefold()] += 1
            stem += f"-{uses[stem.casefold()]}"
        uses[stem.casefold()] += 1
        stems.append(stem)
    return stems
