"""A batch's files are spread over the processes that `--jobs` allows."""

from collections.abc import Generator
from functools import partial

from crankcalc.cli.job import FileOutput, run_job
from crankcalc.cli.request import Request
from crankcalc.cli.sources import InputFile
from crankcalc.commands.parallel import allow_processes, in_worker, parallel_map


def _run_file(request: Request, source: InputFile) -> FileOutput:
    outcome = run_job(request, source)
    if in_worker():  # a generator cannot be sent back to the main process
        outcome.body = list(outcome.body)
    return outcome


def outcomes(request: Request, sources: list[InputFile]) -> Generator[FileOutput, None, None]:
    """Yield the outcome of the requested command on each file, in the order of the files."""
    with allow_processes(request.jobs):
        yield from parallel_map(partial(_run_file, request), sources, can_pickle_work=True)
