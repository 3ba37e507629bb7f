"""The operator's terminal interface: a front end to the runner, with no procedure's logic in it."""

from collections.abc import Callable
from pathlib import Path

from procedures.text import Language
from station.runner.operator import Operator
from station.setup import Setup
from station.tui.app import StationApp
from station.tui.run import RunPage


def open_home(language: Language) -> None:
    StationApp(language).operate()


def attend_run(
    action: Callable[[Operator], None],
    setup: Setup,
    record: Path,
    language: Language,
    *,
    hands_free: bool = False,
) -> None:
    """Returns when the user leaves a finished run, and else raises the StationError that ended it."""
    StationApp(language, RunPage(action, setup, record, hands_free=hands_free)).operate()
