"""Ways to cut a line of text into cells."""

import csv
import re
from collections.abc import Callable

Splitter = Callable[[str], list[str]]


def delimited(delimiter: str) -> Splitter:
    def split(line: str) -> list[str]:
        if '"' not in line:
            return line.split(delimiter)
        try:
            return next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
        except csv.Error:
            return [line]

    return split


def by_pattern(separator: str) -> Splitter:
    pattern = re.compile(separator)
    return lambda line: pattern.split(line.strip().replace('"', ""))


def clean(cell: str) -> str:
    return cell.strip().strip("\"'").strip().replace("−", "-")
