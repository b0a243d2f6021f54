"""Mass-elastic tables as makers print them, all holding one known line."""

import math

import numpy as np
import openpyxl
import pytest

import crankcalc
from tests.support.machines import engine, refusal

INERTIAS, STIFFNESSES = [12.5, 40.0, 80.0], [2.5e6, 4e6]
HEAD = "Name,Inertia [kgm2],Stiffness [MNm/rad]"
ROWS = "a,12.5,2.5\nb,40,4\nc,80,"
PLAIN = f"{HEAD}\n{ROWS}"
# NIST SP 811: the pound, the pound-force inch and the kilogram-force.
POUND, LBF_INCH, KGF = 0.4535924, 0.1129848, 9.80665


@pytest.fixture
def table(folder):
    def machine(text, **keys):
        (folder / "t.csv").write_text(text, "utf-8")
        return {"speed": "1000 rpm", "shaft_line": {"file": "t.csv", **keys}}

    return machine


def assert_is_the_line(machine):
    line = crankcalc.load(machine).shaft_line
    assert [disc.inertia for disc in line.discs] == pytest.approx(INERTIAS)
    assert [(link.start, link.end) for link in line.links] == [(0, 1), (1, 2)]
    assert [link.stiffness for link in line.links] == pytest.approx(STIFFNESSES)


ALIGNED = """\
Mass-elastic data of engine 6L32

No.  Description     Inertia   Stiffness
                     kgm2      MNm/rad
---  -----------     -------   ---------
1    Free end           12.5
                                     2.5
2    Cylinder 1           40
                                       4
3    Flywheel             80
"""
LAYOUTS = [
    (PLAIN, {}),
    (ALIGNED, {}),
    (f"{HEAD}\n,kgm2,MNm/rad\n{ROWS}", {}),
    (f"{HEAD}\na,12.5,-\nb,40,2.5\nc,80,4", {}),
    (f"{HEAD}\na,12.5,\nshaft,,2.5\nb,40,\n,,4\nc,80,\nTotal,132.5,", {}),
    (f"Plant 7\nSpeed,750,rpm\n\n{HEAD}\na,12.5,2.5\n{HEAD}\nb,40,4\nc,80,0\nIssued by us", {}),
    ("name J[kgm2] k[MNm/rad]\na 12.5 2.5\nb 40 4\nc 80", {}),
    ('Name,"Inertia\n[kgm2]","Stiffness\n[kNm/rad]"\na,12.5,"2,500.0"\nb,40,"4,000"\nc,80', {}),
    ("|Mass|J (kg·m²)|e (nrad/Nm)|\n|-|-|-|\n|1|12.5|400|\n|2|40|250|\n|3|80|0|", {}),
    (
        "Nr.;Bezeichnung;Massenträgheitsmoment;Drehsteifigkeit\n;;kgm²;Nm/rad\n"
        "1;a;12,5;2.500.000\n2;b;40;4.000.000\n3;c;80;\n;Summe;132,5;",
        {},
    ),
    (f"{HEAD},Flexibility [nrad/Nm],Speed ratio\na,12.5,2.5,400,1\nb,40,4,250,1\nc,80,,,1", {}),
    (f"{HEAD}\na,12.5,9\nb,40,2.5\nc,80,4", {"stiffness_to": "previous"}),
    ("Name;J kgm2;c kNm/rad\na;12,500;2.500\nb;40;4.000\nc;80", {"decimal_mark": "comma"}),
    (f"{HEAD},Weight\na,12.5,2.5,7\nb,40,4,7\nc,80,,7", {"ignore_columns": "weight"}),
    ("Name,J kgm2,Stiffness nrad/Nm\na,12.5,400\nb,40,250\nc,80", {"columns": {"flexibility": 3}}),
    (
        ROWS,
        {
            "columns": {"inertia": 2, "stiffness": 3},
            "column_units": {"inertia": "kg*m^2", "stiffness": "1e6 N*m/rad"},
        },
    ),
]


@pytest.mark.parametrize(("text", "keys"), LAYOUTS)
def test_a_layout(table, text, keys):
    assert_is_the_line(table(text, **keys))


@pytest.mark.parametrize(
    ("heading", "size"),
    [
        ("Moment of inertia in kgm^2", 1),
        ("inertia_kg_m2", 1),
        ("Inertia (lb·in·s²)", LBF_INCH),
        ("Inertia lb-in-sec2", LBF_INCH),
        ("WR2 [lb-ft2]", POUND * 0.3048**2),
        ("GD² [kgm²]", 1 / 4),
        ("GD2 [kgf·m2]", 1 / 4),
        ("GD2 [N·m2]", 1 / 4 / KGF),
        ("Drehmasse [kp cm s2]", KGF / 100),
        ("J [10^-3 kgm2]", 1e-3),
    ],
)
def test_a_unit_of_inertia(table, heading, size):
    a, b, c = (inertia / size for inertia in INERTIAS)
    assert_is_the_line(table(f"Name\t{heading}\tk MNm/rad\na\t{a}\t2.5\nb\t{b}\t4\nc\t{c}"))


@pytest.mark.parametrize(
    ("heading", "printed"),
    [
        ("Torsional stiffness to next x10^6 Nm/rad", lambda k: k / 1e6),
        ("Stiffness [Nm/rad] ×10⁶", lambda k: k / 1e6),
        ("K (GNm/rad)", lambda k: k / 1e9),
        ("Stiffness, 10^6 in-lb/rad", lambda k: k / 1e6 / LBF_INCH),
        ("Stiffness in lb/rad", lambda k: k / LBF_INCH),
        ("Stiffness [kNm/deg]", lambda k: k / 1e3 * math.pi / 180),
        ("Flexibility [1e-9 rad/Nm]", lambda k: 1e9 / k),
        ("Nachgiebigkeit [rad/MNm]", lambda k: 1e6 / k),
        ("Elasticity [µrad/(kN·m)]", lambda k: 1e9 / k),
    ],
)
def test_a_unit_of_stiffness_or_flexibility(table, heading, printed):
    a, b = map(printed, STIFFNESSES)
    assert_is_the_line(table(f"Name\tJ kgm2\t{heading}\na\t12.5\t{a}\nb\t40\t{b}\nc\t80"))


@pytest.mark.parametrize(
    "text",
    [
        "NAME,INERTIA [KGM2],STIFFNESS [KNM/RAD]\na,12.5,2500\nb,40,4000\nc,80,",
        "NAME,MOMENT OF INERTIA IN KG M2,STIFFNESS IN NM/RAD\na,12.5,2.5E6\nb,40,4E6\nc,80,",
        "NAME,J (KGM²),FLEXIBILITY (NRAD/NM)\na,12.5,400\nb,40,250\nc,80,",
        "NAME,J KG.M2/RAD,K X10^6 NM/RAD\na,12.5,2.5\nb,40,4\nc,80,",
        "NAME,GD2 [KGM2],STIFFNESS [GNM/RAD]\na,50,.0025\nb,160,.004\nc,320,",
        "Name,Inertia,Stiffness\na,12.5 kgm²,2.5 MNm/rad\nb,40 kg*m^2,4000 kNm/rad\nc,80kgm2,",
        "Name;J;Flexibility\na;12,5 kgm²;400 nrad/Nm\nb;40 kgm²;250 nrad/Nm\nc;80 kgm²;0",
        f"{HEAD}\na,12.5,2.5\nb,40,4000 kNm/rad\nc,80 kgm2,",
        f"{HEAD}\na,12.5,2.5\nb,40,4000 kNm/rad\nc,80,",
        "Bore,320 mm\nName,J,k\na,12.5 kgm2,2.5 MNm/rad\nb,40 kgm2,4 MNm/rad\nc,80 kgm2",
        "序号,名称,转动惯量（kg·m²）,柔度 (E-9 rad/N.m)\n1,a,12.5,400\n2,b,40,250\n3,c,80,",
        "名称,飞轮矩 (kg·m²),刚度 (MN·m/rad)\na,50,2.5\nb,160,4\nc,320,",
        "Pièce;Inertie [kg.m²];Souplesse [1e-9 rad/N/m]\na;12,5;400\nb;40;250\nc;80;",
        "Масса;Момент инерции [kg m2];Жёсткость [MNm/rad]\na;12,5;2,5\nb;40;4\nc;80;",
    ],
)
def test_capitals_units_in_the_cells_and_other_languages(table, text):
    assert_is_the_line(table(text))


def with_column(heading, a, b, c):
    return f"{HEAD},{heading}\na,12.5,2.5,{a}\nb,40,4,{b}\nc,80,,{c}"


REFUSED = [
    (f"Name,J kgm2,Stiffness [nrad/Nm]\n{ROWS}", "both a stiffness and a flexibility"),
    (f"Name,J kgm2,Flexibility [MNm/rad]\n{ROWS}", "both a stiffness and a flexibility"),
    (f"Name,J kgm2,C\n{ROWS}", "columns: {stiffness: 3}"),
    (f"Name,J kgm2,Stiffness\n{ROWS}", "column_units: {stiffness"),
    (f"Name,J kgm2,Stiffness x10^-6 Nm/rad\n{ROWS}", "in the numbers already"),
    (f"Name,J kgm2,Flexibility x10^9 [rad/Nm]\n{ROWS}", "in the numbers already"),
    (f"Name,Inertia x10^3 [kgm2],c Nm/rad\n{ROWS}", "in the numbers already"),
    (f"Name,J kgm2,Stiffness million Nm/rad\n{ROWS}", "column_units"),
    (f"Name,J kgm2,Stiffness [106 Nm/rad]\n{ROWS}", "column_units"),
    (f"Name,J kgm2,Stiffness [M Nm/rad]\n{ROWS}", "column_units"),
    (f"Name,J kgm2,Stiffness [k Nm/rad]\n{ROWS}", "column_units"),
    (f"{PLAIN}\nStiffnesses x 10^3", "line 5 gives a factor"),
    (f"NAME,INERTIA [KGM2],STIFFNESS [MNM/RAD]\n{ROWS}", "mind its capitals"),
    (f"名称,惯量 (kg.m²),刚度 百万 (Nm/rad)\n{ROWS}", "not understood"),
    (f"Nom,Inertie [kgm2],Raideur en millions [Nm/rad]\n{ROWS}", "not understood"),
    (with_column("直径 (mm)", 90, 90, ""), "columns: {diameter: 4}"),
    ("Name,J,Stiffness\na,1 kgm2,2 MNm/rad\nb,2 kgm2,3\nc,3 kgm2,", "'3' has no unit"),
    ("Name,J,Stiffness\na,1 kgm2,2 nrad/Nm\nb,2 kgm2,", "nrad/Nm"),
    (f"{PLAIN}9", "stiffness_to"),
    ("Name,J kgm2,Stiffness to next Nm/rad\na,1,\nb,2,5\nc,3,6", "stiffness_to"),
    ("Name,J kgm2,e nrad/Nm\na,1,0\nb,2,5\nc,3,0", "stiffness_to"),
    (f"{HEAD}\na,1,2\nb,2,\nc,3,4\nd,5,", "no stiffness joins"),
    (f"{HEAD}\na,1,2\nb,,3\nc,3,", "two stiffnesses follow"),
    (f"{HEAD}\na,1,2\nPTO branch\nc,3,", "t.csv:3: this row shows no inertia"),
    (f"{HEAD}\nDamper,,\n{ROWS}", "t.csv:2: this row shows no inertia"),
    (f"{HEAD}\na,1O,2\nb,1,2\nc,3,", "'1O' is not a number"),
    (f"{HEAD}\na,-1,2\nc,3,", "negative"),
    (f"{HEAD}\na,12,5,2,5\nb,40,4\nc,80", "semicolons"),
    (f"{PLAIN}\nTotal,150,", "add up to 132.5"),
    (f"{PLAIN}5\n,132.5,", "a total or a mass"),
    ("Name;J kgm2;c kNm/rad\na;12;2.500\nc;80", "decimal_mark"),
    ("Name;J kgm2;c kNm/rad\na;12.5;2,500\nc;80", "decimal_mark"),
    ("No,J kgm2,c kNm/rad\n1,1,2\n2,1,2\n4,1,", "numbering breaks"),
    (with_column("Speed ratio", 1, 1, 0.25), "shows gears"),
    (with_column("To mass", 2, 1, ""), "not understood"),
    (with_column("Remarks", "", "", "branch from a"), "speaks of a branch"),
    (with_column("Damping [Nms/rad]", 5, 5, ""), "what it damps"),
    (with_column("Relative damping [%]", 1, 1, ""), "loss_factor or relative_damping"),
    (with_column("Diameter [mm]", "", 90, 90), "diameter but no stiffness"),
    (with_column("Flexibility [nrad/Nm]", 400, 300, ""), "1 / flexibility"),
    (with_column("Inertia of water [kgm2]", 0, 0, 9), "both give the inertia"),
    (f"{HEAD}\n# damper,1,2\n{ROWS}", "a mass or a comment"),
    (f"{HEAD}\na,1,\nb,2,3\nc,8O,4O", "t.csv:4: this row shows no inertia"),
    (f"Inertias as GD²\n{PLAIN}", "line 1 speaks of GD²"),
    ("", "no column of inertias"),
    pytest.param(HEAD + "\nm,1,1" * 2001 + "\nm,1,", "limit of 2000", id="masses"),
    pytest.param(HEAD + "\nm,1,1" * 10_001, "limit of 10000 rows", id="rows"),
]


@pytest.mark.parametrize(("text", "words"), REFUSED)
def test_what_is_open_or_wrong_is_refused(table, text, words):
    assert words in refusal(table(text))


def test_the_other_columns(table):
    text = (
        f"{HEAD},OD [mm],Inner dia. [mm],Abs. damping [Nms/rad],Rel. damping [kNms/rad],ψ,Cyl.\n"
        "Crank,12.5,2.5,200,50,30,0.2,,1+2\nCrank,40,4,180,,,,0.628,\nWheel,80,,,,7,,,"
    )
    machine = engine(layout={"type": "inline", "cylinders": 2}) | table(text)
    line = crankcalc.load(machine).shaft_line
    assert line.names == ["Crank 1", "Crank 2", "Wheel"]
    assert [(m.damping, m.cylinders) for m in line.section.masses] == [
        (30, [1, 2]),
        (0, []),
        (7, []),
    ]
    found = [(s.diameter, s.inner_diameter, s.damping, s.loss_factor) for s in line.section.shafts]
    assert np.allclose(found, [(0.2, 0.05, 200, 0), (0.18, 0, 0, 0.1)], rtol=1e-3)
    assert "no engine" in crankcalc.load(table(text)).notes_on("line")[-1]


def test_a_rigid_joint_makes_one_mass(table):
    machine = table("Name,J kgm2,e nrad/Nm\na,1,1000\nb,2,0\nc,3,")
    (frequency,) = crankcalc.torsion(machine).tables["modes"]["frequency_Hz"]
    assert frequency == pytest.approx(math.sqrt(1e6 * (1 / 1 + 1 / 5)) / (2 * math.pi))


def test_what_is_left_out_is_said(table):
    loaded = crankcalc.load(table(f"Gear ratio 4:1\n{PLAIN}9\nSum,132.5", stiffness_to="next"))
    assert "next mass. Left out: the total on line 6." in loaded.notes_on("line")[0]
    assert "may show gears" in loaded.implausible_inputs[0].message
    assert "stiffness on line 5" in loaded.warnings[1].message


def test_a_workbook(folder):
    book = openpyxl.Workbook()
    book.active.append(["Report", 7])
    sheet = book.create_sheet("Data")
    sheet.append([None, "Name", "Inertia\n[kgm2]", "Stiffness [MNm/rad]", "Loss factor [%]"])
    for row in (["a", 12.5, 2.5, 0.02], ["b", "40,0", 4, 3], ["c", 80]):
        sheet.append([None, *row])
    sheet["E2"].number_format = "0%"
    book.save("t.xlsx")
    machine = {"shaft_line": {"file": "t.xlsx"}}
    assert_is_the_line(machine)
    links = crankcalc.load(machine).shaft_line.links
    assert [link.loss_factor for link in links] == pytest.approx([0.02, 0.03])
    book.copy_worksheet(sheet)
    book.save("t.xlsx")
    assert "several sheets" in refusal(machine)
    assert_is_the_line({"shaft_line": {"file": "t.xlsx", "sheet": "data"}})


def test_typed_entries_add_to_the_file_s(table):
    shaft = {"from": "c", "to": "b", "length": "1 m", "diameter": "90 mm"}
    machine = table(PLAIN, masses=[{"name": "c", "damping": "5 N*m*s/rad"}], shafts=[shaft])
    changes = {"shaft_line.masses.a.inertia": "7 kg*m^2", "shaft_line.shafts.a-b.stiffness": "9 Nm"}
    line = crankcalc.load(machine, changes).shaft_line
    assert [(disc.inertia, disc.damping) for disc in line.discs] == [(7, 0), (40, 0), (80, 5)]
    assert [link.stiffness for link in line.links] == [4e6, 9]


def test_a_sweep_over_a_mass_of_the_file(cli, folder, table):
    table(f"{HEAD}\na,1,1\nb,1,")
    (folder / "m.yaml").write_text("speed: 1000 rpm\nshaft_line: {file: t.csv}")
    ran = cli(
        *("sweep", "m.yaml", "--vary", "shaft_line.masses.b.inertia=1 kg*m^2,4 kg*m^2"),
        *("--show", "torsion.modes.frequency_Hz", "--format", "csv"),
    )
    assert ran.status == 0, ran.err
    found = [float(line.split(",")[1]) for line in ran.out.splitlines()[1:]]
    assert found == pytest.approx([math.sqrt(1e6 * (1 + 1 / j)) / (2 * math.pi) for j in (1, 4)])


def test_the_keys_are_checked(table):
    assert "did you mean" in refusal(table(PLAIN, columns={"stiffness": "Stifness [MNm/rad]"}))
    assert "no column of flexibility" in refusal(table(PLAIN, column_units={"flexibility": "x"}))
    assert "cannot read" in refusal({"shaft_line": {"file": "absent.csv"}})
    assert "without 'file'" in refusal("inline-6", {"shaft_line.stiffness_to": "next"})
