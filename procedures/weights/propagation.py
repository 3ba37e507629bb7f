"""Carries uncertainty through a chain of designs, with every correlation kept."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from procedures.budget import Budget, Distribution, Term
from procedures.weights.terms import LABELS

Array = NDArray[np.float64]
_DISTRIBUTIONS: dict[str, Distribution] = {
    "drift": "rectangular",
    "buoyancy": "rectangular",
    "eccentricity": "rectangular",
    "rounding": "triangular",
}


@dataclass(frozen=True)
class Source:
    """A cause of error that is independent of all others. `term` is its line in the budget.

    One that is `negative` takes back a variance which another already holds.
    """

    term: str
    of: str | int = ""
    dof: float = math.inf
    negative: bool = False


@dataclass
class Effects:
    """For each source, what one standard uncertainty of each of its inputs (columns) does to each value."""

    by_source: dict[Source, Array] = field(default_factory=dict)

    def add(self, source: Source, effect: Array) -> None:
        self.by_source[source] = self.by_source.get(source, 0.0) + effect.reshape(len(effect), -1)

    def mapped(self, matrix: Array) -> "Effects":
        """Of the values that `matrix` makes of these."""
        return Effects({source: matrix @ effect for source, effect in self.by_source.items()})

    def budget(self, unit: str, design: int) -> Budget:
        """Of a single value. The type A parts of designs before `design` appear as one term."""
        grouped: dict[str, list[Term]] = {}
        for source, effect in self.by_source.items():
            earlier = source.term in ("weighing", "between_days") and source.of != design
            name = "weighing_handed_down" if earlier else source.term
            part = Term(
                name, LABELS[name], float(np.linalg.norm(effect)), dof=source.dof, negative=source.negative
            )
            grouped.setdefault(name, []).append(part)
        return Budget(tuple(_combined(grouped[name], unit) for name in LABELS if name in grouped), unit)


def _combined(parts: Sequence[Term], unit: str) -> Term:
    name, variance = parts[0].name, math.fsum(part.variance for part in parts)
    return Term(
        name,
        LABELS[name],
        math.sqrt(abs(variance)),
        distribution=_DISTRIBUTIONS.get(name, "normal"),
        dof=Budget(tuple(parts), unit).dof if variance > 0 else math.inf,
        negative=variance < 0,
    )


def covariance(values: Iterable[Effects]) -> list[list[float]]:
    """Between single values."""
    rows = [each.by_source for each in values]
    return [
        [math.fsum((-1 if s.negative else 1) * float(np.vdot(a[s], b[s])) for s in a if s in b) for b in rows]
        for a in rows
    ]
