"""This module writes the outcome of `check` as JUnit XML.

Each file is a suite. It has one test case for its validity, one for each row of `limits`, and a
skipped one for each criterion that is not judged.
"""

import math
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple
from xml.etree import ElementTree

from crankcalc.output.cells import printable
from crankcalc.results.tables import Table
from crankcalc.studies.check.cases_summary import names_cases
from crankcalc.studies.check.summary import place_in_words

# A file's tables `limits` and perhaps `unjudged`; or else "error" or "skipped", with the reason.
FileOutcome = list[Table] | tuple[str, str]
_VALIDITY = "the file is valid"
_COUNTED_TAGS = {"tests": "testcase", "failures": "failure", "errors": "error"}  # by attribute


class _JUnitCase(NamedTuple):
    """A JUnit case is one test, as a CI server shows it."""

    title: str
    tag: str = ""  # "failure", "error" or "skipped"; empty if it passes
    message: str = ""


def _unjudged_case(row: dict[str, Any]) -> _JUnitCase:
    reason = "waived" if row["waived"] else f"{row['reason']}; it needs {row['keys']}"
    return _JUnitCase(row["criterion"], "skipped", reason)


def _limit_case(row: dict[str, Any]) -> _JUnitCase:
    """Return the case for a row of `limits`. Both an exceeded and an unproven row are failures."""
    tag = "" if row["passed"] else "failure"
    to_repeat = f"\nWithin the tolerances: --nominal {row['settings']}" if row["settings"] else ""
    if math.isnan(row["allowed"]):
        return _JUnitCase(f"{row['limit']} can be judged", tag, row["reason"] + to_repeat)
    allowed = f"{row['bound']} {row['allowed']:.6g} {row['unit']}".strip()
    value = f"{row['result']} is {row['value']:.6g} {row['unit']}".strip()
    if place := place_in_words(row):
        value += f" at {place}"
    message = row["reason"] or f"{value}; allowed: {allowed}"
    return _JUnitCase(f"{row['limit']} {allowed}", tag, message + to_repeat)


def _cases(outcome: FileOutcome) -> Iterator[_JUnitCase]:
    if not isinstance(outcome, list):
        yield _JUnitCase(_VALIDITY, *outcome)
        return
    yield _JUnitCase(_VALIDITY)
    has_several = any(map(names_cases, outcome))
    for table in outcome:
        for row in table.rows():
            case = _unjudged_case(row) if table.name == "unjudged" else _limit_case(row)
            # The title leaves the operating case out, so that a test keeps its history.
            if has_several and row["operating_case"]:
                case = case._replace(message=f"In '{row['operating_case']}': {case.message}")
            yield case


def _set_counts(element: ElementTree.Element, tags: dict[str, str]) -> None:
    """Set each attribute in `tags` to the number of elements of its tag under this element."""
    for attribute, tag in tags.items():
        element.set(attribute, str(len(element.findall(f".//{tag}"))))


def junit(files: Iterable[tuple[str, FileOutcome]]) -> bytes:
    """Return the XML document, in UTF-8, for these files' names and outcomes."""
    root = ElementTree.Element("testsuites", name="crankcalc check")
    uses: Counter[tuple[str, str]] = Counter()
    for name, outcome in files:
        file = printable(name)
        suite = ElementTree.SubElement(root, "testsuite", name=file)
        for title, tag, message in _cases(outcome):
            # A CI server keeps only one case of each name, so a repeated name is numbered.
            title = printable(title)
            uses[file, title] += 1
            if uses[file, title] > 1:
                title += f" ({uses[file, title]})"
            case = ElementTree.SubElement(suite, "testcase", classname=file, name=title)
            if tag:
                text = printable(message)
                ElementTree.SubElement(case, tag, message=text.split("\n")[0]).text = text
        _set_counts(suite, _COUNTED_TAGS | {"skipped": "skipped"})
    _set_counts(root, _COUNTED_TAGS)  # JUnit's schema has no count of the skipped here
    ElementTree.indent(root)
    return ElementTree.tostring(root, "utf-8", xml_declaration=True) + b"\n"
