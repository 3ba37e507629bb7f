"""Files as the first release wrote them. They are never regenerated: every later release must open them."""

import json
from pathlib import Path

import pytest

import station
from procedures.registry import NAMES
from station.record import read_events
from station.setup import prepare

FOLDERS = sorted(Path(__file__).with_name("format-1").iterdir())
each_folder = pytest.mark.parametrize("folder", FOLDERS, ids=lambda folder: folder.name)


def differences(kept, found, path="result"):
    """A later release may add keys, but may change none."""
    if isinstance(kept, dict) and isinstance(found, dict):
        for key, value in kept.items():
            yield from differences(value, found.get(key, "missing"), f"{path}.{key}")
    elif isinstance(kept, list) and isinstance(found, list) and len(kept) == len(found):
        for index, pair in enumerate(zip(kept, found, strict=True)):
            yield from differences(*pair, f"{path}[{index}]")
    elif found != (pytest.approx(kept, rel=1e-6, abs=1e-12) if isinstance(kept, float) else kept):
        yield f"{path}: {found} instead of {kept}"


def test_every_procedure_has_a_record():
    assert {folder.name for folder in FOLDERS} >= set(NAMES)


@each_folder
def test_it_evaluates_to_the_same_result(folder):
    kept = json.loads((folder / "result.json").read_text("utf-8"))
    assert list(differences(kept, station.evaluate(folder / "record.jsonl").as_json())) == []


@each_folder
def test_it_resumes_from_where_it_was_interrupted(folder, tmp_path):
    record = folder / "record.jsonl"
    broken_at = next(event["seq"] for event in read_events(record) if event["event"] == "set_aside")
    (tmp_path / "run.jsonl").write_bytes(b"".join(record.read_bytes().splitlines(keepends=True)[:broken_at]))
    resumed, kept = station.resume(tmp_path / "run.jsonl"), station.evaluate(record)
    assert [each.columns for each in resumed.observations.readings] == [
        each.columns for each in kept.observations.readings
    ]


@each_folder
def test_its_job_and_bench_still_mean_the_same(folder):
    header = next(read_events(folder / "record.jsonl"))
    setup = prepare(folder / "job.toml", folder / "bench.toml")
    assert list(differences(header["job"], setup.job.model_dump(mode="json", by_alias=True))) == []
    assert list(differences(header["bench"], setup.bench.as_json())) == []


def test_a_changed_figure_would_show():
    assert list(differences({"U": [0.058]}, {"U": [0.0580001], "new": 1})) == [
        "result.U[0]: 0.0580001 instead of 0.058"
    ]
