"""The annex on use (8.4), which is no part of the certificate, and the statements of conformity."""

from collections.abc import Iterator
from decimal import Decimal

from procedures.balance import wording
from procedures.balance.evaluate import BalanceResult
from procedures.balance.in_use import IntervalInUse, InUseResult, Line, errors_in_use
from procedures.balance.parts import Part
from procedures.balance.tables import InUse
from procedures.balance.use_budget import TERMS
from procedures.numerals import decimal, significant, to_place, with_uncertainty
from procedures.quantities import Quantity, symbol
from procedures.report import Block, Chart, Column, Facts, Paragraph, Section, Series, Table, Verdict
from procedures.text import Printable, Text

_INTRODUCTION = Text(
    "These figures are estimates for the conditions of use below, not results of the calibration. A reading "
    "R gives the weighing result W = R − E(R) ± U(W) if it is corrected, and W = R ± U_gl(W) if it is not. "
    "Both have k = 2, for a coverage probability of at least 95 %.",
    "Diese Werte sind Abschätzungen für die folgenden Gebrauchsbedingungen und keine Kalibrierergebnisse. "
    "Eine Ablesung R ergibt mit Korrektur das Wägeergebnis W = R − E(R) ± U(W), ohne Korrektur W = R ± "
    "U_gl(W). Beide gelten mit k = 2 für eine Überdeckungswahrscheinlichkeit von mindestens 95 %.",
)
_MASS = Text(
    "W estimates the conventional mass. A body of density ρ, weighed in air of density ρ_a, has the mass "
    "m = W · [1 + ρ_a · (1/ρ − 1/ρ_c)], with ρ_c = 8000 kg/m³ (9.1-1).",
    "W ist ein Schätzwert des konventionellen Wägewerts. Ein Körper der Dichte ρ hat bei der Luftdichte ρ_a "
    "die Masse m = W · [1 + ρ_a · (1/ρ − 1/ρ_c)], mit ρ_c = 8000 kg/m³ (9.1-1).",
)
_CONFORMITY = Text("Conformity", "Konformität")
_NO = Text("not included", "nicht berücksichtigt")


def annex(part: Part, result: BalanceResult) -> Iterator[Section]:
    use, found = part.job.in_use, result.in_use
    if not (use and found):
        return
    blocks: list[Block] = [
        *_minimum_weight(part, use, found),
        Paragraph(_INTRODUCTION),
        Facts(list(_conditions(use))),
        Paragraph(Text("They give these contributions:", "Daraus folgen diese Beiträge:")),
        Facts([*_contributions(found), *_errors(part, use, result, found)]),
        *(_formulas(part, interval) for interval in found.intervals),
        *_uncovered(part, found),
        *_margins(part, found),
        _examples(part, use, result, found),
        _as_calibrated(part, found),
        _chart(part, found),
        Paragraph(_MASS),
    ]
    yield Section(part.titled(Text("Uncertainty in use", "Messunsicherheit im Gebrauch")), "in_use", blocks)


def _conditions(use: InUse) -> Iterator[tuple[Text, Printable]]:
    if use.temperature_range:
        yield Text("Range of temperature", "Temperaturspanne"), use.temperature_range
    if use.temperature_coefficient:
        per_kelvin = Text("{value} / K", value=wording.scientific(use.temperature_coefficient, 2))
        yield Text("Temperature coefficient", "Temperaturkoeffizient"), per_kelvin
    if use.drift:
        yield Text("Change of the error at Max", "Änderung der Abweichung bei Max"), use.drift
    if use.air_density_change:
        yield Text("Change of the air density", "Änderung der Luftdichte"), use.air_density_change
    centred = Text("centred with care", "sorgfältig mittig") if use.centred else Text("anywhere", "beliebig")
    yield Text("Position of the load", "Lage der Last"), centred


def _contributions(found: InUseResult) -> Iterator[tuple[Text, Printable]]:
    relative = {term.name: wording.scientific(term.u) for term in found.budget.terms}
    for name, label in TERMS.items():
        yield label, Text("u = {u} · R", u=relative[name]) if name in relative else _NO


def _errors(part: Part, use: InUse, result: BalanceResult, found: InUseResult) -> Iterator[tuple[Text, Text]]:
    coefficients, label = result.fit.coefficients, Text("Error", "Abweichung")
    if use.errors_from == "interpolation":
        yield (
            label,
            Text(
                "E(R) is interpolated linearly between the measured errors (C2.1)",
                "E(R) wird zwischen den gemessenen Abweichungen linear interpoliert (C2.1)",
            ),
        )
    else:
        equation = wording.polynomial(coefficients, part.job.unit, "R", len(coefficients) + 2)
        yield label, Text("E(R) = {f}", f=equation)
    words = [Text("by (7.5.2-{n})", "nach (7.5.2-{n})", n=use.global_formula)]
    if typical := found.typical_error:
        words.append(Text("E⁰ = {value}", value=part.mass(significant(typical.value))))
        if use.typical_error == "mean":
            words.append(Text("s(E) = {s} (C3.1)", s=part.mass(significant(typical.s))))
    yield Text("Global uncertainty", "Globale Messunsicherheit"), Text.join(", ", words)


def _formulas(part: Part, interval: IntervalInUse) -> Facts:
    unit = part.job.unit

    def line(name: str, of: Line) -> Text:
        return Text(name + " ≈ {f}", f=wording.polynomial((of.offset, of.slope), unit, "R"))

    exact = Text(
        "U(W) = 2 · √({alpha2} {unit}² + {beta2} · R²)",
        alpha2=wording.scientific(interval.alpha2),
        unit=symbol(unit),
        beta2=wording.scientific(interval.beta2),
    )
    return Facts(
        [
            (Text("For readings", "Für Ablesungen"), _stretch(part, interval.min, interval.max)),
            (Text("With correction", "Mit Korrektur"), exact),
            (Text("The same, simplified", "Dasselbe, vereinfacht"), line("U(W)", interval.U)),
            (Text("Without correction", "Ohne Korrektur"), line("U_gl(W)", interval.U_global)),
        ]
    )


def _stretch(part: Part, low: float | Decimal, high: float | Decimal) -> Text:
    start, end = wording.plain(part, low), wording.plain(part, high)
    return Text("from {low} to {high}", "von {low} bis {high}", low=start, high=end)


def _minimum_weight(part: Part, use: InUse, found: InUseResult) -> Iterator[Block]:
    if use.tolerance is None:
        return
    weight = None if found.minimum_weight is None else part.mass(wording.rounded_up(found.minimum_weight))
    yield Facts(
        [
            (
                Text("Minimum weight, net (annex G)", "Mindesteinwaage, netto (Anhang G)"),
                weight or Text("none", "keine"),
            ),
            (
                Text("Weighing tolerance", "Wägetoleranz"),
                Quantity((decimal(use.tolerance) * 100).normalize(), "%"),
            ),
            (Text("Safety factor", "Sicherheitsfaktor"), decimal(use.safety_factor).normalize()),
        ]
    )
    if weight is None:
        yield Paragraph(
            Text(
                "There is no minimum weight for this requirement: the global uncertainty is too large for it "
                "at every load in the calibrated range.",
                "Für diese Anforderung gibt es keine Mindesteinwaage: Die globale Messunsicherheit ist dafür "
                "bei jeder Last im kalibrierten Bereich zu groß.",
            )
        )
    for low, high in found.unmet:
        yield Paragraph(
            Text(
                "Although they are above the minimum weight, readings "
                "{stretch} do not meet this requirement.",
                "Ablesungen {stretch} erfüllen diese Anforderung nicht, obwohl sie "
                "über der Mindesteinwaage liegen.",
                stretch=_stretch(part, -wording.rounded_up(-low, 4), wording.rounded_up(high, 4)),
            )
        )


def _uncovered(part: Part, found: InUseResult) -> Iterator[Paragraph]:
    if found.uncovered:
        yield Paragraph(
            Text(
                "Caution: at {loads} the measured error is larger than U_gl(W), whose formula follows "
                "the errors too loosely. Use the table of errors there.",
                "Achtung: Bei {loads} ist die gemessene Abweichung größer als U_gl(W), weil dessen Formel "
                "den Abweichungen zu wenig folgt. Dort gilt die Tabelle der Abweichungen.",
                loads=Text.join("; ", (wording.plain(part, load) for load in found.uncovered)),
            )
        )


def _margins(part: Part, found: InUseResult) -> Iterator[Table]:
    if not found.conformity:
        return
    unit = part.job.unit
    columns = [
        Column(Text("Tolerance", "Toleranz"), meaning="label"),
        Column(Text("Least margin at", "Kleinste Reserve bei"), unit),
        Column(Text("|E| + U(W)"), unit),
        Column(Text("Allowed", "Zulässig"), unit),
    ]
    rows: list[list[Printable]] = [
        [
            Quantity.parse(each.tolerance),
            significant(each.worst, 4).normalize(),
            wording.rounded_up(each.used),
            significant(each.limit, 3).normalize(),
        ]
        for each in found.conformity
    ]
    yield Table(columns, rows, part.titled(_CONFORMITY))


def _examples(part: Part, use: InUse, result: BalanceResult, found: InUseResult) -> Table:
    unit, errors, rows = part.job.unit, errors_in_use(use, result.points, result.fit), []
    for load in part.test_loads:
        reading = float(load)
        if interval := next((each for each in found.intervals if each.min <= reading <= each.max), None):
            error, expanded = with_uncertainty(errors.error(reading), 2 * interval.u(reading))
            rows.append([load.normalize(), error, expanded, significant(interval.U_global(reading))])
    titles = (Text("Reading R", "Ablesung R"), Text("E(R)"), Text("U(W)"), Text("U_gl(W)"))
    title = part.titled(Text("Uncertainty of a weighing result", "Unsicherheit eines Wägeergebnisses"))
    return Table([Column(each, unit) for each in titles], rows, title)


def _as_calibrated(part: Part, found: InUseResult) -> Table:
    unit = part.job.unit
    titles = (Text("Reading R", "Ablesung R"), Text("Measured E", "Gemessenes E"), Text("U(W*)"))
    rows = [
        [each.reading.normalize(), *with_uncertainty(each.error, each.U), to_place(each.k, Decimal("0.01"))]
        for each in found.as_calibrated
    ]
    title = Text(
        "One reading under the conditions of calibration", "Eine Ablesung unter Kalibrierbedingungen"
    )
    return Table([*(Column(each, unit) for each in titles), Column(Text("k"))], rows, part.titled(title))


def _chart(part: Part, found: InUseResult) -> Chart:
    samples = [
        (each, each.min + (each.max - each.min) * step / 20) for each in found.intervals for step in range(21)
    ]
    x, unit = [reading for _, reading in samples], symbol(part.job.unit)
    corrected, uncorrected = [2 * each.u(r) for each, r in samples], [each.U_global(r) for each, r in samples]
    return Chart(
        part.titled(Text("Expanded uncertainty in use", "Erweiterte Messunsicherheit im Gebrauch")),
        Text("Reading in {unit}", "Ablesung in {unit}", unit=unit),
        Text("U in {unit}", unit=unit),
        [
            Series(Text("with correction", "mit Korrektur"), x, corrected, style="line"),
            Series(Text("without correction", "ohne Korrektur"), x, uncorrected, style="line"),
        ],
    )


def verdicts(part: Part, result: BalanceResult) -> Iterator[Verdict]:
    rule = Text(
        "|E(R)| + U(W) ≤ tolerance for every reading R (7.5.3), under the conditions of use in the annex.",
        "|E(R)| + U(W) ≤ Toleranz für jede Ablesung R (7.5.3), unter den Gebrauchsbedingungen des Anhangs.",
    )
    for each in result.in_use.conformity if result.in_use else ():
        outcome = Text("are not shown to lie", "liegen nicht nachweislich")
        statement = Text(
            "{title}: readings {stretch} {outcome} within ± {tolerance} of the load.",
            "{title}: Ablesungen {stretch} {outcome} innerhalb von ± {tolerance} um die Last.",
            title=part.titled(_CONFORMITY),
            stretch=_stretch(part, each.min, each.max),
            outcome=Text("lie", "liegen") if each.conforms else outcome,
            tolerance=Quantity.parse(each.tolerance),
        )
        yield Verdict(each.conforms, statement, rule)
