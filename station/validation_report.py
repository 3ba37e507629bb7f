"""The report of a software validation."""

from collections.abc import Sequence
from decimal import Decimal

from procedures import report
from procedures.numerals import decimal, significant, to_place
from procedures.text import Printable, Text
from station.validation import Case, Figure, Validation
from station.version import SOFTWARE, __version__

_AGREES = {True: "yes", False: "NO"}


def validation_report(validation: Validation) -> report.Report:
    figures = [figure for case in validation.cases for figure in case.figures]
    summary = [
        Text(
            "{good} of {cases} examples agree; {right} of {figures} figures are within their tolerance.",
            good=sum(case.agrees for case in validation.cases),
            cases=len(validation.cases),
            right=sum(figure.agrees for figure in figures),
            figures=len(figures),
        )
    ]
    if differing := [case.name for case in validation.cases if not case.agrees]:
        summary.append(Text("NOT VALIDATED. These differ: {names}.", names=", ".join(differing)))
    if validation.uncovered:
        summary.append(Text("No example is included for: {names}.", names=", ".join(validation.uncovered)))
    software = {SOFTWARE: __version__, **validation.environment}
    facts = report.Facts([(Text("{name}", name=name), value) for name, value in software.items()])
    return report.Report(
        Text("Software validation of {name} {version}", name=SOFTWARE, version=__version__),
        Text("Worked examples, evaluated by this installation at {time}", time=validation.time),
        summary,
        [
            report.Section(Text("Software"), "method", [facts]),
            _overview(validation.cases),
            *map(_section, validation.cases),
        ],
    )


def _overview(cases: Sequence[Case]) -> report.Section:
    columns = [report.Column(Text(each)) for each in ("Example", "Figures", "Differing", "Agrees")]
    rows: list[list[Printable]] = [
        [case.name, len(case.figures), sum(not each.agrees for each in case.figures), _AGREES[case.agrees]]
        for case in cases
    ]
    return report.Section(Text("Overview"), "results", [report.Table(columns, rows)])


def _section(case: Case) -> report.Section:
    blocks: list[report.Block] = [report.Paragraph(Text("{text}", text=case.error or case.source))]
    if case.figures:
        columns = [
            report.Column(Text(each)) for each in ("Figure", "Expected", "Obtained", "Tolerance", "Agrees")
        ]
        blocks.append(report.Table(columns, [_row(figure) for figure in case.figures]))
    return report.Section(Text("{name}", name=case.name), "results", blocks)


def _row(figure: Figure) -> list[Printable]:
    tolerance = significant(figure.tolerance).normalize()
    obtained: Printable = "missing"
    if figure.obtained is not None:
        # One place beyond the tolerance shows how much of it is used.
        place = Decimal(1).scaleb(tolerance.adjusted() - 1)
        obtained = to_place(figure.obtained, place) if tolerance else decimal(figure.obtained).normalize()
    expected = "none" if figure.expected is None else decimal(figure.expected).normalize()
    return [figure.key, expected, obtained, tolerance, _AGREES[figure.agrees]]
