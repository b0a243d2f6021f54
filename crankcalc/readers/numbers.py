"""This module reads one number as people write it: 0,154 or 45e3, 1 250 000 or 3 1/2.

A number on its own must be unmistakable. In a table the other cells can show what 1,250 means, and
`cells/decimal_marks.py` decides that.
"""

import re
import unicodedata
from functools import lru_cache

_KEYBOARD_SIGNS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺−–⁄", "0123456789-+--/")
_FRACTION = re.compile(r"(?:(\d+)[ -]+)?(\d+)/(\d+)(?![\d.,])", re.ASCII)
_DECIMAL = re.compile(
    r"(\d{1,3}(?:[ '’_]\d{3})+(?![\d/])(?:[.,]\d+)?|\d+(?:[.,]\d+)*\.?|[.,]\d+)"
    r"(?:[eE]([-+]?\d{1,3})(?!\d)| ?[×x*·] ?10\^([-+]?\d{1,3}))?",
    re.ASCII,
)


def plain_signs(text: str) -> str:
    """Return the text with keyboard signs for typographic ones: m² becomes m^2, and ½ 1/2."""
    if text.isascii():
        return text
    text = re.sub("[⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺]+", r"^\g<0>", text.strip("“”„‘"))
    text = re.sub("[¼-¾⅐-⅞]", lambda m: " " + unicodedata.normalize("NFKD", m[0]), text)
    return " ".join(text.translate(_KEYBOARD_SIGNS).split())


def _with_decimal_point(digits: str) -> str:
    """Return the digits without thousands marks, and with a point as their decimal mark.

    Raises ValueError for 1,250, which could mean two numbers. 1.250 is always 1.25.
    """
    if re.fullmatch(r"[1-9]\d{0,2},\d{3}", digits):
        whole, decimal = digits.replace(",", ""), digits.replace(",", ".")
        raise ValueError(f"'{digits}' could mean {whole} or {decimal}; write one of those")
    digits = re.sub("[ '’_]", "", digits)
    if digits.count(",") + digits.count(".") <= 1:
        return digits.replace(",", ".")
    if re.fullmatch(r"[1-9]\d{0,2}(,\d{3})+(\.\d*)?", digits):
        return digits.replace(",", "")
    if re.fullmatch(r"[1-9]\d{0,2}(\.\d{3})+(,\d+)?", digits):
        return digits.replace(".", "").replace(",", ".")
    raise ValueError(f"'{digits}' is not a number; write it with one decimal point")


@lru_cache(maxsize=1024)
def split_number(text: str) -> tuple[float, str]:
    """Return the number that a text starts with and the rest, which is usually its unit.

    Raises ValueError if the text starts with no number, or with an ambiguous one.
    """
    plain = plain_signs(text).strip()
    sign = -1.0 if plain.startswith("-") else 1.0
    if plain.startswith(("-", "+")):
        plain = plain[1:].lstrip()
    if "/" in plain and (match := _FRACTION.match(plain)):
        if not float(match[3]):
            raise ValueError(f"'{text}' divides by zero")
        value = float(match[1] or 0) + float(match[2]) / float(match[3])
    elif match := _DECIMAL.match(plain):
        digits = match[1] if match[1].isdecimal() else _with_decimal_point(match[1])
        value = float(f"{digits}e{match[2] or match[3] or 0}")
    else:
        raise ValueError(f"'{text}' is not a number; write a finite one, in digits")
    return sign * value, plain[match.end() :].strip()
