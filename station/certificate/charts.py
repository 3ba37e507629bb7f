"""A report's charts as SVG. Their words stay text, so the PDF sets them in its own font."""

import re
from collections.abc import Callable, Iterator, Sequence
from io import StringIO
from itertools import cycle

import matplotlib.style
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure

from procedures.numerals import significant, to_place
from procedures.report import Chart, Series
from procedures.text import Printable, Text

_STYLE = {
    "svg.fonttype": "none",
    "svg.hashsalt": "station",
    "text.parse_math": False,
    "font.size": 9,
    "axes.linewidth": 0.6,
    "axes.edgecolor": "#55606b",
    "axes.grid": True,
    "axes.axisbelow": True,
    "grid.color": "#e1e6eb",
    "grid.linewidth": 0.5,
    "xtick.major.size": 2.5,
    "ytick.major.size": 2.5,
}
_COLOURS = ("#173a5e", "#c46a1b", "#2e7d6b", "#7a4b94", "#4f93c9", "#6b6b6b")
_MARKERS = "osD^vP"
_DASHES = ("--", ":", "-.")
_LIMIT = "#a32020"


def chart_svg(chart: Chart, show: Callable[[Printable], str]) -> tuple[str, list[dict[str, str]]]:
    """The plot without its titles, and each series' colour and symbol for a legend."""
    # The default style shuts out the user's matplotlibrc, which would change the bytes.
    with matplotlib.style.context(["default", _STYLE]):
        figure = Figure(figsize=(6.4, 2.1))
        axes = figure.add_subplot()
        keys = list(_keys(chart))
        for series, key in zip(chart.series, keys, strict=True):
            _draw(axes, series, key["colour"], key["marker"])
        low, high = axes.get_ylim()
        if low < 0 < high:
            axes.axhline(0, color="#55606b", linewidth=0.6, zorder=1)
        widest = _number(axes.yaxis, (low, high), show)
        if chart.categories:
            _name(axes, [show(name) for name in chart.categories])
        else:
            _number(axes.xaxis, axes.get_xlim(), show)
        slanted = bool(axes.get_xticklabels()) and axes.get_xticklabels()[0].get_rotation() != 0
        if slanted:
            figure.set_figheight(2.8)
        figure.subplots_adjust(0.02 + 0.0095 * widest, 0.37 if slanted else 0.1, 0.98, 0.98)
        picture = StringIO()
        figure.savefig(picture, format="svg", metadata={"Date": None, "Creator": None}, transparent=True)
    return re.sub(r"'DejaVu Sans'[^;\"]*", "'Libertinus Serif', 'DejaVu Sans'", picture.getvalue()), keys


def _keys(chart: Chart) -> Iterator[dict[str, str]]:
    """Series of one name and style look alike, such as an upper and a lower limit."""
    looks = cycle(zip(_COLOURS, _MARKERS, strict=True))
    dashes = cycle(_DASHES)
    given: dict[tuple[Text, str], dict[str, str]] = {}
    for series in chart.series:
        if (series.name, series.style) not in given:
            colour, marker = (_LIMIT, next(dashes)) if series.style == "limit" else next(looks)
            look = {"colour": colour, "marker": "-" if series.style == "line" else marker}
            given[series.name, series.style] = look | {"style": series.style}
        yield given[series.name, series.style]


def _draw(axes: Axes, series: Series, colour: str, marker: str) -> None:
    if series.style != "points":
        axes.plot(series.x, series.y, marker, color=colour, linewidth=0.9)
    if series.style == "points" or series.error:
        axes.errorbar(
            series.x,
            series.y,
            series.error,
            fmt=marker if series.style == "points" else "none",
            color=colour,
            markersize=3.2,
            elinewidth=0.7,
            capsize=2.5,
            capthick=0.7,
            zorder=3,
        )


def _number(axis: Axis, limits: Sequence[float], show: Callable[[Printable], str]) -> int:
    """Labels the ticks with the language's decimal sign, and gives the length of the longest label."""
    ticks = [float(tick) for tick in axis.get_majorticklocs()]
    step = significant(ticks[1] - ticks[0], 3).normalize()
    shown = [tick for tick in ticks if limits[0] <= tick <= limits[1]]
    labels = [show(to_place(tick, step)) for tick in shown]
    axis.set_ticks(shown, labels)
    return max(map(len, labels), default=1)


def _name(axes: Axes, names: Sequence[str]) -> None:
    crowded = len(names) * max(map(len, names)) > 90
    labels = [name if len(name) <= 18 else f"{name[:17]}…" for name in names] if crowded else names
    axes.set_xticks(range(len(names)), labels, rotation=40 * crowded, ha="right" if crowded else "center")
    axes.set_xlim(-0.5, len(names) - 0.5)
