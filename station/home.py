"""Where the station keeps what belongs to this computer's laboratory."""

import os
from pathlib import Path

from station.version import SOFTWARE


def home() -> Path:
    """`STATION_HOME`, or else the user's data folder. It holds the history, settings and weight sets."""
    if chosen := os.environ.get("STATION_HOME"):
        return Path(chosen)
    from platformdirs import user_data_path

    return user_data_path(SOFTWARE, appauthor=False)


def weight_sets_folder() -> Path:
    return home() / "weight-sets"
