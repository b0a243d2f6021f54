"""What Windows does otherwise, with its paths and limits stood in for."""

import concurrent.futures
import ntpath
import sys
from types import SimpleNamespace

import pytest

from crankcalc.cli import sources
from crankcalc.commands import parallel
from tests.support.machines import ENGINE_TEXT


def test_a_pattern_that_the_shell_left_is_expanded(cli, folder):
    for name in ("b[1].yaml", "a.yaml", "c.txt"):
        (folder / name).write_text(ENGINE_TEXT)
    assert cli("balance", "*.yaml").out == cli("balance", "a.yaml", "b[1].yaml").out != ""
    assert cli("balance", "b[1].y?ml").status == 0
    assert "no such file" in cli("balance", "*.yml").err


def test_files_on_two_drives_keep_distinct_relative_names(monkeypatch):
    paths = SimpleNamespace(**vars(ntpath) | {"isfile": lambda _: True})
    monkeypatch.setattr(sources, "os", SimpleNamespace(path=paths))
    files = [sources.InputFile(name) for name in (r"C:\jobs\a.yaml", r"D:\jobs\a.yaml")]
    assert sources.short_names(files) == [r"C\jobs\a", r"D\jobs\a"]


@pytest.mark.parametrize(("platform", "expected"), [("win32", 61), ("linux", 64)])
def test_no_more_workers_start_than_the_system_can_wait_for(monkeypatch, platform, expected):
    counts = []

    def pool(count, *_):
        counts.append(count)
        raise InterruptedError

    monkeypatch.setattr(concurrent.futures, "ProcessPoolExecutor", pool)
    monkeypatch.setattr(parallel, "sys", SimpleNamespace(**vars(sys) | {"platform": platform}))
    with parallel.allow_processes(64), pytest.raises(InterruptedError):
        list(parallel.parallel_map(abs, range(100), is_slow=True, can_pickle_work=True))
    assert counts == [expected]
