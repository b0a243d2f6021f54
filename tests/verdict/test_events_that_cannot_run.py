"""An event that cannot be run is unproven, and hides no other event."""

from unittest.mock import patch

import numpy as np
import pytest

import crankcalc
from crankcalc.analyses.transient import summary
from crankcalc.driveline.transient import simulation
from tests.support.gearboxes import gearbox
from tests.support.machines import row

SINE = {"at": "m1", "torque": 500, "frequency": "25 Hz", "decay": 0.03}
JOLT = {"name": "jolt", "duration": 0.2, "torques": [SINE | {"torque": 50, "frequency": "5 Hz"}]}
ENDLESS = {"name": "other", "duration": 1e7, "torques": [SINE]}
HAMMERING = {"name": "other", "duration": 5, "torques": [SINE | {"decay": 5}]}


def machine_with(*events, limit=1e5):
    machine = gearbox(0, 100, {})
    line = machine["shaft_line"]
    line["events"] = list(events)
    line["gears"][0]["max_peak_torque"] = limit
    return machine


def event_rows(machine):
    judgements = crankcalc.check(machine, design=True).judgements
    return {found.label: found for found in judgements if found.label.startswith("event ")}


@pytest.fixture(autouse=True)
def few_corners():
    with patch.object(simulation, "_MOST_CORNERS", 200):
        yield


@pytest.mark.parametrize(("limit", "verdict"), [(1e5, "pass"), (1, "fail")])
@pytest.mark.parametrize(
    ("other", "words"), [(ENDLESS, "is over the limit"), (HAMMERING, "has more impacts")]
)
def test_each_event_keeps_its_row(other, words, limit, verdict):
    machine = machine_with(other, JOLT, limit=limit)
    result = crankcalc.transient(machine)
    events = result.tables["verdict"]
    assert events["verdict"].tolist() == ["incomplete", verdict]
    refused = row(events, event="other")
    assert words in refused["reason"]
    assert np.isnan(refused["utilisation"])
    assert set(result.tables["peaks"]["event"]) == {"jolt"}
    assert any(words in warning.message for warning in result.warnings)
    assert words in summary.short_answer(result, "si")[-1].text
    assert summary.batch_row(result)["verdict"] != "pass"

    rows = event_rows(machine)
    assert [found.outcome.word for found in rows.values()] == ["incomplete", verdict]
    assert words in rows["event other"].reason


def test_with_no_event_left_the_command_is_refused_but_each_has_its_row_in_the_design():
    machine = machine_with(ENDLESS | {"name": "endless"}, HAMMERING)
    with pytest.raises(crankcalc.InputError, match=r"(?s)over the limit.*more impacts"):
        crankcalc.transient(machine).tables["peaks"]
    rows = event_rows(machine)
    assert {name: found.outcome.status for name, found in rows.items()} == {
        "event endless": "UNPROVEN",
        "event other": "UNPROVEN",
    }


def test_a_limit_does_not_pass_on_the_other_events_alone():
    limit = {"result": "transient.peaks.peak_Nm", "max": "1 MN*m"}
    machine = machine_with(ENDLESS, JOLT)
    with pytest.raises(crankcalc.InputError, match="event 'other': It cannot be run"):
        crankcalc.check(machine | {"limits": [limit]}).tables["limits"]
    narrowed = machine | {"limits": [limit | {"where": {"event": "jolt"}}]}
    assert crankcalc.check(narrowed).tables["limits"]["status"].tolist() == ["ok"]


def test_a_sweep_does_not_rank_a_point_by_the_other_events_alone():
    vary = {"shaft_line.events.other.duration": ["0.2 s", "1e7 s"]}
    machine = machine_with(JOLT | {"name": "other"}, JOLT)
    points = crankcalc.sweep(machine, vary=vary, show="transient.peaks.peak_Nm").tables["points"]
    assert points["valid"].tolist() == [True, False]
    assert "cannot be run" in points["problem"][1]
