"""The report, with what section 8 of DKD-R 7-2 asks of a certificate."""

from collections.abc import Iterator

from procedures.balance import report_in_use, report_method, report_results, wording
from procedures.balance.evaluate import BalanceResult
from procedures.balance.job import BalanceJob
from procedures.balance.parts import Part, parts_of
from procedures.numerals import decimal, to_place, with_uncertainty
from procedures.observations import Observations
from procedures.report import BudgetView, Report, Section, WeighingRange
from procedures.results import Evaluation
from procedures.standards import ids_of
from procedures.text import Text
from procedures.traceability import missing_traceability, standards_section

TITLE = Text(
    "Calibration of a non-automatic weighing instrument", "Kalibrierung einer nichtselbsttätigen Waage"
)
_METHOD = Text(
    "DKD-R 7-2, edition 01/2018 (EURAMET Calibration Guide No. 18, version 4.0)",
    "DKD-R 7-2, Ausgabe 01/2018 (EURAMET Calibration Guide No. 18, Version 4.0)",
)


def report(job: BalanceJob, evaluation: Evaluation[BalanceResult], observations: Observations) -> Report:
    parts = [(part, evaluation.parts[part.name]) for part in parts_of(job)]
    known = {weight.id for weight in job.weights}
    used = {name for _, result in parts for point in result.points for name in ids_of(point.load, known)}
    used |= {weight.id for weight in job.standards} | {job.adjustment.weight}
    standards = [weight for weight in job.weights if weight.id in used]
    return Report(
        title=TITLE,
        method=_METHOD,
        summary=[line for part, result in parts for line in _summary(part, result)],
        sections=[
            report_method.instrument(job, observations),
            report_method.method(parts, observations),
            standards_section(standards),
            *(section for part, result in parts for section in report_results.results(part, result)),
            report_results.notes(parts),
            *(_budgets(part, result) for part, result in parts),
            *(section for part, result in parts for section in report_in_use.annex(part, result)),
        ],
        verdicts=[verdict for part, result in parts for verdict in report_in_use.verdicts(part, result)],
        missing=missing_traceability(standards),
        ranges=[WeighingRange(each.max, each.d) for each in job.instrument.scales],
    )


def _summary(part: Part, result: BalanceResult) -> Iterator[Text]:
    worst = max(result.points, key=lambda point: (abs(point.error), point.nominal))
    error, expanded = with_uncertainty(worst.error, worst.U)
    yield Text(
        "{title}: {error} ± {U} (k = {k}) at {load}",
        "{title}: {error} ± {U} (k = {k}) bei {load}",
        title=part.titled(Text("Largest error", "Größte Abweichung")),
        error=part.mass(error),
        U=part.mass(expanded),
        k=to_place(worst.k, decimal(0.01)),
        load=wording.plain(part, worst.nominal),
    )


def _budgets(part: Part, result: BalanceResult) -> Section:
    views = []
    for point in result.points:
        words = [Text("Error at {load}", "Abweichung bei {load}", load=wording.plain(part, point.nominal))]
        if point.tare:
            words.append(Text("tare {tare}", "Tara {tare}", tare=point.tare))
        if point.direction == "down":
            words.append(report_results.DIRECTIONS["down"])
        views.append(BudgetView(part.titled(Text.join(", ", words)), point.budget))
    return Section(part.titled(Text("Uncertainty budgets", "Messunsicherheitsbudgets")), "budget", views)
