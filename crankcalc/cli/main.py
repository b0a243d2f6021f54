"""The entry point: whatever happens, it ends in an exit status and no traceback."""

import atexit
import gc
import os
import sys
import warnings
from collections.abc import Sequence
from contextlib import suppress

INTERRUPTED = 130


def run(arguments: Sequence[str]) -> int:
    from crankcalc.cli import streams
    from crankcalc.errors import InputError

    try:
        from crankcalc.cli.app import invoke

        return invoke(arguments)
    except KeyboardInterrupt:
        return INTERRUPTED
    except BrokenPipeError:
        streams.drop_output()
        return 0
    except InputError as error:
        streams.tell("error", *error.problems)
    except Exception as error:
        streams.tell("error", streams.unexpected(error))
    return 2


def _leave(status: int) -> None:
    """Without taking every module apart, which shows in a short run."""
    if os.environ.get("CRANKCALC_DEBUG"):  # a profiler or a debugger has yet to report
        sys.exit(status)
    atexit._run_exitfuncs()
    for stream in (sys.stdout, sys.stderr):
        with suppress(OSError, ValueError):
            stream.flush()
    os._exit(status)


def main() -> None:
    # The arrays are small, and a batch has one process for each core already.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "1")  # or it would read every package's list
    # Looking for cycles among the modules as they load costs a tenth of a short run.
    gc.set_threshold(200_000)
    from crankcalc.cli import streams

    warnings.showwarning = lambda message, *_, **__: streams.tell("warning", str(message))
    streams.prepare()
    _leave(run(sys.argv[1:]))
