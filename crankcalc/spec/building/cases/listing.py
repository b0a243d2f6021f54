"""A file's own cases are read from its list or its table, and their names and keys are checked.

Whether a case makes a valid machine shows only when it is built.
"""

from collections.abc import Mapping
from typing import Any

from crankcalc import bounds
from crankcalc.errors import InputError, TableError
from crankcalc.readers.document import key_parts
from crankcalc.readers.findings import Findings
from crankcalc.readers.wildcards import WILDCARD
from crankcalc.readers.yaml_tree import normal_key
from crankcalc.spec.building.cases.definition import ALL, BASE, PART_MARK, CaseDefinition
from crankcalc.spec.models.cases import CaseListSection
from crankcalc.spec.models.validation import validate

_CASES = ("cases",)
_KEYS_OF_THE_WHOLE_FILE = ("cases", "tolerances", "format", "units", "name")


def _listed_cases(tree: Any, units: Mapping[str, str], findings: Findings) -> list[CaseDefinition]:
    """Return the cases of the `cases` key, which holds a list or the name of a table."""
    if isinstance(tree, list) and len(tree) > bounds.CASES:
        findings.error(_CASES, f"has {len(tree)} cases; the limit is {bounds.CASES}")
        return []
    section = validate(CaseListSection, {"cases": tree}, (), findings, units)
    if section is None or findings.has_error_under(*_CASES):
        return []
    if isinstance(section.cases, str):
        from crankcalc.spec.building.cases.table import read_case_table

        try:
            return read_case_table(findings.document.data_file_path(section.cases))
        except TableError as error:
            findings.error(_CASES, error.args[1])
        except InputError as error:
            findings.errors += error.problems
        return []
    # The changes are taken from the tree, because validation drops a null, which removes a key.
    return [
        CaseDefinition(
            case.name,
            findings.document.problem((*_CASES, slot), ""),
            dict(tree[slot].get("set") or {}),
            tuple(case.open),
        )
        for slot, case in enumerate(section.cases)
    ]


def _fault_in(case: CaseDefinition, taken: set[str]) -> str | None:
    """Return what is wrong with a case's name or its keys, given the case-folded names so far."""
    name = case.name.casefold()
    if name in (BASE, ALL):
        meaning = "the file as it is written" if name == BASE else "every case"
        return f"that name stands for {meaning}; give it another"
    if name in taken:
        return "that name is used twice; give each case its own"
    if PART_MARK in name and name.rpartition(PART_MARK)[0] in taken | {BASE}:
        return "that name stands for a part of another case; give it another"
    for key in case.changes:
        section = normal_key(key_parts(key)[0])
        if WILDCARD in section:
            return f"{key}: name the section in full, such as shaft_line"
        if section in _KEYS_OF_THE_WHOLE_FILE:
            return f"{key}: '{section}' holds for the whole file, so a case cannot change it"
    return None


def typed_cases(units: Mapping[str, str], findings: Findings) -> list[CaseDefinition]:
    """Return the cases that the file's `cases` key gives, and add their errors to `findings`."""
    cases = _listed_cases(findings.document.tree["cases"], units, findings)
    taken: set[str] = set()
    for case in cases:
        if fault := _fault_in(case, taken):
            findings.errors.append(case.problem(fault))
        taken.add(case.name.casefold())
    return cases
