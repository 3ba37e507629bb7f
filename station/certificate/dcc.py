"""The Digital Calibration Certificate: PTB's schema 3.3.0 with D-SI 2.2.1."""

from collections.abc import Iterator
from datetime import date
from xml.etree.ElementTree import Element, indent, tostring

from procedures.administration import Component, Customer
from procedures.climate import AIR_NAMES, AIR_UNITS, air_value
from procedures.observations import values_in
from procedures.report import Block, Section, Table, WeighingRange
from procedures.text import Language, Printable, Text
from station.ambient import air_while_measuring
from station.certificate import wording
from station.certificate.content import Certificate, described
from station.certificate.dcc_data import DataWriter, leaf, node
from station.certificate.laboratory import Laboratory
from station.version import SOFTWARE, __version__

_ROOT = {
    "xmlns:dcc": "https://ptb.de/dcc",
    "xmlns:si": "https://ptb.de/si",
    "xmlns:xsi": "http://www.w3.org/2001/XMLSchema-instance",
    "xsi:schemaLocation": "https://ptb.de/dcc https://ptb.de/dcc/v3.3.0/dcc.xsd",
    "schemaVersion": "3.3.0",
}
_VOCABULARY = "https://digilab.ptb.de/dkd/refType/vocab/"
_AIR_REF_TYPES = {"temperature": "basic_temperature", "humidity": "basic_humidityRelative"}
# The schema wants a value even in a draft. ISO 3166 gives ZZ to no country.
_NO_TEXT, _NO_COUNTRY, _NO_DATE = "[MISSING]", "ZZ", date.min
_PLACEHOLDERS = Text(
    "The placeholders are {text}, the country code {country} and the date {day}.",
    "Platzhalter sind {text}, der Ländercode {country} und das Datum {day}.",
    text=_NO_TEXT,
    country=_NO_COUNTRY,
    day=_NO_DATE.isoformat(),
)


def dcc_bytes(certificate: Certificate, language: Language) -> bytes:
    root = _Dcc(certificate, language).root()
    indent(root)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{tostring(root, encoding="unicode")}\n'.encode()


class _Dcc:
    def __init__(self, certificate: Certificate, language: Language) -> None:
        self.certificate = certificate
        self.job = certificate.administration
        self.writer = DataWriter(("en", "de") if language == "en" else ("de", "en"))
        self.words = self.writer.words

    def root(self) -> Element:
        results = node("measurementResults", self.measurement())
        used = {each.get("refType", "").partition("_")[0] for each in results.iter()}
        root = node("digitalCalibrationCertificate", self.administrative_data(used), results)
        root.attrib.update(_ROOT)
        return root

    def administrative_data(self, namespaces: set[str]) -> Element:
        laboratory = self.certificate.laboratory
        software = node("software", self.words("name", SOFTWARE), leaf("release", __version__))
        namespaces = (namespaces | {"basic", "NAWI" if self.certificate.report.ranges else ""}) - {""}
        return node(
            "administrativeData",
            node("dccSoftware", software),
            node("refTypeDefinitions", *map(self.vocabulary, sorted(namespaces))),
            self.core_data(),
            self.items(),
            node(
                "calibrationLaboratory",
                leaf("calibrationLaboratoryCode", laboratory.accreditation.number),
                self.contact("contact", laboratory),
            ),
            self.persons(),
            self.contact("customer", self.job.customer),
            node("statements", *self.statements()),
        )

    def vocabulary(self, namespace: str) -> Element:
        name = self.words("name", f"DKD refType vocabulary: {namespace}")
        return node("refTypeDefinition", name, leaf("namespace", namespace), leaf("link", _VOCABULARY))

    def core_data(self) -> Element:
        certificate, job = self.certificate, self.job
        first, last = certificate.period or (_NO_DATE, _NO_DATE)
        number, issuer = job.number or _NO_TEXT, "calibrationLaboratory"
        identifications = node(
            "identifications",
            self.identification(issuer, number, wording.NUMBER, "basic_certificateNumber"),
            self.identification(issuer, job.order, wording.ORDER, "basic_orderNo"),
            self.identification(issuer, certificate.job_title, wording.JOB),
            self.identification(issuer, certificate.digest, certificate.digest_name),
        )
        replaced = leaf("replacedUniqueIdentifier", certificate.replaces)
        return node(
            "coreData",
            leaf("countryCodeISO3166_1", certificate.laboratory.country_code or _NO_COUNTRY),
            *(leaf("usedLangCodeISO639_1", language) for language in self.writer.languages),
            leaf("mandatoryLangCodeISO639_1", self.writer.languages[0]),
            leaf("uniqueIdentifier", number),
            identifications,
            leaf("receiptDate", job.received),
            leaf("beginPerformanceDate", first),
            leaf("endPerformanceDate", last),
            leaf("performanceLocation", "customer" if job.on_site else "laboratory"),
            leaf("issueDate", certificate.issued),
            None
            if replaced is None
            else node("reportAmendedSubstituted", leaf("typeOfChange", "substituted"), replaced),
        )

    def identification(self, issuer: str, value: str, name: Text, ref_type: str = "") -> Element | None:
        if not value:
            return None
        children = leaf("issuer", issuer), leaf("value", value), self.words("name", name)
        return node("identification", *children, ref_type=ref_type)

    def items(self) -> Element:
        item = self.job.item
        element = self.item(item, "" if item.inventory else _NO_TEXT, item.inventory)
        ranges = enumerate(self.certificate.report.ranges, 1)
        parts = [
            *(self.weighing_range(number, each) for number, each in ranges),
            *(self.item(component, "none") for component in item.components),
        ]
        if parts:
            element.append(node("subItems", *parts))
        return node("items", element)

    def item(self, item: Component, without_serial: str, inventory: str = "") -> Element:
        return node(
            "item",
            self.words("name", item.description or _NO_TEXT),
            node("manufacturer", self.words("name", item.manufacturer)) if item.manufacturer else None,
            leaf("model", item.model),
            node(
                "identifications",
                self.identification(
                    "manufacturer", item.serial or without_serial, wording.SERIAL, "basic_serialNumber"
                ),
                self.identification("customer", inventory, wording.INVENTORY),
            ),
        )

    def weighing_range(self, number: int, limits: WeighingRange) -> Element:
        name = Text("Weighing range", "Wägebereich")
        figures = [
            ("Max", limits.maximum, "math_maximum"),
            ("d", limits.d, "NAWI_resolutionOfDisplayingDevice"),
        ]
        quantities = (
            self.writer.quantity(label, value, tag="itemQuantity", ref_type=ref_type)
            for label, value, ref_type in figures
        )
        return node(
            "item",
            self.words("name", Text.join(" ", [name, number])),
            node("identifications", self.identification("manufacturer", str(number), name)),
            node("itemQuantities", *quantities),
            # Only the term for the first range is confirmed.
            ref_type="NAWI_range1" if number == 1 else "",
        )

    def contact(self, tag: str, party: Customer | Laboratory) -> Element:
        own = isinstance(party, Laboratory) and party
        country = own.country_code if own else party.country
        coded = len(country) == 2 and country.isascii() and country.isalpha() and country.isupper()
        location = node(
            "location",
            leaf("street", party.street),
            leaf("postCode", party.postcode),
            leaf("city", party.city or _NO_TEXT),
            leaf("countryCode", country) if coded else None,
            self.words("further", party.country) if party.country and not coded else None,
        )
        name = self.words("name", party.name or _NO_TEXT)
        return node(tag, name, leaf("eMail", party.email), leaf("phone", own.phone if own else ""), location)

    def persons(self) -> Element:
        def person(name: str, *duties: Printable, signs: bool) -> Element:
            who = node("person", self.words("name", name or _NO_TEXT))
            return node(
                "respPerson", who, self.words("description", *duties), leaf("mainSigner", str(signs).lower())
            )

        certificate = self.certificate
        return node(
            "respPersons",
            person(certificate.signatory, wording.SIGNATORY, certificate.signatory_function, signs=True),
            person(self.job.operator, wording.OPERATOR, signs=False),
        )

    def statement(self, name: Printable, *texts: Printable, then: Element | None = None) -> Element:
        return node("statement", self.words("name", name), self.words("declaration", *texts), then)

    def statements(self) -> Iterator[Element]:
        certificate, job = self.certificate, self.job
        if certificate.notices:
            status = (
                Text.join(", ", certificate.stamps) if certificate.stamps else Text("Reissue", "Neuausgabe")
            )
            yield self.statement(status, *certificate.notices, _PLACEHOLDERS if certificate.gaps else None)
        if accredited := wording.accreditation(certificate.laboratory):
            yield self.statement(Text("Accreditation", "Akkreditierung"), accredited)
        yield self.statement(
            wording.TRACEABILITY, wording.traceability(certificate.laboratory), job.traceability
        )
        yield self.statement(wording.PLACE, job.place or _NO_TEXT)
        yield self.statement(Text("Validity", "Gültigkeit"), wording.SCOPE, wording.REPRODUCTION)
        if job.item.condition:
            yield self.statement(wording.RECEIVED_AS, job.item.condition)
        for verdict in certificate.report.verdicts:
            rule = Text.join(": ", [wording.RULE, verdict.rule])
            outcome = leaf("conformity", "pass" if verdict.conforms else "fail")
            yield self.statement(wording.CONFORMITY, verdict.statement, rule, then=outcome)
        deviations = map(described, certificate.deviations)
        yield self.statement(wording.DEVIATIONS, *deviations, *certificate.notes_on_deviations)
        yield from (self.statement(name, text) for name, text in certificate.remarks)

    def measurement(self) -> Element:
        certificate, report = self.certificate, self.certificate.report
        methods = node(
            "usedMethods",
            node("usedMethod", self.words("name", report.method), ref_type="basic_calibrationMethod"),
            node(
                "usedMethod",
                self.words("name", wording.UNCERTAINTY),
                self.words("description", wording.coverage(report)),
                leaf("norm", "JCGM 100:2008"),
                ref_type="basic_uncertainty",
            ),
        )
        conditions = node("influenceConditions", *self.conditions())
        results = (each for section in certificate.sections("results") for each in self.results(section))
        about = node(
            "measurementMetaData",
            *map(self.metadata, certificate.sections("item", "method", "standards", "in_use")),
        )
        return node(
            "measurementResult",
            self.words("name", report.title),
            self.words("description", *report.summary),
            methods,
            conditions if len(conditions) else None,
            node("results", *results),
            about if len(about) else None,
        )

    def conditions(self) -> Iterator[Element]:
        air = air_while_measuring(self.certificate.observations)
        for quantity in AIR_UNITS:
            if values := values_in(air, quantity):
                data = node(
                    "data",
                    self.writer.quantity(
                        Text("Minimum"), air_value(quantity, min(values)), ref_type="basic_min"
                    ),
                    self.writer.quantity(
                        Text("Maximum"), air_value(quantity, max(values)), ref_type="basic_max"
                    ),
                )
                name = self.words("name", AIR_NAMES[quantity])
                yield node("influenceCondition", name, data, ref_type=_AIR_REF_TYPES.get(quantity, ""))
        if self.job.conditions:
            stated = node("data", self.words("text", self.job.conditions))
            yield node("influenceCondition", self.words("name", wording.CONDITIONS), stated)
        for section in self.certificate.sections("conditions"):
            if (reported := self.writer.data(section.blocks)) is not None:
                yield node("influenceCondition", self.words("name", section.title), reported)

    def results(self, section: Section) -> Iterator[Element]:
        """The section as one result, but for each table that has a term of its own."""
        groups: dict[str, list[Block]] = {}
        for block in section.blocks:
            groups.setdefault(block.ref_type if isinstance(block, Table) else "", []).append(block)
        for ref_type, blocks in groups.items():
            if (data := self.writer.data(blocks)) is not None:
                yield node("result", self.words("name", section.title), data, ref_type=ref_type)

    def metadata(self, section: Section) -> Element:
        outside = section.role == "in_use"
        return node(
            "metaData",
            self.words("name", section.title),
            self.words("declaration", wording.NOT_PART) if outside else None,
            self.writer.data(section.blocks),
            ref_type="basic_contentOutsideDCC" if outside else "",
        )
