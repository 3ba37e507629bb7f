"""CSV, with whichever delimiter its header has."""

import csv
import re
from collections.abc import Callable, Sequence
from pathlib import Path

from station.errors import InputError
from station.files import limits
from station.files.grid import EMPTY, Cell, Grid, Row

_DELIMITERS = ",;\t|"
_FORMULA = re.compile(r"'*\s*[-=+@]")
_NUMBER = re.compile(r"-\d+(\.\d+)?")


def guard(text: str) -> str:
    """Put an apostrophe before text that a spreadsheet would run as a formula."""
    return f"'{text}" if _FORMULA.match(text) and not _NUMBER.fullmatch(text) else text


def _cell(text: str) -> Cell:
    text = text.strip()
    if text.startswith("'") and _FORMULA.match(text):
        text = text[1:].strip()
    return Cell(text) if text else EMPTY


def read_delimited(text: str, path: Path, known_titles: Callable[[Sequence[str]], int]) -> Grid:
    """From the header on, which is the first line with the most `known_titles`.

    What stands above it is never parsed as CSV, so that a title may hold anything.
    """
    lines = text.split("\n")
    filled = [index for index, line in enumerate(lines) if line.strip(f' "{_DELIMITERS}')]
    if len(filled) > limits.ROWS:
        raise InputError(f"{path}: there are more rows than the limit of {limits.ROWS}. Split the file.")
    if not filled:
        return Grid([])
    start, delimiter = max(
        ((index, each) for index in filled[: limits.ROWS_ABOVE_HEADER] for each in _DELIMITERS),
        key=lambda at: known_titles(next(csv.reader([lines[at[0]]], delimiter=at[1], skipinitialspace=True))),
    )
    if text.count(delimiter) > limits.CELLS:
        raise InputError(f"{path}: there are more cells than the limit of {limits.CELLS}. Split the file.")
    # Strict CSV allows nothing after a closing quote, but people align their columns with spaces.
    padding = re.compile(f'("(?:[^"]|"")*+")(?: +(?={re.escape(delimiter)}|$))?')
    body = (padding.sub(r"\1", line) + "\n" for line in lines[start : filled[-1] + 2])
    reader = csv.reader(body, delimiter=delimiter, skipinitialspace=True, strict=True)
    rows, number = [], start + 1
    try:
        for texts in reader:
            if any(cells := [_cell(each) for each in texts]):
                rows.append(Row(number, cells))
            number = start + reader.line_num + 1
    except csv.Error:
        raise InputError(
            f'{path}, row {number}: a quote (") is not closed where its cell ends. Close or remove it.'
        ) from None
    return Grid(rows, delimiter=delimiter)
