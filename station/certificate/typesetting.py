"""A report's words and blocks as the plain data that the templates set."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import replace
from decimal import Decimal
from pathlib import Path
from typing import Any

import matplotlib
from matplotlib.ft2font import FT2Font

from procedures.numerals import decimal, to_place
from procedures.quantities import Quantity, symbol
from procedures.report import Block, BudgetView, Chart, Column, Facts, Paragraph, Section, Table
from procedures.text import Language, Printable, Text, render, with_power_of_ten
from station.certificate.characters import code_point, printable
from station.errors import InputError

Data = dict[str, Any]
# A run is a string, or a quantity's symbol with its subscript.
Runs = list[str | dict[str, str]]

_THIN, _MINUS = "\u202f", "\u2212"
# A letter that stands alone is a symbol. One that could be a unit is not, if it follows a number.
_SYMBOL = re.compile(
    r"""(?<![\w'’°-])(?P<symbol>[Δδ]?[^\W\d_]′?)_(?P<subscript>[^\W_²³]+(?:,[^\W_]+)?)(?![^\W²³])
      | (?<![\w'’°·.-])(?:[UuWwkEFIMXbirvνρχ]′?|R(?!\s\d)|(?<![\d/]\s)(?<!/)(?P<ambiguous>[sdmt]))
        (?![.-]?[^\W²³])""",
    re.VERBOSE,
)
# About as many characters as fit across the page in the smallest type that a table may have.
_LINE = 135
_UNBROKEN = re.compile(r"(?<=\d) (?=(?:°C|%|K|[mk]?g|h?Pa|s|min|h)(?!\w))| (?==)|(?<==) ")


def bundled_fonts() -> list[Path]:
    """The fallback for what Typst's own Libertinus Serif lacks. No font of the system is ever used."""
    folder = Path(matplotlib.get_data_path(), "fonts", "ttf")
    return [folder / f"DejaVuSans{face}.ttf" for face in ("", "-Bold", "-Oblique")]


class Typesetter:
    """Collects in `files` the pictures that the data names, and in `lacking` the characters of no font."""

    def __init__(self, language: Language, fonts: Sequence[Path] = ()) -> None:
        self.language = language
        self.fonts = [*bundled_fonts(), *fonts]
        self.files: dict[str, bytes] = {}
        self.lacking: set[str] = set()
        self._faces = [_face(path) for path in (self.fonts[0], *fonts)]

    def plain(self, value: Printable) -> str:
        text = printable(render(value, self.language, _THIN, _MINUS)).replace("\t", " ")
        return text if text.isascii() else "".join(map(self._glyph, text))

    def _glyph(self, character: str) -> str:
        # PDF/A refuses a missing glyph, and a private one means nothing to a reader.
        private = unicodedata.category(character) == "Co"
        if character == "\n" or (
            not private and any(face.get_char_index(ord(character)) for face in self._faces)
        ):
            return character
        self.lacking.add(character)
        return code_point(character)

    def runs(self, value: Printable) -> Runs:
        """Symbols in the station's own words become italic. Values, which users may have written, do not."""
        if not isinstance(value, Text):
            return [text] if (text := self.plain(value)) else []
        runs: Runs = []
        for index, (words, filled) in enumerate(value.pieces(self.language)):
            end, words = 0, _UNBROKEN.sub("\u00a0", self.plain(words))
            for found in _SYMBOL.finditer(words):
                if found["ambiguous"] and index and not words[: found.start()].strip():
                    continue
                name = found["symbol"] or found[0]
                runs += [words[end : found.start()], {"symbol": name, "subscript": found["subscript"] or ""}]
                end = found.end()
            runs += [words[end:], *self.runs(filled)]
        return [run for run in runs if run]

    def section(self, section: Section) -> Data:
        blocks = [each for block in section.blocks for each in self.blocks(block)]
        return {"title": self.runs(section.title), "role": section.role, "blocks": blocks}

    def blocks(self, block: Block) -> Iterator[Data]:
        match block:
            case Paragraph():
                yield {"kind": "paragraph", "text": self.runs(block.text)}
            case Facts():
                yield {"kind": "facts", "rows": self.facts(block.rows)}
            case Table():
                yield from map(self._table, self._narrowed(block))
            case Chart():
                yield self._chart(block)
            case BudgetView():
                terms = [block.budget.share(term) for term in block.budget.terms]
                yield self._table(block.table) | {"bars": [round(share, 4) for share in terms]}

    def facts(self, rows: Sequence[tuple[Text, Printable]]) -> list[list[Runs]]:
        return [[self.runs(label), self.runs(value)] for label, value in rows if render(value)]

    def shares(self, view: BudgetView) -> Data:
        """A budget as sorted bars."""
        rows = [
            {
                "label": self.runs(label),
                "share": round(share, 4),
                "text": self.plain(Quantity(to_place(100 * share, decimal(0.1)), "%")),
            }
            for label, share in view.shares
            if abs(share) >= 0.0005
        ]
        title = Text("Shares of the variance · {title}", "Anteile an der Varianz · {title}", title=view.title)
        return {"kind": "shares", "title": self.runs(title), "rows": rows}

    def _chart(self, chart: Chart) -> Data:
        from station.certificate.charts import chart_svg

        picture, keys = chart_svg(chart, self.plain)
        name = f"chart-{len(self.files)}.svg"
        self.files[name] = picture.encode()
        # An upper and a lower limit under one name are one entry.
        legend = {
            self.plain(each.name): key | {"name": self.runs(each.name)}
            for each, key in zip(chart.series, keys, strict=True)
        }
        return {
            "kind": "chart",
            "title": self.runs(chart.title),
            "description": self.plain(chart.title),
            "file": f"/{name}",
            "x_label": self.runs(chart.x_label),
            "y_label": self.runs(chart.y_label),
            "legend": [entry for name, entry in legend.items() if name],
        }

    def _narrowed(self, table: Table) -> Iterator[Table]:
        """A table that is too wide for the page, as several that each repeat its first column."""
        widths = [
            self._least_width(column, [row[i] for row in table.rows])
            for i, column in enumerate(table.columns)
        ]
        groups = [[0]]
        for index in range(1, len(widths)):
            if len(groups[-1]) > 1 and sum(widths[each] for each in groups[-1]) + widths[index] > _LINE:
                groups.append([0])
            groups[-1].append(index)
        for group in groups:
            rows = [[row[index] for index in group] for row in table.rows]
            yield replace(table, columns=[table.columns[index] for index in group], rows=rows)

    def _least_width(self, column: Column, cells: Sequence[Printable]) -> int:
        words = (word for cell in (column.title, *cells) for word in self.plain(cell).split(" "))
        return min(max(map(len, words)), 40) + 2

    def _table(self, table: Table) -> Data:
        columns = [
            self._column(column, [row[i] for row in table.rows]) for i, column in enumerate(table.columns)
        ]
        return {
            "kind": "table",
            "title": self.runs(table.title),
            "columns": columns,
            "length": len(table.rows),
            "bars": [],
        }

    def _column(self, column: Column, cells: Sequence[Printable]) -> Data:
        """Each number is split where it lines up with the others: at its decimal sign or before its unit."""
        numeric = 2 * sum(map(_is_number, cells)) >= sum(cell is not None for cell in cells) > 0
        cells = [_legible(cell) for cell in cells]
        texts = [self.plain(cell) for cell in cells]
        splits = [
            self._split(cell, text) if numeric else None for cell, text in zip(cells, texts, strict=True)
        ]
        numbers = [split for split in splits if split]
        words = [text for text, split in zip(texts, splits, strict=True) if not split]
        unit = symbol(column.unit)
        return {
            "title": self.runs(column.title),
            "unit": self.plain(unit),
            "numeric": numeric,
            "cells": [
                {"number": split} if split else {"text": self.runs(cell)}
                for cell, split in zip(cells, splits, strict=True)
            ],
            # The longest pieces, from which the template measures the column.
            "heads": _longest([head for head, _ in numbers]),
            "tails": _longest([tail for _, tail in numbers]),
            "lines": _longest(words),
            "words": _longest(
                [word[:40] for text in (*words, self.plain(column.title)) for word in text.split(" ")]
            ),
        }

    def _split(self, cell: Printable, text: str) -> tuple[str, str] | None:
        if not _is_number(cell):
            return None
        if isinstance(cell, Quantity):
            number = self.plain(cell.value)
            return number, text.removeprefix(number)
        head, mark, tail = text.partition("," if self.language == "de" else ".")
        return head, mark + tail


def _is_number(cell: Printable) -> bool:
    return isinstance(cell, Decimal | int | Quantity) or cell == "∞"


def _legible(cell: Printable) -> Printable:
    """Whole numbers get their digits grouped. A tiny coefficient loses its train of zeros."""
    if isinstance(cell, Decimal) and cell.adjusted() < -6 and len(cell.as_tuple().digits) > 3:
        return with_power_of_ten(cell)
    return Decimal(cell) if isinstance(cell, int) else cell


def _longest(texts: Sequence[str]) -> list[str]:
    return sorted(set(texts), key=lambda text: (-len(text), text))[:6]


def _face(path: Path) -> FT2Font:
    try:
        return FT2Font(str(path))
    except (OSError, RuntimeError) as error:
        raise InputError(f"{path} is not a font that can be read. Use a TTF or OTF file.") from error
