"""The part of a report that names the weights used as standards, and how they are traceable."""

from collections.abc import Sequence

from procedures.numerals import decimal
from procedures.report import Column, Section, Table
from procedures.standards import Weight
from procedures.text import Printable, Text

_WEIGHT = Column(Text("Weight", "Gewicht"), meaning="label")


def standards_section(weights: Sequence[Weight]) -> Section:
    """`weights` are those that were used. Columns and tables that would be empty are left out."""
    columns = [
        _WEIGHT,
        Column(Text("Nominal", "Nennwert"), meaning="nominal"),
        Column(Text("Class", "Klasse")),
        Column(Text("Conventional mass", "Konventioneller Wägewert")),
        Column(Text("U")),
        Column(Text("k")),
    ]
    nominal = Text("nominal, within the MPE", "Nennwert, innerhalb der MPE")
    rows: list[list[Printable]] = [
        [
            w.id,
            w.nominal,
            w.class_,
            w.conventional_mass or nominal,
            w.U,
            decimal(w.k).normalize() if w.U else None,
        ]
        for w in weights
    ]
    tables = [Table(columns, rows, Text("Reference weights", "Normalgewichte")), _certificates(weights)]
    shown = [table.without_empty_columns() for table in tables]
    title = Text("Standards used and their traceability", "Verwendete Normale und ihre Rückführung")
    return Section(title, "standards", [table for table in shown if len(table.columns) > 1])


def _certificates(weights: Sequence[Weight]) -> Table:
    columns = [
        _WEIGHT,
        Column(Text("Serial number", "Seriennummer")),
        Column(Text("Certificate", "Kalibrierschein")),
        Column(Text("Calibrated", "Kalibriert")),
        Column(Text("Due", "Fällig")),
    ]
    rows: list[list[Printable]] = [
        [w.id, w.serial, w.certificate, *(day.isoformat() if day else None for day in (w.calibrated, w.due))]
        for w in weights
    ]
    return Table(columns, rows, Text("Traceability", "Rückführung"))


def missing_traceability(weights: Sequence[Weight]) -> list[tuple[str, Text]]:
    """For `Report.missing`."""
    return [
        (
            f"weights.{w.id}.certificate",
            Text("Certificate of the standard {id}", "Kalibrierschein des Normals {id}", id=w.id),
        )
        for w in weights
        if not w.certificate
    ]
