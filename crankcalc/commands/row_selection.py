"""These functions find a table's columns and rows from the words that a user writes."""

from collections.abc import Mapping

import numpy as np

from crankcalc.errors import InputError, NoSuchRowError
from crankcalc.readers.quantities import QuantityKind, column_factor, parse_quantity, split_column
from crankcalc.readers.wording import suggestion
from crankcalc.results.tables import Table


def in_table_units(text: str, kind: QuantityKind, defaults: Mapping[str, str] | None) -> float:
    """Return a quantity in the unit that a column of this kind holds, or raise ValueError.

    `defaults` are the file's units for bare numbers. For a column in Hz, a bare number is in Hz.
    """
    if kind.column_unit == "Hz":
        kind = kind._replace(bare=column_factor(kind))
    return parse_quantity(text, kind, defaults) / column_factor(kind)


def column_name(table: Table, wanted: str) -> str:
    """Return the name of the column that the user means, or raise InputError.

    Any letter case will do, except where two columns differ by it alone.
    """
    names = [name for name in table if name == wanted] or [
        n for n in table if n.lower() == wanted.lower()
    ]
    if len(names) != 1:
        raise InputError(
            f"table {table.name} has no column '{wanted}'; {suggestion(wanted, table)}"
        )
    return names[0]


def matching_rows(table: Table, name: str, text: str, may_be_empty: bool) -> Table:
    """Return the rows in which the column `name` has the value that the text gives.

    A bare number is in the column's unit, and matches to one part in a million. Raise InputError if
    no row matches, unless the result `may_be_empty`.
    """
    column = column_name(table, name)
    values = table[column]
    if values.dtype.kind in "Ob":
        # S and s are different symbols, so the case is only ignored where nothing matches with it.
        words = np.array([str(value) for value in values])
        keep = words == text
        keep = keep if keep.any() else np.char.lower(words) == text.lower()
    else:
        kind = split_column(column)[1]
        try:
            keep = np.isclose(
                values,
                in_table_units(text, kind._replace(bare=column_factor(kind)), None),
                rtol=1e-6,
                atol=1e-12,
            )
        except ValueError as error:
            raise InputError(f"{column}: {error}") from None
    if not (keep.any() or may_be_empty):
        known = [
            f"{value:g}" if isinstance(value, float) else str(value)
            for value in dict.fromkeys(values[:5000].tolist())
        ]
        raise NoSuchRowError(
            f"no row of {table.name} has {column} = {text}; {suggestion(text, known)}"
        )
    return table.take(keep)


def row_names(rows: Table) -> str:
    """Return the names of the first four rows for a message, or their count if they have none."""
    named = [n for n in rows.labels if rows[n].dtype.kind == "O" and n != "misfire"]
    names = list(dict.fromkeys(rows[named[0]].tolist())) if named else []
    return ", ".join([*names[:4], "…"] if len(names) > 4 else names) or f"{rows.row_count} row(s)"
