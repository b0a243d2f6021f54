"""In a terminal, a long calculation shows its progress, even while it reports nothing."""

import threading
import time

import pytest

from crankcalc.cli import progress
from crankcalc.commands.progress import stage, watcher


def shown_while(work, capsys, monkeypatch, delay):
    monkeypatch.setattr(progress, "_DELAY", delay)
    monkeypatch.setattr(progress, "_REDRAW_INTERVAL", 0.01)
    monkeypatch.setenv("COLUMNS", "60")
    outputs = (work() for _ in range(1))
    assert list(progress._each_with_its_progress(outputs, "check")) == ["output"]
    return capsys.readouterr().err


@pytest.mark.parametrize("has_signals", [True, False])
def test_the_line_ticks_by_itself_and_is_erased(has_signals, capsys, monkeypatch):
    drawn, draw = threading.Event(), progress._ProgressLine.draw
    monkeypatch.setattr(progress._ProgressLine, "draw", lambda line: (draw(line), drawn.set()))
    if not has_signals:
        monkeypatch.setattr(threading, "main_thread", lambda: None)

    def work():
        with stage("the operating cases") as report:
            report(0.5)
            watcher.get()("an event within one of them", 0.9)
            for _ in range(2):  # the first may have begun before the report
                drawn.clear()
                while not drawn.is_set():
                    time.sleep(0.005)
        return "output"

    *_, last, erased, end = shown_while(work, capsys, monkeypatch, 0.01).split("\r")
    assert last.startswith("check: the operating case")
    assert "##########..........  50 %" in last
    assert len(last) < 60
    assert (erased, end) == (" " * len(last), "")


def test_a_quick_calculation_shows_nothing(capsys, monkeypatch):
    assert shown_while(lambda: "output", capsys, monkeypatch, 600) == ""
