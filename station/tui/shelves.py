"""Where the interface looks for jobs, benches and weight sets, and which files were used last."""

import contextlib
import json
from collections.abc import Iterable, Iterator
from itertools import islice
from pathlib import Path
from typing import Any, Literal

from procedures.steps import METERS
from station.bench import MANUAL, ROLES
from station.errors import InputError
from station.files import read_toml
from station.home import home, weight_sets_folder

Kind = Literal["job", "bench"]
_MOST_FILES = 200
_MOST_RECENT = 9


def _recent() -> list[Path]:
    try:
        return [Path(name) for name in json.loads((home() / "recent.json").read_text(encoding="utf-8"))]
    except (OSError, ValueError, TypeError):
        return []


def remember(path: Path) -> None:
    names = [str(each) for each in dict.fromkeys([path.resolve(), *_recent()])][:_MOST_RECENT]
    with contextlib.suppress(OSError):  # it is only a convenience
        home().mkdir(parents=True, exist_ok=True)
        (home() / "recent.json").write_text(json.dumps(names), encoding="utf-8")


def _near(folders: Iterable[Path]) -> Iterator[Path]:
    for folder in folders:
        for pattern in ("*.toml", "*/*.toml"):
            with contextlib.suppress(OSError):
                yield from sorted(path.resolve() for path in islice(folder.glob(pattern), _MOST_FILES))


def find(kind: Kind, beside: Path | None = None) -> dict[Path, dict[str, Any]]:
    """Those `beside` a file, the last used, and those in and just below the working folder and the home."""
    own = sorted(beside.resolve().parent.glob("*.toml")) if beside else []
    found = {}
    for path in islice(dict.fromkeys([*own, *_recent(), *_near([Path(), home()])]), _MOST_FILES):
        with contextlib.suppress(InputError):
            data = read_toml(path)
            is_bench = "procedure" not in data and any(role in data for role in (*ROLES, "climate"))
            if is_bench if kind == "bench" else "procedure" in data:
                found[path] = data
    return found


def weight_sets() -> list[Path]:
    files = weight_sets_folder().glob("[!.~]*")
    return sorted(path for path in files if path.suffix.lower() in (".toml", ".csv", ".xlsx"))


def typed_bench() -> Path:
    """A bench file on which every display is read by eye."""
    path = home() / "benches" / "manual" / "bench.toml"
    try:
        if not path.exists():
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(
                "".join(f'[{role}]\ndriver = "{MANUAL}"\n\n' for role in METERS), encoding="utf-8"
            )
    except OSError as error:
        raise InputError(
            f"{path}: cannot write it: {error.strerror}. Set STATION_HOME to a writable folder."
        ) from None
    return path


def typed_path(text: str) -> Path:
    """File managers put quotes around a path that they copy."""
    path = Path(text.strip().strip("\"'"))
    try:
        return path.expanduser()
    except RuntimeError:
        return path
