"""What a certificate says, before it becomes a PDF or a DCC."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from procedures.administration import Administration, Customer
from procedures.observations import Observations
from procedures.procedure import SheetColumn
from procedures.report import Report, Section
from procedures.results import Deviation
from procedures.text import Printable, Text
from station.certificate import wording
from station.certificate.laboratory import EXAMPLE_LABORATORY, Laboratory, load_laboratory
from station.version import SOFTWARE, __version__


class Gap(NamedTuple):
    """A fact that a certificate needs, and the key that would give it."""

    key: str
    name: Text
    in_settings: bool = False


@dataclass(frozen=True)
class Attachment:
    """`relationship` is PDF/A-3's: the "source" of the document, or an "alternative" form of it."""

    name: str
    content: bytes
    mime_type: str
    relationship: str
    description: str


@dataclass(frozen=True, kw_only=True)
class Certificate:
    """`digest` is the last hash of the record, or that of the sheet if it is not `recorded`."""

    report: Report
    deviations: Sequence[Deviation]
    observations: Observations
    columns: Sequence[SheetColumn]
    laboratory: Laboratory
    administration: Administration
    issued: date
    digest: str
    recorded: bool
    simulated: bool
    job_title: str = ""
    replaces: str = ""
    reason: str = ""

    @property
    def number(self) -> Printable:
        return self.administration.number or wording.MISSING

    @property
    def signatory(self) -> str:
        return self.administration.signatory or self.laboratory.signatory

    @property
    def signatory_function(self) -> Text | None:
        """The laboratory's settings describe their own signatory, and no other."""
        usual = self.signatory == self.laboratory.signatory
        return self.laboratory.signatory_function.text if usual else None

    @property
    def period(self) -> tuple[date, date] | None:
        """First and last day of the calibration. What was written down goes before what the job says."""
        started, ended = self.observations.started, self.observations.ended
        if started:
            return started.date(), (ended or started).date()
        first = self.administration.calibrated
        return (first, self.administration.calibrated_until or first) if first else None

    @property
    def gaps(self) -> list[Gap]:
        """What ISO/IEC 17025, 7.8.2 and 7.8.4, and the guideline ask for and nobody has given."""
        lab, job, held = self.laboratory, self.administration, self.laboratory.accreditation
        example = load_laboratory(EXAMPLE_LABORATORY)
        # Half-edited settings must not claim the example's accreditation for a real laboratory.
        left_over = lab.name != example.name and held.number == example.accreditation.number
        settings = [
            (lab.name, "name", Text("Name of the laboratory", "Name des Laboratoriums")),
            (lab.city, "city", Text("Address of the laboratory", "Anschrift des Laboratoriums")),
            (lab.country_code, "country_code", Text("Country of the laboratory", "Land des Laboratoriums")),
            (self.signatory, "signatory", Text("Signatory", "Freigebende Person")),
            (held.body or not held.number, "accreditation.body", _BODY),
            ((held.number or not held.body) and not left_over, "accreditation.number", _REGISTRATION),
        ]
        details = [
            (job.number, "number", wording.NUMBER),
            (job.customer.name, "customer.name", Text("Customer", "Auftraggeber")),
            (job.customer.city, "customer.city", Text("Customer's address", "Anschrift des Auftraggebers")),
            (job.item.description, "item.description", wording.ITEM),
            (job.item.serial or job.item.inventory, "item.serial", wording.SERIAL),
            (self.period, "calibrated", wording.DATE),
            (job.place, "place", wording.PLACE),
            (job.operator, "operator", Text("Operator", "Kalibrierende Person")),
            (self.observations.air or job.conditions, "conditions", wording.CONDITIONS),
        ]
        return [
            *(Gap(key, name, in_settings=True) for given, key, name in settings if not given),
            *(Gap(f"certificate.{key}", name) for given, key, name in details if not given),
            *(Gap(key, name) for key, name in self.report.missing if not job.supplied.get(key)),
        ]

    @property
    def stamps(self) -> list[Text]:
        return [wording.SIMULATED] * self.simulated + [wording.DRAFT] * bool(self.gaps)

    @property
    def notices(self) -> list[Text]:
        """What a reader must know before anything else."""
        notices = [wording.IS_SIMULATED] if self.simulated else []
        if gaps := self.gaps:
            names = Text.join("; ", (gap.name for gap in gaps))
            notices.append(Text("{lead} {names}.", lead=wording.IS_DRAFT, names=names))
        if self.replaces:
            notices.append(wording.replacement(self.replaces, self.reason))
        return notices

    @property
    def remarks(self) -> list[tuple[Text, Printable]]:
        job = self.administration
        rows: list[tuple[Text, Printable]] = [
            *((name, job.supplied.get(key)) for key, name in self.report.missing),
            (Text("Agreed with the customer", "Mit dem Auftraggeber vereinbart"), job.agreements),
            (Text("Remarks", "Bemerkungen"), job.remarks),
            (Text("Calibration mark", "Kalibriermarke"), "" if job.item.markable else wording.NOT_MARKABLE),
        ]
        return [(label, value) for label, value in rows if value]

    @property
    def notes_on_deviations(self) -> list[Text]:
        """A sheet does not show how its readings were taken, so "none" must not claim too much."""
        return [wording.NO_DEVIATIONS] * (not self.deviations) + [wording.FROM_A_SHEET] * (not self.recorded)

    @property
    def digest_name(self) -> Text:
        if self.recorded:
            return Text("Hash of the record (SHA-256)", "Hash der Aufzeichnung (SHA-256)")
        return Text("Hash of the sheet (SHA-256)", "Hash der Messwertdatei (SHA-256)")

    @property
    def provenance(self) -> list[tuple[Text, Printable]]:
        return [
            (wording.JOB, self.job_title),
            (Text("Software"), f"{SOFTWARE} {__version__}"),
            (self.digest_name, self.digest),
        ]

    def sections(self, *roles: str) -> list[Section]:
        return [section for role in roles for section in self.report.sections if section.role == role]


_BODY = Text("Accreditation body", "Akkreditierungsstelle")
_REGISTRATION = Text("Accreditation number", "Akkreditierungsnummer")


def address(party: Customer | Laboratory) -> list[str]:
    town = [f"{party.postcode} {party.city}".strip(), party.country]
    # A country's code would look lost on a line of its own.
    lines = [party.street, *([", ".join(filter(None, town))] if len(party.country) == 2 else town)]
    return [line for line in lines if line]


def described(deviation: Deviation) -> Text:
    if not deviation.clause:
        return deviation.message
    return Text("{message} ({clause})", message=deviation.message, clause=deviation.clause)
