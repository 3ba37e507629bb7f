"""Linear interpolation in a table."""

from bisect import bisect_left
from collections.abc import Sequence


def interpolate(x: float, xs: Sequence[float], ys: Sequence[float]) -> float:
    """`xs` rise. Beyond them, the nearest end holds."""
    x = min(max(x, xs[0]), xs[-1])
    upper = max(1, bisect_left(xs, x))
    return ys[upper - 1] + (ys[upper] - ys[upper - 1]) * (x - xs[upper - 1]) / (xs[upper] - xs[upper - 1])
