"""A batch's files are spread over the processes that `--jobs` allows."""

from collections.abc import Generator
from functools import partial

from crankcalc.cli.job import FileOutput, run_job
from crankcalc.cli.request import Request
from crankcalc.cli.sources import InputFile
from crankcalc.commands.parallel import allow_processes, in_worker, parallel_map


def _run_file(request: Request, source: InputFile) -> FileOutput:
    output = run_job(request, source)
    if in_worker():  # a generator cannot be sent back to the main process
        output.body = list(output.body)
    return output


def file_outputs(request: Request, sources: list[InputFile]) -> Generator[FileOutput, None, None]:
    """Yield the output of the requested command on each file, in the order of the files."""
    with allow_processes(request.jobs):
        yield from parallel_map(partial(_run_file, request), sources, can_pickle_work=True)
