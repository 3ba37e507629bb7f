"""Letters four rows high, for what is read from across the bench.

They have both cases, since mN is not MN. Each line of font.txt is a character and its rows of dots.
"""

from collections.abc import Iterable
from functools import cache
from importlib.resources import files
from itertools import zip_longest

ROWS = 4
_BLOCKS = {(".", "."): " ", ("#", "."): "▀", (".", "#"): "▄", ("#", "#"): "█"}


@cache
def _font() -> dict[str, list[str]]:
    font = {" ": ["  "] * ROWS}
    for line in (files("station.tui") / "font.txt").read_text(encoding="utf-8").splitlines():
        character, *rows = line.split()
        width = max(map(len, rows))
        dots = [row.ljust(width, ".") for row in [*rows, "."][: 2 * ROWS]]
        pairs = zip(dots[::2], dots[1::2], strict=True)
        font[character] = ["".join(_BLOCKS[pair] for pair in zip_longest(*each)) for each in pairs]
    return font


def _line(text: str) -> list[str]:
    return [" ".join(_font()[character][row] for character in text) for row in range(ROWS)]


def _set(text: str, width: int, height: int) -> list[str] | None:
    if not text or not _font().keys() >= set(text):
        return None
    lines: list[str] = []
    for word in _words(text):
        if lines and len(_line(f"{lines[-1]} {word}")[0]) <= width:
            lines[-1] += f" {word}"
        else:
            lines.append(word)
    rows = [row for line in lines for row in ["", *_line(line)]][1:]
    return rows if len(rows) <= height and max(map(len, rows)) <= width else None


def _words(text: str) -> list[str]:
    """A number stays on one line with its groups of digits and its unit."""
    words: list[str] = []
    for word in text.split():
        if words and words[-1][-1].isdigit() and word[0].isalnum():
            words[-1] += f" {word}"
        else:
            words.append(word)
    return words


def lettered(candidates: Iterable[str], width: int, height: int) -> list[str] | None:
    """The rows of the first text that fits, whole and with every character; None if none does."""
    return next((rows for text in candidates if (rows := _set(text, width, height))), None)
