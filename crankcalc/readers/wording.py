"""These helpers word an error: they suggest a known name, and shorten the user's text."""

import re
from collections.abc import Iterable
from difflib import SequenceMatcher, get_close_matches

_EXCERPT_LENGTH = 100  # characters
_MAX_SUGGESTIONS = 3
# A name is never suggested in place of its opposite, however alike the two look.
_OPPOSITES = (
    {"min", "max"},
    {"inner", "outer"},
    {"forward", "backward"},
    {"big", "small"},
    {"left", "right"},
    {"front", "rear"},
    {"two", "four"},
)


def _are_opposite(first: str, second: str) -> bool:
    """Return whether two names differ by a pair of opposite words, such as min and max."""
    words, others = (set(re.findall("[a-z]+", text.lower())) for text in (first, second))
    return any(pair <= words ^ others for pair in _OPPOSITES)


def suggestion(word: str, known: Iterable[str]) -> str:
    """Return 'did you mean …?' with the known names closest to a word, or else list the choices."""
    names = list(known)
    fitting = [name for name in names if not _are_opposite(word, name)]
    if close := get_close_matches(word, fitting, _MAX_SUGGESTIONS + 1, 0.6):
        scores = [SequenceMatcher(None, name, word).ratio() for name in close]
        # Of Cyl 1 to Cyl 6, none is nearer to Cyl 7 than the others.
        best = [name for name, score in zip(close, scores, strict=True) if score == scores[0]]
        if len(best) <= _MAX_SUGGESTIONS:
            return f"did you mean {' or '.join(sorted(best))}?"
    return "choose from " + ", ".join(names[:24]) + (", …" if len(names) > 24 else "")


def shorten(text: str) -> str:
    """Return the text cut to 100 characters, so that a message can quote it."""
    return text if len(text) <= _EXCERPT_LENGTH else text[: _EXCERPT_LENGTH - 1] + "…"
