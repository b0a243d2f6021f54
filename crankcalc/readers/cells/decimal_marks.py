"""This module decides whether a comma or a point in a table marks decimals or thousands.

Most numbers leave no choice, as 0,154 or 1,250,000 do. One such as 1,250 or 1.250 can be read in
two ways, and the table's other cells must show which is meant. The views differ where they do not:

- A column of samples has many cells, and is judged on its own by `thousands_mark`. If nothing in
  it shows thousands, either mark is a decimal one, since instruments often print three decimals.
- A table as written has few cells, which `DecimalMarks` judges together. It refuses a number that
  they leave open, since nothing later would show a stiffness that is wrong by a factor of 1000.
"""

import math
import re
from collections.abc import Iterable

from crankcalc import bounds
from crankcalc.readers.cells.cell import Cell, clean_cell
from crankcalc.readers.numbers import split_number

_LONGEST_NUMBER = 39  # characters
_UNGROUPED = re.compile(r"[-+]?(\d+[.,]?\d*|[.,]\d+)([eEdD][-+]?\d+)?", re.ASCII)
# By the thousands mark. A blank or an apostrophe may stand in its place.
_GROUPED = {
    ",": re.compile(r"[-+]?[1-9]\d{0,2}([, ']\d{3})+(\.\d+)?", re.ASCII),
    ".": re.compile(r"[-+]?[1-9]\d{0,2}([. ']\d{3})+(,\d+)?", re.ASCII),
}
_AMBIGUOUS = re.compile(r"[-+]?[1-9]\d{0,2}([.,])\d{3}(?: ?%)?")
_LEADING_DIGITS = re.compile(r"[-+]?([\d.,' ]*)")


class AmbiguousNumberError(ValueError):
    """A cell could mean two numbers, and the rest of its table does not show which."""


def is_plain_number(text: str) -> bool:
    """Return whether a text is a number as programs print it: 0,154, 1,250.5 or 1.5D+03."""
    return len(text) <= _LONGEST_NUMBER and any(
        pattern.fullmatch(text) for pattern in (_UNGROUPED, *_GROUPED.values())
    )


def is_written_number(cell: Cell) -> bool:
    """Return whether a cell is a number as people write it, which may be 3 1/2, 2×10^6 or 5 %."""
    if isinstance(cell, float) or _AMBIGUOUS.fullmatch(cell):
        return True
    try:
        return len(cell) <= _LONGEST_NUMBER and split_number(cell)[1] in ("", "%")
    except ValueError:
        return False


def thousands_mark(cells: list[str]) -> str:
    """Return the mark that groups the digits in one column of samples, or '' if none does.

    The mark must stand before three digits wherever it occurs, and one more sign must speak for
    it: a cell has it twice, the other mark occurs too, or over a fifth of the numbers are whole
    ones of three digits, as in 980, 990, 1,000.
    """
    numbers = [cell for cell in cells if is_plain_number(cell)]
    for mark, other in (",.", ".,"):
        marked = [cell for cell in numbers if mark in cell]
        if marked and all(_GROUPED[mark].fullmatch(cell) for cell in marked):
            hundreds = sum(len(cell) == 3 and cell.isdecimal() for cell in numbers)
            if (
                any(cell.count(mark) > 1 for cell in marked)
                or any(other in cell for cell in numbers)
                or hundreds > len(numbers) / 5
            ):
                return mark
    return ""


def parse_cell(text: str, thousands: str = "") -> Cell:
    """Return the number in a cell of samples, or its text if it is none.

    `thousands` is the column's `thousands_mark`, and any other comma or point marks decimals. NaN,
    infinity and what is too large for any machine stay text. This runs for each of up to ten
    million cells, so it tries the quickest way first.
    """
    try:
        value = float((text.replace(thousands, "") if thousands else text).replace(",", "."))
    except ValueError:
        text = clean_cell(text)
        if not is_plain_number(text):
            return text
        plain = re.sub(f"[ '{thousands}]", "", text).replace(",", ".").lower().replace("d", "e")
        value = float(plain) if plain.count(".") < 2 else math.nan
    return value if abs(value) < bounds.LARGEST else text.strip()


class DecimalMarks:
    """The unmistakable numbers of a small table show its marks for decimals and for thousands."""

    def __init__(
        self, cells: Iterable[Cell], stated: str | None = None, assume_point: bool = False
    ) -> None:
        """Collect the marks that these cells use.

        `stated` is 'point' or 'comma' if the user gave the decimal mark, and overrules the cells.
        With `assume_point`, the point is the decimal mark where no number shows either mark.
        """
        self._decimal: set[str] = set()
        self._thousands: set[str] = set()
        for cell in cells:
            if isinstance(cell, str) and is_written_number(cell) and not _AMBIGUOUS.fullmatch(cell):
                digits = _LEADING_DIGITS.match(cell)
                marks = re.findall("[.,]", digits[1] if digits else "")
                if marks and marks.count(marks[-1]) == 1:
                    self._decimal.add(marks.pop())
                self._thousands.update(marks)
        if stated:
            mark, other = ".," if stated == "point" else ",."
            self._decimal, self._thousands = {mark}, {other}
        elif not self._decimal and self._thousands:
            self._decimal = set(".,") - self._thousands
        elif not self._decimal and assume_point:
            self._decimal = {"."}

    def parse(self, cell: Cell) -> float:
        """Return the number in a cell of this table, leaving a % sign to the caller.

        Raises AmbiguousNumberError if the table leaves its meaning open, and ValueError if it is
        no number.
        """
        if isinstance(cell, float):
            return cell
        if not is_written_number(cell):
            raise ValueError(f"'{cell}' is not a number; correct it, with the unit in the heading")
        if not (match := _AMBIGUOUS.fullmatch(cell)):
            return split_number(cell)[0]
        mark = match[1]
        digits = cell.rstrip(" %")
        whole, decimal = digits.replace(mark, ""), digits.replace(mark, ".")
        if self._decimal == {mark} and mark not in self._thousands:
            return float(decimal)
        if mark in self._thousands and mark not in self._decimal:
            return float(whole)
        raise AmbiguousNumberError(f"'{cell}' could mean {whole} or {decimal}")
