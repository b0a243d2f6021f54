"""These few definitions of cells and columns serve both views of a table."""

from crankcalc.readers.wording import shorten

Cell = float | str  # a number, or else its text; an empty cell is ""


def clean_cell(text: str) -> str:
    """Return a cell's text without blanks and quotes around it, and with a plain minus sign."""
    return text.strip().strip("\"'").strip().replace("−", "-")


def column_title(column: int, heading: str) -> str:
    """Return how messages name the column with this index, such as 'column 2 (p [bar])'."""
    return f"column {column + 1}" + (f" ({shorten(heading)})" if heading else "")
