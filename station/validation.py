"""Software validation: the published worked examples, run through this installed copy."""

import json
import platform
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from importlib.metadata import version
from importlib.resources import files
from pathlib import Path
from typing import Any

from pydantic import BaseModel, Field

import station
from procedures.air import air_density
from procedures.fields import Table
from procedures.registry import NAMES
from station.errors import InputError, StationError
from station.files import limits, validate
from station.files.text import decode, read_bytes
from station.version import __version__

_LIBRARIES = ("numpy", "scipy", "pydantic")


class _Rule(Table):
    value: float | list[float] = Field(union_mode="left_to_right")
    abs: float = Field(0, ge=0)
    rel: float = Field(0, ge=0)


class _Expected(BaseModel):
    source: str = ""
    expect: dict[str, _Rule] = Field(min_length=1)


@dataclass(frozen=True)
class Figure:
    """`obtained` is None where the result lacks the figure, and `expected` where it has one too many."""

    key: str
    expected: float | None
    obtained: float | None
    tolerance: float

    @property
    def agrees(self) -> bool:
        if self.expected is None or self.obtained is None:
            return False
        return abs(self.obtained - self.expected) <= self.tolerance


@dataclass(frozen=True)
class Case:
    name: str
    source: str
    figures: Sequence[Figure]
    error: str = ""

    @property
    def agrees(self) -> bool:
        return bool(self.figures) and all(figure.agrees for figure in self.figures)


@dataclass(frozen=True)
class Validation:
    """`uncovered` are the procedures of which no example is included."""

    cases: Sequence[Case]
    uncovered: Sequence[str]
    environment: Mapping[str, str]
    time: str

    @property
    def agrees(self) -> bool:
        return all(case.agrees for case in self.cases)

    def as_json(self) -> dict[str, Any]:
        cases = [
            {
                **vars(case),
                "agrees": case.agrees,
                "figures": [{**vars(figure), "agrees": figure.agrees} for figure in case.figures],
            }
            for case in self.cases
        ]
        return {"version": __version__, **vars(self), "agrees": self.agrees, "cases": cases}


def run_validation(own: Sequence[Path] = ()) -> Validation:
    """`own` are folders with a laboratory's further cases."""
    added = []
    for folder in own:
        if not (found := _cases_in(folder)):
            raise InputError(
                f"{folder}: there is no case here. A case is a folder with job.toml, readings.csv and "
                "expected.json."
            )
        added += found
    package = Path(str(files("procedures")))
    published = {name: _cases_in(package / name / "examples" / "published") for name in NAMES}
    cases = [_air_case(package / "examples" / "air-density.json")]
    cases += [_job_case(folder, f"{name}/{folder.name}") for name in NAMES for folder in published[name]]
    cases += [_job_case(folder, str(folder)) for folder in added]
    environment = {"system": platform.platform(terse=True), "Python": platform.python_version()}
    environment |= {name: version(name) for name in _LIBRARIES}
    now = datetime.now().astimezone().isoformat(" ", "seconds")
    return Validation(cases, [name for name in NAMES if not published[name]], environment, now)


def _cases_in(folder: Path) -> list[Path]:
    """Either file marks a case, so that one which has lost the other fails and is not passed over."""
    return sorted({path.parent for name in ("job.toml", "expected.json") for path in folder.rglob(name)})


def _read_json(path: Path) -> Any:
    try:
        return json.loads(decode(read_bytes(path, limits.TOML_BYTES), path))
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path}: this is not valid JSON: {error}. Mend it.") from None


def _air_case(path: Path) -> Case:
    data = _read_json(path)
    conditions = zip(data["temperature"], data["pressure"], data["humidity"], strict=True)
    result = {"density": [air_density(*each) for each in conditions]}
    expected = validate(_Expected, data, str(path))
    return Case("air density (CIPM-2007)", expected.source, list(_compare(expected, result)))


def _job_case(folder: Path, name: str) -> Case:
    path = folder / "expected.json"
    try:
        expected = validate(_Expected, _read_json(path), str(path))
        result = station.evaluate(folder / "job.toml", folder / "readings.csv").as_json()
    except StationError as error:
        return Case(name, "", (), str(error))
    return Case(name, expected.source, list(_compare(expected, result)))


def _compare(expected: _Expected, result: object) -> Iterator[Figure]:
    for path, rule in expected.expect.items():
        wanted = rule.value if isinstance(rule.value, list) else [rule.value]
        found = list(_pick(result, path.split("."), ()))
        for index in range(max(len(wanted), len(found), 1)):
            key, obtained = found[index] if index < len(found) else (path, None)
            value = wanted[index] if index < len(wanted) else None
            yield Figure(key, value, obtained, max(rule.abs, rule.rel * abs(value or 0)))


def _pick(node: object, path: Sequence[str], passed: tuple[str, ...]) -> Iterator[tuple[str, float | None]]:
    """The figures at a dotted path, in which a number indexes a list and * takes each item."""
    head, *rest = path or ["*"]
    children = {str(index): each for index, each in enumerate(node)} if isinstance(node, list) else node
    if isinstance(children, dict) and (path or isinstance(node, list)):
        for key in children if head == "*" else [head]:
            yield from _pick(children.get(key), rest, (*passed, key))
    else:
        yield ".".join([*passed, *path]), float(node) if isinstance(node, int | float) and not path else None
