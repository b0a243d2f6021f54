"""Each part of a case's line that runs becomes a machine, at the load that the case asks of it."""

from collections.abc import Iterator
from dataclasses import replace

from crankcalc.errors import AS_SET, InputError, problem_without_place
from crankcalc.readers.document import with_value_at
from crankcalc.readers.findings import Findings
from crankcalc.spec.building.cases.definition import CaseDefinition
from crankcalc.spec.building.cases.division import DividedLine, LinePiece, clutches, open_links
from crankcalc.spec.building.cases.part_document import PartDocument, part_document
from crankcalc.spec.building.line.shaft_line import with_supplied_entries
from crankcalc.spec.case_load import at_the_load_of_case
from crankcalc.spec.machine import Machine, build_machine


def _divided(machine: Machine) -> DividedLine | None:
    line = machine.shaft_line
    return DividedLine(line, machine.engine, machine.speed) if line else None


def _document_of(whole: Machine, piece: LinePiece) -> PartDocument:
    assert whole.shaft_line
    document = replace(whole.document, tree=with_value_at(whole.whole_tree, ("cases",), None))
    return part_document(document, whole.shaft_line, piece, whole.units, whole.duty.stated_range)


def _rigid_part(whole: Machine, piece: LinePiece, document: PartDocument) -> Machine:
    """Return an engine whose part of the line cannot vibrate, as a machine with no shaft line."""
    assert whole.shaft_line
    duty = replace(whole.duty, starts_connected=True)
    if whole.shaft_line.propeller not in piece.masses:
        duty = replace(duty, propeller_law=False, has_fixed_pitch=False, zero_pitch_share=None)
    tree = with_value_at(document.tree, ("shaft_line",), None)
    return replace(
        whole,
        document=replace(document, tree=tree),
        whole_tree=tree,
        shaft_line=None,
        ship=None,
        duty=duty,
        measurements=[],
        notes=whole.built_engine.notes,
        cache=whole.cache.for_variant(),
    )


def _part_machine(whole: Machine, piece: LinePiece, case: CaseDefinition) -> Machine:
    """Return the machine of one running piece, with the findings on the file that concern it."""
    document = _document_of(whole, piece)
    if not piece.can_vibrate:
        part = _rigid_part(whole, piece, document)
    else:
        try:
            part = build_machine(document, original=whole)
        except InputError as error:
            reasons = (problem_without_place(p).removesuffix(AS_SET) for p in error.problems)
            raise InputError(*(case.problem(f"in what runs, {r}") for r in reasons)) from None
        supplied = Findings(whole.document)
        with_supplied_entries(whole.document.tree.get("shaft_line"), whole.engine, supplied)
        if piece.load_share < 1:
            supplied.note(
                "case",
                f"With the clutches open, the line is taken to absorb {100 * piece.load_share:.3g} "
                "% of its power, so that what still drives it gives no more than before.",
            )
        part = replace(part, notes=tuple(dict.fromkeys([*supplied.notes, *part.notes])))
    return replace(
        part,
        warnings=whole.warnings,
        implausible_inputs=tuple(e for e in whole.implausible_inputs if document.holds(e.path)),
        cases=(),
        undivided=whole,
    )


def _pieces_for_starts(
    file: Machine, whole: Machine, divided: DividedLine, opened: list[int]
) -> list[LinePiece]:
    """Return the pieces on which a case starts and stops, if they are not judged already."""
    if set(clutches(divided.line)) <= set(opened):
        return []
    running = divided.running_pieces(opened)
    base = _divided(file)
    judged = []
    if base and clutches(base.line):
        judged = [_document_of(file, piece).tree for piece in base.starting_pieces()]
    return [
        piece
        for piece in divided.starting_pieces(opened)
        if piece not in running and _document_of(whole, piece).tree not in judged
    ]


def _check_pieces(
    file: Machine, divided: DividedLine, pieces: list[LinePiece], case: CaseDefinition
) -> None:
    """Refuse a case that leaves nothing running, or that cuts through an engine."""
    base = _divided(file)
    if base and base.names_a_driver and not divided.names_a_driver:
        raise case.error("leaves nothing running, since no engine or motor drives the line")
    if not pieces:
        raise case.error(
            "leaves nothing running but a motor's free mass, which has nothing to judge; "
            "keep a link closed, or remove the case"
        )
    masses = divided.line.section.masses
    placed = {number for mass in masses for number in mass.cylinders}
    for piece in pieces:
        running = {number for mass in piece.masses for number in masses[mass].cylinders}
        if running and running != placed:
            raise case.error(
                f"parts cylinder {min(placed - running)} from cylinder {min(running)}; "
                "a link inside the crankshaft cannot be opened"
            )


def running_machines(file: Machine, whole: Machine, case: CaseDefinition) -> Iterator[Machine]:
    """Yield a machine for each piece that runs in a case, and for those that its starts need.

    `whole` is the `file`'s machine with the case's keys changed. Raise InputError if the case opens
    an unknown link, or leaves nothing running.
    """
    opened = open_links(whole.shaft_line, case)
    divided = _divided(whole)
    assert divided
    pieces = [p for p in divided.running_pieces(opened) if p.can_vibrate or p.cylinders]
    if case.is_implied and opened:
        pieces = divided.starting_pieces()
    _check_pieces(file, divided, pieces, case)
    parts = [(piece, opened) for piece in pieces]
    in_starts = sorted({*opened, *clutches(divided.line)})
    parts += [(piece, in_starts) for piece in _pieces_for_starts(file, whole, divided, opened)]
    for number, (piece, links) in enumerate(parts, 1):
        machine = _part_machine(whole, piece, case) if links else whole
        names = tuple(divided.line.parts[link].name for link in links)
        machine = replace(
            machine, case=replace(whole.case, open=names, part=number, part_count=len(parts))
        )
        yield at_the_load_of_case(machine, file, divided, piece, case)
