"""The server's process, as xlwings' real library starts it. It needs Windows."""

import os
import signal
import time

from demogxl.hosts.addins import Finding
from demogxl.hosts.excel import launch


def process(bridge):
    return int(bridge.evaluate("str(__import__('os').getpid())"))


def test_a_server_that_is_killed_starts_again(bridge):
    first = process(bridge)
    bridge.before_its_end()
    os.kill(first, signal.SIGTERM)
    time.sleep(1)  # Windows ends a process in its own time
    assert bridge.ask("DG_CBR", 15.0, 1000.0) == 15
    assert process(bridge) != first


def test_pandas_loads_only_when_it_is_needed(bridge):
    bridge.stop()
    assert bridge.ask("DG_CBR", 15.0, 1000.0) == 15
    assert bridge.evaluate("'pandas' in __import__('sys').modules") is False
    assert bridge.evaluate("float(__import__('pandas').Series([1, 2]).sum())") == 3


def test_the_server_takes_no_module_from_the_current_folder(bridge, tmp_path, monkeypatch):
    for name in ("demogxl", "numpy", "xlwings"):
        (tmp_path / f"{name}.py").write_text("raise SystemExit('the wrong module')")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PYTHONPATH", ".")
    assert launch.trial() == Finding(True, "Excel's Python starts and answers")
