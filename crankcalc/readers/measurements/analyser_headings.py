"""This module finds the unit in an analyser's heading, and whether it says peak or RMS."""

import math
import re
from contextlib import suppress

from crankcalc.readers.quantities import QuantityKind, unit_factor
from crankcalc.readers.units import analyser_unit

# For each measure of a sine's size, the factor that gives its peak amplitude.
TO_PEAK = {"peak": 1.0, "rms": math.sqrt(2), "peak-to-peak": 0.5}
_AMPLITUDE_WORDS = {
    "peak-to-peak": r"peak[ _-]*(to|2)?[ _-]*peak|(?<![a-z])(pk?[ _-]*(to|2)?[ _-]*pk?|ss)(?![a-z])"
    r"|double ampl",
    "rms": r"rms|r\.m\.s|(?<![a-z])eff(ektiv(wert)?|ective)?(?![a-z])",
    "peak": r"peak|(?<![a-z])pk(?![a-z])|0-p",
}
# A title is free text, in which "SS" or "PP" may be anything.
_TITLE_WORDS = {
    "peak-to-peak": r"(peak|pk)[ _-]*(to|2)?[ _-]*(peak|pk)|p-p|double amplitudes?",
    "rms": r"rms|r\.m\.s|effektivwerte?",
    "peak": r"peak|0-pk?",
}


def unit_in_heading(
    text: str, choices: tuple[QuantityKind, ...]
) -> tuple[QuantityKind, float] | None:
    """Return the kind and the size in SI of a unit in a text; None if no choice fits.

    What stands in brackets is tried first, and then the words from the last.
    """
    for pattern in _AMPLITUDE_WORDS.values():
        text = re.sub(pattern, " ", text, flags=re.IGNORECASE)
    words = [*re.findall(r"[\[(]([^\])]*)", text), *reversed(re.split(r"[\s_,;:\[\]()]+", text))]
    for word in filter(None, (word.strip(" ,-_") for word in words)):
        unit = analyser_unit(word)
        for kind in choices:
            if unit and unit.dimension in kind.dimensions:
                return kind, unit.factor
            with suppress(ValueError):
                return kind, unit_factor(word, kind)
    return None


def amplitude_in_heading(text: str) -> str | None:
    """Return the key of `TO_PEAK` that a heading names, or None."""
    measures = (
        name for name, words in _AMPLITUDE_WORDS.items() if re.search(words, text.casefold())
    )
    return next(measures, None)


def amplitudes_in_title(title: str) -> list[str]:
    """Return each key of `TO_PEAK` that a title names in plain words."""
    measures = []
    text = title.casefold()
    for name, words in _TITLE_WORDS.items():
        text, count = re.subn(rf"(?<![^\W_])({words})(?![^\W_])", " ", text)
        if count:
            measures.append(name)
    return measures
