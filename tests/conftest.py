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
