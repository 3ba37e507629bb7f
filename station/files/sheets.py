"""A sheet of readings, as the observations that a run would have made."""

import re
from collections import defaultdict
from collections.abc import Mapping
from pathlib import Path

from procedures.climate import AIR_UNITS, PLAUSIBLE_AIR, AirQuantity
from procedures.job import Job
from procedures.observations import Air, Cell, Observations, Reading
from procedures.preview import preview
from procedures.procedure import AnyProcedure, SheetColumn
from procedures.quantities import Quantity, dimension_of, is_unit, units_of
from procedures.steps import Read
from station.errors import InputError
from station.files.grid import Row
from station.files.headers import Heading
from station.files.sheet_times import read_times
from station.files.spelling import fold
from station.files.tables import UserTable, read_table

_ALIASES = {
    "reading": ("readings", "indication", "Anzeige", "Ablesung", "Messwert"),
    "unit": ("units", "Einheit"),
    "temperature": ("temp", "air temperature", "Temperatur", "Lufttemperatur"),
    "pressure": ("air pressure", "Druck", "Luftdruck"),
    "humidity": ("rh", "relative humidity", "rel. humidity", "Feuchte", "Luftfeuchte", "rel. Feuchte"),
    "time": ("timestamp", "date and time", "date/time", "Zeit", "Uhrzeit"),
    "date": ("Datum",),
}
_YES, _NO = ("true", "yes", "x", "1", "wahr", "ja"), ("false", "no", "0", "falsch", "nein")


def read_sheet(path: Path | str, procedure: AnyProcedure, job: Job) -> Observations:
    table = read_table(Path(path), _headings(procedure))
    _refuse_unnamed_air(table)
    table.rows = [row for row in table.rows if _counts(table, row)]
    if not table.rows:
        raise InputError(f"{path}: there are no readings below the header. Fill in a row for each reading.")
    spellings = _spellings(procedure, job)
    times = read_times(table)
    readings, air = [], []
    for seq, row in enumerate(table.rows, 1):
        cells = {
            each.name: _cell(table, row, each, job.unit, spellings[each.name]) for each in procedure.columns
        }
        columns = {name: cell for name, cell in cells.items() if cell is not None}
        t, where = times.seconds.get(row.number), table.where(row)
        readings.append(
            Reading(columns=columns, seq=seq, t=t, asked=t, where=where, value=_reading(table, row))
        )
        temperature, pressure, humidity = values = [_air(table, row, quantity) for quantity in AIR_UNITS]
        if values != [None] * 3:
            air.append(
                Air(
                    columns=columns,
                    seq=seq,
                    t=t,
                    where=where,
                    temperature=temperature,
                    pressure=pressure,
                    humidity=humidity,
                )
            )
    return Observations(readings, air, started=times.started, ended=times.ended)


def _headings(procedure: AnyProcedure) -> list[Heading]:
    return [
        *(Heading(each.name, not each.optional, numeric=each.kind != "text") for each in procedure.columns),
        Heading("reading", required=True, numeric=True, aliases=_ALIASES["reading"]),
        Heading("unit", aliases=_ALIASES["unit"]),
        *(Heading(name, numeric=True, aliases=_ALIASES[name]) for name in AIR_UNITS),
        *(Heading(name, dated=True, aliases=_ALIASES[name]) for name in ("time", "date")),
        *(Heading(name) for name in ("voided", "simulated")),
    ]


def _counts(table: UserTable, row: Row) -> bool:
    """Exported readings must not come back with their voided ones counted, or with simulated ones as real."""
    if _marked(table, row, "simulated"):
        raise table.fault(row, "simulated", "a sheet cannot hold simulated readings. Evaluate their record")
    return not _marked(table, row, "voided")


def _marked(table: UserTable, row: Row, name: str) -> bool:
    text = fold(table.text(row, name) or "false")
    if text not in _YES + _NO:
        raise table.fault(row, name, "write true or false, or leave the cell empty")
    return text in _YES


def _refuse_unnamed_air(table: UserTable) -> None:
    """Passing over `p [hPa]` would leave the buoyancy uncorrected without a word."""
    for index, title in enumerate(table.titles):
        if title.heading is None and is_unit(title.unit):
            quantity = dimension_of(title.unit)
            if quantity in AIR_UNITS and quantity not in table:
                message = f'unknown column. If it is the air\'s, name it "{quantity}"; if not, remove it'
                raise table.fault(table.header, index, message)


def _spellings(procedure: AnyProcedure, job: Job) -> Mapping[str, Mapping[str, set[str]]]:
    """For each column, the words that the job's plan puts there, by their folded form."""
    found: dict[str, dict[str, set[str]]] = defaultdict(lambda: defaultdict(set))
    for planned in preview(procedure.plan(job)):
        if isinstance(planned.step, Read):
            for name, cell in planned.step.columns.items():
                if isinstance(cell, str):
                    found[name][fold(cell)].add(cell)
    # A weight that the plan does not use must not be taken for another whose id differs only in case.
    for words in found.values():
        for weight in getattr(job, "weights", ()):
            words[fold(weight.id)].add(weight.id)
    return found


def _cell(
    table: UserTable, row: Row, column: SheetColumn, unit: str, words: Mapping[str, set[str]]
) -> Cell | None:
    if column.kind == "integer":
        return table.integer(row, column.name)
    if column.kind == "quantity":
        return table.quantity(row, column.name, unit)
    if (text := table.text(row, column.name)) is None:
        return None
    if is_unit(stated := table.title(column.name).unit) and text != "0" and re.fullmatch(r"[\d\s.,]+", text):
        text = f"{text} {stated}"
    meant = words.get(fold(text), set())
    return next(iter(meant)) if len(meant) == 1 else text


def _reading(table: UserTable, row: Row) -> Quantity:
    unit = table.unit(row, "unit")
    value = table.quantity(row, "reading", unit)
    if value is None:
        raise table.fault(
            row, "reading", "the reading is missing. Fill it in, or remove a row that is no reading"
        )
    if unit and value.unit != unit:
        message = f'the reading is in {value.unit}, but the column "unit" says {unit}. Correct one of them'
        raise table.fault(row, "reading", message)
    return value


def _air(table: UserTable, row: Row, quantity: AirQuantity) -> float | None:
    unit = AIR_UNITS[quantity]
    if (stated := table.quantity(row, quantity, unit)) is None:
        return None
    if stated.dimension != dimension_of(unit):
        units = "%" if unit == "%" else ", ".join(units_of(dimension_of(unit)))
        raise table.fault(row, quantity, f"{stated} is not a {quantity} that can be used: give it in {units}")
    value = stated.number(unit)
    low, high = PLAUSIBLE_AIR[quantity]
    if not low <= value <= high:
        message = f"{stated} is outside {low} {unit} to {high} {unit}. Check the value and its unit"
        raise table.fault(row, quantity, message)
    if quantity == "humidity" and 0 < value < 1 and "%" not in (table.text(row, quantity) or ""):
        message = f'{stated.value} may be a fraction or a percentage. Write "{value * 100:g} %" or "{stated}"'
        raise table.fault(row, quantity, message)
    return value
