"""The scatter of a series as indicated. The plan and the evaluation judge it by this one figure."""

import math
from collections.abc import Sequence
from decimal import Decimal

from procedures.weights.fits import design_scatter, fit_drift
from procedures.weights.loads import Load
from procedures.weights.series import Series
from procedures.weights.tables import Design


class Scatter:
    """Takes the cycles in order. Of a plain comparison it keeps only sums, however long the series is."""

    def __init__(self, series: Series) -> None:
        self._series = series
        self._count = 0
        self._sums: dict[Load, tuple[Decimal, Decimal]] = {}
        self._loads: list[int] = []
        self._values: list[float] = []

    def add(self, loads: Sequence[Load], values: Sequence[Decimal]) -> None:
        series = self._series
        self._count += 1
        if series.scheme == "circular":
            self._loads += map(series.loads.index, loads)
            self._values += map(float, values)
        elif isinstance(series.table, Design):
            self._values += map(float, series.differences(loads, values).values())
        else:
            for load, difference in series.differences(loads, values).items():
                total, squares = self._sums.get(load, (Decimal(0), Decimal(0)))
                self._sums[load] = total + difference, squares + difference**2

    @property
    def sd(self) -> float:
        """Of the worst test weight's differences, or of the residuals of a fit."""
        table, n = self._series.table, self._count
        if isinstance(table, Design):
            return design_scatter([row for row in table.matrix for _ in range(table.cycles)], self._values)
        if self._series.scheme == "circular":
            return fit_drift(self._loads, self._values, table.drift_degree).s
        widest = max(float(squares - total**2 / n) for total, squares in self._sums.values())
        return math.sqrt(max(0.0, widest) / (n - 1))

    @property
    def too_wide(self) -> bool:
        limit = self._series.scatter_limit
        return limit is not None and self.sd > limit * (1 + 1e-9)
