"""Wake surveys under the headings that towing tanks use, all holding one known field."""

import numpy as np
import pytest

import crankcalc
from tests.support.machines import refusal

RADII, ANGLES = (0.3, 0.7, 1.0), np.arange(0, 360, 15)


def wake(radius, angle):
    return 0.4 - 0.2 * radius + 0.1 * np.cos(np.radians(angle - 30))


@pytest.fixture
def surveyed(folder):
    def machine(head, form, **keys):
        rows = [
            form.format(r=r, a=a, rad=np.radians(a), w=w, inflow=1 - w, percent=100 * w)
            for r in RADII
            for a in ANGLES
            for w in [wake(r, a)]
        ]
        (folder / "w.csv").write_text("\n".join([head, *rows]), "utf-8")
        return {"ship": {"wake_field": {"file": "w.csv", **keys}}}

    return machine


FILES = [
    ("", "{r},{a},{w}", {}),
    ("r/R0 [-],angle [deg],w_ax [-],w_t [-],w_r [-]", "{r},{a},{w},0.01,-0.05", {}),
    ("radial wake;tangential wake;axial wake;Radius;Angle", "0.1;0.2;{w};{r};{a}", {}),
    ("x=r/R,θ,wx,wt", "{r},{a},{w},0.1", {}),
    ("radial position,phi [radians],wake [%]", "{r},{rad},{percent}", {}),
    ("r/R,theta,Va/Vs,Vt/Vs,Vr/Vs", "{r},{a},{inflow},0.1,0.2", {}),
    ("r/R,theta,wake (1-w)", "{r},{a},{inflow}", {}),
    ("r/R,theta,w = 1-Vx/V", "{r},{a},{w}", {}),
    ("r/R,theta,Vx/V,w", "{r},{a},{inflow},{w}", {}),
    ("r/R,theta,U/Vs,V/Vs,W/Vs", "{r},{a},{inflow},0.1,0.2", {"column": "U/Vs"}),
    ("r/R\tangle\tw\tnote", "{r}\t{a}\t{w}", {}),
    ("A,B,C", "{w},{r},{a}", {"radius_column": "B", "angle_column": 3, "column": "a"}),
    ("", "{w},{r},{a}", {"column": 1}),
]


@pytest.mark.parametrize(("head", "form", "keys"), FILES)
def test_an_ordinary_survey(surveyed, head, form, keys):
    rings = crankcalc.load(surveyed(head, form, **keys)).ship.rings
    assert len(rings) == len(RADII)
    for (radius, angles, values), expected in zip(rings, RADII, strict=True):
        assert radius == expected
        assert np.degrees(angles) == pytest.approx(ANGLES)
        assert values == pytest.approx(wake(expected, ANGLES))


REFUSED = [
    ("r/R,angle,tangential wake", "{r},{a},{w}", {}, "cannot tell the axial wake"),
    ("r/R,angle,wake model,wake ship", "{r},{a},{w},0.1", {}, "name one of column 3"),
    ("r/R,angle,u,v,w", "{r},{a},{inflow},0.1,0.2", {}, "cannot tell the axial wake"),
    ("r/R,angle,U/Vs,V/Vs,W/Vs", "{r},{a},{inflow},0.1,0.2", {}, "cannot tell the axial wake"),
    ("r/R,angle,w [m/s]", "{r},{a},{w}", {}, "is a speed"),
    ("r_m,angle,w", "{r},{a},{w}", {}, "shares of the tip radius"),
    ("", "{r},{a},{w},0.1", {}, "radius_column: cannot tell"),
    ("", "{r},{a},{w}", {"column": 1, "radius_column": 1}, "the same column"),
]


@pytest.mark.parametrize(("head", "form", "keys", "words"), REFUSED)
def test_a_survey_that_cannot_be_trusted(surveyed, head, form, keys, words):
    assert words in refusal(surveyed(head, form, **keys))


def test_a_column_needs_a_file():
    field = {"radii": [1], "angles": ANGLES, "wake": [wake(1, ANGLES)], "column": 3}
    assert "no meaning without 'file'" in refusal({"ship": {"wake_field": field}})


@pytest.mark.parametrize("cell", ["", "NaN", "#DIV/0!", "about 0.3"])
def test_a_damaged_first_point_is_not_taken_for_a_header(surveyed, folder, cell):
    machine = surveyed("r/R,angle,w", "{r},{a},{w}")
    file = folder / "w.csv"
    file.write_text(file.read_text().replace("0.3,0,", f"{cell},0,"))
    (warning,) = crankcalc.load(machine).warnings
    assert "line 2 of w.csv lacks a number" in warning.message
