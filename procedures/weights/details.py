"""The parts of the report that say what was weighed, how, and what the weighings showed."""

import math
from collections.abc import Iterator, Sequence
from decimal import Decimal

from procedures.numerals import decimal, significant, to_place, with_uncertainty
from procedures.quantities import Quantity
from procedures.report import Block, Chart, Column, Facts, Series, Table
from procedures.standards import Weight
from procedures.text import Printable, Text
from procedures.weights.job import WeightsJob
from procedures.weights.results import (
    CheckResult,
    CircularResult,
    DesignResult,
    FTest,
    WeightResult,
    WeightsResult,
)
from procedures.weights.room import far_from_reference
from procedures.weights.tables import Comparison, Design

Rows = Iterator[tuple[Text, Printable]]
_CYCLE, _WEIGHT = Text("Cycle", "Zyklus"), Text("Weight", "Gewicht")
_HUNDREDTH = decimal(0.01)
# A longer series is shown by its chart alone.
_MOST_ROWS = 50
_DRIFTS = {
    "none": Text("none", "keine"),
    "linear": Text("linear"),
    "quadratic": Text("quadratic", "quadratisch"),
    "cubic": Text("cubic", "kubisch"),
}


def method(job: WeightsJob) -> Text:
    if job.design:
        return Text(
            "Weighing design, solved by least squares with a restraint; OIML R 111-1:2004, annex C",
            "Wägeschema, ausgeglichen nach kleinsten Quadraten mit Nebenbedingung; OIML R 111-1:2004, Anhang C",
        )
    if job.series[0].scheme == "circular":
        return Text(
            "Circular weighing against reference weights with fitted drift; OIML R 111-1:2004, annex C.5 and C.6",
            "Zyklische Wägung gegen Normale mit ausgeglichener Drift; OIML R 111-1:2004, Anhang C.5 und C.6",
        )
    return Text(
        "Substitution weighing against reference weights, OIML R 111-1:2004, annex C",
        "Substitutionswägung gegen Normale, OIML R 111-1:2004, Anhang C",
    )


def items(job: WeightsJob) -> Table:
    columns = [
        Column(_WEIGHT, meaning="label"),
        Column(Text("Nominal", "Nennwert"), meaning="nominal"),
        Column(Text("Class", "Klasse")),
        Column(Text("Serial number", "Seriennummer")),
        Column(Text("Density ± U", "Dichte ± U"), "kg/m3"),
    ]
    weights = {weight.id: weight for load in job.items for weight in load.weights}.values()
    rows: list[list[Printable]] = [
        [w.id, w.nominal, w.class_, w.serial or None, _density(w)] for w in weights
    ]
    return Table(
        columns, rows, Text("Weights calibrated", "Kalibrierte Gewichtstücke")
    ).without_empty_columns()


def _density(weight: Weight) -> Text | None:
    if not weight.known_density:
        return None
    value, expanded = with_uncertainty(weight.known_density[0], 2 * weight.known_density[1])
    if weight.density:
        return Text("{value} ± {U}", value=value, U=expanded)
    return Text("{value} ± {U} (assumed)", "{value} ± {U} (angenommen)", value=value, U=expanded)


def procedure(job: WeightsJob, result: WeightsResult) -> list[Block]:
    rows = list(_comparison(job.comparison) if job.comparison else _designs(job.design, result.designs))
    if job.comparator.id:
        rows.append((Text("Comparator", "Komparator"), job.comparator.id))
    if job.comparator.d:
        rows.append((Text("Scale interval d", "Teilungswert d"), job.comparator.d))
    if result.sensitivity:
        factor = with_uncertainty(result.sensitivity.factor, result.sensitivity.u_relative)[0]
        rows.append((Text("Sensitivity factor", "Empfindlichkeitsfaktor"), factor))
    rows += _buoyancy(job, result)
    definition = Text(
        "Mass of a weight of 8000 kg/m³ that balances it at 20 °C in air of 1.2 kg/m³",
        "Masse eines Gewichts von 8000 kg/m³, das ihm bei 20 °C in Luft von 1,2 kg/m³ das Gleichgewicht hält",
    )
    return [Facts([*rows, (Text("Conventional mass", "Konventioneller Wägewert"), definition)])]


def _comparison(table: Comparison) -> Rows:
    scheme = Text("circular", "zyklisch") if table.scheme == "circular" else table.scheme
    yield Text("Scheme", "Wägezyklus"), scheme
    yield Text("Cycles", "Zyklen"), table.cycles
    yield Text("Reference", "Normal"), table.reference
    if table.scheme == "circular":
        yield Text("Drift fitted", "Ausgeglichene Drift"), _DRIFTS[table.drift or "linear"]


def _designs(tables: Sequence[Design], results: Sequence[DesignResult]) -> Rows:
    for table, result in zip(tables, results, strict=True):
        text = Text(
            "{rows} comparisons of {weights} weights, {cycles} × {scheme} each; restraint {restraint}{source}",
            "{rows} Vergleiche von {weights} Gewichten, je {cycles} × {scheme}; Anschluss über {restraint}{source}",
            rows=len(table.matrix),
            weights=len(table.weights),
            cycles=table.cycles,
            scheme=Text("double substitution", "Doppelsubstitution")
            if table.sensitivity_weight
            else table.scheme,
            restraint=result.restraint,
            source=Text(" (handed down)", " (weitergegeben)") if result.handed_down else "",
        )
        yield Text("Design {name}", "Wägeschema {name}", name=result.name), text


def _buoyancy(job: WeightsJob, result: WeightsResult) -> Rows:
    label = Text("Air buoyancy", "Luftauftrieb")
    if result.air_density is None:
        limit = significant((job.air.buoyancy_limit or 0.0) * 1e6, 3).normalize()
        yield (
            label,
            Text(
                "not corrected; within ±{limit} mg/kg",
                "nicht korrigiert; innerhalb ±{limit} mg/kg",
                limit=limit,
            ),
        )
        return
    if job.air.measured:
        how = Text("corrected in each cycle, CIPM-2007", "in jedem Zyklus korrigiert, CIPM-2007")
    else:
        how = Text("corrected with the stated air density", "mit der angegebenen Luftdichte korrigiert")
    if job.design or far_from_reference(result.air_density):
        how = Text("{how}; calculated in true mass", "{how}; über die Masse berechnet", how=how)
    yield label, how
    value, u = with_uncertainty(result.air_density, result.u_air_density or 0.0)
    density = Quantity(value if u else significant(value, 5), "kg/m3")
    yield (
        Text("Mean air density", "Mittlere Luftdichte"),
        Text("{value}, u = {u}", value=density, u=Quantity(u, "kg/m3")),
    )


def weighings(job: WeightsJob, result: WeightsResult) -> list[Block]:
    blocks: list[Block] = []
    if result.circular:
        blocks += _circular(result.circular, job.unit)
    elif job.comparison:
        blocks += _differences(result.weights, job.unit)
    for design in result.designs:
        blocks += _design(design, job.unit)
    if result.f_tests:
        blocks.append(_f_tests(result.f_tests, job.unit))
    if result.checks:
        blocks.append(_checks(result.checks, job.unit))
    return blocks


def _place(values: Sequence[float]) -> Decimal:
    """Three digits of the smallest of some uncertainties."""
    return significant(min((value for value in values if value > 1e-15), default=1e-6), 3)


def _differences(weights: Sequence[WeightResult], unit: str) -> Iterator[Block]:
    place = _place([each.U for each in weights])
    titles = [
        Text("Mean indicated", "Mittel angezeigt"),
        Text("Buoyancy", "Auftrieb"),
        Text("Mean corrected", "Mittel korrigiert"),
        Text("s"),
    ]
    rows: list[list[Printable]] = []
    for each in weights:
        means = [math.fsum(values) / len(values) for values in (each.differences, each.corrected_differences)]
        figures = (means[0], each.buoyancy_correction, means[1], each.s)
        rows.append([each.id, *(None if value is None else to_place(value, place) for value in figures)])
    title = Text("Differences from the reference", "Differenzen zum Normal")
    yield Table(
        [Column(_WEIGHT, meaning="label"), *(Column(t, unit) for t in titles)], rows, title
    ).without_empty_columns()
    count = len(weights[0].differences)
    if count * len(weights) <= _MOST_ROWS:
        columns = [Column(_WEIGHT, meaning="label"), Column(_CYCLE)]
        columns += [
            Column(Text("Indicated", "Angezeigt"), unit),
            Column(Text("Corrected", "Korrigiert"), unit),
        ]
        rows = [
            [each.id, n, to_place(shown, place), to_place(corrected, place)]
            for each in weights
            for n, (shown, corrected) in enumerate(
                zip(each.differences, each.corrected_differences, strict=True), 1
            )
        ]
        yield Table(columns, rows, Text("Differences by cycle", "Differenzen je Zyklus"))
    else:
        series = [
            Series(Text("{id}", id=w.id), list(range(1, count + 1)), w.corrected_differences) for w in weights
        ]
        axis = Text("Difference in {unit}", "Differenz in {unit}", unit=unit)
        yield Chart(Text("Corrected differences", "Korrigierte Differenzen"), _CYCLE, axis, series)


def _circular(result: CircularResult, unit: str) -> Iterator[Block]:
    pairs = zip(
        result.loads,
        [*result.loads[1:], result.loads[0]],
        result.differences,
        result.u_differences,
        strict=True,
    )
    place = _place(result.u_differences)
    yield Table(
        [
            Column(Text("Comparison", "Vergleich"), meaning="label"),
            Column(Text("Difference", "Differenz"), unit),
            Column(Text("u"), unit),
        ],
        [[f"{a} − {b}", to_place(difference, place), to_place(u, place)] for a, b, difference, u in pairs],
        Text("Fitted differences", "Ausgeglichene Differenzen"),
    )
    yield Table(
        [Column(Text("Drift"), meaning="label"), Column(Text("s"), unit)],
        [[_DRIFTS[name], to_place(s, place)] for name, s in result.s_by_drift.items()],
        Text("Residual standard deviation", "Reststandardabweichung"),
    )


def _design(result: DesignResult, unit: str) -> Iterator[Block]:
    place = _place([each.s for each in result.weights] + [each.U for each in result.weights])
    rows = zip(result.comparisons, result.differences, result.residuals, strict=True)
    yield Table(
        [
            Column(Text("Comparison", "Vergleich"), meaning="label"),
            Column(Text("Difference", "Differenz"), unit),
            Column(Text("Residual", "Residuum"), unit),
        ],
        [
            [name, to_place(difference, place), to_place(residual, place)]
            for name, difference, residual in rows
        ],
        Text("Design {name}: comparisons", "Wägeschema {name}: Vergleiche", name=result.name),
    )
    weights = result.weights
    columns = [Column(_WEIGHT, meaning="label"), Column(Text("No.", "Nr.")), Column(Text("u"), unit)]
    correlations: list[list[Printable]] = [
        [a.id, i + 1, to_place(a.u, place)]
        + [
            to_place(c / (a.u * b.u), _HUNDREDTH) if a.u * b.u else None
            for b, c in zip(weights, row, strict=True)
        ]
        for i, (a, row) in enumerate(zip(weights, result.covariance, strict=True))
    ]
    yield Table(
        columns + [Column(Text("{n}", n=n + 1)) for n in range(len(weights))],
        correlations,
        Text(
            "Design {name}: correlation coefficients",
            "Wägeschema {name}: Korrelationskoeffizienten",
            name=result.name,
        ),
    )


def _outcome(passed: bool) -> Text:
    return Text("passed", "bestanden") if passed else Text("FAILED", "NICHT BESTANDEN")


def _f_tests(tests: Sequence[FTest], unit: str) -> Table:
    columns = [Column(Text("Series", "Reihe"), meaning="label"), Column(Text("s"), unit), Column(Text("ν"))]
    columns += [
        Column(Text("Accepted s", "Übliches s"), unit),
        Column(Text("F")),
        Column(Text("Limit", "Grenze")),
    ]
    rows: list[list[Printable]] = [
        [
            each.series,
            to_place(each.s, _place([each.accepted])),
            each.dof,
            significant(each.accepted, 3),
            to_place(each.F, _HUNDREDTH),
            to_place(each.critical, _HUNDREDTH),
            _outcome(each.passed),
        ]
        for each in tests
    ]
    return Table(
        [*columns, Column(Text("Outcome", "Ergebnis"))],
        rows,
        Text("F-test of the scatter", "F-Test der Streuung"),
    )


def _checks(checks: Sequence[CheckResult], unit: str) -> Table:
    columns = [Column(Text("Check standard", "Kontrollnormal"), meaning="label")]
    columns += [Column(Text("Observed", "Gemessen"), unit), Column(Text("Accepted", "Sollwert"), unit)]
    columns += [Column(Text("t")), Column(Text("Limit", "Grenze")), Column(Text("Outcome", "Ergebnis"))]
    rows: list[list[Printable]] = [
        [
            each.id,
            to_place(each.observed, _place([each.sd])),
            to_place(each.accepted, _place([each.sd])),
            to_place(each.t, _HUNDREDTH) if math.isfinite(each.t) else "∞",
            to_place(each.critical, _HUNDREDTH),
            _outcome(each.passed),
        ]
        for each in checks
    ]
    return Table(columns, rows, Text("t-test of the check standard", "t-Test des Kontrollnormals"))
