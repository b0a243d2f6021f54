"""Numbers as people write them: 0,154 and 45e3, 1 250 000 and 3 1/2."""

import re
import unicodedata
from functools import lru_cache

_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺−–⁄", "0123456789-+--/")
_FRACTION = re.compile(r"(?:(\d+)[ -]+)?(\d+)/(\d+)(?![\d.,])", re.ASCII)
_DECIMAL = re.compile(
    r"(\d{1,3}(?:[ '’_]\d{3})+(?![\d/])(?:[.,]\d+)?|\d+(?:[.,]\d+)*\.?|[.,]\d+)"
    r"(?:[eE]([-+]?\d{1,3})(?!\d)| ?[×x*·] ?10\^([-+]?\d{1,3}))?",
    re.ASCII,
)


def plain_signs(text: str) -> str:
    """Typographic signs as keyboard ones: m² becomes m^2 and ½ becomes 1/2."""
    if text.isascii():
        return text
    text = re.sub("[⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺]+", r"^\g<0>", text.strip("“”„‘"))
    text = re.sub("[¼-¾⅐-⅞]", lambda m: " " + unicodedata.normalize("NFKD", m[0]), text)
    return " ".join(text.translate(_SUPERSCRIPTS).split())


def _with_point(digits: str) -> str:
    """Resolve commas and points into one decimal point, or refuse."""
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
    """The number that a text starts with, and the rest. Raises ValueError."""
    plain = plain_signs(text).strip()
    sign = -1.0 if plain.startswith("-") else 1.0
    if plain.startswith(("-", "+")):
        plain = plain[1:].lstrip()
    if "/" in plain and (match := _FRACTION.match(plain)):
        if not float(match[3]):
            raise ValueError(f"'{text}' divides by zero")
        value = float(match[1] or 0) + float(match[2]) / float(match[3])
    elif match := _DECIMAL.match(plain):
        digits = match[1] if match[1].isdecimal() else _with_point(match[1])
        value = float(f"{digits}e{match[2] or match[3] or 0}")
    else:
        raise ValueError(f"'{text}' is not a number; write a finite one, in digits")
    return sign * value, plain[match.end() :].strip()
