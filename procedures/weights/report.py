"""The report of a weights job."""

from collections.abc import Sequence
from decimal import Decimal

from procedures.numerals import decimal, significant, to_place, with_uncertainty
from procedures.observations import Observations
from procedures.quantities import Quantity
from procedures.report import (
    Block,
    Chart,
    Column,
    Paragraph,
    Report,
    Section,
    Series,
    Table,
    Verdict,
)
from procedures.results import Evaluation
from procedures.text import Printable, Text
from procedures.traceability import missing_traceability, standards_section
from procedures.weights import details
from procedures.weights.job import WeightsJob
from procedures.weights.results import WeightResult, WeightsResult, guard_band
from procedures.weights.workings import Workings, small_unit

_NAMES = (Column(details.WEIGHT, meaning="label"), Column(Text("Nominal", "Nennwert"), meaning="nominal"))
_RULE = Text(
    "OIML R 111-1, 5.2 and 5.3: U ≤ MPE/3 and |error| ≤ MPE − U, with k at least 2. Only the conventional "
    "mass is assessed, not density, magnetism, surface or shape.",
    "OIML R 111-1, 5.2 und 5.3: U ≤ MPE/3 und |Abweichung| ≤ MPE − U, mit k mindestens 2. Bewertet wird "
    "nur der konventionelle Wägewert, nicht Dichte, Magnetismus, Oberfläche oder Form.",
)
_OUT_OF_CONTROL = Text(
    "OUT OF CONTROL: the weighings failed a statistical check (see the deviations) and should be repeated. "
    "No conformity is stated.",
    "NICHT BEHERRSCHT: Die Wägungen haben eine statistische Prüfung nicht bestanden (siehe Abweichungen) "
    "und sollten wiederholt werden. Es wird keine Konformität festgestellt.",
)


def report(job: WeightsJob, evaluation: Evaluation[WeightsResult], observations: Observations) -> Report:
    result = evaluation.parts[""]
    standards = list(
        {w.id: w for load in job.references + job.sensitivity_weights for w in load.weights}.values()
    )
    workings = Workings(job, result)
    summary = [_summary(each, job.unit, small_unit(job, result)) for each in result.weights]
    return Report(
        title=Text("Calibration of weights", "Kalibrierung von Gewichtstücken"),
        method=details.method(job),
        summary=summary if result.in_control else [_OUT_OF_CONTROL, *summary],
        sections=[
            Section(Text("Weights", "Gewichtstücke"), "item", [details.items(job)]),
            Section(Text("Weighing", "Wägung"), "method", details.procedure(job, result)),
            standards_section(standards),
            Section(Text("Results", "Messergebnisse"), "results", _results(job, result)),
            Section(Text("Weighings", "Wägungen"), "budget", workings.weighings()),
            Section(Text("Uncertainty budgets", "Messunsicherheitsbudgets"), "budget", workings.budgets()),
        ],
        verdicts=[_verdict(job, each) for each in result.weights if each.conforms is not None],
        missing=missing_traceability(standards),
    )


def _summary(result: WeightResult, unit: str, small: str) -> Text:
    value, expanded = with_uncertainty(result.conventional_mass, result.U)
    return Text(
        "{id}: conventional mass {value}, U = {U} (k = {k})",
        "{id}: konventioneller Wägewert {value}, U = {U} (k = {k})",
        id=result.id,
        value=Quantity(value, unit),
        U=Quantity(expanded, unit).to(small),
        k=to_place(result.k, decimal(0.01)),
    )


def _results(job: WeightsJob, result: WeightsResult) -> list[Block]:
    blocks: list[Block] = [] if result.in_control else [Paragraph(_OUT_OF_CONTROL)]
    small = small_unit(job, result)
    blocks.append(_conventional_masses(job, result.weights, small))
    if known := [each for each in result.weights if each.true_mass is not None]:
        blocks.append(_true_masses(job, known, small))
    if rated := [each for each in result.weights if each.mpe]:
        blocks.append(_errors_chart(rated))
    return blocks


def _error(job: WeightsJob, result: WeightResult) -> Decimal:
    """From the printed mass, so that the row adds up."""
    mass = with_uncertainty(result.conventional_mass, result.U)[0]
    return to_place(mass - job.load(result.id).nominal_value.to(job.unit).value, mass)


def _conventional_masses(job: WeightsJob, weights: Sequence[WeightResult], small: str) -> Table:
    title = Text("Conventional mass", "Konventioneller Wägewert")
    columns = [
        *_NAMES,
        Column(Text("Error", "Abweichung"), small, "error"),
        *_measured_columns(job, title, small),
        Column(Text("MPE"), small),
    ]
    rows: list[list[Printable]] = [
        [
            each.id,
            job.load(each.id).nominal_value,
            _in(job, small, _error(job, each)),
            *_measured(job, each.conventional_mass, each.U, each.k, small),
            _in(job, small, significant(each.mpe, 6).normalize()) if each.mpe else None,
        ]
        for each in weights
    ]
    return Table(columns, rows, title).without_empty_columns()


def _true_masses(job: WeightsJob, weights: Sequence[WeightResult], small: str) -> Table:
    rows: list[list[Printable]] = [
        [
            w.id,
            job.load(w.id).nominal_value,
            *_measured(job, w.true_mass or 0.0, w.U_true_mass or 0.0, w.k, small),
        ]
        for w in weights
    ]
    title = Text("True mass, from the stated density", "Masse, aus der angegebenen Dichte")
    return Table([*_NAMES, *_measured_columns(job, Text("Mass", "Masse"), small)], rows, title, "mass_mass")


def _measured_columns(job: WeightsJob, title: Text, small: str) -> list[Column]:
    expanded = Column(Text("U"), small, "uncertainty")
    return [Column(title, job.unit, "measured"), expanded, Column(Text("k"), meaning="coverage")]


def _measured(job: WeightsJob, mass: float, expanded: float, k: float, small: str) -> list[Decimal]:
    value, rounded = with_uncertainty(mass, expanded)
    return [value, _in(job, small, rounded), to_place(k, decimal(0.01))]


def _in(job: WeightsJob, unit: str, value: Decimal) -> Decimal:
    return Quantity(value, job.unit).to(unit).value


def _errors_chart(weights: Sequence[WeightResult]) -> Chart:
    x = range(len(weights))
    errors = [100 * each.error / each.mpe for each in weights if each.mpe]
    bars = [100 * each.U / each.mpe for each in weights if each.mpe]
    edges = [-0.5, len(weights) - 0.5]
    return Chart(
        Text("Errors and their uncertainty", "Abweichungen und ihre Unsicherheit"),
        details.WEIGHT,
        Text("Error in % of the MPE", "Abweichung in % der MPE"),
        [
            Series(Text("Error ± U", "Abweichung ± U"), list(x), errors, error=bars),
            *(Series(Text("MPE"), edges, [limit, limit], style="limit") for limit in (100.0, -100.0)),
        ],
        [each.id for each in weights],
    )


def _verdict(job: WeightsJob, result: WeightResult) -> Verdict:
    mpe, expanded, unit = result.mpe or 0.0, guard_band(result.k, result.u), job.unit
    limit = Text("class {name}", "der Klasse {name}", name=result.class_) if result.class_ else None
    values: dict[str, Printable] = {
        "id": result.id,
        "limit": limit or Text("its stated MPE", "seiner angegebenen Fehlergrenze"),
        "error": Quantity(abs(_error(job, result)), unit),
        "U": Quantity(significant(expanded), unit),
        "third": Quantity(to_place(mpe / 3, significant(expanded)), unit),
        "room": Quantity(with_uncertainty(mpe - expanded, expanded)[0], unit),
    }
    if result.conforms:
        statement = Text("{id} conforms to {limit}.", "{id} entspricht {limit}.", **values)
    elif mpe / 3 < expanded:
        statement = Text(
            "{id} cannot be shown to conform to {limit}: U = {U} exceeds MPE/3 = {third}.",
            "Dass {id} {limit} entspricht, ist nicht nachgewiesen: U = {U} übersteigt MPE/3 = {third}.",
            **values,
        )
    else:
        statement = Text(
            "{id} does not conform to {limit}: its error of {error} exceeds MPE − U = {room}.",
            "{id} entspricht nicht {limit}: Die Abweichung von {error} übersteigt MPE − U = {room}.",
            **values,
        )
    return Verdict(bool(result.conforms), statement, _RULE)
