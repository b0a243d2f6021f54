"""Which misfires an event is run with, and what its verdict says."""

import pytest

import crankcalc
from crankcalc.analyses.transient import choice
from tests.support.designs import design, diesel, driving
from tests.support.machines import chain, row

RUNNING = {"name": "running", "duration": "0.12 s"}
WITHIN = "Every part with a limit stays within it."


def generator(event, values=None, **coupling):
    return diesel(**driving(**coupling) | {"shaft_line.events": [event]} | (values or {}))


def with_a_strong_cylinder(number, **coupling):
    values = {
        "engine.cylinders": [{"number": number, "pressure": {"imep": "17 bar"}}],
        "duty.misfire": "worst",
    }
    return generator(RUNNING, values, **coupling)


@pytest.mark.parametrize("limit", [{"max_peak_torque": "9 kN*m"}, {}])
@pytest.mark.parametrize("strong", [2, 3])
def test_the_misfire_that_is_worst_in_time_is_found_among_the_suspects(strong, limit):
    machine = with_a_strong_cylinder(strong, **limit)
    alone = {
        lost: row(crankcalc.transient(machine, misfire=lost).tables["peaks"])["peak_Nm"]
        for lost in (1, 2, 3, 4)
    }
    worst = max(alone, key=alone.get)
    assert alone[worst] > 1.01 * max(alone[1], alone[4])
    tables = crankcalc.transient(machine).tables
    assert row(tables["peaks"])["peak_Nm"] == pytest.approx(alone[worst])
    assert row(tables["verdict"])["condition"].endswith(f"cylinder {worst} lost")


def test_the_suspects_are_ranked_by_the_part_that_has_a_limit():
    # The outer cylinders add most to the coupling, which has none; the inner ones to the link.
    line = driving()["shaft_line"] | {"events": [RUNNING]}
    line["masses"][:1] = [
        {"name": "outer", "inertia": "0.6 kg*m^2", "cylinders": [1, 4]},
        {"name": "engine", "inertia": "0.6 kg*m^2", "cylinders": [2, 3]},
    ]
    link = {"from": "outer", "to": "engine", "stiffness": "1 MN*m/rad", "loss_factor": 0.1}
    line["couplings"].append(link | {"max_peak_torque": "9 kN*m"})
    machine = diesel(shaft_line=line, duty__misfire="worst")

    def utilisation(lost):
        return row(crankcalc.transient(machine, misfire=lost).tables["verdict"])["utilisation"]

    first, second, third, last = map(utilisation, (1, 2, 3, 4))
    assert max(second, third) > 1.05 * max(first, last)
    assert utilisation(None) == pytest.approx(max(second, third))


def test_suspects_that_shake_alike_are_ranked_by_their_crests():
    def utilisation(lost):
        return row(crankcalc.transient("tug", misfire=lost).tables["verdict"])["utilisation"]

    assert utilisation(None) >= utilisation(6) > utilisation(2)


@pytest.mark.parametrize(
    ("firing_order", "count"), [([1], 1), ([1, 2], 2), ([1, 3, 2], 2), ([1, 3, 4, 2], 2)]
)
def test_at_most_two_suspects_are_run_in_time(monkeypatch, firing_order, count):
    run_in_time = []
    judge = choice.judge

    def watched(case):
        run_in_time.append(case.misfire_label)
        return judge(case)

    monkeypatch.setattr(choice, "judge", watched)
    values = {
        "engine.layout.cylinders": len(firing_order),
        "engine.firing_order": firing_order,
        "shaft_line.masses.engine.cylinders": sorted(firing_order),
        "duty.misfire": "worst",
    }
    assert crankcalc.transient(generator(RUNNING).with_values(values)).tables["verdict"].row_count
    assert len(run_in_time) == count + 1
    assert run_in_time.count(None) == 1  # all cylinders firing


@pytest.mark.parametrize(
    ("order", "is_checked"), [(11.5, True), (12, False), (None, False), (12.5, False)]
)
def test_higher_orders_are_checked_only_below_the_usual_order(order, is_checked):
    # A four-stroke's usual order is 12. At √(k/J₁ + k/J₂) = 3266 rad/s, order 14 meets 2228 rpm.
    passage = {"name": "passage", "duration": "0.06 s", "speed": [2150, 2350]}
    machine = generator(passage, stiffness="8 MN*m/rad", loss_factor=0.002)
    warnings = crankcalc.transient(machine, order=order).warnings
    assert any("order 14 is left out" in found.message for found in warnings) == is_checked


@pytest.mark.parametrize(
    ("limit", "duration", "verdict"),
    [(909, "0.1 s", "pass"), (891, "0.1 s", "fail"), (909, "0.01 s", "incomplete")],
)
def test_every_part_is_said_to_be_within_its_limit_only_if_all_passes(limit, duration, verdict):
    # A sudden torque on one of two equal masses swings the shaft to twice its half, after 22 ms.
    event = {"name": "jolt", "duration": duration, "torques": [{"at": "m1", "torque": 900}]}
    machine = chain([1, 1], [], events=[event])
    coupling = {"from": "m1", "to": "m2", "stiffness": 1e4, "max_peak_torque": limit}
    machine["shaft_line"]["couplings"] = [coupling]
    found = row(crankcalc.transient(machine).tables["verdict"])
    assert found["verdict"] == verdict
    assert (WITHIN in found["reason"]) == (verdict == "pass")


def test_the_id_of_an_event_waives_the_lack_of_events():
    machine = diesel(**driving(max_peak_torque="2 kN*m"), duty={"waive": ["event"]})
    assert row(design(machine)["unjudged"], criterion="transients")["waived"]
