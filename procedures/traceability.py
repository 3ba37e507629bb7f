"""The part of a report that names the weights used as standards, and how they are traceable."""

from collections.abc import Sequence
from datetime import date

from procedures.numerals import decimal
from procedures.report import Column, Section, Table
from procedures.standards import Weight
from procedures.text import Printable, Text

_WEIGHT = Column(Text("Weight", "Gewicht"), meaning="label")
_CERTIFICATE = Column(Text("Certificate", "Kalibrierschein"))


def standards_section(weights: Sequence[Weight]) -> Section:
    """`weights` are those that were used. Serial numbers and dates need a second table to fit the page."""
    detailed = any(w.serial or w.calibrated or w.due for w in weights)
    tables = [_values(weights, certificates=not detailed), *([_certificates(weights)] if detailed else [])]
    title = Text("Standards used and their traceability", "Verwendete Normale und ihre Rückführung")
    return Section(title, "standards", [table.without_empty_columns() for table in tables])


def _values(weights: Sequence[Weight], *, certificates: bool) -> Table:
    columns = [
        _WEIGHT,
        Column(Text("Nominal", "Nennwert"), meaning="nominal"),
        Column(Text("Class", "Klasse")),
        Column(Text("Conventional mass", "Konventioneller Wägewert")),
        Column(Text("U")),
        Column(Text("k")),
        _CERTIFICATE,
    ]
    rows: list[list[Printable]] = [
        [
            w.id,
            w.nominal,
            w.class_,
            w.conventional_mass or Text("nominal, within the MPE", "Nennwert, innerhalb der MPE"),
            w.U,
            decimal(w.k).normalize() if w.U else None,
            w.certificate if certificates else None,
        ]
        for w in weights
    ]
    return Table(columns, rows, Text("Reference weights", "Normalgewichte"))


def _certificates(weights: Sequence[Weight]) -> Table:
    """The weights of one set share a row."""
    columns = [
        _WEIGHT,
        Column(Text("Serial number", "Seriennummer")),
        _CERTIFICATE,
        Column(Text("Calibrated", "Kalibriert")),
        Column(Text("Due", "Fällig")),
    ]
    sets: dict[tuple[str, ...], list[str]] = {}
    for w in weights:
        days = (day.isoformat() if day else "" for day in (w.calibrated, w.due))
        sets.setdefault((w.serial, w.certificate, *days), []).append(w.id)
    return Table(
        columns,
        [[", ".join(ids), *facts] for facts, ids in sets.items()],
        Text("Traceability", "Rückführung"),
    )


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


def overdue_warning(name: str, due: date) -> Text:
    return Text(
        "The calibration of {name} was due on {due}",
        "Die Kalibrierung von {name} war am {due} fällig",
        name=name,
        due=due.isoformat(),
    )


def overdue_weights(weights: Sequence[Weight], day: date | None) -> list[Text]:
    """A warning for each that was due before `day`; none where the day is not known."""
    return [overdue_warning(each.id, each.due) for each in weights if day and each.due and each.due < day]
