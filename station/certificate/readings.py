"""The annex of raw readings: a sheet's columns and words in the certificate's language."""

from collections.abc import Sequence
from decimal import Decimal

from procedures.numerals import to_place
from procedures.observations import Cell, Observations
from procedures.procedure import SheetColumn
from procedures.quantities import Quantity
from procedures.report import Column, Table
from procedures.text import Printable, Text

_COLUMNS = {
    "added": Text("Added", "Zulage"),
    "cycle": Text("Cycle", "Zyklus"),
    "force": Text("Force", "Kraft"),
    "load": Text("Load", "Last"),
    "part": Text("Part", "Teil"),
    "reference": Text("Reference", "Referenz"),
    "series": Text("Series", "Messreihe"),
    "tare": Text("Tare", "Tara"),
    "test": Text("Test", "Prüfung"),
    "torque": Text("Torque", "Drehmoment"),
    "weight": Text("Weight", "Gewichtstück"),
}


def readings_table(observations: Observations, sheet: Sequence[SheetColumn]) -> Table:
    """Every reading that counts."""
    readings = observations.readings
    names = list(dict.fromkeys(name for reading in readings for name in reading.columns))
    declared = {column.name: column for column in sheet}
    timed = any(reading.t is not None for reading in readings)
    columns = [
        Column(Text("No.", "Nr.")),
        *([Column(Text("Run time", "Laufzeit"), "s")] if timed else []),
        *(Column(_COLUMNS.get(name) or Text("{name}", name=name.capitalize())) for name in names),
        Column(Text("Reading", "Ablesung")),
    ]
    rows: list[list[Printable]] = [
        [
            number,
            *([None if reading.t is None else to_place(reading.t, Decimal("0.1"))] if timed else []),
            *(_worded(declared.get(name), reading.columns.get(name)) for name in names),
            reading.value,
        ]
        for number, reading in enumerate(readings, 1)
    ]
    return Table(columns, rows)


def _worded(column: SheetColumn | None, cell: Cell | None) -> Printable:
    if column and isinstance(cell, str):
        return column.words.get(cell, cell)
    if column and isinstance(cell, Quantity) and not column.optional:
        # A record holds a step as a float, whose ".0" is no digit of the step.
        return Quantity(cell.value.normalize(), cell.unit)
    return cell
