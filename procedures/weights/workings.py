"""The parts of the report that show how the results came about: differences, fits, tests and budgets."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from decimal import Decimal
from itertools import repeat
from statistics import fmean

from procedures.budget import Budget
from procedures.numerals import decimal, significant, to_place
from procedures.quantities import Quantity
from procedures.report import Block, BudgetView, Chart, Column, Series, Table
from procedures.text import Printable, Text
from procedures.weights.details import DRIFT_NAMES, WEIGHT
from procedures.weights.job import WeightsJob
from procedures.weights.results import CircularResult, DesignResult, WeightResult, WeightsResult

_CYCLE, _DIFFERENCE = Text("Cycle", "Zyklus"), Text("Difference", "Differenz")
_WEIGHT = Column(WEIGHT, meaning="label")
_COMPARISON = Column(Text("Comparison", "Vergleich"), meaning="label")
_LIMIT, _OUTCOME = Column(Text("Limit", "Grenze")), Column(Text("Outcome", "Ergebnis"))
_HUNDREDTH = decimal(0.01)
# A longer series is shown as a chart, and a wider matrix is left to the JSON result.
_MOST_ROWS, _MOST_COLUMNS = 50, 8

Row = list[Printable]


def small_unit(job: WeightsJob, result: WeightsResult) -> str:
    """For errors and uncertainties: the job's unit, or a smaller one where that would bury them in zeros."""
    smallest = Quantity(decimal(min(each.U for each in result.weights)), job.unit)
    units = (job.unit, "g", "mg") if job.unit in ("t", "kg") else (job.unit, "mg")
    return next((unit for unit in units if smallest.number(unit) >= 0.01 or not smallest.value), "µg")


class Workings:
    def __init__(self, job: WeightsJob, result: WeightsResult) -> None:
        self._job, self._result = job, result
        self._unit = small_unit(job, result)
        self._scale = Quantity(Decimal(1), job.unit).number(self._unit)

    def weighings(self) -> list[Block]:
        result = self._result
        blocks: list[Block] = []
        if result.circular:
            blocks += self._circular(result.circular)
        elif not result.designs:
            blocks += [self._means(), self._by_cycle()]
        for design in result.designs:
            blocks += self._design(design)
        if result.f_tests:
            blocks.append(self._f_tests())
        if result.checks:
            blocks.append(self._checks())
        return blocks

    def budgets(self) -> list[Block]:
        return [
            BudgetView(Text("Uncertainty budget of {id}", "Budget für {id}", id=w.id), self._budget(w))
            for w in self._result.weights
        ]

    def _budget(self, weight: WeightResult) -> Budget:
        terms = (
            replace(term, sensitivity=term.sensitivity * self._scale)
            if term.unit
            else replace(term, u=term.u * self._scale)
            for term in weight.budget.terms
        )
        return Budget(tuple(terms), self._unit)

    def _columns(self, *titles: Text) -> list[Column]:
        return [Column(title, self._unit) for title in titles]

    def _cells(self, scatter: Sequence[float], *values: float | None) -> Row:
        """To the third digit of the smallest `scatter` that is not zero."""
        expanded = max(each.U for each in self._result.weights)
        finest = min((each for each in scatter if each > 1e-6 * expanded), default=expanded)
        place = significant(finest * self._scale or 0.1, 3)
        return [None if value is None else to_place(value * self._scale, place) for value in values]

    def _means(self) -> Table:
        indicated, corrected = (
            Text("Mean indicated", "Mittel angezeigt"),
            Text("Mean corrected", "Mittel korrigiert"),
        )
        s = Text("s, pooled", "s, gepoolt") if self._job.comparator.pooled_sd else Text("s")
        columns = [_WEIGHT, *self._columns(indicated, Text("Buoyancy", "Auftrieb"), corrected, s)]
        rows = [
            [
                w.id,
                *self._cells(
                    [w.s], fmean(w.differences), w.buoyancy_correction, fmean(w.corrected_differences), w.s
                ),
            ]
            for w in self._result.weights
        ]
        title = Text("Differences from the reference", "Differenzen zum Normal")
        return Table(columns, rows, title).without_empty_columns()

    def _by_cycle(self) -> Block:
        weights, title = self._result.weights, Text("Differences by cycle", "Differenzen je Zyklus")
        numbers = range(1, len(weights[0].differences) + 1)
        if len(numbers) * len(weights) > _MOST_ROWS:
            series = [
                Series(
                    Text("{id}", id=w.id),
                    list(numbers),
                    [self._scale * each for each in w.corrected_differences],
                )
                for w in weights
            ]
            axis = Text("Corrected difference in {unit}", "Korrigierte Differenz in {unit}", unit=self._unit)
            return Chart(title, _CYCLE, axis, series)
        figures = self._columns(Text("Indicated", "Angezeigt"), Text("Corrected", "Korrigiert"))
        rows = [
            [w.id, number, *self._cells([w.s], shown, corrected)]
            for w in weights
            for number, shown, corrected in zip(numbers, w.differences, w.corrected_differences, strict=True)
        ]
        return Table([_WEIGHT, Column(_CYCLE), *figures], rows, title)

    def _circular(self, fit: CircularResult) -> Iterator[Block]:
        loads = [self._job.load(name) for name in fit.loads]
        pairs = zip(loads, [*loads[1:], loads[0]], fit.differences, fit.u_differences, strict=True)
        yield Table(
            [_COMPARISON, *self._columns(_DIFFERENCE, Text("u"))],
            [[a.minus(b), *self._cells([fit.s], difference, u)] for a, b, difference, u in pairs],
            Text("Fitted differences, as indicated", "Ausgeglichene Differenzen, wie angezeigt"),
        )
        yield Table(
            [Column(Text("Drift"), meaning="label"), *self._columns(Text("s"))],
            [[DRIFT_NAMES[name], *self._cells([fit.s], s)] for name, s in fit.s_by_drift.items()],
            Text("Residual standard deviation", "Reststandardabweichung"),
        )

    def _design(self, design: DesignResult) -> Iterator[Block]:
        weights, scatter = design.weights, [design.weights[0].s]
        rows = zip(design.comparisons, design.differences, design.residuals, strict=True)
        yield Table(
            [_COMPARISON, *self._columns(_DIFFERENCE, Text("Residual", "Residuum"))],
            [[name, *self._cells(scatter, difference, residual)] for name, difference, residual in rows],
            Text("Design {name}: comparisons", "Wägeschema {name}: Vergleiche", name=design.name),
        )
        if len(weights) <= _MOST_COLUMNS:
            numbers = [Column(Text("{n}", n=n + 1)) for n in range(len(weights))]
            yield Table(
                [Column(Text("No.", "Nr.")), _WEIGHT, *self._columns(Text("u")), *numbers],
                [
                    [n, w.id, *self._cells(scatter, w.u), *map(_correlation, row, repeat(w), weights)]
                    for n, (w, row) in enumerate(zip(weights, design.covariance, strict=True), 1)
                ],
                Text("Design {name}: correlations", "Wägeschema {name}: Korrelationen", name=design.name),
            )

    def _f_tests(self) -> Table:
        figures = self._columns(Text("s"), Text("Accepted s", "Übliches s"))
        rows = [
            [
                t.series,
                t.dof,
                *self._cells([t.accepted], t.s, t.accepted),
                *_judged(t.F, t.critical, t.passed),
            ]
            for t in self._result.f_tests
        ]
        columns = [
            Column(Text("Series", "Reihe"), meaning="label"),
            Column(Text("ν")),
            *figures,
            Column(Text("F")),
        ]
        return Table([*columns, _LIMIT, _OUTCOME], rows, Text("F-test of the scatter", "F-Test der Streuung"))

    def _checks(self) -> Table:
        figures = self._columns(Text("Observed − accepted", "Gemessen − Sollwert"), Text("s"))
        rows = [
            [c.id, *self._cells([c.sd], c.observed - c.accepted, c.sd), *_judged(c.t, c.critical, c.passed)]
            for c in self._result.checks
        ]
        columns = [
            Column(Text("Check standard", "Kontrollnormal"), meaning="label"),
            *figures,
            Column(Text("t")),
        ]
        title = Text("t-test of the check standard", "t-Test des Kontrollnormals")
        return Table([*columns, _LIMIT, _OUTCOME], rows, title)


def _correlation(covariance: float, a: WeightResult, b: WeightResult) -> Printable:
    return to_place(covariance / (a.u * b.u), _HUNDREDTH) if a.u * b.u else None


def _judged(statistic: float, critical: float, passed: bool) -> Row:
    outcome = Text("passed", "bestanden") if passed else Text("FAILED", "NICHT BESTANDEN")
    shown = to_place(statistic, _HUNDREDTH) if math.isfinite(statistic) else "∞"
    return [shown, to_place(critical, _HUNDREDTH), outcome]
