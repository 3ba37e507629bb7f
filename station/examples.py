"""The example jobs that each procedure brings, for `station new` and the demos."""

from datetime import datetime
from importlib.resources import files
from pathlib import Path
from tempfile import mkdtemp

from station.home import home
from station.live_bench import GUIDED_SPEED, Options
from station.runner.progress import Progress
from station.saving import copy_into
from station.setup import Setup, prepare

_FILES = ("job.toml", "bench.toml")
_DEMO_WAITING = 60.0  # real seconds that a guided demo's waits should add up to, at most


def write_example(kind: str, folder: Path) -> list[Path]:
    return copy_into(folder, (files("procedures") / kind / "examples" / name for name in _FILES))


def prepare_demo(kind: str, seed: int = 1) -> Setup:
    """In a new folder under the station's home, which then also takes the record and the certificate."""
    try:
        (home() / "demos").mkdir(parents=True, exist_ok=True)
        parent = home() / "demos"
    except OSError:
        parent = None
    folder = Path(mkdtemp(prefix=f"{datetime.now().astimezone():%Y%m%d-%H%M%S}-", dir=parent)) / kind
    return prepare(write_example(kind, folder)[0], simulate=True, seed=seed)


def demo_record(setup: Setup) -> Path:
    return setup.job_path.with_name("record.jsonl")


def guided_demo_options(setup: Setup) -> Options:
    return Options(speed=max(GUIDED_SPEED, Progress(setup.planned()).duration / _DEMO_WAITING))
