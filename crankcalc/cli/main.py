"""The entry point: whatever happens, it ends in an exit status and no traceback."""

import gc
import os
import sys
import warnings
from collections.abc import Sequence

from crankcalc.cli import streams
from crankcalc.errors import InputError

INTERRUPTED = 130


def run(arguments: Sequence[str]) -> int:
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


def main() -> None:
    # The arrays are small, and a batch has one process for each core already.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "1")  # or it would read every package's list
    # Looking for cycles among the modules as they load costs a tenth of a short run.
    gc.set_threshold(200_000)
    warnings.showwarning = lambda message, *_, **__: streams.tell("warning", str(message))
    streams.prepare()
    status = run(sys.argv[1:])
    gc.freeze()
    sys.exit(status)
