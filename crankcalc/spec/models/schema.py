"""This module joins the sections into the model of a whole file, and gives its JSON Schema."""

from functools import cache
from typing import Any

from pydantic import create_model

from crankcalc.spec.models.cases import CaseListSection
from crankcalc.spec.models.certainty import CertaintySection
from crankcalc.spec.models.duty import DutySection
from crankcalc.spec.models.engine import EngineSection
from crankcalc.spec.models.fields import Section, key
from crankcalc.spec.models.header import HeaderSection, LimitListSection, units_model
from crankcalc.spec.models.mounting import MountingSection
from crankcalc.spec.models.shaft_line import ShaftLineSection
from crankcalc.spec.models.ship import ShipSection


@cache
def file_model() -> type[Section]:
    """Return the model of a whole file, with every section.

    `load` does not use it. That validates one section at a time, to set up only the models it
    needs.
    """
    sections: dict[str, Any] = {
        "units": (units_model() | None, key("The units of numbers that are written without one.")),
        "engine": (
            EngineSection | None,
            key("The engine: its crank train and its cylinder pressure."),
        ),
        "shaft_line": (
            ShaftLineSection | None,
            key("The masses, shafts and gears, for `torsion`."),
        ),
        "mounting": (MountingSection | None, key("The engine on its mounts, for `mounts`.")),
        "duty": (DutySection | None, key("How the machine is run, beside its speed range.")),
        "ship": (ShipSection | None, key("The model tests and the wake, for `propulsion`.")),
    }
    description = "One file describes one machine: an engine, a shaft line, a ship, or a mix."
    return create_model(
        "EngineFile",
        __base__=(CaseListSection, CertaintySection, LimitListSection, HeaderSection),
        __doc__=description,
        **sections,
    )


def schema() -> dict[str, Any]:
    """Return the JSON Schema of the input file, with which editors check and complete its keys."""
    dialect = {"$schema": "https://json-schema.org/draft/2020-12/schema"}
    return dialect | file_model().model_json_schema() | {"title": "crankcalc engine file"}
