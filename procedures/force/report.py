"""The report of a force calibration, with all that section 8 of DKD-R 3-3 lists."""

from collections.abc import Iterator, Sequence

from procedures.budget import Budget
from procedures.directions import by_part, titled
from procedures.force import charts, tables
from procedures.force.charts import of_branch
from procedures.force.description import describe, missing
from procedures.force.figures import Branch, ForceResult
from procedures.force.job import ForceJob
from procedures.force.rules import EDITION, GUIDELINE
from procedures.force.series import Cycle, cycles_of
from procedures.loading import limit_statement
from procedures.observations import Observations
from procedures.percentages import in_percent, percent
from procedures.polynomials import polynomial_terms
from procedures.quantities import Quantity
from procedures.report import Block, BudgetView, Facts, Paragraph, Report, Section, Verdict
from procedures.results import Evaluation
from procedures.text import Text


def report(job: ForceJob, evaluation: Evaluation[ForceResult], observations: Observations) -> Report:
    sections = describe(job, next(iter(evaluation.parts.values())), observations)
    summary: list[Text] = []
    verdicts: list[Verdict] = []
    for part, _, readings in by_part(job.loading.direction, observations.readings):
        result = evaluation.parts[part]
        sections += _sections(job, result, cycles_of(job, readings), part)
        summary += _summary(job, result, part)
        verdicts += _verdicts(job, result, part)
    method = Text(
        "Static calibration to {guideline}, edition {edition}, sequence {sequence}",
        "Statische Kalibrierung nach {guideline}, Ausgabe {edition}, Ablauf {sequence}",
        guideline=GUIDELINE,
        edition=EDITION,
        sequence=job.loading.sequence,
    )
    title = Text("Calibration of a force device", "Kalibrierung eines Kraftmessgerätes")
    return Report(title, method, summary, sections, verdicts, missing(job, observations))


def _branches(result: ForceResult) -> dict[Text | None, Branch]:
    if result.falling is None:
        return {None: result}
    return {Text("rising", "zunehmend"): result, Text("falling", "abnehmend"): result.falling}


def _ranked(budget: Budget) -> Budget:
    """The largest share of the variance first (7.5)."""
    return Budget(tuple(sorted(budget.terms, key=lambda term: -term.variance)), budget.unit)


def _sections(job: ForceJob, result: ForceResult, cycles: Sequence[Cycle], part: str) -> list[Section]:
    budgets = [
        BudgetView(
            titled(of_branch(Text("Budget at {F}", "Bilanz bei {F}", F=force), name), part),
            _ranked(step.budget),
        )
        for name, branch in _branches(result).items()
        for force, step in zip(job.steps, branch.steps, strict=True)
    ]
    contents = [
        (Text("Results", "Messergebnisse"), _results(job, result, part)),
        (
            Text("Measured and characteristic values", "Messwerte und Kenngrößen"),
            _measured(job, result, cycles),
        ),
        (Text("Fitted curve", "Ausgleichsfunktion"), _fit(job, result, part)),
        (Text("Single value", "Einwertangabe"), _single_value(job, result, part)),
    ]
    return [
        *(Section(titled(title, part), "results", list(blocks)) for title, blocks in contents),
        Section(titled(Text("Uncertainty budgets", "Messunsicherheitsbilanzen"), part), "budget", budgets),
    ]


def _results(job: ForceJob, result: ForceResult, part: str) -> Iterator[Block]:
    if job.indicating:
        title = Text("Errors of indication", "Anzeigeabweichungen")
        legend = Text(
            "The indication is the mean magnitude less the zero before loading, and the error is indication "
            "minus force. U is the expanded uncertainty (k = 2), and W is U relative to the force.",
            "Die Anzeige ist der mittlere Betrag abzüglich des Nullwertes vor der Belastung, die Abweichung "
            "ist Anzeige minus Kraft. U ist die erweiterte Messunsicherheit (k = 2), W ihr auf die Kraft "
            "bezogener Wert.",
        )
    else:
        title = Text("Deflections and transfer coefficients", "Messsignale und Übertragungskoeffizienten")
        legend = Text(
            "The deflection is the mean signal less the zero before loading, and E is deflection over force. "
            "W is the relative expanded uncertainty of both (k = 2), and U that of the deflection in its "
            "unit.",
            "Das Messsignal ist der Mittelwert abzüglich des Nullwertes vor der Belastung, E ist Messsignal "
            "durch Kraft. W ist die relative erweiterte Messunsicherheit beider (k = 2), U die des "
            "Messsignals in seiner Einheit.",
        )
    branches = _branches(result)
    yield from (tables.results(job, branch, of_branch(title, name)) for name, branch in branches.items())
    yield Paragraph(Text.join(" ", [legend, *_interval_note(job)]))
    if job.indicating:
        yield charts.errors(job, branches, part)
    for name, branch in branches.items():
        if branch.conformity:
            title = of_branch(
                Text("Comparison with the specification", "Vergleich mit der Spezifikation"), name
            )
            yield tables.conformity(job, branch.conformity, title)


def _interval_note(job: ForceJob) -> Iterator[Text]:
    added = []
    if job.layout.borrowed:
        added.append(
            Text("the unknown effect of the mounting position", "den unbekannten Einfluss der Einbaustellung")
        )
    if job.loading.evaluation == "mean":
        added.append(Text("the share of the reversibility", "den Anteil der Umkehrspanne"))
    if added:
        yield Text(
            "The uncertainty intervals U′ and W′ apply in place of U and W: they add {added}, and are to be "
            "taken as rectangular.",
            "Anstelle von U und W gelten die Unsicherheitsintervalle U′ und W′: Sie enthalten zusätzlich "
            "{added} und sind als rechteckverteilt anzunehmen.",
            added=Text("{a} and {b}", "{a} und {b}", a=added[0], b=added[1]) if added[1:] else added[0],
        )


def _measured(job: ForceJob, result: ForceResult, cycles: Sequence[Cycle]) -> Iterator[Block]:
    yield from tables.readings(job, cycles)
    if job.loading.sequence != "D":
        yield Paragraph(Text("A prime marks a falling series.", "Ein Strich kennzeichnet eine Abwärtsreihe."))
    for name, branch in _branches(result).items():
        title = of_branch(Text("Relative characteristic values", "Relative Kenngrößen"), name)
        yield tables.characteristics(job, branch, title)
    legend = Text(
        "b: reproducibility; b′: repeatability; v: reversibility; f_c: deviation from the fitted curve.",
        "b: Vergleichspräzision; b′: Wiederholpräzision; v: Umkehrspanne; f_c: Abweichung von der "
        "Ausgleichsfunktion.",
    )
    borrowed = Text("* From prior knowledge, after its factor.", "* Aus Vorwissen, einschließlich Faktor.")
    yield Paragraph(Text.join(" ", [legend, borrowed]) if result.prior else legend)
    relative = {
        Text("Zero error f_0", "Nullpunktabweichung f_0"): result.zero_error,
        Text("End value error b′_t", "Kalibrierendwertabweichung b′_t"): result.end_value_error,
    }
    yield Facts([(name, Quantity(in_percent(value), "%")) for name, value in relative.items()])


def _fit(job: ForceJob, result: ForceResult, part: str) -> Iterator[Block]:
    direct, inverse = polynomial_terms("a", "F", job.fit.degree), polynomial_terms("b", "X", job.fit.degree)
    yield Paragraph(
        Text(
            f"X = {direct} and F = {inverse}, with X in {{signal}} and F in {{force}}. Both are fitted to "
            "the results above by unweighted least squares, without a constant term.",
            f"X = {direct} und F = {inverse}, mit X in {{signal}} und F in {{force}}. Beide sind nach der "
            "Methode der kleinsten Quadrate an die obigen Ergebnisse angepasst, ungewichtet und ohne "
            "konstantes Glied.",
            signal=job.signal_unit,
            force=job.unit,
        )
    )
    for name, branch in _branches(result).items():
        yield from tables.fit(job, branch, name)
    yield charts.curve(job, _branches(result), part)


def _single_value(job: ForceJob, result: ForceResult, part: str) -> Iterator[Block]:
    if job.indicating:
        basis = Text(
            "The limits hold for the uncorrected indication.",
            "Die Grenzen gelten für die unkorrigierte Anzeige.",
        )
    else:
        basis = Text(
            "E is the slope of the least-squares line through the origin.",
            "E ist die Steigung der Ausgleichsgeraden durch den Koordinatenursprung.",
        )
    limits = Text(
        "Each self-determined specification limit covers the deviation of every step together with its "
        "uncertainty (DKD-R 3-3, 7.7). Either may enter the user's budget as a rectangular distribution.",
        "Jede der selbstbestimmten Spezifikationsgrenzen umfasst die Abweichung jeder Kraftstufe samt ihrer "
        "Messunsicherheit (DKD-R 3-3, 7.7). Sie kann als Rechteckverteilung in die Bilanz des Anwenders "
        "eingehen.",
    )
    yield Paragraph(Text.join(" ", [basis, limits]))
    for name, branch in _branches(result).items():
        title = Text("Self-determined specification limits", "Selbstbestimmte Spezifikationsgrenzen")
        yield tables.single_value(job, branch, of_branch(title, name))
        yield charts.single_value(job, branch, name, part)


def _span(job: ForceJob, limits: tuple[float, float]) -> Text:
    low, high = (Quantity(tables.plain(limit), job.unit) for limit in limits)
    return Text("from {low} to {high}", "im Bereich {low} bis {high}", low=low, high=high)


def _summary(job: ForceJob, result: ForceResult, part: str) -> Iterator[Text]:
    for name, branch in _branches(result).items():
        what = Text("Indication", "Anzeige")
        if not job.indicating:
            what = Text("E = {E} {unit}", E=tables.coefficient(branch), unit=tables.per_force(job))
        line = Text(
            "{what} within ±{limit} {span} (self-determined limit)",
            "{what} innerhalb ±{limit} {span} (selbstbestimmte Grenze)",
            what=what,
            limit=percent(branch.single_value.limit),
            span=_span(job, branch.single_value.range),
        )
        yield titled(of_branch(line, name), part)


def _verdicts(job: ForceJob, result: ForceResult, part: str) -> Iterator[Verdict]:
    if result.prior and result.prior.valid is not None:
        yield _prior_verdict(result.prior.valid, part)
    specification = job.specification
    for name, branch in _branches(result).items():
        if not (specification and branch.conformity):
            continue
        conforms = branch.conformity.conforms
        basis = Text("of the capacity", "von der Nennkraft")
        if specification.relative_to == "reading":
            basis = Text("of reading", "vom Messwert")
        scope = Text.join(" ", [basis, _span(job, branch.conformity.range)])
        statement = limit_statement(conforms, specification.limit, scope, specification.source)
        yield Verdict(conforms, titled(of_branch(statement, name), part), _decision_rule(job))


def _decision_rule(job: ForceJob) -> Text:
    about = Text("the single value E", "der Einwertangabe E")
    if job.indicating:
        about = Text("the force", "der Kraft")
    elif job.specification and job.specification.about == "rated output":
        about = Text("the rated output", "dem Nennkennwert")
    return Text(
        "At every step, the deviation from {about} plus its uncertainty must not exceed the limit "
        "(DKD-R 3-3, 10).",
        "An jeder Kraftstufe darf die Abweichung von {about} zuzüglich ihrer Messunsicherheit die Grenze "
        "nicht überschreiten (DKD-R 3-3, 10).",
        about=about,
    )


def _prior_verdict(valid: bool, part: str) -> Verdict:
    held = Text(
        "The earlier calibration's terms may be used", "Die Beiträge der früheren Kalibrierung sind anwendbar"
    )
    failed = Text(
        "The earlier calibration's terms may not be used: the uncertainties stated do not hold",
        "Die Beiträge der früheren Kalibrierung sind nicht anwendbar: Die Messunsicherheiten gelten nicht",
    )
    rule = Text(
        "Each step's value must lie within the spread of the positions in the earlier certificate "
        "(DKD-R 3-3, annex A).",
        "Der Wert jeder Kraftstufe muss in der Spanne der Einbaustellungen des früheren Kalibrierscheins "
        "liegen (DKD-R 3-3, Anhang A).",
    )
    return Verdict(valid, titled(held if valid else failed, part), rule)
