"""This module lays out blocks for a terminal.

A table that is too wide is split into several, so that no digit is cut off.
"""

import io
import re
import textwrap
import unicodedata
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from rich import box
from rich.cells import cell_len
from rich.console import Console
from rich.table import Table as RichTable
from rich.text import Text

from crankcalc.output.blocks import Block, Snippet, TableBlock
from crankcalc.output.cells import (
    FormattedColumn,
    align_on_point,
    as_list,
    format_columns,
    printable,
)
from crankcalc.results.tables import Result

_GAP = 2  # characters between columns
_NARROWEST_TEXT = 14  # characters
# Rich takes about a millisecond a row.
_MOST_RICH_ROWS = 200
_TONES = {"good": "green", "bad": "bold red"}
_CELL_STYLES = {"EXCEEDED": _TONES["bad"], "UNPROVEN": _TONES["bad"]}
_PLAIN_SIGNS = {
    "·": "*",
    "°": " deg",
    "²": "^2",
    "³": "^3",
    "⁴": "^4",
    "–": "-",
    "−": "-",
    "×": "x",
}
# A rule under the headings, and no other lines.
_RULED = box.Box("    \n    \n ── \n    \n    \n    \n    \n    \n")


class Screen(NamedTuple):
    """A screen says how text is to look: its width in characters, colour, encoding and units."""

    width: int = 80
    colour: bool = False
    encoding: str = "utf-8"
    units: str = "si"

    def encodable(self, text: str) -> str:
        """Return the text with plain signs, such as "^2", for those that the encoding lacks."""
        if text.isascii() or self.encoding.lower().startswith("utf"):
            return text
        return "".join(map(self._character, text))

    def _character(self, character: str) -> str:
        if character.encode(self.encoding, "ignore"):
            return character
        plain = unicodedata.normalize("NFKD", character).encode("ascii", "ignore").decode()
        return _PLAIN_SIGNS.get(character) or plain or "?"


def caption(result: Result) -> str:
    """Return the machine's name, with the speed if the result is for one."""
    return result.name + (f" at {result.speed_rpm:g} rpm" if result.speed_rpm else "")


class _SizedColumn(NamedTuple):
    """A sized column is a formatted column with its width in characters."""

    column: FormattedColumn
    words: list[str]  # of the heading, which may break between them
    width: int
    least_width: int  # the width to which its text may be wrapped

    def heading(self) -> list[str]:
        """Return the heading's lines, wrapped to the width, with the unit as the last."""
        lines = [""]
        for word in self.words:
            if lines[-1] and cell_len(lines[-1] + word.rstrip()) > self.width:
                lines.append("")
            lines[-1] += word
        return [line.rstrip() for line in lines] + [self.column.unit]


def _sized(column: FormattedColumn, screen: Screen) -> _SizedColumn:
    """Measure a column as the screen will show it. Text may wrap later, but numbers never do."""
    cells = list(map(screen.encodable, column.cells))
    column = FormattedColumn(
        screen.encodable(column.heading), screen.encodable(column.unit), cells, column.numeric
    )
    words = re.findall(r"\[?[^ .,\[]*[ .,]*", column.heading)
    head = max(cell_len(word.rstrip()) for word in (*words, column.unit))
    if column.numeric:
        column = column._replace(cells=align_on_point(cells))
        width = max(head, len(column.cells[0]))
        return _SizedColumn(column, words, width, width)
    distinct = set(cells)
    width = max(head, *map(cell_len, distinct))
    longest_word = max(cell_len(word) for cell in distinct for word in cell.split(" "))
    least = max(head, _NARROWEST_TEXT, min(longest_word, screen.width // 3))
    return _SizedColumn(column, words, width, min(width, least))


def _total_width(widths: Iterable[int]) -> int:
    """Return the width of columns side by side, with the gaps between them."""
    return sum(width + _GAP for width in widths) - _GAP


def _split_to_fit(sized: list[_SizedColumn], keys: int, room: int) -> Iterator[list[_SizedColumn]]:
    """Yield groups of columns that fit into `room` characters, each led by the key columns."""
    part = sized[:keys]
    for column in sized[keys:]:
        if len(part) > keys and _total_width(c.least_width for c in (*part, column)) > room:
            yield part
            part = sized[:keys]
        part.append(column)
    yield part


def _narrowed(part: list[_SizedColumn], room: int) -> list[_SizedColumn]:
    """Return the columns narrowed to fit, always at the one with the most width to spare."""
    widths = [column.width for column in part]
    for _ in range(_total_width(widths) - room):
        slack, index = max((widths[i] - column.least_width, i) for i, column in enumerate(part))
        if slack > 0:
            widths[index] -= 1
    return [column._replace(width=width) for column, width in zip(part, widths, strict=True)]


class _Page:
    """A page collects the text of one answer, with any colour codes."""

    def __init__(self, screen: Screen) -> None:
        self.screen = screen
        self.text = io.StringIO()
        self.console = Console(
            file=self.text,
            width=10_000,
            force_terminal=screen.colour,
            color_system="standard" if screen.colour else None,
            legacy_windows=False,
        )

    def add_text(self, text: str, style: str = "", wrap: bool = True) -> None:
        """Add text in one of rich's styles, wrapped to the screen unless `wrap` is false."""
        for line in self.screen.encodable(printable(text)).split("\n"):
            wrapped = (
                textwrap.fill(line, self.screen.width, break_on_hyphens=False) if wrap else line
            )
            self.console.print(Text(wrapped, style))

    def _add_rich_rows(self, part: list[_SizedColumn], headings: list[list[str]]) -> None:
        """Add a group of columns through rich, which wraps and colours the cells."""
        ruled = (
            _RULED if self.screen.encodable("─") == "─" else box.Box(str(_RULED).replace("─", "-"))
        )
        table = RichTable(
            box=ruled,
            show_edge=False,
            padding=(0, 1, 0, 0),
            pad_edge=False,
            show_header=bool(headings[0]),
        )
        for sized, lines in zip(part, headings, strict=True):
            table.add_column(Text("\n".join(lines)), width=sized.width, overflow="fold")
        cells = [
            _padded(sized, sized.column.cells) if sized.column.numeric else sized.column.cells
            for sized in part
        ]
        for row in zip(*cells, strict=True):
            table.add_row(*(Text(cell, _CELL_STYLES.get(cell, "")) for cell in row))
        self.console.print(table)

    def _add_plain_rows(self, part: list[_SizedColumn], headings: list[list[str]]) -> None:
        """Add a group of columns as plain lines, which is far quicker for a long table."""
        rule = self.screen.encodable("─").replace("?", "-") * _total_width(
            sized.width for sized in part
        )
        head = map((" " * _GAP).join, zip(*headings, strict=True))
        body = zip(*(_padded(sized, sized.column.cells) for sized in part), strict=True)
        self.text.write("\n".join([*head, rule, *map((" " * _GAP).join, body), ""]))

    def add_table(self, block: TableBlock) -> None:
        """Add a table under its title. One wide row of figures is turned into a list."""
        table = block.table
        screen = self.screen
        self.add_text(table.title, "bold")
        if not table.row_count:
            self.add_text("None.")
            return
        shown = format_columns(table, screen.units, block.even_decimals)
        sized = [_sized(column, screen) for column in shown]
        keys = block.key_count
        is_one_row_of_figures = table.row_count == 1 and sum(column.numeric for column in shown) > 4
        if is_one_row_of_figures and _total_width(column.width for column in sized) > screen.width:
            sized = [_sized(column, screen) for column in as_list(shown)]
            keys = 3
        for index, part in enumerate(_split_to_fit(sized, keys, screen.width)):
            if index:
                self.text.write("\n")
            if table.row_count > _MOST_RICH_ROWS:
                self._add_plain_rows(part, _headings(part))
            else:
                narrowed = _narrowed(part, screen.width)
                self._add_rich_rows(narrowed, _headings(narrowed))


def _padded(sized: _SizedColumn, cells: list[str]) -> list[str]:
    """Return the cells padded to the column's width: numbers to the right, text to the left."""
    if sized.column.numeric:
        return [cell.rjust(sized.width) for cell in cells]
    return [cell + " " * (sized.width - cell_len(cell)) for cell in cells]


def _headings(part: list[_SizedColumn]) -> list[list[str]]:
    """Return the lines above each column, padded so that all end level."""
    wrapped = [sized.heading() for sized in part]
    height = max(map(len, wrapped))
    rows = zip(*([""] * (height - len(lines)) + lines for lines in wrapped), strict=True)
    filled = [row for row in rows if any(row)]
    return [_padded(sized, [row[index] for row in filled]) for index, sized in enumerate(part)]


def render(title: str | None, blocks: Iterable[Block], screen: Screen) -> str:
    """Return the blocks as text for this screen, under a title if there is one."""
    page = _Page(screen)
    if title:
        page.add_text(title.replace("\n", " "), "bold underline")
    for block in blocks:
        page.text.write("\n")
        if isinstance(block, TableBlock):
            page.add_table(block)
        elif isinstance(block, Snippet):
            page.add_text(f"  # {block.title}", "bold", wrap=False)
            page.add_text(block.text, wrap=False)
        else:
            page.add_text(block.text, _TONES.get(block.tone, ""))
    return "".join(f"{line.rstrip()}\n" for line in page.text.getvalue().strip("\n").split("\n"))
