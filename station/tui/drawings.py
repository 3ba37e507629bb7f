"""Small drawings in characters: the pan, the mounting angle, the staircase and a bar."""

import math
from collections.abc import Sequence

from rich.text import Text as RichText

MARK = "bold #ffd54a"
DONE = "#5fd38d"
FAINT = "#8794a3"
_EIGHTHS = " ▁▂▃▄▅▆▇█"
# Columns to the right and rows down, seen from above by the operator.
SPOTS = {
    "back-left": (0, 0),
    "back": (1, 0),
    "back-right": (2, 0),
    "left": (0, 1),
    "centre": (1, 1),
    "right": (2, 1),
    "front-left": (0, 2),
    "front": (1, 2),
    "front-right": (2, 2),
}


def _picture(rows: Sequence[str]) -> RichText:
    picture = RichText("\n".join(rows), no_wrap=True)
    picture.highlight_regex("█+", MARK)
    return picture


def pan(position: str | None, front: str, height: int) -> RichText:
    """With a block where the load goes. A position that is none of `SPOTS` is left unmarked."""
    scale = 2 if height >= 8 else 1
    cell = 5 * scale
    rows = []
    for row in range(3):
        for line in range(scale):
            dot = "·" if line == 0 else ""
            marks = ["█" * (cell - 2) if SPOTS.get(position or "") == (c, row) else dot for c in range(3)]
            rows.append("│" + "".join(mark.center(cell) for mark in marks) + "│")
    return _picture([f"╭{'─' * 3 * cell}╮", *rows, f"╰{f' {front} '.center(3 * cell, '─')}╯"])


def dial(angle: int, height: int) -> RichText:
    """Seen from above, with 0° at the top and angles counted clockwise."""
    radius = max(1, (min(height, 9) - 1) // 2)
    reach = round(2.4 * radius) + 2
    grid = [[" "] * (2 * reach + 3) for _ in range(2 * radius + 1)]

    def put(degrees: float, mark: str, share: float = 1.0) -> None:
        x = 1 + reach + round(share * reach * math.sin(math.radians(degrees))) - len(mark) // 2
        grid[radius - round(share * radius * math.cos(math.radians(degrees)))][x : x + len(mark)] = mark

    for degrees in range(0, 360, 30 if radius < 3 else 15):
        put(degrees, "·")
    put(0, "0°")
    put(angle, "███")
    put(0, f"{angle}°", share=0)
    return _picture(["".join(row) for row in grid])


def staircase(levels: Sequence[float], here: int | None, width: int, height: int) -> RichText:
    """A column for each load, with ▲ under the present one and ✓ under those that are done."""
    step = 4 if width >= 4 * len(levels) else 2 if width >= 2 * len(levels) else 1
    thick = max(1, step - 1)
    top, rows = max(levels) or 1.0, max(1, height - 1)
    first = max(0, min((here or 0) - width // step // 2, len(levels) - width // step))
    shown = range(first, min(len(levels), first + width // step))
    styles = {i: MARK if i == here else DONE if here is not None and i < here else FAINT for i in shown}
    picture = RichText(no_wrap=True)
    for row in reversed(range(rows)):
        for index in shown:
            eighths = max(1, round(8 * rows * levels[index] / top)) - 8 * row
            picture.append((_EIGHTHS[max(0, min(8, eighths))] * thick).ljust(step), styles[index])
        picture.append("\n")
    for style in styles.values():
        picture.append({MARK: "▲", DONE: "✓", FAINT: " "}[style].center(thick).ljust(step), style)
    return picture


def cycle(labels: Sequence[str], here: int | None, height: int) -> RichText:
    """Loads of one size, which only their names tell apart."""
    first = max(0, min((here or 0) - height // 2, len(labels) - height))
    lines = []
    for index in range(first, min(len(labels), first + height)):
        mark, style = ("▶", MARK) if index == here else ("✓", DONE) if index < (here or 0) else (" ", FAINT)
        lines.append(RichText(f"{mark} {index + 1}  {labels[index]}", style))
    return RichText("\n", no_wrap=True, overflow="ellipsis").join(lines)


def bar(fraction: float, width: int, style: str = DONE) -> RichText:
    filled = round(width * max(0.0, min(1.0, fraction)))
    return RichText.assemble(("▆" * filled, style), ("▁" * (width - filled), "#46515e"))
