"""Names for new files, and short names for people."""

from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from station.setup import Setup


def new_record_path(setup: "Setup", folder: Path | None = None) -> Path:
    """In `folder`, or else in the bench's `records`, or else in `records` under the working folder."""
    if folder is None:
        stated = setup.bench_path and setup.bench.records
        folder = setup.bench_path.parent / stated if setup.bench_path and stated else Path("records")
    job = setup.job_path.resolve()
    name = job.parent.name if job.stem == "job" and job.parent.name else job.stem
    stem = f"{datetime.now().astimezone():%Y%m%d-%H%M%S}-{name}{'-simulated' * setup.simulated}"
    return unused_path(folder / f"{stem}.jsonl")


def unused_path(wanted: Path) -> Path:
    """`wanted`, or else the same with a number."""
    path, number = wanted, 1
    while path.exists():
        number += 1
        path = wanted.with_stem(f"{wanted.stem}-{number}")
    return path


def short_path(path: Path) -> str:
    """Relative to the working folder, if it lies below that."""
    return str(path.relative_to(Path.cwd()) if path.is_relative_to(Path.cwd()) else path)
