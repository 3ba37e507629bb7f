"""The report of a torque tool's calibration."""

from collections.abc import Iterator, Sequence

from procedures.budget import whole_dof
from procedures.directions import DIRECTIONS, by_part, titled
from procedures.loading import limit_statement
from procedures.numerals import significant, with_uncertainty
from procedures.observations import Observations, Reading
from procedures.percentages import in_percent
from procedures.polynomials import coefficient_table, polynomial_terms
from procedures.quantities import Quantity, symbol
from procedures.report import (
    Block,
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
from procedures.results import Evaluation
from procedures.text import Printable, Text
from procedures.torque.evaluate import TorqueResult, by_step
from procedures.torque.job import TorqueJob

_ACROSS = 5
_TORQUE = Text("Torque", "Drehmoment")
_DEVICE = Text("Torque calibration device", "Drehmoment-Kalibriereinrichtung")
_METHOD = Text(
    "The laboratory's own loading sequence, evaluated to PTB's uncertainty annex for indicating torque tools "
    "(undated). No conformity with DKD-R 3-7 is claimed",
    "Belastungsablauf des Laboratoriums, ausgewertet nach dem Anhang Messunsicherheit der PTB für anzeigende "
    "Schraubwerkzeuge (undatiert). Eine Konformität mit DKD-R 3-7 wird nicht erklärt",
)
_ERRORS_LEGEND = Text(
    "Torque and indication are magnitudes, and the error is indication minus torque. U is its expanded "
    "uncertainty (k = 2), and f_q the relative error. The interval W′ = |f_q| + 2 w, calculated before "
    "rounding, holds for the uncorrected indication.",
    "Drehmoment und Anzeige sind Beträge, die Abweichung ist Anzeige minus Drehmoment. U ist ihre erweiterte "
    "Messunsicherheit (k = 2), f_q die relative Abweichung. Das Intervall W′ = |f_q| + 2 w, vor dem Runden "
    "berechnet, gilt für die unkorrigierte Anzeige.",
)
_UNCERTAINTIES_LEGEND = Text(
    "s is the standard deviation of the readings, and w the relative standard uncertainty. W holds where the "
    "fitted curve is used, and includes the deviation f_a from it. W_EW is the uncertainty of a single "
    "value. None of them includes the tool's long-term instability.",
    "s ist die Standardabweichung der Messwerte, w die relative Standardmessunsicherheit. W gilt bei "
    "Verwendung der Ausgleichsfunktion und enthält die Abweichung f_a von ihr. W_EW ist die Messunsicherheit "
    "eines Einzelwertes. Ein Anteil für die Langzeitinstabilität ist nicht enthalten.",
)
# Below this, k = 2 covers less than 94 % of Student's distribution.
_ENOUGH_DOF = 20


def report(job: TorqueJob, evaluation: Evaluation[TorqueResult], observations: Observations) -> Report:
    sections = list(_description(job, observations))
    summary: list[Text] = []
    verdicts: list[Verdict] = []
    for part, _, readings in by_part(job.loading.direction, observations.readings):
        result = evaluation.parts[part]
        blocks = [*_results(job, result), _chart(job, result, part), *_readings(job, readings)]
        budgets = [
            BudgetView(titled(Text("Budget at {M}", "Bilanz bei {M}", M=torque), part), step.budget)
            for torque, step in zip(job.steps, result.steps, strict=True)
        ]
        sections += [
            Section(titled(Text("Results", "Messergebnisse"), part), "results", blocks),
            Section(
                titled(Text("Uncertainty budgets", "Messunsicherheitsbilanzen"), part), "budget", budgets
            ),
        ]
        summary.append(titled(_summary(job, result), part))
        verdicts += _verdict(job, result, part)
    title = Text(
        "Calibration of an indicating torque tool", "Kalibrierung eines anzeigenden Drehmomentwerkzeugs"
    )
    return Report(title, _METHOD, summary, sections, verdicts, job.machine.missing("machine", _DEVICE))


def _description(job: TorqueJob, observations: Observations) -> Iterator[Section]:
    instrument, loading, setup = job.instrument, job.loading, job.setup
    # A sheet shows no preloads, so the default must not pass for a fact.
    known = observations.changes or "preloads" in loading.model_fields_set
    preloads = Text("{n} × {M}", n=loading.preloads, M=job.steps[-1]) if known else None
    item: list[tuple[Text, Printable]] = [
        (Text("Capacity", "Nenndrehmoment"), instrument.capacity),
        (
            Text("Scale division", "Skalenteilungswert"),
            instrument.scale.division if instrument.scale else None,
        ),
        (Text("Digit", "Ziffernschritt"), instrument.display.digit if instrument.display else None),
        (Text("Resolution r", "Auflösung r"), instrument.r),
    ]
    method: list[tuple[Text, Printable]] = [
        (Text("Direction", "Richtung"), Text.join(", ", map(DIRECTIONS.get, loading.direction))),
        (Text("Preloads", "Vorbelastungen"), preloads),
        (Text("Loadings at each torque", "Belastungen je Drehmoment"), loading.count),
        (Text("Adapters", "Adapter"), setup.fittings),
        (Text("Orientation", "Einbaulage"), setup.orientation),
        (Text("Lever length", "Hebellänge"), setup.lever_length),
    ]
    yield Section(Text("Torque tool", "Drehmomentwerkzeug"), "item", [Facts([row for row in item if row[1]])])
    yield Section(Text("Procedure", "Kalibrierablauf"), "method", [Facts([row for row in method if row[1]])])
    yield Section(Text("Standards", "Normale"), "standards", [Facts([(_DEVICE, job.machine.description)])])


def _results(job: TorqueJob, result: TorqueResult) -> Iterator[Block]:
    errors: list[list[Printable]] = []
    relative: list[list[Printable]] = []
    for nominal, step in zip(job.steps, result.steps, strict=True):
        expanded = step.k * step.w * step.reference
        mean, uncertainty = with_uncertainty(step.mean, expanded)
        torque = with_uncertainty(step.reference, expanded)[0]
        f_q = with_uncertainty(100 * step.relative_error, 100 * step.k * step.w)[0]
        errors.append([torque, mean, mean - torque, uncertainty, f_q, in_percent(step.W_interval)])
        w, W, single = map(in_percent, (step.w, step.W, step.W_single))
        f_a = with_uncertainty(100 * step.interpolation_error, 100 * step.W)[0]
        relative.append([nominal.value, significant(round(step.s, 12)), w, f_a, W, single])
    torque_column = Column(_TORQUE, job.unit, "reference")
    columns = [
        Column(Text("Indication", "Anzeige"), job.unit, "measured"),
        Column(Text("Error", "Abweichung"), job.unit, "error"),
        Column(Text("U"), job.unit, "uncertainty"),
        *(Column(Text(name), "%") for name in ("f_q", "W′")),
    ]
    yield Table([torque_column, *columns], errors, Text("Errors of indication", "Anzeigeabweichungen"))
    yield Paragraph(_ERRORS_LEGEND)
    columns = [Column(Text("s"), job.unit), *(Column(Text(name), "%") for name in ("w", "f_a", "W", "W_EW"))]
    yield Table([torque_column, *columns], relative, Text("Uncertainties", "Messunsicherheiten"))
    yield Paragraph(Text.join(" ", [_UNCERTAINTIES_LEGEND, *_few_degrees(result)]))
    curve = polynomial_terms("a", "M", result.fit.degree)
    yield Paragraph(
        Text(
            f"The fitted curve gives the indication at a torque M as X = {curve}.",
            f"Die Ausgleichsfunktion gibt die Anzeige beim Drehmoment M als X = {curve} an.",
        )
    )
    title = Text("Coefficients of X(M)", "Koeffizienten von X(M)")
    yield coefficient_table("a", result.fit.coefficients, result.steps[-1].reference, (job.unit,) * 2, title)


def _few_degrees(result: TorqueResult) -> Iterator[Text]:
    if (dof := min(step.budget.dof for step in result.steps)) < _ENOUGH_DOF:
        yield Text(
            "The method sets k = 2. With as few as {dof} effective degrees of freedom, it covers less than "
            "95 %.",
            "Das Verfahren legt k = 2 fest. Bei nur {dof} effektiven Freiheitsgraden liegt die Überdeckung "
            "unter 95 %.",
            dof=whole_dof(dof),
        )


def _readings(job: TorqueJob, readings: Sequence[Reading]) -> Iterator[Block]:
    groups = by_step(job, readings)
    shown = [[reading.to(job.unit) for reading in group] for group in groups]
    yield from _by_loading(job, Text("Readings", "Messwerte"), shown)
    if any("reference" in reading.columns for group in groups for reading in group):
        applied = [[_reference(job, reading) for reading in group] for group in groups]
        yield from _by_loading(job, Text("Torques applied", "Eingeleitete Drehmomente"), applied)


def _reference(job: TorqueJob, reading: Reading) -> Printable:
    return reading.quantity("reference").to(job.unit).value if "reference" in reading.columns else None


def _by_loading(job: TorqueJob, title: Text, values: Sequence[Sequence[Printable]]) -> Iterator[Table]:
    """A row for each step and a column for each loading, in as many tables as the page's width needs."""
    for first in range(0, job.loading.count, _ACROSS):
        numbers = range(first, min(first + _ACROSS, job.loading.count))
        columns = [Column(Text("No. {n}", "Nr. {n}", n=number + 1), job.unit) for number in numbers]
        rows = [[step.value, *(row[n] for n in numbers)] for step, row in zip(job.steps, values, strict=True)]
        yield Table([Column(_TORQUE, job.unit, "nominal"), *columns], rows, title)


def _chart(job: TorqueJob, result: TorqueResult, part: str) -> Chart:
    torques = [step.torque for step in result.steps]
    series = [
        Series(
            Text("f_q ± 2 w"),
            torques,
            [100 * step.relative_error for step in result.steps],
            error=[100 * step.k * step.w for step in result.steps],
        )
    ]
    if job.specification:
        name, limit = Text("Specification", "Spezifikation"), 100 * job.specification.limit
        series += [Series(name, torques, [sign * limit] * len(torques), style="limit") for sign in (1, -1)]
    return Chart(
        titled(
            Text("Errors of indication with their uncertainty", "Anzeigeabweichungen mit Messunsicherheit"),
            part,
        ),
        Text("{name} in {unit}", name=_TORQUE, unit=symbol(job.unit)),
        Text("Relative error in %", "Relative Abweichung in %"),
        series,
    )


def _summary(job: TorqueJob, result: TorqueResult) -> Text:
    torque, step = max(zip(job.steps, result.steps, strict=True), key=lambda pair: pair[1].W_interval)
    return Text(
        "The largest uncertainty interval W′ is {W}, at {torque}",
        "Das größte Unsicherheitsintervall W′ beträgt {W} bei {torque}",
        W=Quantity(in_percent(step.W_interval), "%"),
        torque=torque,
    )


def _verdict(job: TorqueJob, result: TorqueResult, part: str) -> Iterator[Verdict]:
    if job.specification is None or result.conforms is None:
        return
    scope = Text(
        "of the torque from {low} to {high}",
        "des Drehmoments im Bereich {low} bis {high}",
        low=job.steps[0],
        high=job.steps[-1],
    )
    statement = limit_statement(result.conforms, job.specification.limit, scope, job.specification.source)
    rule = Text(
        "At every step, the error plus its expanded uncertainty (W′) must not exceed the limit.",
        "An jeder Stufe darf die Abweichung zuzüglich ihrer erweiterten Messunsicherheit (W′) die Grenze "
        "nicht überschreiten.",
    )
    yield Verdict(result.conforms, titled(statement, part), rule)
