"""Least squares: for a weighing design under its restraint, and for a circular weighing with its drift."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from procedures.weights.catalogue import Matrix

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

    Array = NDArray[np.float64]


def undetermined(matrix: Matrix, restraint: Sequence[bool]) -> list[int]:
    """The columns whose values the comparisons and the restraint leave open."""
    import numpy as np

    known = np.array([*matrix, restraint], dtype=float)
    return [j for j, kept in enumerate(np.diag(np.linalg.pinv(known) @ known)) if kept < 1 - 1e-9]


def restrained_solution(x: Array, restraint: Array) -> tuple[Array, Array]:
    """Q X' and h of b = Q X' y + h R (NIST/SEMATECH e-Handbook 2.3.3.2.1)."""
    import numpy as np

    inverse = np.linalg.inv(np.block([[x.T @ x, restraint[:, None]], [restraint[None, :], np.zeros((1, 1))]]))
    return inverse[:-1, :-1] @ x.T, inverse[:-1, -1]


def design_scatter(rows: Sequence[Sequence[int]], differences: Sequence[float]) -> float:
    """The residual standard deviation, which no restraint changes."""
    import numpy as np

    x, y = np.array(rows, dtype=float), np.array(differences)
    residuals = y - x @ np.linalg.lstsq(x, y, rcond=None)[0]
    return math.sqrt(residuals @ residuals / (len(rows) - len(rows[0]) + 1))


@dataclass(frozen=True)
class DriftFit:
    """`drift` holds the coefficients of the reading's number, from the first power up."""

    levels: list[float]
    drift: list[float]
    residuals: list[float]
    s: float
    dof: int
    _cofactors: Array

    def difference(self, a: int, b: int) -> tuple[float, float]:
        """Load a minus load b, and the standard uncertainty."""
        q = self._cofactors
        return self.levels[a] - self.levels[b], self.s * math.sqrt(q[a, a] + q[b, b] - 2 * q[a, b])


def fit_drift(loads: Sequence[int], values: Sequence[float], degree: int) -> DriftFit:
    """reading = level of its load + a polynomial in the reading's number. `loads` count from 0."""
    import numpy as np

    count, powers = max(loads) + 1, np.arange(1, degree + 1)
    # Scaling the numbers and removing the first value keeps the digits of a whole mass out of the solution.
    time = np.arange(len(values)) / len(values)
    x = np.hstack([np.eye(count)[list(loads)], time[:, None] ** powers])
    y = np.array(values) - values[0]
    solve = np.linalg.pinv(x)
    b = solve @ y
    residuals, dof = y - x @ b, len(values) - count - degree
    return DriftFit(
        (b[:count] + values[0]).tolist(),
        (b[count:] / float(len(values)) ** powers).tolist(),
        residuals.tolist(),
        math.sqrt(residuals @ residuals / dof),
        dof,
        solve @ solve.T,
    )
