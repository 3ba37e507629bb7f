"""Between a record's events and the observations that plans and evaluations see."""

import bisect
from collections.abc import Iterable, Mapping
from datetime import datetime, timedelta, timezone
from decimal import Decimal
from pathlib import Path
from typing import Any

from procedures.climate import AIR_UNITS
from procedures.numerals import decimal
from procedures.observations import Air, Answer, Cell, Change, Observations, Reading
from procedures.procedure import AnyProcedure
from procedures.quantities import Quantity
from station.errors import InputError
from station.record.chain import Event
from station.record.reader import read_events

# In these events the columns stand beside the event's own keys; in the others, under "columns".
_FLAT = ("reading", "load", "loaded")
_OWN_KEYS = {
    *("seq", "t", "utc", "event", "step", "prev", "hash"),
    *("reading", "unit", "role", "source", "raw", "stable", "asked", "samples", "spread", "reference_raw"),
    *("target", "direction", "by", "ordered", "began"),
}


def columns_of(event: Event) -> dict[str, Any]:
    """Those that are not empty."""
    flat = event["event"] in _FLAT
    cells = (
        {key: value for key, value in event.items() if key not in _OWN_KEYS}
        if flat
        else event.get("columns", {})
    )
    return {name: cell for name, cell in cells.items() if cell != ""}


class Spans:
    """Stretches of a record that no longer count, each from a `since` up to the event that says so."""

    def __init__(self, events: Iterable[Event] = ()) -> None:
        self._starts: list[int] = []
        self._ends: list[int] = []
        for event in events:
            self.add(event)

    def add(self, event: Event) -> None:
        """Takes note of a "void" or "rewind", and ignores any other event."""
        if event["event"] not in ("void", "rewind"):
            return
        since = event["since"]
        while self._ends and self._ends[-1] >= since:
            self._ends.pop()
            since = min(since, self._starts.pop())
        self._starts.append(since)
        self._ends.append(event["seq"])

    def __contains__(self, seq: int) -> bool:
        index = bisect.bisect_right(self._starts, seq) - 1
        return index >= 0 and seq < self._ends[index]


class Entries:
    """Writes and reads the columns of one job's events."""

    def __init__(self, procedure: AnyProcedure, unit: str) -> None:
        self._unit = unit
        self._quantities = {column.name for column in procedure.columns if column.kind == "quantity"}
        self._required = {column.name: "" for column in procedure.columns if not column.optional}

    def encode(self, event: str, columns: Mapping[str, Cell]) -> dict[str, Any]:
        cells = {name: self._encode(name, cell) for name, cell in columns.items()}
        if event not in _FLAT:
            return {"columns": cells}
        if taken := _OWN_KEYS.intersection(cells):
            raise InputError(f'The plan names a column "{min(taken)}", which the record uses. Rename it.')
        return self._required | cells if event == "reading" else cells

    def _encode(self, name: str, cell: Cell) -> str | float:
        if isinstance(cell, Quantity) and name in self._quantities:
            return cell.number(self._unit)
        return cell if isinstance(cell, int | float) else str(cell)

    def _common(self, event: Event) -> dict[str, Any]:
        columns = {
            name: Quantity(decimal(cell), self._unit) if name in self._quantities else cell
            for name, cell in columns_of(event).items()
        }
        return {"columns": columns, "seq": event["seq"], "t": event["t"], "where": f"event {event['seq']}"}

    def reading(self, event: Event) -> Reading:
        return Reading(
            **self._common(event),
            value=Quantity(Decimal(event["reading"]), event["unit"]),
            asked=event["asked"],
            source=event["source"],
        )

    def air(self, event: Event) -> Air:
        values: dict[str, Any] = {key: event.get(key) for name in AIR_UNITS for key in (name, f"u_{name}")}
        return Air(**self._common(event), **values)

    def change(self, event: Event) -> Change:
        return Change(**self._common(event), ordered=event["ordered"], began=event["began"], ended=event["t"])

    def answer(self, event: Event) -> Answer:
        return Answer(**self._common(event), key=event["key"], value=event["value"])

    def observations(self, path: Path) -> Observations:
        """All that still counts."""
        void = Spans(read_events(path))
        readings, air, changes, answers = [], [], [], []
        events = read_events(path)
        first = event = next(events)
        for event in events:
            if event["seq"] in void:
                continue
            match event["event"]:
                case "reading":
                    readings.append(self.reading(event))
                case "air" if any(name in event for name in AIR_UNITS):
                    air.append(self.air(event))
                case "placed" | "loaded" if "step" in event:
                    changes.append(self.change(event))
                case "answer":
                    answers.append(self.answer(event))
        zone = timezone(timedelta(seconds=first["utc_offset"]))
        started, ended = (datetime.fromisoformat(each["utc"]).astimezone(zone) for each in (first, event))
        return Observations(readings, air, changes, answers, started, ended)
