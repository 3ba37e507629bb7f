"""The statements that every certificate makes."""

from collections.abc import Iterator
from decimal import Decimal

from procedures.report import Meaning, Report, Table
from procedures.text import Printable, Text
from station.certificate.laboratory import Laboratory

TITLE = Text("Calibration certificate", "Kalibrierschein")
DRAFT = Text("DRAFT", "ENTWURF · DRAFT")
SIMULATED = Text("SIMULATED", "SIMULIERT · SIMULATED")
MISSING = Text("[missing]", "[fehlt]")
IS_DRAFT = Text(
    "This draft is not a valid certificate. It lacks:",
    "Dieser Entwurf ist kein gültiger Kalibrierschein. Es fehlen:",
)
IS_SIMULATED = Text(
    "The readings come from simulated instruments. Nothing was calibrated.",
    "Die Messwerte stammen von simulierten Geräten. Es wurde nichts kalibriert.",
)
SCOPE = Text(
    "The results relate only to the item named, in its state at the time of calibration. The user is "
    "responsible for having it recalibrated at suitable intervals.",
    "Die Ergebnisse gelten nur für den genannten Gegenstand in seinem Zustand zum Zeitpunkt der "
    "Kalibrierung. Für eine Rekalibrierung in angemessenen Abständen ist der Benutzer verantwortlich.",
)
REPRODUCTION = Text(
    "This certificate may be reproduced only in full, unless the laboratory has agreed otherwise in "
    "writing. It is not valid without a signature.",
    "Dieser Kalibrierschein darf nur vollständig wiedergegeben werden, sofern das Laboratorium nicht "
    "schriftlich anderes genehmigt hat. Ohne Unterschrift ist er nicht gültig.",
)
NOT_PART = Text(
    "This annex is additional information and is not part of the calibration certificate.",
    "Diese Anlage ist eine zusätzliche Information und nicht Bestandteil des Kalibrierscheins.",
)
NO_DEVIATIONS = Text(
    "No deviation from the method was found.", "Es wurde keine Abweichung vom Verfahren festgestellt."
)
FROM_A_SHEET = Text(
    "The readings were evaluated from a sheet, so only what it shows could be checked.",
    "Die Messwerte wurden aus einer Messwertdatei ausgewertet. Geprüft werden konnte nur, was aus ihr "
    "hervorgeht.",
)
NOT_MARKABLE = Text(
    "The item's dimensions do not allow a calibration mark to be attached.",
    "Die Abmessungen des Kalibriergegenstands lassen das Anbringen einer Kalibriermarke nicht zu.",
)

NUMBER = Text("Certificate number", "Kalibrierschein-Nr.")
JOB = Text("Job", "Vorgang")
ITEM = Text("Item", "Gegenstand")
SERIAL = Text("Serial number", "Seriennummer")
INVENTORY = Text("Inventory number", "Inventarnummer")
RECEIVED_AS = Text("Condition on receipt", "Zustand bei Eingang")
ORDER = Text("Order number", "Auftragsnummer")
DATE = Text("Date of calibration", "Datum der Kalibrierung")
PLACE = Text("Place of calibration", "Ort der Kalibrierung")
CONDITIONS = Text("Ambient conditions", "Umgebungsbedingungen")
TRACEABILITY = Text("Traceability", "Rückführung")
UNCERTAINTY = Text("Measurement uncertainty", "Messunsicherheit")
CONFORMITY = Text("Statement of conformity", "Konformitätsaussage")
RULE = Text("Decision rule", "Entscheidungsregel")
DEVIATIONS = Text("Deviations from the method", "Abweichungen vom Verfahren")
OPERATOR = Text("Calibrated by", "Kalibriert von")
SIGNATORY = Text("Approved by", "Freigegeben von")


def traceability(laboratory: Laboratory) -> Text:
    return laboratory.traceability.text or Text(
        "The results are traceable to the International System of Units (SI) through the standards named "
        "in this certificate and their calibration against national standards.",
        "Die Ergebnisse sind über die in diesem Kalibrierschein genannten Normale und deren Anschluss an "
        "nationale Normale auf das Internationale Einheitensystem (SI) rückgeführt.",
    )


def accreditation(laboratory: Laboratory) -> Text | None:
    held = laboratory.accreditation
    if not (held.body and held.number):
        return None
    return held.statement.text or Text(
        "Accredited to {standard} by {body}, accreditation number {number}.",
        "Akkreditiert nach {standard} durch {body}, Akkreditierungsnummer {number}.",
        standard=held.standard,
        body=held.body,
        number=held.number,
    )


def replacement(replaces: str, reason: str) -> Text:
    """ISO/IEC 17025, 7.8.8: a new certificate refers to the one that it replaces."""
    return Text(
        "This certificate replaces certificate {replaces}, which is no longer valid.{reason}",
        "Dieser Kalibrierschein ersetzt den Kalibrierschein {replaces}, der damit ungültig ist.{reason}",
        replaces=replaces,
        reason=Text(" Reason: {reason}", " Grund: {reason}", reason=reason) if reason else "",
    )


def coverage(report: Report) -> Text:
    """It names k = 2 only if no result has another factor, and keeps intervals apart from U."""
    if all(factor == Decimal(2) for factor in _cells(report, "coverage")):
        factor, premise = Text("k = 2"), Text(", given a normal distribution", "bei Normalverteilung ")
    else:
        factor = Text(
            "k stated with each result, which allows for the effective degrees of freedom or the shape of "
            "the distribution",
            "k, der bei jedem Ergebnis angegeben ist und die effektiven Freiheitsgrade oder die Form der "
            "Verteilung berücksichtigt",
        )
        premise = None
    statement = Text(
        "The expanded uncertainty is the standard uncertainty multiplied by the coverage factor {factor}. "
        "It was evaluated in accordance with JCGM 100:2008 (GUM). The value of the measurand lies within "
        "the interval so given with a probability of about 95\u00a0%{premise}.",
        "Die erweiterte Messunsicherheit ist das Produkt aus der Standardmessunsicherheit und dem "
        "Erweiterungsfaktor {factor}. Sie wurde nach JCGM 100:2008 (GUM) ermittelt. Der Wert der Messgröße "
        "liegt {premise}mit einer Wahrscheinlichkeit von etwa 95\u00a0% im zugeordneten Werteintervall.",
        factor=factor,
        premise=premise,
    )
    intervals = Text(
        "An uncertainty interval is wider: it adds an uncorrected systematic part to the expanded "
        "uncertainty, and is to be taken as the half-width of a rectangular distribution.",
        "Ein Unsicherheitsintervall ist weiter: Es enthält zusätzlich zur erweiterten Messunsicherheit einen "
        "nicht korrigierten systematischen Anteil und gilt als Halbweite einer Rechteckverteilung.",
    )
    return Text.join(" ", [statement, intervals]) if list(_cells(report, "interval")) else statement


def _cells(report: Report, meaning: Meaning) -> Iterator[Printable]:
    blocks = (block for section in report.sections if section.role == "results" for block in section.blocks)
    for table in (block for block in blocks if isinstance(block, Table)):
        for index, column in enumerate(table.columns):
            if column.meaning == meaning:
                yield from (row[index] for row in table.rows if row[index] is not None)
