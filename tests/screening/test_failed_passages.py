"""Within the tolerances, a failed range is passed in time only on the worst machines."""

import pytest

import crankcalc
from crankcalc.analyses.transient import assumed
from crankcalc.numerics.screening import exhaustive, failure_suffices
from crankcalc.studies.check.tolerances.box import ToleranceBox
from crankcalc.studies.check.tolerances.trial import ToleranceTrial, TrialRunner
from tests.support.machines import chain, row

STIFFNESS = "shaft_line.couplings.1.stiffness"


def two_masses(max_peak_torque, **keys):
    """Return a line whose resonance, at 1500 rpm, comes down to its rated speed if it softens."""
    machine = chain(
        [2, 2],
        [24674],
        speed_range=["900 rpm", "1000 rpm"],
        excitations=[{"at": "m1", "order": 1, "torque": 100}],
    )
    limits = {"max_torque": 200, "max_peak_torque": max_peak_torque, "loss_factor": 0.1}
    machine["shaft_line"]["couplings"] = [machine["shaft_line"].pop("shafts")[0] | limits]
    return machine | {"tolerances": [{"key": STIFFNESS, "factor": [0.4, 1]}], **keys}


@pytest.fixture
def passages(monkeypatch):
    """Return the list to which every assumed passage is added."""
    made, assume = [], assumed._assume_passage

    def recording(*arguments):
        made.append(assume(*arguments))
        return made[-1]

    monkeypatch.setattr(assumed, "_assume_passage", recording)
    return made


# At resonance the coupling carries 100 N·m / 2 / 0.1, or about 500 N·m.
@pytest.mark.parametrize(("max_peak_torque", "status"), [(600, "ok"), (400, "EXCEEDED")])
def test_the_worst_machines_still_get_their_passage(passages, max_peak_torque, status):
    limits = crankcalc.check(two_masses(max_peak_torque), design=True).tables["limits"]
    assert 1 <= len(passages) <= 2
    assert row(limits, id="torsion")["status"] == "EXCEEDED"
    assert row(limits, id="passage")["status"] == status
    assert row(limits, id="passage")["value"] == pytest.approx(500 / max_peak_torque, rel=0.02)


def test_only_a_machine_that_has_failed_goes_without_its_passage(passages):
    failed = crankcalc.load(two_masses(600), {STIFFNESS: 10500})
    with failure_suffices():
        crankcalc.check(failed, design=True, nominal=True).tables["limits"]
        assert not passages
        assert crankcalc.transient(two_masses(600)).tables["verdict"].row_count == 1
        with exhaustive():
            assert crankcalc.transient(failed).tables["verdict"].row_count == 1
    limits = crankcalc.check(failed, design=True, nominal=True).tables["limits"]
    assert row(limits, id="passage")["status"] == "ok"


def test_a_limit_on_a_passage_sees_every_machine():
    machine = crankcalc.load(two_masses(600))
    limited = machine.with_values({"limits": [{"result": "transient.peaks.peak_Nm", "max": 400}]})
    assert TrialRunner(ToleranceBox.of(machine), ToleranceTrial(), True).skips_passages
    (limit,) = TrialRunner(ToleranceBox.of(limited), ToleranceTrial(), False)(
        (0,)
    ).evaluation.limits
    assert limit.value == pytest.approx(500, rel=0.02)
