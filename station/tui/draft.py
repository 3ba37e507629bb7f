"""A form's entries on their way to a file: as data, with the faults that the file's reader finds in them."""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from itertools import pairwise
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import tomli_w

from procedures.fields import Key
from procedures.form import Field, Form
from procedures.numerals import parse_number
from procedures.standards import Weight
from procedures.text import Printable, Text
from station.errors import InputError
from station.files import load_job, load_weight_set
from station.home import weight_sets_folder
from station.tui import shelves
from station.tui.slips import REQUIRED, worded

# By a field's key; "" holds what belongs to no field.
Faults = dict[str, Printable]
_NOT_A_NUMBER = {
    "integer": Text("Type a whole number", "Eine ganze Zahl eingeben"),
    "number": Text("Type a number", "Eine Zahl eingeben"),
}


@dataclass(frozen=True)
class Pick:
    """A weight of a set, a whole set (no `weight`), or a weight that was `typed` in."""

    source: Path | None = None
    weight: Weight | None = field(default=None, compare=False)
    id: str = ""
    typed: dict[str, Any] | None = field(default=None, compare=False)

    @property
    def name(self) -> str:
        return self.id or (self.source.name if self.source else "")


class Stock:
    """The weights on offer: the laboratory's sets, files that the user names, and weights typed in."""

    def __init__(self) -> None:
        self.picks: list[Pick] = []
        self.look_at_shelf()

    def look_at_shelf(self) -> None:
        """Takes up the sets that have been put there meanwhile."""
        self.unreadable: list[str] = []
        for path in shelves.weight_sets():
            try:
                self.add_set(path)
            except InputError as error:
                self.unreadable.append(str(error))

    def add_set(self, path: Path) -> None:
        path, weights = path.resolve(), load_weight_set(path)
        if Pick(path) not in self.picks:
            self.picks += [Pick(path), *(Pick(path, weight, weight.id) for weight in weights)]

    def add_typed(self, data: dict[str, Any]) -> Pick:
        """It takes the place of one that was typed with the same id."""
        weight = Weight.model_validate(data)
        pick = Pick(None, weight, weight.id, data)
        self.picks = [pick, *(each for each in self.picks if each != pick)]
        return pick


class Draft:
    def __init__(self, form: Form) -> None:
        self.fields = {each.key: each for group in form for each in group.fields}
        self.values: dict[str, Any] = {key: _initial(each) for key, each in self.fields.items()}

    def applies(self, each: Field) -> bool:
        if each.when is None:
            return True
        key, values = each.when
        return self.values[key] in values and self.applies(self.fields[key])

    def data(self) -> tuple[dict[str, Any], Faults]:
        """What can be made of the entries, and the faults that show without the job's model."""
        data: dict[str, Any] = {}
        faults: Faults = {}
        picks: list[Pick] = []
        for key, each in self.fields.items():
            value = self.values[key].strip() if isinstance(self.values[key], str) else self.values[key]
            if not self.applies(each):
                continue
            if value in ("", ()):
                faults |= {key: REQUIRED} if each.required else {}
            elif isinstance(value, tuple):
                picks += value
                if each.kind != "stock":
                    ids = [pick.id for pick in value]
                    _put(data, each.path, "+".join(ids) if each.kind == "load" else ids)
            else:
                try:
                    _put(data, each.path, _converted(each, value))
                except ValueError:
                    faults[key] = _NOT_A_NUMBER[each.kind]
        return data | dict(_weights(picks)), faults

    def blame(self, error: InputError, source: str) -> Faults:
        """Gives each line of a reader's refusal to the field whose key is nearest to the one it names."""
        faults: Faults = {}
        for line in str(error).splitlines():
            line = line.removeprefix(f"{source}: ")
            spelt, _, message = line.partition(": ")
            parts = re.findall(r"\w+", spelt.partition(" (")[0])
            key = tuple(int(part) - 1 if part.isdigit() else part for part in parts)
            found = [
                name for name, each in self.fields.items() if self.applies(each) and _nested(each.path, key)
            ]
            name = found[0] if found and message else ""
            # The entry of a list, such as a weight, is named only in the key.
            said = worded(message) if name and " (" not in spelt else line
            faults[name] = Text.join("\n", [faults[name], said]) if name in faults else said
        return faults


def _nested(a: Key, b: Key) -> bool:
    return all(one == other for one, other in zip(a, b, strict=False))


def _initial(each: Field) -> object:
    if each.kind == "choice":
        return next(iter(each.choices))
    return () if each.kind in ("load", "weights", "stock") else each.default


def _converted(each: Field, value: Any) -> object:
    match each.kind:
        case "integer":
            return int(value)
        case "number":
            return float(parse_number(value, ".,"))
        case "list":
            # A comma between digits is a decimal sign.
            return [part.strip() for part in re.split(r";|,\s|(?<!\d),", value) if part.strip()]
    return value


def _put(data: Any, path: Key, value: object) -> None:
    for part, following in pairwise(path):
        if isinstance(part, int):
            data += [{} for _ in range(part + 1 - len(data))]
            data = data[part]
        else:
            data = data.setdefault(part, [] if isinstance(following, int) else {})
    data[path[-1]] = value


def _weights(picks: Iterable[Pick]) -> Iterator[tuple[str, object]]:
    """A set is named rather than copied, so that the job follows its next calibration."""
    picks = list(dict.fromkeys(picks))
    shelf = weight_sets_folder().resolve()
    if sources := list(dict.fromkeys(pick.source for pick in picks if pick.source)):
        yield "weight_sets", [path.name if path.parent == shelf else str(path) for path in sources]
    if typed := [pick.typed for pick in picks if pick.typed]:
        yield "weights", typed


def job_faults(draft: Draft, procedure: str) -> tuple[str, Faults]:
    """The job's text, and what the station would say on reading it."""
    data, own = draft.data()
    text = tomli_w.dumps({"procedure": procedure, **data})
    with TemporaryDirectory() as folder:
        path = Path(folder, "job.toml")
        path.write_text(text, encoding="utf-8")
        try:
            load_job(path)
        except InputError as error:
            return text, with_own(draft.blame(error, str(path)), own)
    return text, own


def with_own(found: Faults, own: Mapping[str, Printable]) -> Faults:
    """While a field is empty or unreadable, what the reader says of no field follows from that."""
    return {key: fault for key, fault in found.items() if key or not own} | dict(own)
