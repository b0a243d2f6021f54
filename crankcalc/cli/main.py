"""The `crankcalc` command starts here, and always ends in an exit status and no traceback.

`run` runs one command line and can be called from other code. `main` also sets up the process, so
it is only for a process that belongs to the command.
"""

import gc
import os
import sys
import warnings
from collections.abc import Sequence

from crankcalc.cli import streams
from crankcalc.errors import InputError

INTERRUPTED = 130  # the status that shells give to a program ended by Ctrl-C
_OBJECTS_BETWEEN_COLLECTIONS = 200_000


def run(arguments: Sequence[str]) -> int:
    """Run one command line, without the program's name, and return its exit status.

    The status is 0 for success, 1 for a check that does not pass, 2 for any error, and 130 after
    Ctrl-C. A reader that closes the pipe early, as `head` does, is no error.
    """
    try:
        from crankcalc.cli.app import invoke  # here, so that Ctrl-C is caught while it loads

        return invoke(arguments)
    except KeyboardInterrupt:
        return INTERRUPTED
    except BrokenPipeError:
        streams.discard(sys.stdout)
        return 0
    except InputError as error:
        streams.tell("error", *error.problems)
    except Exception as error:
        streams.tell("error", streams.describe_unexpected(error))
    return 2


def _set_up_process() -> None:
    """Apply the settings that suit the command's own process, before the libraries load."""
    # The arrays are small, and a batch has one process for each core already.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # No plugin is needed, and to find them pydantic reads every installed package's metadata.
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "true")
    # Looking for reference cycles among the modules as they load costs a tenth of a short run.
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    # A library's warning reads like the command's own, without a line of source code.
    warnings.showwarning = lambda message, *_, **__: streams.tell("warning", str(message))
    streams.prepare()


def main() -> None:
    """Run the command line of this process, and exit with its status."""
    _set_up_process()
    status = run(sys.argv[1:])
    streams.flush_before_exit()
    # Python looks for reference cycles as it exits, which shows in a short run. It skips frozen
    # objects, and the system takes their memory back anyway.
    gc.freeze()
    sys.exit(status)
