"""A made-up calibration with every kind of block, and readers for what is written from it."""

import hashlib
import re
from datetime import UTC, date, datetime
from decimal import Decimal
from functools import cache
from io import BytesIO
from types import SimpleNamespace

from lxml import etree
from pypdf import PdfReader

from procedures.administration import Administration
from procedures.budget import Budget, Term
from procedures.job import Job
from procedures.observations import Air, Observations, Reading
from procedures.quantities import Quantity
from procedures.report import (
    BudgetView,
    Chart,
    Column,
    Facts,
    Paragraph,
    Report,
    Section,
    Series,
    Table,
    Verdict,
)
from procedures.results import Deviation, Evaluation
from procedures.text import Text
from station.certificate import EXAMPLE_LABORATORY, write_certificate

NAMESPACES = {"dcc": "https://ptb.de/dcc", "si": "https://ptb.de/si"}
COMPLETE = {
    "number": "C-0001",
    "order": "O-17",
    "operator": "Example operator",
    "place": "Room 1",
    "customer": {"name": "Example Customer", "street": "Road 2", "postcode": "11111", "city": "Sampleton"},
    "item": {"description": "Test piece", "manufacturer": "Maker", "model": "M1", "serial": "S-42"},
}
COLUMNS = [
    Column(Text("Load", "Last"), "g", "nominal"),
    Column(Text("Indication", "Anzeige"), "g", "measured"),
    Column(Text("U"), "mg", "uncertainty"),
    Column(Text("k"), meaning="coverage"),
]
ROWS = [
    [Decimal(50), Decimal("-0.00012"), Decimal("0.17"), Decimal("2.87")],
    [Decimal(10000), Decimal("10000.00405"), Decimal("0.25"), Decimal("2.00")],
]
RESULTS = Table(COLUMNS, ROWS, Text("Errors", "Abweichungen"))
BUDGET = Budget((Term("a", Text("Scatter", "Streuung"), 3e-4), Term("b", Text("Drift"), 4e-4)), "g")
CHART = Chart(
    Text("Course", "Verlauf"),
    Text("Load in g", "Last in g"),
    Text("E in mg"),
    [
        Series(Text("Points", "Punkte"), [0, 1, 2], [0.1, -0.1, 0.2], error=[0.1, 0.1, 0.2]),
        Series(Text("Limit", "Grenze"), [0, 2], [0.5, 0.5], style="limit"),
    ],
)


def report(*results, **changes):
    sections = [
        Section(Text("Scale", "Waage"), "item", [Facts([(Text("Max"), Quantity.parse("12 kg"))])]),
        Section(Text("Results", "Ergebnisse"), "results", results or [RESULTS]),
        Section(Text("Budgets", "Bilanzen"), "budget", [BudgetView(Text("At 10 kg", "Bei 10 kg"), BUDGET)]),
        Section(Text("In use", "Im Gebrauch"), "in_use", [Paragraph(Text("Minimum weight 3 g"))]),
    ]
    verdicts = [Verdict(False, Text("It is out of tolerance.", "Außer Toleranz."), Text("Guard band of U"))]
    fields = {"summary": [Text("All in a line")], "sections": sections, "verdicts": verdicts}
    return Report(Text("A test piece", "Ein Prüfling"), Text("Guide 1, edition 2020"), **fields | changes)


def result(folder, administration=COMPLETE, **changes):
    """Stands in for the result of a sheet."""
    sheet = folder / "sheet.csv"
    sheet.write_bytes(b"reading,unit\n1.25,g\n")
    observations = Observations(
        [Reading(columns={"cycle": 1}, value=Quantity.parse("1.2575 g"))],
        [Air(temperature=20.1, humidity=44.0), Air(temperature=20.4, humidity=45.0)],
        started=datetime(2024, 3, 4, 22, tzinfo=UTC),
        ended=datetime(2024, 3, 5, 2, tzinfo=UTC),
    )
    fields = {
        "job": Job(procedure="sample", unit="g", certificate=Administration.model_validate(administration)),
        "procedure": SimpleNamespace(columns=(), evaluate=lambda *_: Evaluation({})),
        "evaluation": Evaluation({}),
        "report": report(),
        "observations": observations,
        "deviations": [Deviation("short", Text("Too few cycles", "Zu wenige Zyklen"), "5.1")],
        "simulated": False,
        "source": sheet,
        "digest": hashlib.sha256(sheet.read_bytes()).hexdigest(),
        "header": None,
    }
    return SimpleNamespace(**fields | changes)


def issue(result, out, **options):
    defaults = {"laboratory": EXAMPLE_LABORATORY, "issue_date": date(2024, 3, 6)}
    return write_certificate(result, out, **defaults | options)


@cache
def _extracted(content):
    return [page.extract_text() for page in PdfReader(BytesIO(content)).pages]


def pages(path):
    """Each page's text, with any run of white space as one blank."""
    return [" ".join(page.split()) for page in _extracted(path.read_bytes())]


def text(path):
    return " ".join(pages(path))


def attachments(path):
    return {name: content for name, (content,) in PdfReader(path).attachments.items()}


def printed_numbers(path, language="en"):
    mark = "," if language == "de" else r"\."
    raw = "\n".join(_extracted(path.read_bytes()))
    found = re.findall(rf"\u2212?\d+(?:{mark}\d+)?", re.sub(r"(?<=\d)\u202f(?=\d)", "", raw))
    return [Decimal(each.replace("\u2212", "-").replace(",", ".")) for each in found]


def find(path, expression):
    return etree.parse(path).xpath(expression, namespaces=NAMESPACES)


def assert_valid(path, shared):
    parser = etree.XMLParser(no_network=True, resolve_entities=False)
    schema = etree.XMLSchema(etree.parse(shared / "dcc/schema/dcc/v3.3.0.xsd", parser))
    schema.assertValid(etree.parse(path, parser))
