import gc
import os
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")

SHARED = Path(__file__).resolve().parents[2] / "shared"


@pytest.fixture
def shared():
    """The folder of reference material that may not be distributed with the project."""
    if not (SHARED / "INTERFACE.md").exists():
        pytest.skip("needs reference material that is not distributed with the project")
    return SHARED


@pytest.fixture(autouse=True)
def home(tmp_path_factory, monkeypatch):
    """Keeps every test away from the user's own history and settings."""
    folder = tmp_path_factory.mktemp("home")
    monkeypatch.setenv("STATION_HOME", str(folder))
    return folder


@pytest.fixture(scope="session", autouse=True)
def no_waiting_for_the_disk():
    """Only a power cut could show the difference. Tests that start a process of their own still sync."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(os, "fsync", lambda descriptor: None)
        yield


@pytest.fixture(scope="module", autouse=True)
def small_heap():
    """A simulator looks through the heap for each client's socket, so what is loaded by now is set aside."""
    gc.collect()
    gc.freeze()
