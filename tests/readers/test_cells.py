"""The cell reader's two views, on tables whose numbers are known because they are written here."""

import numpy as np
import pytest

from crankcalc.errors import InputError, TableError
from crankcalc.readers.cells.decimal_marks import AmbiguousNumberError, DecimalMarks
from crankcalc.readers.cells.files import TableFile
from crankcalc.readers.cells.numeric_view import (
    parse_numeric_tables,
    parse_plain_numbers,
    read_numeric_tables,
)
from crankcalc.readers.cells.written_view import parse_written_tables

NUMBERS = [[1.5, 20.25], [2.5, 30.75], [3.5, 40.125]]
STYLES = [
    (separator, mark)
    for separator in (";", "\t", "|", "   ", " ", ",")
    for mark in ".,"
    if separator != mark
]


def file_of(rows, separator=";", mark="."):
    lines = [separator.join(str(cell).replace(".", mark) for cell in row) for row in rows]
    return TableFile("t", "\n".join([f"x{separator}y", *lines]).encode())


@pytest.mark.parametrize(("separator", "mark"), STYLES)
def test_the_numeric_view_reads_each_style(separator, mark):
    (table,) = parse_numeric_tables(file_of(NUMBERS, separator, mark))
    assert table.values.tolist() == NUMBERS
    assert [table.heading(column) for column in table.columns] == ["x", "y"]


# Between blanks, decimal commas yield as many numbers if they are taken as the separator.
@pytest.mark.parametrize(
    ("separator", "mark"), [(s, m) for s, m in STYLES if " " not in s or m == "."]
)
def test_the_as_written_view_reads_each_style(separator, mark):
    (table,) = parse_written_tables(file_of(NUMBERS, separator, mark))
    header, *rows = table.rows
    marks = DecimalMarks(cell for row in rows for cell in row.cells)
    assert header.cells == ["x", "y"]
    assert [list(map(marks.parse, row.cells)) for row in rows] == NUMBERS


@pytest.mark.parametrize(
    ("cells", "meant"),
    [
        (["1,250", "1,500"], [1.25, 1.5]),
        (["1,250", "980"], [1250, 980]),
        (["1,250", "12.5"], [1250, 12.5]),
        (["1.250", "1.250.000"], [1250, 1_250_000]),
    ],
)
def test_a_column_of_samples_shows_its_own_thousands(cells, meant):
    (table,) = parse_numeric_tables(file_of(enumerate(cells)))
    assert table.values[:, 1].tolist() == meant


@pytest.mark.parametrize(
    ("others", "keys", "meant"),
    [
        (["0,5"], {}, 1.25),
        (["2,000,000"], {}, 1250),
        (["2.000.000"], {}, 1.25),
        (["0,5"], {"stated": "point"}, 1250),
    ],
)
def test_a_small_table_s_other_cells_settle_a_number(others, keys, meant):
    assert DecimalMarks(["1,250", *others], **keys).parse("1,250") == meant


@pytest.mark.parametrize("others", [[], ["980"], ["0.5"], ["0,5", "0.5"]])
def test_a_small_table_s_open_number_is_refused(others):
    with pytest.raises(AmbiguousNumberError, match=r"1250 or 1\.250"):
        DecimalMarks(["1,250", *others], assume_point=True).parse("1,250")


@pytest.mark.parametrize(("separator", "mark"), [(";", ","), ("\t", "."), (",", "."), (" ", ",")])
def test_a_long_table_of_plain_numbers(separator, mark):
    rows = np.random.default_rng(1).uniform(0, 9, (4000, 2)).round(5).tolist()
    table = parse_plain_numbers(file_of(rows, separator, mark))
    assert table.values.tolist() == rows
    assert table.lines.tolist() == list(range(2, 4002))
    assert parse_plain_numbers(file_of([*rows, [1, "x"], [2, 3]], separator, mark)) is None


def test_a_file_is_parsed_again_only_when_it_changes(folder):
    path = folder / "t.csv"
    path.write_text("1;2\n3;4")
    first = read_numeric_tables(path, None)
    assert read_numeric_tables(path, None) is first
    path.write_text("1;2\n3;40")
    assert read_numeric_tables(path, None)[0].values[1, 1] == 40


def test_what_cannot_be_opened_is_refused(folder):
    with pytest.raises(InputError, match=r"old \.xls"):
        TableFile("t.csv", b"\xd0\xcf\x11\xe0")
    with pytest.raises(TableError, match="has no sheets"):
        TableFile("t.xlsx", b"1;2", sheet="Data")
    with pytest.raises(InputError, match="not a readable"):
        parse_written_tables(TableFile("t.csv", b"PK\x03\x04"))
    with pytest.raises(TableError, match="is not a file"):
        read_numeric_tables(folder, None)
