"""This module checks the keys of each tolerance and of each measurement against each other."""

import os

from crankcalc.readers.findings import Findings
from crankcalc.spec.models.certainty import CertaintySection


def check_certainty(section: CertaintySection, findings: Findings) -> None:
    """Check that each tolerance and each measurement has a set of keys that belong together.

    A measurement's file is not read here. A missing one gets only a warning, because most commands
    do not need it.
    """
    for index, tolerance in enumerate(section.tolerances):
        path = ("tolerances", index)
        forms = tolerance.given("factor", "range", "plus_minus")
        if len(forms) != 1 and not findings.has_error_under(*path):
            findings.error(path, "give one of factor, range and plus_minus")
    for index, measurement in enumerate(section.measurements):
        path = ("measurements", index)
        if findings.has_error_under(*path):
            continue
        if not os.path.isfile(findings.document.data_file_path(measurement.file)):
            findings.warn(
                (*path, "file"), "no such file; the path counts from the engine file's folder"
            )
        if len(measurement.given("at", "shaft")) != 1:
            findings.error(path, "give either the mass that it is 'at', or its 'shaft'")
        if measurement.teeth:
            for name in measurement.given("shaft", "amplitude"):
                findings.error((*path, name), "has no meaning for pulses; remove it, or 'teeth'")
            if len(measurement.given("clock", "unit")) == 2:
                findings.error((*path, "clock"), "the unit says this already; keep one")
        else:
            for name in measurement.given("column", "clock"):
                findings.error((*path, name), "is for pulses; give 'teeth', or remove it")
