"""What goes on a certificate's pages, in what order, as data for the template."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date
from pathlib import Path

from procedures.administration import Component
from procedures.report import Block, BudgetView, Facts, Paragraph, Report, Section, Verdict
from procedures.text import Printable, Text
from station.certificate import wording
from station.certificate.content import Certificate, address, described
from station.certificate.readings import readings_table
from station.certificate.typesetting import Data, Typesetter
from station.errors import InputError
from station.version import SOFTWARE, __version__

_FEW_VERDICTS = 2
_WORDS = {
    "page": Text("Page", "Seite"),
    "of": Text("of", "von"),
    "annex": Text("Annex", "Anlage"),
    "number": wording.NUMBER,
    "issued": Text("Date of issue", "Ausstellungsdatum"),
    "summary": Text("Result", "Ergebnis"),
    "rule": wording.RULE,
    "end": Text("End of the certificate", "Ende des Kalibrierscheins"),
    "not_part": Text("Not part of the certificate", "Nicht Bestandteil des Kalibrierscheins"),
    "marks": Text("Calibration marks", "Kalibriermarken"),
}


def report_data(report: Report, setter: Typesetter) -> Data:
    """For a report that is no certificate."""
    return {
        **_common(report, setter),
        "title": setter.plain(report.title),
        "sections": [*map(setter.section, report.sections), *_conformity(report, setter)],
    }


def certificate_data(certificate: Certificate, setter: Typesetter, *, budgets: bool, readings: bool) -> Data:
    laboratory, report = certificate.laboratory, certificate.report
    statements = [wording.traceability(laboratory), wording.SCOPE, wording.REPRODUCTION]
    signatures = [
        (wording.OPERATOR, certificate.administration.operator, None),
        (wording.SIGNATORY, certificate.signatory, certificate.signatory_function),
    ]
    return {
        **_common(report, setter),
        **_identity(certificate, setter),
        "subject": setter.runs(report.title),
        "notices": [setter.runs(notice) for notice in certificate.notices],
        "facts": setter.facts(_cover(certificate)),
        "statements": [setter.runs(statement) for statement in statements],
        "signatures": [
            {
                "role": setter.plain(role),
                "name": setter.plain(name or wording.MISSING),
                "function": setter.plain(function),
            }
            for role, name, function in signatures
        ],
        "sections": list(_sections(certificate, setter)),
        "annexes": list(_annexes(certificate, setter, budgets=budgets, readings=readings)),
        "provenance": setter.facts(certificate.provenance),
    }


def marks_data(certificate: Certificate, setter: Typesetter) -> Data:
    """DKD-R 3-3, 11: the item and each separable part get marks of the same wording."""
    item, period = certificate.administration.item, certificate.period
    return {
        **_common(certificate.report, setter),
        **_identity(certificate, setter),
        "month": f"{period[1]:%Y-%m}" if period else setter.plain(wording.MISSING),
        "marks": [setter.plain(_named(each) or wording.ITEM) for each in (item, *item.components)],
    }


def _common(report: Report, setter: Typesetter) -> Data:
    return {
        "language": setter.language,
        "words": {key: setter.plain(word) for key, word in _WORDS.items()},
        "software": f"{SOFTWARE} {__version__}",
        "method": setter.runs(report.method),
        "summary": [setter.runs(line) for line in report.summary],
        "stamps": [],
    }


def _identity(certificate: Certificate, setter: Typesetter) -> Data:
    laboratory = certificate.laboratory
    contact = (laboratory.phone, laboratory.email, laboratory.website)
    return {
        "title": setter.plain(wording.TITLE),
        "number": setter.plain(certificate.number),
        "issued": certificate.issued.isoformat(),
        "stamps": [setter.plain(stamp) for stamp in certificate.stamps],
        "laboratory": {
            "name": setter.plain(laboratory.name or Text("[laboratory missing]", "[Laboratorium fehlt]")),
            "address": [setter.plain(line) for line in address(laboratory)],
            "contact": [setter.plain(each) for each in contact if each],
            "logo": _picture("logo", laboratory.logo, setter),
            "accreditation": setter.plain(wording.accreditation(laboratory)),
            "accreditation_number": setter.plain(laboratory.accreditation.number),
            "accreditation_logo": _picture("accreditation", laboratory.accreditation.logo, setter),
        },
    }


def _picture(stem: str, path: str, setter: Typesetter) -> str | None:
    if not path:
        return None
    name = f"laboratory-{stem}{Path(path).suffix.lower()}"
    try:
        setter.files[name] = Path(path).read_bytes()
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}.") from error
    return f"/{name}"


def _named(component: Component) -> str:
    return ", ".join(
        filter(None, (component.description, component.manufacturer, component.model, component.serial))
    )


def _days(first: date, last: date) -> Printable:
    if first == last:
        return first.isoformat()
    return Text("{first} to {last}", "{first} bis {last}", first=first.isoformat(), last=last.isoformat())


def _cover(certificate: Certificate) -> list[tuple[Text, Printable]]:
    job, period, missing = certificate.administration, certificate.period, wording.MISSING
    item = job.item
    return [
        (wording.ITEM, item.description or missing),
        (Text("Manufacturer", "Hersteller"), item.manufacturer),
        (Text("Type", "Typ"), item.model),
        (wording.SERIAL, item.serial or ("" if item.inventory else missing)),
        (wording.INVENTORY, item.inventory),
        (
            Text("Customer", "Auftraggeber"),
            Text.join("\n", [job.customer.name or missing, *address(job.customer)]),
        ),
        (wording.ORDER, job.order),
        (Text("Date of receipt", "Eingangsdatum"), job.received.isoformat() if job.received else ""),
        (wording.DATE, _days(*period) if period else missing),
        (wording.PLACE, job.place or missing),
        (Text("Method", "Verfahren"), certificate.report.method),
        (
            Text("Deviations from the method", "Verfahrensabweichungen"),
            _see(len(certificate.deviations)) if certificate.deviations else "",
        ),
        (wording.CONFORMITY, _verdicts_in_brief(certificate.report.verdicts)),
    ]


def _see(count: Printable) -> Text:
    return Text("{count}, see the following pages", "{count}, siehe Folgeseiten", count=count)


def _verdicts_in_brief(verdicts: Sequence[Verdict]) -> Printable:
    """Many read only the first page, which must not look the same whether the item passed or failed."""
    if len(verdicts) <= _FEW_VERDICTS:
        return Text.join("\n", (verdict.statement for verdict in verdicts))
    failed = sum(not verdict.conforms for verdict in verdicts)
    if failed:
        return _see(
            Text("{n} of {all} not confirmed", "{n} von {all} nicht bestätigt", n=failed, all=len(verdicts))
        )
    return _see(Text("All {all} confirmed", "Alle {all} bestätigt", all=len(verdicts)))


def _sections(certificate: Certificate, setter: Typesetter) -> Iterator[Data]:
    yield from map(setter.section, _descriptions(certificate))
    yield _deviations(certificate, setter)
    yield from map(setter.section, certificate.sections("results"))
    uncertainty = setter.section(
        Section(wording.UNCERTAINTY, "results", [Paragraph(wording.coverage(certificate.report))])
    )
    uncertainty["blocks"] += [setter.shares(view) for view in _largest_budgets(certificate)]
    yield uncertainty
    yield from _conformity(certificate.report, setter)
    if certificate.remarks:
        title = Text("Further information", "Weitere Angaben")
        yield setter.section(Section(title, "method", [Facts(certificate.remarks)]))


def _deviations(certificate: Certificate, setter: Typesetter) -> Data:
    notes = [Paragraph(Text.join(" ", said))] if (said := certificate.notes_on_deviations) else []
    section = setter.section(Section(wording.DEVIATIONS, "method", notes))
    if items := [setter.runs(described(each)) for each in certificate.deviations]:
        section["blocks"].insert(0, {"kind": "list", "items": items})
    return section


def _descriptions(certificate: Certificate) -> Iterator[Section]:
    """The report's sections before the results, with what the job's `[certificate]` table adds to each."""
    job = certificate.administration
    parts = Text.join("\n", map(_named, job.item.components))
    about_item: list[tuple[Text, Printable]] = [
        (wording.RECEIVED_AS, job.item.condition),
        (Text("Components", "Komponenten"), parts),
    ]
    facts = [Facts(about_item)] if job.item.condition or job.item.components else []
    conditions = job.conditions or ("" if certificate.observations.air else wording.MISSING)
    additions = [
        Section(Text("Item", "Kalibriergegenstand"), "item", facts),
        Section(Text("Method", "Verfahren"), "method", []),
        Section(wording.TRACEABILITY, "standards", _paragraph(job.traceability)),
        Section(wording.CONDITIONS, "conditions", _paragraph(conditions)),
    ]
    for added in additions:
        reported = certificate.sections(added.role)
        # Of the conditions, only the section on the air is the place for words about the air.
        fitting = [each for each in reported if added.role != "conditions" or each.title == added.title]
        if fitting:
            joined = replace(fitting[0], blocks=[*fitting[0].blocks, *added.blocks])
            reported[reported.index(fitting[0])] = joined
        elif added.blocks:
            reported.append(added)
        yield from reported


def _paragraph(text: Printable) -> list[Block]:
    return [Paragraph(Text("{text}", text=text))] if text else []


def _largest_budgets(certificate: Certificate) -> Iterator[BudgetView]:
    """Of each section of budgets, the one with the largest uncertainty."""
    for section in certificate.sections("budget"):
        if views := [block for block in section.blocks if isinstance(block, BudgetView) and block.budget.u]:
            alike = [view for view in views if view.budget.unit == views[0].budget.unit]
            yield max(alike, key=lambda view: view.budget.u)


def _conformity(report: Report, setter: Typesetter) -> Iterator[Data]:
    """Verdicts that share a decision rule stand together above it."""
    rules = dict.fromkeys(verdict.rule for verdict in report.verdicts)
    blocks = [
        {
            "kind": "verdicts",
            "rule": setter.runs(rule),
            "items": [
                {"conforms": verdict.conforms, "statement": setter.runs(verdict.statement)}
                for verdict in report.verdicts
                if verdict.rule == rule
            ],
        }
        for rule in rules
    ]
    if blocks:
        yield {"title": setter.runs(wording.CONFORMITY), "role": "results", "blocks": blocks}


def _annexes(
    certificate: Certificate, setter: Typesetter, *, budgets: bool, readings: bool
) -> Iterator[Data]:
    def annex(title: Text, sections: Sequence[Section], note: Text | None = None) -> Data:
        heading = sections[0].title if len(sections) == 1 else title
        return {
            "title": setter.runs(heading),
            "outside": note is not None,
            "note": setter.runs(note),
            "sections": [setter.section(each) for each in sections],
        }

    if budgets and (sections := certificate.sections("budget")):
        yield annex(Text("Evaluation and budgets", "Auswertung und Messunsicherheit"), sections)
    if readings:
        title = Text("Readings", "Ablesungen")
        table = readings_table(certificate.observations, certificate.columns)
        yield annex(title, [Section(title, "results", [table])])
    if sections := certificate.sections("in_use"):
        yield annex(Text("Information for use", "Hinweise für den Gebrauch"), sections, wording.NOT_PART)
