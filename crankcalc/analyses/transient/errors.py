"""This error stands apart from the solver, so that `check` can name it without loading SciPy."""

from crankcalc.errors import InputError
from crankcalc.verdicts.judgement import Judgement


class EventsRefusedError(InputError):
    """The events that were asked for cannot be run. `judgements` has a row for each."""

    judgements: tuple[Judgement, ...] = ()
