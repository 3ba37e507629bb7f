"""One figure of one item over time, with what can be said of it."""

from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from procedures import trends
from procedures.quantities import dimension_of, is_unit
from procedures.results import to_json
from procedures.tracking import STANDARD_DEVIATION, Past, TrackedKind


@dataclass(frozen=True)
class Point:
    past: Past
    value: float
    U: float | None
    standing: trends.Standing


@dataclass(frozen=True)
class Series:
    """In the unit of its latest run. A standard deviation is pooled; any other figure has a drift."""

    kind: TrackedKind
    id: str
    quantity: str
    at: str
    nominal: str
    serial: str
    customer: str
    unit: str
    points: Sequence[Point]
    limits: trends.Limits | None
    pooled: trends.Pooled | None
    drift: trends.Drift | None

    def as_json(self) -> dict[str, Any]:
        points = [
            {"when": each.past.when, "record": each.past.record, "value": each.value, "U": each.U}
            | {"dof": each.past.figure.dof, "standing": each.standing}
            for each in self.points
        ]
        converted: dict[str, Any] = to_json({**vars(self), "points": points})
        return converted


def series_of(figures: Sequence[Past]) -> list[Series]:
    """Namesakes stay apart, and so do figures whose units cannot be converted into each other."""
    groups: dict[tuple[str, ...], list[Past]] = defaultdict(list)
    for each in figures:
        figure = each.figure
        dimension = dimension_of(figure.unit) if is_unit(figure.unit) else figure.unit
        groups[figure.kind, figure.id, figure.quantity, figure.at, dimension, *figure.marks].append(each)
    return [_series(group) for group in groups.values()]


def _series(past: Sequence[Past]) -> Series:
    latest = past[-1].figure
    unit, values = latest.unit, trends.values_of(past, latest.unit)
    chart = trends.control_chart(values)
    points = [
        Point(each, value, each.figure.U and trends.in_unit(each.figure.U, each.figure.unit, unit), standing)
        for each, value, standing in zip(past, values, chart.standings, strict=True)
    ]
    pooled = drift = None
    with suppress(ValueError):  # too few values
        if latest.quantity == STANDARD_DEVIATION:
            pooled = trends.pooled_sd(past, unit)
        else:
            drift = trends.drift(past, unit)
    return Series(
        latest.kind,
        latest.id,
        latest.quantity,
        latest.at,
        *latest.marks,
        unit,
        points,
        chart.limits,
        pooled,
        drift,
    )
