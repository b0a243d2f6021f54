"""The numbers in a small table, where the other cells must show what 1,250 means."""

import re
from collections.abc import Iterable

from crankcalc.readers.cells.sheet import Cell
from crankcalc.readers.numbers import split_number

_TWO_WAYS = re.compile(r"[-+]?[1-9]\d{0,2}([.,])\d{3}(?: ?%)?")
_DIGITS = re.compile(r"[-+]?([\d.,' ]*)")


def is_number(cell: Cell) -> bool:
    if isinstance(cell, float) or _TWO_WAYS.fullmatch(cell):
        return True
    try:
        return len(cell) < 40 and split_number(cell)[1] in ("", "%")
    except ValueError:
        return False


class NumberStyle:
    """Which marks the table's unmistakable numbers use, for decimals and for thousands."""

    def __init__(self, cells: Iterable[Cell], decimal_mark: str | None, usual: str) -> None:
        """`usual` is the decimal mark to assume where no number shows one; it may be empty."""
        self.decimal: set[str] = set()
        self.grouping: set[str] = set()
        for cell in cells:
            if isinstance(cell, str) and is_number(cell) and not _TWO_WAYS.fullmatch(cell):
                digits = _DIGITS.match(cell)
                marks = re.findall("[.,]", digits[1] if digits else "")
                if marks and marks.count(marks[-1]) == 1:
                    self.decimal.add(marks.pop())
                self.grouping.update(marks)
        if decimal_mark:
            mark, other = ".," if decimal_mark == "point" else ",."
            self.decimal, self.grouping = {mark}, {other}
        elif not self.decimal:
            self.decimal = set(".,") - self.grouping if self.grouping else set(usual)

    def value(self, cell: Cell) -> float:
        """Without regard to a % sign. Raises ValueError."""
        if isinstance(cell, float):
            return cell
        if not is_number(cell):
            raise ValueError(f"'{cell}' is not a number; correct it, with the unit in the heading")
        if not (match := _TWO_WAYS.fullmatch(cell)):
            return split_number(cell)[0]
        mark = match[1]
        digits = cell.rstrip(" %")
        whole, decimal = digits.replace(mark, ""), digits.replace(mark, ".")
        if self.decimal == {mark} and mark not in self.grouping:
            return float(decimal)
        if mark in self.grouping and mark not in self.decimal:
            return float(whole)
        raise ValueError(
            f"'{cell}' could mean {whole} or {decimal}; "
            "set shaft_line.decimal_mark to point or comma"
        )
