"""The results of one calibration, as 8.3 wants them stated."""

from collections.abc import Iterator, Sequence
from decimal import Decimal

from procedures.balance import wording
from procedures.balance.curve import Curve
from procedures.balance.eccentricity import EccentricityTest
from procedures.balance.evaluate import BalanceResult
from procedures.balance.parts import Part
from procedures.balance.points import Point
from procedures.balance.tables import CENTRE
from procedures.numerals import significant, to_place, with_uncertainty
from procedures.quantities import symbol
from procedures.report import Block, Chart, Column, Facts, Paragraph, Section, Series, Table
from procedures.text import Printable, Text

DIRECTIONS = {"up": Text("rising", "steigend"), "down": Text("falling", "fallend")}
_ERRORS = Text("Errors of indication", "Abweichungen der Anzeige")
_CURVE = Text("Characteristic curve", "Kennlinie")
_MODELS = {
    "line-through-zero": Text("straight line through zero (C2.2-16)", "Gerade durch null (C2.2-16)"),
    "line": Text("straight line (C2.2-15)", "Gerade (C2.2-15)"),
    "polynomial": Text("polynomial (C2.2-3)", "Polynom (C2.2-3)"),
    "mean-gradient": Text("mean gradient (C2.2-17a)", "mittlerer Gradient (C2.2-17a)"),
}


def results(part: Part, result: BalanceResult) -> Iterator[Section]:
    blocks: list[Block] = [_errors(part, result.points), *_beside_errors(part, result)]
    if part.repeatability:
        blocks.append(_repeatability(part, result))
    if result.eccentricity and (part.eccentricity or part.rolling):
        blocks += [block for test in result.eccentricity.tests for block in _eccentricity(part, test)]
    blocks += [*_borrowed(part, result), *_magnetism(part, result)]
    yield Section(part.titled(Text("Results", "Messergebnisse")), "results", blocks)
    yield Section(part.titled(_CURVE), "results", [_curve(part, result.fit), _chart(part, result)])


def _borrowed(part: Part, result: BalanceResult) -> Iterator[Paragraph]:
    if not part.repeatability:
        yield Paragraph(
            Text(
                "Only the errors were measured again. The other tests hold as before the adjustment.",
                "Nur die Abweichungen wurden neu gemessen. Die übrigen Messungen "
                "gelten wie vor der Justierung.",
            )
        )
    elif result.eccentricity and not (part.eccentricity or part.rolling):
        yield Paragraph(
            Text(
                "Eccentricity was measured in the largest range (5.3).",
                "Die außermittige Belastung wurde im größten Bereich gemessen (5.3).",
            )
        )


def _last_digit(part: Part, indication: Decimal) -> Decimal:
    """The place of the last digit that was read at that indication."""
    return Decimal(1).scaleb(min(0, int(part.scale_at(indication).d_test.normalize().as_tuple().exponent)))


def _shown(part: Part, value: Decimal, indication: Decimal, *, mean: bool = False) -> Decimal:
    """With the digits that were read at that indication, and one more for a mean."""
    place = _last_digit(part, indication)
    return to_place(value, place.scaleb(-1) if mean or value % place else place)


def _errors(part: Part, points: Sequence[Point]) -> Table:
    unit = part.job.unit
    tared, turned = any(point.tare for point in points), len({point.direction for point in points}) > 1
    columns = [
        *([Column(Text("Tare", "Tara"), meaning="label")] if tared else []),
        *([Column(Text("Loading", "Richtung"), meaning="label")] if turned else []),
        Column(Text("Load", "Last"), unit, "nominal"),
        Column(Text("Reference", "Referenzwert"), unit, "reference"),
        Column(Text("Indication", "Anzeige"), unit, "measured"),
        Column(Text("Error E", "Abweichung E"), unit, "error"),
        Column(Text("U(E)"), unit, "uncertainty"),
        Column(Text("k"), meaning="coverage"),
    ]
    rows = []
    for point in points:
        expanded = significant(point.U)
        # Never coarser than the display, so that the indication keeps all its digits.
        place = min(Decimal(1).scaleb(expanded.adjusted() - 1), _last_digit(part, point.indication))
        reference, indication, error = _adding_up(part, point, place)
        row: list[Printable] = [
            *([point.tare or "–"] if tared else []),
            *([DIRECTIONS[point.direction]] if turned else []),
            point.nominal.normalize(),
            reference,
            indication,
            error,
            expanded,
            to_place(point.k, Decimal("0.01")),
        ]
        rows.append(row)
    return Table(columns, rows, part.titled(_ERRORS))


def _adding_up(part: Part, point: Point, place: Decimal) -> tuple[Decimal, Decimal, Decimal]:
    """Reference, indication and error. One follows from the others, so that the printed row adds up."""
    error, digit = to_place(point.error, place), _last_digit(part, point.indication)
    if point.n == 1 and not point.indication % digit:
        indication = to_place(point.indication, digit)
        return indication - error, indication, error
    reference = to_place(point.reference, place)
    return reference, reference + error, error


def _beside_errors(part: Part, result: BalanceResult) -> Iterator[Facts]:
    rows: list[tuple[Text, Printable]] = [
        (
            Text("Substitution load {id}", "Ersatzlast {id}", id=each.id),
            part.mass(_shown(part, each.value, each.value)),
        )
        for each in result.substitutes
    ]
    if result.zero_return is not None:
        shown = part.mass(_shown(part, result.zero_return, Decimal(0)))
        rows.append((Text("Indication after unloading, E_0", "Anzeige nach dem Entlasten, E_0"), shown))
    if seen := result.fluctuation:
        words = Text(
            "means of {n} values, which spread over up to {spread} and drifted by up to {drift}",
            "Mittelwerte aus {n} Werten mit bis zu {spread} Spannweite und bis zu {drift} Drift",
            n=seen.samples,
            spread=wording.plain(part, seen.spread),
            drift=wording.plain(part, seen.drift),
        )
        rows.append((Text("Unsettled display (4.4.1)", "Unruhige Anzeige (4.4.1)"), words))
    if rows:
        yield Facts(rows)


def _repeatability(part: Part, result: BalanceResult) -> Table:
    unit = part.job.unit
    return Table(
        [
            Column(Text("Load", "Last"), unit, "nominal"),
            Column(Text("Loadings", "Belastungen")),
            Column(Text("Mean", "Mittelwert"), unit),
            Column(Text("s of one indication", "s einer Einzelanzeige"), unit),
        ],
        [
            [
                test.nominal.normalize(),
                test.n,
                _shown(part, test.mean, test.mean, mean=True),
                significant(test.s),
            ]
            for test in result.repeatability
        ],
        part.titled(Text("Repeatability", "Wiederholbarkeit")),
        ref_type="NAWI_repeatabilityMeasurement",
    )


def _eccentricity(part: Part, test: EccentricityTest) -> Iterator[Block]:
    unit, load = part.job.unit, wording.plain(part, test.nominal)
    title = Text(
        "Eccentricity with a rolling load of {load}",
        "Außermittige Belastung, rollende Last {load}",
        load=load,
    )
    if test.method:
        title = Text(
            "Eccentricity at {load}, method {n}",
            "Außermittige Belastung mit {load}, Methode {n}",
            load=load,
            n=test.method,
        )
    yield Table(
        [
            Column(Text("Position"), meaning="label"),
            Column(Text("Indication", "Anzeige"), unit),
            Column(Text("Difference", "Differenz"), unit),
        ],
        [
            [
                wording.position(each.position),
                *(_shown(part, v, each.indication) for v in (each.indication, each.difference)),
            ]
            for each in test.positions
        ],
        part.titled(title),
        ref_type="NAWI_eccentricityMeasurement",
    )
    label = Text("Largest difference from the centre", "Größte Differenz zur Mitte")
    if all(each.position != CENTRE for each in test.positions):
        label = Text("Largest difference from the mean", "Größte Differenz zum Mittelwert")
    yield Facts([(label, part.mass(_shown(part, test.max_difference, test.positions[0].indication)))])


def _magnetism(part: Part, result: BalanceResult) -> Iterator[Paragraph]:
    if found := result.magnetism:
        verdict = Text(
            "No magnetic interaction was found.", "Es wurde keine magnetische Wechselwirkung festgestellt."
        )
        if found.significant:
            verdict = Text(
                "Warning: the instrument interacts magnetically with its load.",
                "Warnung: Die Waage zeigt eine magnetische Wechselwirkung mit der Last.",
            )
        difference, expanded = map(part.mass, with_uncertainty(found.difference, found.U))
        yield Paragraph(
            Text(
                "{verdict} With a spacer above and below {load}, the indications differ by {d} ± {U} (5.4).",
                "{verdict} Mit Abstandshalter über und unter {load} beträgt die Differenz {d} ± {U} (5.4).",
                verdict=verdict,
                load=found.load,
                d=difference,
                U=expanded,
            )
        )


def _curve(part: Part, curve: Curve) -> Facts:
    unit, size = part.job.unit, len(curve.coefficients)
    rows: list[tuple[Text, Printable]] = [
        (
            Text("Error", "Abweichung"),
            Text("E(I) = {f}", f=wording.polynomial(curve.coefficients, unit, "I", size + 2)),
        ),
        (Text("Model", "Modell"), _MODELS[curve.model]),
    ]
    if curve.covariance[0][0]:
        # The sums along the matrix's antidiagonals are the coefficients of rᵀ U r.
        sums = [
            sum(row[n - i] for i, row in enumerate(curve.covariance) if 0 <= n - i < size)
            for n in range(2 * size - 1)
        ]
        spread = Text("u²(E) = {f}", f=wording.polynomial(sums, unit, "I", size + 2, order=2))
        rows.append((Text("Variance of the curve", "Varianz der Kennlinie"), spread))
    else:
        spread = Text("u(E) = {f}", f=wording.polynomial((0, curve.u_a1), unit, "I"))
        rows.append((Text("Standard uncertainty", "Standardmessunsicherheit"), spread))
    test = Text(
        "{outcome} by ({clause}); χ² = {chi2}, ν = {dof}, s_m = {sd}",
        "nach ({clause}) {outcome}; χ² = {chi2}, ν = {dof}, s_m = {sd}",
        outcome=Text("passed", "bestanden") if curve.passed else Text("failed", "nicht bestanden"),
        clause="C2.2-2a" if curve.test == "chi2" else "C2.2-2b",
        chi2=to_place(curve.chi2, Decimal("0.01")),
        dof=curve.dof,
        sd=wording.plain(part, significant(curve.model_sd, 3)),
    )
    return Facts([*rows, (Text("Test of fit", "Anpassungstest"), test)])


def _chart(part: Part, result: BalanceResult) -> Chart:
    groups: dict[Text, list[Point]] = {}
    turned = len({point.direction for point in result.points}) > 1
    for point in result.points:
        name = Text("E ± U")
        if point.tare or turned:
            name = Text(
                "E ± U, {kind}", kind=Text("net", "netto") if point.tare else DIRECTIONS[point.direction]
            )
        groups.setdefault(name, []).append(point)
    series = [
        Series(
            name,
            [float(p.indication) for p in each],
            [float(p.error) for p in each],
            error=[p.U for p in each],
        )
        for name, each in groups.items()
    ]
    low, high = (float(end(point.indication for point in result.points)) for end in (min, max))
    x, curve = [low + (high - low) * step / 40 for step in range(41)], result.fit
    series.append(Series(_CURVE, x, [curve.error(each) for each in x], style="line"))
    band = Text("Curve ± 2u", "Kennlinie ± 2u")
    for sign in (2, -2):
        series.append(
            Series(band, x, [curve.error(r) + sign * curve.variance(r) ** 0.5 for r in x], style="limit")
        )
    unit = symbol(part.job.unit)
    return Chart(
        part.titled(Text("Errors and characteristic curve", "Abweichungen und Kennlinie")),
        Text("Indication in {unit}", "Anzeige in {unit}", unit=unit),
        Text("Error in {unit}", "Abweichung in {unit}", unit=unit),
        series,
    )


def notes(parts: Sequence[tuple[Part, BalanceResult]]) -> Section:
    job, points = parts[0][0].job, [point for _, result in parts for point in result.points]
    words = [
        Text(
            "The error E is the indication less the reference value, which is the conventional mass of the "
            "load. To correct a reading, subtract E. U(E) holds only where E is taken into account.",
            "Die Abweichung E ist die Anzeige minus Referenzwert, also minus den konventionellen Wägewert "
            "der Last. Zur Korrektur einer Ablesung ist E abzuziehen. U(E) gilt "
            "nur, wenn E berücksichtigt wird.",
        )
    ]
    if any(point.k >= 2.005 for point in points):
        words.append(
            Text(
                "Where k is above 2, the repeatability rests on few loadings: k is then Student's t for the "
                "effective degrees of freedom and a coverage probability of 95.45 % (annex B3).",
                "Wo k größer als 2 ist, beruht die Wiederholbarkeit auf wenigen Belastungen: k folgt dann "
                "der t-Verteilung für die effektiven Freiheitsgrade und 95,45 % Überdeckung (Anhang B3).",
            )
        )
    if any(point.k < 2 for point in points):
        words.append(
            Text(
                "Where k is below 2, rectangular contributions dominate, and k "
                "follows from their shape (annex B4).",
                "Wo k kleiner als 2 ist, überwiegen Rechteckverteilungen, und k "
                "folgt aus deren Form (Anhang B4).",
            )
        )
    finer = job.instrument.d_test or job.instrument.changeover_steps
    count = max(
        point.n * (result.fluctuation.samples if result.fluctuation else 1)
        for _, result in parts
        for point in result.points
    )
    if finer or count > 1:
        how = [Text("were read with a finer resolution than d", "feiner als d aufgelöst")] if finer else []
        if count > 1:
            how.append(
                Text("are means of up to {n} readings", "Mittelwerte aus bis zu {n} Ablesungen", n=count)
            )
        words.append(
            Text(
                "The indications {how}. The stated uncertainty is therefore smaller "
                "than that of ordinary readings.",
                "Die Anzeigen sind {how}. Die angegebene Unsicherheit ist daher "
                "kleiner als bei normalen Ablesungen.",
                how=how[0] if len(how) == 1 else Text("{a} and {b}", "{a} und {b}", a=how[0], b=how[1]),
            )
        )
    return Section(
        Text("Notes on the results", "Hinweise zu den Ergebnissen"), "results", [*map(Paragraph, words)]
    )
