"""A command's declaration is all that the rest of the package knows of it."""

import inspect

import pytest

import crankcalc
from crankcalc.commands.registry import FOLDERS, commands
from tests.support.machines import ENGINE_TEXT


@pytest.fixture
def outsider(monkeypatch):
    monkeypatch.setitem(FOLDERS, "displacement", "tests.support.displacement")


@pytest.mark.usefixtures("outsider")
class TestACommandFromOutside:
    def test_has_its_help(self, cli):
        assert "The swept volume." in cli("--help").out
        assert "--overbore LENGTH" in cli("displacement", "--help").out

    def test_gives_csv(self, cli):
        header, first, *_ = cli("displacement", "--overbore", "14mm", "--format", "csv").out.split()
        assert header == "cylinder,volume_m3"
        assert float(first.split(",")[1]) == pytest.approx(675.44e-6, rel=1e-5)  # 100 × 86 mm

    def test_has_a_row_in_a_batch(self, cli):
        assert "1998" in cli("displacement", "inline-3", "inline-4").out

    @pytest.mark.parametrize(("most", "status"), [("500 cc", 0), ("499 cc", 1)])
    def test_takes_a_limit(self, cli, most, status):
        limit = f"limits=[{{result: displacement.swept.volume_m3, max: {most}}}]"
        assert cli("check", "inline-4", "--set", limit).status == status

    def test_has_a_section_in_the_report(self, cli):
        page = cli("report", "--set", "engine.bore=100mm", stdin=ENGINE_TEXT).out
        section = page.split('<h2 id="displacement">Displacement')[1]
        assert "litres" in section
        assert 'alt="Displacement: cylinders"' in section


@pytest.mark.parametrize("command", commands(), ids=lambda command: command.name)
def test_a_declaration_agrees_with_its_folder(command):
    assert command.function.__name__ in crankcalc.__all__
    taken = inspect.signature(command.function).parameters
    assert all(option.name in taken for option in command.options if option.goes == "argument")
    if command.tables:
        classes = [
            kind for kind in vars(command.module("tables")).values() if inspect.isclass(kind)
        ]
        made = [
            {n for n, own in inspect.getmembers(kind) if hasattr(own, "table")} for kind in classes
        ]
        assert set(command.tables.split()) in made
