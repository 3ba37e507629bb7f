"""The history as tables for a terminal."""

import shutil
import sys
import textwrap
from collections.abc import Iterator, Sequence
from decimal import Decimal

from procedures.numerals import significant, to_place
from procedures.quantities import symbol
from procedures.report import Block, Column, Facts, Paragraph, Table
from procedures.text import Printable, Text
from procedures.tracking import described
from procedures.trends import FEWEST_FOR_LIMITS
from station.history.index import Run
from station.history.series import Series
from station.paths import short_path

_WIDTH = 21
_TIME = "%Y-%m-%d %H:%M"
_LEGEND = "* value   + mean   : warning limit   | action limit   < > beyond the chart"


def run_list(runs: Sequence[Run]) -> Iterator[str]:
    """The path has a line of its own, so that it is never broken and can be copied."""
    for run in runs:
        ids = ", ".join(dict.fromkeys(figure.id for figure in run.figures))
        words = " ".join(f"{run.title} {f'[{ids}]' if ids else ''}".split())
        lead = f"{run.started:{_TIME}}  {run.procedure:<7}  {run.state:<11}  "
        room = max(shutil.get_terminal_size().columns - len(lead), 20) if sys.stdout.isatty() else sys.maxsize
        yield (lead + f"\n{' ' * len(lead)}".join(textwrap.wrap(words, room))).rstrip()
        yield f"    {run.note or short_path(run.path)}"


def series_blocks(series: Series) -> Iterator[Block]:
    """The control chart runs down the table, a mark in each run's row."""
    place = _place(series)
    columns = [
        Column(Text("Date")),
        Column(Text("Value"), series.unit),
        Column(Text("U"), series.unit),
        Column(Text("Control chart")),
        Column(Text("Standing")),
    ]
    rows: list[list[Printable]] = [
        [
            f"{point.past.when:%Y-%m-%d}",
            to_place(point.value, place),
            significant(point.U) if point.U else None,
            _strip(series, point.value),
            "" if point.standing == "not judged" else point.standing,
        ]
        for point in series.points
    ]
    at = f" at {series.at}" if series.at else ""
    marks = f", {described(series.nominal, series.serial, series.customer)}" if series.nominal else ""
    title = Text("{text}", text=f"{series.id} ({series.kind}{marks}): {series.quantity}{at}")
    yield Table(columns, rows, title).without_empty_columns()
    missing = f"No control limits: they need {FEWEST_FOR_LIMITS} earlier values that are not all the same."
    yield Paragraph(Text(_LEGEND if series.limits else missing))
    if facts := list(_facts(series, place)):
        yield Facts(facts)


def _place(series: Series) -> Decimal:
    """Fine enough for the uncertainties and for the differences between the runs."""
    values = [point.value for point in series.points]
    scales = [point.U for point in series.points] + [
        series.limits.s if series.limits else max(values) - min(values)
    ]
    largest = max(map(abs, values))
    # Less than this is the noise of binary arithmetic.
    real = [each for each in scales if each and each > largest * 1e-13]
    return significant(min(real)) if real else significant(largest, 3 if series.pooled else 9).normalize()


def _strip(series: Series, value: float) -> str:
    marks: list[tuple[float, str]] = []
    if limits := series.limits:
        centre, half = limits.mean, 1.25 * limits.action
        for distance, mark in ((limits.action, "|"), (limits.warning, ":"), (0, "+")):
            marks += [(centre - distance, mark), (centre + distance, mark)]
    else:
        values = [point.value for point in series.points]
        centre, half = (max(values) + min(values)) / 2, (max(values) - min(values)) / 2 or 1.0
    strip = ["·"] * _WIDTH
    for position, mark in (*marks, (value, "*")):
        index = _WIDTH // 2 + round((position - centre) / half * (_WIDTH // 2))
        strip[min(max(index, 0), _WIDTH - 1)] = "<" if index < 0 else ">" if index >= _WIDTH else mark
    return "".join(strip)


def _facts(series: Series, place: Decimal) -> Iterator[tuple[Text, Printable]]:
    def shown(value: Decimal, rest: str = "") -> Text:
        return Text("{value} {rest}", value=value, rest=f"{symbol(series.unit)}{rest}")

    if limits := series.limits:
        yield Text("Mean"), shown(to_place(limits.mean, place), f", of {limits.count} earlier values")
        yield Text("Standard deviation"), shown(significant(limits.s))
        yield Text("Warning limits, ±"), shown(to_place(limits.warning, place))
        yield Text("Action limits, ±"), shown(to_place(limits.action, place))
    if pooled := series.pooled:
        basis = f", with {pooled.dof} degrees of freedom (runs: {pooled.runs})"
        yield Text("Pooled standard deviation"), shown(significant(pooled.s, 3), basis)
    if drift := series.drift:
        yield Text("Largest change between runs"), shown(significant(drift.limit))
        if drift.per_year is not None:
            yield Text("Drift"), shown(significant(drift.per_year), f" a year, over {drift.days:.0f} days")
