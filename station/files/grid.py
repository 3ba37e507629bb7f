"""Rows of cells, which is all that CSV and xlsx have in common."""

from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Cell:
    """`numeric` text came from a workbook's number, so its point is a decimal sign for certain.

    `fault` says why the cell has no value; that matters only if the cell is used.
    """

    text: str = ""
    numeric: bool = False
    fault: str = ""

    def __bool__(self) -> bool:
        return bool(self.text or self.fault)


EMPTY = Cell()


@dataclass(frozen=True, slots=True)
class Row:
    """`number` counts from 1, as an editor or a spreadsheet does."""

    number: int
    cells: Sequence[Cell]

    def cell(self, index: int) -> Cell:
        return self.cells[index] if index < len(self.cells) else EMPTY


@dataclass(frozen=True)
class Grid:
    """The rows that are not empty. A workbook has a grid for each worksheet, and no `delimiter`."""

    rows: Sequence[Row]
    worksheet: str = ""
    delimiter: str = ""


def column_letter(index: int) -> str:
    """A for 0, AA for 26."""
    return (column_letter(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)
