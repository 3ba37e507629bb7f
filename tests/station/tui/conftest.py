import math

import pytest

from station import examples, live_bench
from station.runner import desk
from station.tui import foot_switch, run
from tests.station.tui.driving import AT_ONCE


@pytest.fixture
def hurried(tmp_path, monkeypatch):
    """No simulated wait takes real time, and a key may follow a key at once."""
    monkeypatch.chdir(tmp_path)
    for name in ("REST", "GAP", "GLANCE"):
        monkeypatch.setattr(foot_switch, name, -math.inf)
    monkeypatch.setattr(run, "_TICK", 0.02)
    monkeypatch.setattr(desk, "_LISTEN", 0.01)
    monkeypatch.setattr(live_bench, "GUIDED_SPEED", AT_ONCE)
    monkeypatch.setattr(examples, "GUIDED_SPEED", AT_ONCE)
