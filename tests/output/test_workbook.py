import io

import numpy as np
import openpyxl
import pytest

import crankcalc
from crankcalc.output.cells import format_columns
from crankcalc.output.workbook import workbook
from crankcalc.results.tables import Table


def test_a_sheet_for_each_table_with_numbers_as_numbers(cli):
    assert cli("forces", "inline-3", "inline-4", "--step", 90, "-o", "f.xlsx").status == 0
    book = openpyxl.load_workbook("f.xlsx")
    headings, *rows = book["peaks"].values
    assert book.sheetnames == ["peaks", "cycle", "piston_rod"]
    assert headings == ("file", "cylinder", "joint", "greatest (N)", "first at (deg)", "mean (N)")
    peaks = crankcalc.forces("inline-4").tables["peaks"]["max_N"]
    assert [row[3] for row in rows if row[0] == "inline-4"] == pytest.approx(peaks, rel=1e-14)


@pytest.mark.parametrize("name", ["=1+1", "#N/A", "007"])
def test_text_stays_text(cli, name):
    cli("check", "inline-4", "--set", f"limits.1.name={name}", "-o", "c.xlsx")
    cell = openpyxl.load_workbook("c.xlsx")["limits"]["A2"]
    assert (cell.value, cell.data_type) == (name, "s")


def test_no_sheet_has_excel_s_reserved_name_and_infinity_keeps_its_sign():
    table = Table("history", "", {"margin": np.array([-np.inf, np.inf])})
    book = openpyxl.load_workbook(io.BytesIO(workbook([("a", [table])], False)))
    assert book.sheetnames == ["time history"]
    assert list(book.active.values)[1:] == [("minus infinity",), ("unbounded",)]
    assert format_columns(table, "si")[0].cells == ["minus infinity", "unbounded"]
