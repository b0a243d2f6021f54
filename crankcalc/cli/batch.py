"""This module runs a command on its files, and sends each file's output where it belongs.

A single file takes the same path as a batch.
"""

import os
from collections.abc import Iterator
from contextlib import closing, suppress
from pathlib import Path
from typing import Any

from crankcalc.cli import streams, workers
from crankcalc.cli.cases import output_names, with_cases
from crankcalc.cli.job import CASE_COLUMN, FileOutput
from crankcalc.cli.progress import with_progress
from crankcalc.cli.request import Request, build_request
from crankcalc.cli.sources import InputFile, gather_sources, short_names
from crankcalc.commands.declaration import Command
from crankcalc.errors import InputError, Problem
from crankcalc.output import data, terminal
from crankcalc.output.blocks import table_block
from crankcalc.output.files import Drafts, Identity, identity
from crankcalc.results.tables import Table, from_records
from crankcalc.spec.examples import example_path


def _as_one_document(request: Request, outputs: Iterator[FileOutput]) -> Iterator[str | bytes]:
    """Yield these outputs in pieces, as one CSV table, JSON document, workbook or text."""
    if request.format == "xlsx":
        from crankcalc.output.workbook import workbook

        if files := [(output.source.name, output.sheets) for output in outputs]:
            yield workbook(files, request.is_batch)
        return
    is_json = request.format == "json"
    separator = {"json": data.JSON_BETWEEN, "table": "\n"}.get(request.format, "")
    started = False
    for output in outputs:
        if output.comparison_row:
            continue
        if started:
            yield separator
        else:
            yield data.JSON_START if is_json else output.header
        yield from output.body
        started = True
    if is_json and started:
        yield data.JSON_END
    elif is_json and request.is_batch:
        yield data.JSON_START + data.JSON_END


class _Batch:
    """A batch collects what its files give, and works out the exit status at the end."""

    def __init__(self, request: Request, sources: list[InputFile], drafts: Drafts) -> None:
        self.request = request
        self.sources = sources
        self.drafts = drafts
        self.comparison_rows: list[dict[str, Any]] = []
        self.limit_rows: list[dict[str, Any]] = []
        self.limits_title = ""
        # For each file: its check's tables, or else "error" or "skipped" with the reason.
        self.junit_cases: list[tuple[str, list[Table] | tuple[str, str]]] = []
        self.unjudged_count = 0
        self.notes: dict[str, list[str]] = {}  # each with the files that it holds for
        self.warned: set[Problem] = set()
        self.done = self.failed = 0  # counts of files

    def _record(self, output: FileOutput, name: str) -> None:
        """Print a file's warnings and errors, and keep what the end of the batch needs of it."""
        source, has_all_cases = output.source, self.request.has_all_cases
        file = source.label if has_all_cases else source.name
        place = {"file": name, CASE_COLUMN: source.case} if has_all_cases else {"file": name}
        self.drafts.inputs.update(output.inputs)
        # Every case of a file has that file's warnings.
        streams.tell("warning", *(w for w in output.warnings if w not in self.warned))
        if has_all_cases:
            self.warned.update(output.warnings)
        streams.tell("error", *output.errors)
        if output.errors:
            self.failed += 1
            self.junit_cases.append((file, ("error", "\n".join(map(str, output.errors)))))
        elif output.skipped:
            streams.tell("note", f"{file}: skipped; {output.skipped}")
            self.junit_cases.append((file, ("skipped", output.skipped)))
        else:
            self.done += 1
            for note in output.notes:
                self.notes.setdefault(note, []).append(file)
            if output.comparison_row:
                self.comparison_rows.append(place | output.comparison_row)
            if output.check_tables:
                self.junit_cases.append((file, output.check_tables))
                self.unjudged_count += sum(
                    int((~table["waived"]).sum()) for table in output.check_tables[1:]
                )
                self.limits_title = output.check_tables[0].title
                label = f"{name} ({source.case})" if has_all_cases else name
                self.limit_rows += [{"file": label, **row} for row in output.check_tables[0].rows()]

    def route(self, outputs: Iterator[FileOutput]) -> Iterator[FileOutput]:
        """Record each output, write its own files, and yield it if it goes into the one stream.

        The output of a file that failed or was skipped is only recorded.
        """
        request = self.request
        names = short_names(self.sources)
        stems = output_names(names, self.sources) if request.has_all_cases else names
        for output, name, stem in zip(outputs, names, stems, strict=True):
            self._record(output, name)
            if output.errors or output.skipped:
                continue
            if request.plot and output.plot:
                self.drafts.write(request.plot.file_for(stem, request.command.name), [output.plot])
            if request.output and request.output.is_folder:
                target = request.output.file_for(stem, request.command.name)
                self.drafts.write(target, _as_one_document(request, iter([output])))
            else:
                yield output

    def stream(self, outputs: Iterator[FileOutput]) -> Iterator[str | bytes]:
        """Yield the one stream in pieces: the outputs, and then the files side by side."""
        request = self.request
        yield from _as_one_document(request, outputs)
        if self.comparison_rows:
            columns = from_records(self.comparison_rows)
            title = request.command.batch_title
            if request.has_all_cases:
                title = title.replace("files", "cases")
                if len(set(columns["file"])) == 1:
                    columns = {key: values for key, values in columns.items() if key != "file"}
            labels = tuple(name for name in ("file", CASE_COLUMN) if name in columns)
            blocks = [table_block(Table("files", title, columns, labels))]
            if self.limit_rows:
                limits = Table("limits", self.limits_title, from_records(self.limit_rows))
                batch_verdict = request.command.module("summary").batch_gate
                blocks += batch_verdict(
                    limits, self.unjudged_count, self.failed, request.screen.units
                )
            yield terminal.render(None, blocks, request.screen)

    def finish(self) -> int:
        """Print the notes, write the JUnit file, and return the exit status.

        That is 2 if a file could not be used or none had anything for the command, 1 if a limit did
        not pass, and otherwise 0.
        """
        request = self.request
        for note, files in self.notes.items():
            others = f" and {len(files) - 1} more" if len(files) > 1 else ""
            streams.tell("note", f"{files[0]}{others}: {note}" if request.is_batch else note)
        if request.junit:
            junit = request.command.module("junit").junit
            self.drafts.write(request.junit, [junit(self.junit_cases)])
        if self.failed and request.is_batch:
            inputs = "cases" if request.has_all_cases else "files"
            streams.tell(
                "error", f"{self.failed} of {len(self.sources)} {inputs} could not be used"
            )
        elif not (self.done or self.failed):
            streams.tell("error", f"no file has anything for {request.command.name}")
        if self.failed or not self.done:
            return 2
        return int(not all(row["passed"] for row in self.limit_rows))


def run_command(command: Command, given: dict[str, Any]) -> int:
    """Run a command with the options that typer has parsed, and return the exit status.

    Raise InputError for a fault of the whole run, such as a bad option or an output that cannot be
    written.
    """
    try:
        return _run_all(command, given)
    except InputError as error:
        # Without a new JUnit file, a pipeline would show the last run's.
        target = given.get("junit")
        if target and (not os.path.exists(target) or _is_junit(target)):
            failed = command.module("junit").junit([(command.name, ("error", str(error)))])
            with suppress(InputError), Drafts() as drafts:
                drafts.write(Path(target), [failed])
        raise


def _is_junit(path: str) -> bool:
    """Return whether a file is empty or holds a JUnit report, and so may be written over.

    After an early error the inputs are not all known, so no other kind of file is safe.
    """
    if not os.path.isfile(path):
        return False
    with suppress(OSError), open(path, "rb") as file:
        head = file.read(200)
        return not head or b"<testsuite" in head
    return False


def _identity_of(source: InputFile) -> Identity | None:
    """Return the identity of the file that an input is read from, or None if there is none."""
    if source.piped:
        return identity(0)  # standard input may be redirected from a file
    return identity(source.name) or identity(example_path(source.name) or "")


def _run_all(command: Command, given: dict[str, Any]) -> int:
    """Run the jobs, write their output, and return the exit status."""
    sources, is_batch = gather_sources(command, given["sources"] or [])
    request = build_request(command, given, is_batch)
    sources = with_cases(request, sources)
    inputs = map(_identity_of, sources)
    with Drafts(inputs) as drafts, closing(workers.file_outputs(request, sources)) as outputs:
        batch = _Batch(request, sources, drafts)
        for_stream = batch.route(with_progress(outputs, request, len(sources)))
        if request.output and request.is_one_stream:
            drafts.write(request.output.path, batch.stream(for_stream))
        elif request.is_one_stream:
            encoding = request.screen.encoding if request.format == "table" else "utf-8"
            streams.write(batch.stream(for_stream), encoding)
        # If the reader has gone, what is left matters only to files and to a check's status.
        if not request.is_one_stream or request.plot or command.gate:
            for _ in for_stream:
                pass
        status = batch.finish()
    if not command.tables and request.output and not given["output"] and batch.done:
        streams.tell("note", f"wrote {request.output.path}")
    return status
