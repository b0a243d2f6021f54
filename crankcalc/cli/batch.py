"""Run a command on its files, and send each outcome where it belongs."""

import os
from collections.abc import Iterator
from contextlib import closing, suppress
from pathlib import Path
from typing import Any

from crankcalc.cli import streams, workers
from crankcalc.cli.job import Outcome
from crankcalc.cli.progress import with_progress
from crankcalc.cli.request import Request, build_request
from crankcalc.cli.sources import Source, gather, short_names
from crankcalc.commands.declaration import Command
from crankcalc.errors import InputError
from crankcalc.output import data, terminal
from crankcalc.output.blocks import grid
from crankcalc.output.files import Drafts, Identity, identity
from crankcalc.results.tables import Table, from_records
from crankcalc.spec.examples import example_path


def _framed(request: Request, outcomes: Iterator[Outcome]) -> Iterator[str | bytes]:
    """These outcomes as one CSV table, one JSON document, one workbook or one page."""
    if request.format == "xlsx":
        from crankcalc.output.workbook import workbook

        if files := [(outcome.source.name, outcome.sheets) for outcome in outcomes]:
            yield workbook(files, request.is_batch)
        return
    is_json = request.format == "json"
    between = {"json": data.JSON_BETWEEN, "table": "\n"}.get(request.format, "")
    started = False
    for outcome in outcomes:
        if outcome.row:
            continue
        if started:
            yield between
        else:
            yield data.JSON_START if is_json else outcome.header
        yield from outcome.body
        started = True
    if is_json and started:
        yield data.JSON_END
    elif is_json and request.is_batch:
        yield data.JSON_START + data.JSON_END


class _Run:
    def __init__(self, request: Request, sources: list[Source], drafts: Drafts) -> None:
        self.request = request
        self.sources = sources
        self.drafts = drafts
        self.rows: list[dict[str, Any]] = []
        self.limits: list[dict[str, Any]] = []
        self.checked: list[tuple[str, list[Table] | tuple[str, str]]] = []
        self.unjudged = 0
        self.notes: dict[str, list[str]] = {}  # each with the files that it holds for
        self.done = self.failed = 0

    def _record(self, outcome: Outcome, name: str) -> None:
        file = outcome.source.name
        self.drafts.inputs.update(outcome.inputs)
        streams.tell("warning", *outcome.warnings)
        streams.tell("error", *outcome.errors)
        if outcome.errors:
            self.failed += 1
            self.checked.append((file, ("error", "\n".join(map(str, outcome.errors)))))
        elif outcome.skipped:
            streams.tell("note", f"{file}: skipped; {outcome.skipped}")
            self.checked.append((file, ("skipped", outcome.skipped)))
        else:
            self.done += 1
            for note in outcome.notes:
                self.notes.setdefault(note, []).append(file)
            if outcome.row:
                self.rows.append({"file": name, **outcome.row})
            if outcome.gate:
                self.checked.append((file, outcome.gate))
                self.unjudged += sum(table.row_count for table in outcome.gate[1:])
                self.limits += [{"file": name, **row} for row in outcome.gate[0].rows()]

    def good_outcomes(self, outcomes: Iterator[Outcome]) -> Iterator[Outcome]:
        """Those that go into the joint stream. What goes into files of their own is written."""
        request = self.request
        for outcome, name in zip(outcomes, short_names(self.sources), strict=True):
            self._record(outcome, name)
            if outcome.errors or outcome.skipped:
                continue
            if request.plot and outcome.plot:
                self.drafts.write(request.plot.file_for(name, request.command.name), [outcome.plot])
            if request.output and request.output.is_folder:
                target = request.output.file_for(name, request.command.name)
                self.drafts.write(target, _framed(request, iter([outcome])))
            else:
                yield outcome

    def text(self, outcomes: Iterator[Outcome]) -> Iterator[str | bytes]:
        request = self.request
        yield from _framed(request, outcomes)
        if self.rows:
            blocks = [grid(Table("files", request.command.batch_title, from_records(self.rows)))]
            if self.limits:
                limits = Table("limits", "Limits", from_records(self.limits))
                gate = request.command.part("summary").batch_gate
                blocks += gate(limits, self.unjudged, self.failed, request.screen.units)
            yield terminal.render(None, blocks, request.screen)

    def finish(self) -> int:
        request = self.request
        for note, files in self.notes.items():
            others = f" and {len(files) - 1} more" if len(files) > 1 else ""
            streams.tell("note", f"{files[0]}{others}: {note}" if request.is_batch else note)
        if request.junit:
            junit = request.command.part("junit").junit
            self.drafts.write(request.junit, [junit(self.checked)])
        if self.failed and request.is_batch:
            streams.tell("error", f"{self.failed} of {len(self.sources)} files could not be used")
        elif not (self.done or self.failed):
            streams.tell("error", f"no file has anything for {request.command.name}")
        if self.failed or not self.done:
            return 2
        return int(not all(row["passed"] for row in self.limits))


def run_command(command: Command, given: dict[str, Any]) -> int:
    """The exit status."""
    try:
        return _run_all(command, given)
    except InputError as error:
        # Without a new JUnit file, a pipeline would show the last run's.
        target = given.get("junit")
        if target and (not os.path.exists(target) or _is_junit(target)):
            failed = command.part("junit").junit([(command.name, ("error", str(error)))])
            with suppress(InputError), Drafts() as drafts:
                drafts.write(Path(target), [failed])
        raise


def _is_junit(path: str) -> bool:
    """The inputs are not all known yet, so no other kind of file is written over."""
    if not os.path.isfile(path):
        return False
    with suppress(OSError), open(path, "rb") as file:
        head = file.read(200)
        return not head or b"<testsuite" in head
    return False


def _identity_of(source: Source) -> Identity | None:
    if source.piped:
        return identity(0)  # standard input may be redirected from a file
    return identity(source.name) or identity(example_path(source.name) or "")


def _run_all(command: Command, given: dict[str, Any]) -> int:
    sources, is_batch = gather(command, given["sources"] or [])
    request = build_request(command, given, is_batch)
    inputs = map(_identity_of, sources)
    with Drafts(inputs) as drafts, closing(workers.outcomes(request, sources)) as outcomes:
        run = _Run(request, sources, drafts)
        good = run.good_outcomes(with_progress(outcomes, request, len(sources)))
        if request.output and request.joined:
            drafts.write(request.output.path, run.text(good))
        elif request.joined:
            encoding = request.screen.encoding if request.format == "table" else "utf-8"
            streams.write(run.text(good), encoding)
        # If the reader has gone, what is left matters only to files and to a check's status.
        if not request.joined or request.plot or command.gate:
            for _ in good:
                pass
        status = run.finish()
    if not command.tables and request.output and not given["output"] and run.done:
        streams.tell("note", f"wrote {request.output.path}")
    return status
