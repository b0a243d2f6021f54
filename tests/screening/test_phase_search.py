"""An event on twin engines is simulated at only some phases, and still finds its peaks."""

import pytest

import crankcalc
from crankcalc.numerics.screening import exhaustive
from tests.support.twins import plant

PENDULUM = {"at": "stbd", "pendulum": {"mass": "5 kg", "radius": "120 mm", "order": 4.2}}
KICK = [{"at": "load", "torque": "-300 N*m", "decay": "0.1 s"}]


@pytest.mark.parametrize(
    ("event", "dampers"),
    [
        ({"duration": "0.6 s", "speed": [250, 800], "angle": 0}, []),
        ({"duration": "0.3 s", "speed": 700, "torques": KICK}, [PENDULUM]),
    ],
)
def test_the_few_phases_find_the_governing_peak(event, dampers):
    def peak(limit):
        coupling = {"max_peak_torque": f"{limit} N*m"}
        machine = plant(2, coupling, 0.3, events=[{"name": "e", **event}], dampers=dampers)
        return limit * crankcalc.transient(machine, event="e").tables["verdict"]["utilisation"][0]

    with exhaustive():
        greatest = peak(9000)
    assert peak(9000) == pytest.approx(greatest, rel=0.02)
    assert peak(greatest) == pytest.approx(greatest, rel=0.005)
