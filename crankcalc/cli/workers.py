"""The files' jobs, spread over processes."""

from collections.abc import Generator
from functools import partial

from crankcalc.cli.job import Outcome, run_job
from crankcalc.cli.request import Request
from crankcalc.cli.sources import Source
from crankcalc.commands.parallel import processes, shared_out


def _written_out(request: Request, source: Source) -> Outcome:
    outcome = run_job(request, source)
    outcome.body = list(outcome.body)
    return outcome


def _with_every_core(request: Request, source: Source) -> Outcome:
    before = processes.set(request.jobs)
    try:
        return run_job(request, source)
    finally:
        processes.reset(before)


def outcomes(request: Request, sources: list[Source]) -> Generator[Outcome, None, None]:
    here = partial(_with_every_core, request)
    there = partial(_written_out, request)
    return shared_out(here, sources, request.jobs, there)
