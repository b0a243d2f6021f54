import re

import numpy as np
import pytest

import crankcalc
from crankcalc.commands.registry import command_named
from crankcalc.output.plots import draw, figure_makers
from tests.support.machines import engine

SUBJECTS = {
    **dict.fromkeys(("kinematics", "forces", "harmonics", "balance", "bearings"), "bramo-323"),
    **dict.fromkeys(("pressure", "torque", "film", "firing-orders"), "v8-crossplane"),
    **dict.fromkeys(("torsion", "transient", "propulsion", "crankshaft"), "marine-two-stroke"),
    "mounts": "inline-3",
    "rod": "compressor",
    "shafting": "tug",
}


@pytest.mark.parametrize("command", SUBJECTS)
def test_every_figure_is_drawn_with_labelled_axes(command):
    page = draw(command_named(command).function(SUBJECTS[command]), None, "si")
    assert sum(len(side.subfigs) for side in page.subfigs) == len(figure_makers(command))
    assert page.get_figheight() < 10.5
    drawn = [axes for axes in page.axes if axes.get_label() != "<colorbar>"]
    assert all(axes.has_data() or axes.texts for axes in drawn)
    assert all(axes.get_title() or axes.get_xlabel() for axes in drawn)


def test_a_curve_holds_its_table_in_the_unit_on_its_axis():
    result = crankcalc.torque("inline-4")
    axes = draw(result, None, "us").axes[0]
    total = next(line for line in axes.lines if line.get_label() == "total")
    assert axes.get_ylabel() == "torque (lbf·ft)"
    assert total.get_ydata() == pytest.approx(result.tables["cycle"]["torque_Nm"] / 1.3558179)


@pytest.mark.parametrize(
    ("unloaded", "peaks_in_bar"),
    [
        ([], {"1, 2, crank end": 12}),
        ([1], {"1, crank end": 4, "2, crank end": 12}),
        ([2], {"1, crank end": 12, "2, crank end": 4}),
    ],
)
def test_each_crank_end_is_drawn_though_the_head_ends_are_alike(unloaded, peaks_in_bar):
    gas = {"model": "compressor", "suction": "4 bar", "discharge": "12 bar", "exponent": 1.3}
    twin = engine(
        piston={"mass": "1 kg", "rod_diameter": "30 mm"},
        pressure=gas | {"clearance": "10 %", "acting": "double"},
        layout={"type": "inline", "cylinders": 2, "throw_angles": [0, 0]},
        cylinders=[{"number": n, "pressure": {"unloaded": "crank-end"}} for n in unloaded],
    )
    lines = draw(crankcalc.pressure(twin), None, "si").axes[0].lines
    peaks = {line.get_label(): line.get_ydata().max() for line in lines}
    crank_ends = {label: peak for label, peak in peaks.items() if "crank end" in label}
    assert crank_ends == pytest.approx(peaks_in_bar)


def test_the_keying_curve_passes_through_the_solved_torque():
    curve = draw(crankcalc.torsion("marine-steam"), "phasing", "si").axes[0].lines[0]
    keyed = crankcalc.load("marine-steam", {"shaft_line.propeller.angle": 25})
    solved = crankcalc.torsion(keyed).tables["criticals"]["torque_Nm"]
    assert [np.interp(25, *curve.get_data()) * 1e3] == pytest.approx(solved, rel=1e-4)


@pytest.mark.parametrize(
    ("arguments", "start"),
    [
        ("check inline-4 --plot p.png", b"\x89PNG"),
        ("rod hahn-steam --angle 45 --plot p.pdf", b"%PDF"),
        ("torsion marine-geared --speed 50 --figure stress --plot p.svg", b"<?xml"),
        (
            "sweep --vary engine.rod.length=30mm,140mm,150mm --minimize "
            "torque.summary.max_Nm --plot p.png",
            b"\x89PNG",
        ),
    ],
)
def test_the_kind_of_file_follows_its_extension(cli, folder, arguments, start):
    assert cli(*arguments.split()).status == 0
    assert (folder / arguments.split()[-1]).read_bytes().startswith(start)


def test_the_report_is_whole_and_needs_nothing_else():
    page = crankcalc.report(crankcalc.load("inline-4", {"speed": 9000}))
    assert re.findall('<h2 id="(.*?)"', page) == [
        *(
            "kinematics",
            "pressure",
            "forces",
            "harmonics",
            "torque",
            "balance",
            "bearings",
            "film",
            "rod",
            "misfire",
        )
    ]
    assert all(link.startswith(("#", "data:")) for link in re.findall('(?:src|href)="(.*?)"', page))
    for words in ("Limits exceeded", "speed: 9000", crankcalc.__version__, "<animate"):
        assert words in page
