"""Plots: a report's chart, the readings as they come, and a budget as bars."""

from collections.abc import Sequence
from decimal import Decimal
from itertools import takewhile

import numpy as np
from rich.table import Table as RichTable
from rich.text import Text as RichText
from textual.app import ComposeResult
from textual.containers import Vertical
from textual.widgets import Sparkline, Static
from textual_plot import HiResMode, NumericAxisFormatter, PlotWidget

from procedures.numerals import decimal, format_number, to_place
from procedures.quantities import Quantity, symbol
from procedures.report import BudgetView, Chart, Series
from procedures.text import Language, Text
from station.terminal import plain
from station.tui import drawings
from station.tui.page import Speaking

_POINTS = (
    ("●", "#ffd54a"),
    ("◆", "#6cb6ff"),
    ("■", "#5fd38d"),
    ("▲", "#ff9f5a"),
    ("○", "#d2a8ff"),
    ("×", "#ffffff"),
)
_CURVES = {"line": ("⠒⠒", "#6cb6ff"), "limit": ("╌╌", "#ff7b72")}
_DASHES = 200  # along a limit: more than any plot has columns
_PLOTTED = 60  # of the latest readings


class _Ticks(NumericAxisFormatter):
    """No more than there is room for, with the language's decimal sign."""

    def __init__(self, language: Language, most: int, categories: Sequence[str] = ()) -> None:
        self._language, self._most, self._categories = language, most, categories

    def get_ticks(self, min_: float, max_: float, max_ticks: int = 8) -> list[float]:
        if self._categories:
            return list(map(float, range(len(self._categories))))
        return super().get_ticks(min_, max_, self._most)

    def get_labels_for_ticks(self, ticks: Sequence[float]) -> list[str]:
        if self._categories:
            return [self._categories[int(tick)] for tick in ticks]
        return [
            format_number(Decimal(each), self._language, "") for each in super().get_labels_for_ticks(ticks)
        ]


def _padded(values: Sequence[float], share: float) -> tuple[float, float]:
    low, high = min(values), max(values)
    margin = share * ((high - low) or abs(high) or 1.0)
    return low - margin, high + margin


class Plot(PlotWidget, Speaking, can_focus=False):
    def __init__(self) -> None:
        super().__init__(allow_pan_and_zoom=False)
        self.set_reactive(PlotWidget.margin_top, 0)
        self.set_reactive(PlotWidget.margin_bottom, 1)

    def frame(self, x: Sequence[float], y: Sequence[float], categories: Sequence[str] = ()) -> None:
        self.clear()
        self.set_xlimits(*((-0.5, len(categories) - 0.5) if categories else _padded(x, 0.06)))
        self.set_ylimits(*_padded(y, 0.1))
        # The canvas reads its labels as markup.
        self.set_x_formatter(
            _Ticks(self.language, 6, [each.replace("[", "(").replace("]", ")") for each in categories])
        )
        self.set_y_formatter(ticks := _Ticks(self.language, 5))
        labels = ticks.get_ticks_and_labels(*_padded(y, 0.1))[1]
        if (margin := max(map(len, labels), default=0) + 1) != self.margin_left:
            self.margin_left = margin
            # The library fits its canvas to the new margins only when it is told of a new layout.
            self.call_after_refresh(self.refresh, layout=True)


class ChartView(Vertical, Speaking):
    def compose(self) -> ComposeResult:
        yield Static(id="y-label")
        yield Plot()
        yield Static(id="x-label")
        yield Static(id="legend")

    def show(self, chart: Chart) -> None:
        plot, series = self.query_one(Plot), [each for each in chart.series if each.x]
        self.query_one("#y-label", Static).update(self.rich(chart.y_label, drawings.FAINT))
        self.query_one("#x-label", Static).update(self.rich(chart.x_label, drawings.FAINT))
        if not series:
            plot.clear()
            return
        x = [value for each in series for value in each.x]
        plot.frame(x, [y for each in series for y in _reach(each)], [self.say(c) for c in chart.categories])
        legend: dict[Text, tuple[str, str]] = {}
        points = [each for each in series if each.style == "points"]
        for each in (each for each in series if each.style != "points"):
            mark, colour = legend[each.name] = _CURVES[each.style]
            if each.style == "line":
                plot.plot(each.x, each.y, colour, HiResMode.BRAILLE)
            else:
                dashes = np.linspace(min(each.x), max(each.x), _DASHES)
                plot.scatter(dashes, np.interp(dashes, each.x, each.y), mark[0], colour)
        # Points with error bars come last, and so lie on top.
        for index, each in enumerate(points):
            legend[each.name] = _POINTS[index % len(_POINTS)]
        for each in sorted(points, key=lambda each: each.error is not None):
            mark, colour = legend[each.name]
            if each.error is None:
                plot.scatter(each.x, each.y, mark, colour)
            else:
                plot.errorbar(each.x, each.y, yerr=each.error, marker=mark, marker_style=colour)
        # An entry is never broken over two lines.
        entries = (
            RichText.assemble((f"{mark}\u00a0", colour), self.say(name).replace(" ", "\u00a0"))
            for name, (mark, colour) in legend.items()
        )
        self.query_one("#legend", Static).update(RichText("   ").join(entries))


def _reach(series: Series) -> list[float]:
    errors = series.error or [0.0] * len(series.y)
    return [y + sign * error for y, error in zip(series.y, errors, strict=True) for sign in (-1, 1)]


class RunningPlot(Vertical, Speaking):
    """A plot in a large window, and a line of bars in a small one."""

    def compose(self) -> ComposeResult:
        yield Static(id="y-label")
        yield Plot()
        yield Sparkline([], min_color="#6cb6ff", max_color="#6cb6ff")

    def show(self, readings: Sequence[Quantity], *, large: bool) -> None:
        plot, first = self.query_one(Plot), max(0, len(readings) - _PLOTTED)
        alike = [each for each in readings[first:] if each.dimension == readings[-1].dimension]
        values = [each.to(readings[-1].unit).value for each in alike]
        self.visible = len(values) > 1
        if len(values) < 2:
            return
        # Readings of one load differ in their last digits only, which the other loads would hide.
        same = list(takewhile(lambda value: abs(value - values[-1]) < abs(value) / 100, reversed(values)))
        offset = Decimal(0)
        if len(same) >= min(3, len(values)):
            values, offset = same[::-1], same[-1]
        y = [float(value - offset) for value in values]
        if not large:
            self.query_one(Sparkline).data = y
            return
        unit = readings[-1].unit
        label = Text("Reading − {offset}", "Messwert − {offset}", offset=Quantity(offset, unit))
        self.query_one(Static).update(
            self.rich(label if offset else symbol(unit), drawings.FAINT), layout=False
        )
        x = list(range(1, len(y) + 1))
        plot.frame([1, max(len(y), 8)], y)
        plot.set_xticks([])
        plot.plot(x, y, "#46617e", HiResMode.BRAILLE)
        plot.scatter(x, y, *_POINTS[0])


def budget_bars(view: BudgetView, language: Language, width: int) -> RichTable:
    """Each term's share of the variance, largest first."""
    grid = RichTable.grid(padding=(0, 1), expand=True)
    grid.add_column(overflow="fold", ratio=1)
    grid.add_column(no_wrap=True)
    grid.add_column(justify="right", no_wrap=True)
    for label, share in view.shares:
        percent = Quantity(to_place(100 * share, decimal(0.1)), "%")
        grid.add_row(plain(label, language), drawings.bar(share, width, "#6cb6ff"), plain(percent, language))
    return grid
