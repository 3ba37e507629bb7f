"""Reports as text for a terminal. Nothing here is read as markup."""

import sys
from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import TYPE_CHECKING

from rich import box
from rich.console import Console, RenderableType
from rich.table import Table as RichTable
from rich.text import Text as RichText

from procedures.quantities import Quantity, symbol
from procedures.report import DISTRIBUTION, Block, BudgetView, Facts, Paragraph, Report, Table
from procedures.results import Deviation
from procedures.text import Language, Printable, Text, render
from station.printable import harmless

if TYPE_CHECKING:
    from station.results import Result

SIMULATED = Text(
    "SIMULATED: no real instrument took these readings",
    "SIMULIERT: Die Messwerte stammen von keinem echten Gerät",
)
_FILE_WIDTH = 120
_BUDGET_WIDTH = 100  # what a budget needs with all its columns
_GAP = 2  # between columns


def plain(value: Printable, language: Language = "en", style: str = "") -> RichText:
    return RichText(harmless(render(value, language)), style, overflow="fold")


def table(data: Table, language: Language = "en") -> RichTable:
    title = plain(data.title, language, "italic") if data.title else None
    shown = RichTable(
        title=title,
        title_justify="left",
        box=box.SIMPLE_HEAD,
        show_edge=False,
        pad_edge=False,
        padding=(0, 1, 0, 0),
    )
    rows = [[plain(cell, language) for cell in row] for row in data.rows]
    for index, column in enumerate(data.columns):
        heading = plain(column.title, language)
        if unit := symbol(column.unit):
            heading.append(f"\n{unit}", "not bold")
        numeric = any(isinstance(row[index], Decimal | Quantity | int) for row in data.rows)
        # A number is never wrapped or cut.
        words = (row[index].plain if numeric else _longest_part(row[index].plain) for row in rows)
        least = max(map(len, [*words, *heading.plain.split()]), default=1)
        shown.add_column(
            heading,
            justify="right" if numeric else "left",
            min_width=least if numeric else min(least, 20),
            overflow="fold",
        )
    for row in rows:
        shown.add_row(*row)
    if title:
        shown.min_width = min(title.cell_len, 60)
    return shown


def _longest_part(cell: str) -> str:
    """What must stay on one line: a word, or all of a figure with its unit."""
    return cell if cell[:1].isdigit() else max(cell.split(), key=len, default="")


def least_width(shown: RichTable) -> int:
    return sum((column.min_width or 0) + _GAP for column in shown.columns) - _GAP


def _narrow_budget(data: Table) -> Table:
    """The distribution joins the name of its term, which can be wrapped."""
    at = next(index for index, column in enumerate(data.columns) if column.title == DISTRIBUTION)
    rows = [
        [Text("{term} ({law})", term=row[0], law=row[at]) if row[at] else row[0], *row[1:at], *row[at + 1 :]]
        for row in data.rows
    ]
    return Table([*data.columns[:at], *data.columns[at + 1 :]], rows, data.title)


def _fit(shown: RichTable, width: int) -> None:
    """Wrap the columns that have most to spare. Rich narrows the widest, numbers too, and then overshoots."""
    least = [column.min_width or 0 for column in shown.columns]
    widths = [
        max(len(line) for cell in (column.header, *column.cells) for line in str(cell).split("\n"))
        for column in shown.columns
    ]
    excess = sum(widths) + _GAP * (len(widths) - 1) - width
    if excess <= 0:
        return
    for _ in range(min(excess, sum(widths) - sum(least))):
        widths[max(range(len(widths)), key=lambda index: widths[index] - least[index])] -= 1
    for column, each in zip(shown.columns, widths, strict=True):
        column.max_width = each


def block(data: Block, language: Language = "en", *, narrow: bool = False) -> RenderableType | None:
    """None for a chart, which needs more than text."""
    match data:
        case Paragraph():
            return plain(data.text, language)
        case Facts():
            grid = RichTable.grid(padding=(0, 2))
            grid.add_column(overflow="fold", max_width=44)
            grid.add_column(overflow="fold")
            for label, value in data.rows:
                grid.add_row(plain(label, language), plain(value, language))
            return grid
        case Table():
            return table(data, language)
        case BudgetView():
            return table(_narrow_budget(data.table) if narrow else data.table, language)
    return None


def conclusion(
    report: Report, deviations: Sequence[Deviation], language: Language = "en"
) -> Iterator[RichText]:
    """The deviations, the result in short, and the verdicts."""
    if deviations:
        yield plain(Text("Deviations", "Abweichungen"), language, "bold")
        for each in deviations:
            yield plain(
                Text(
                    "! {text}{clause}", text=each.message, clause=f" [{each.clause}]" if each.clause else ""
                ),
                language,
                "yellow",
            )
        yield RichText()
    for line in report.summary:
        yield plain(line, language, "bold")
    for verdict in report.verdicts:
        mark, style = ("✓", "green") if verdict.conforms else ("✗", "red")
        yield plain(Text("{mark} {text}", mark=mark, text=verdict.statement), language, style)


def console() -> Console:
    return Console(
        highlight=False, markup=False, emoji=False, width=None if sys.stdout.isatty() else _FILE_WIDTH
    )


def show(renderable: RenderableType) -> None:
    out = console()
    if isinstance(renderable, RichTable) and renderable.show_header:
        # A table that cannot fit runs over the edge rather than lose a digit.
        out.width = max(out.width, least_width(renderable))
        _fit(renderable, out.width)
    out.print(renderable, crop=False)


def print_report(report: Report, deviations: Sequence[Deviation] = (), language: Language = "en") -> None:
    show(plain(report.title, language, "bold underline"))
    show(plain(report.method, language))
    narrow = console().width < _BUDGET_WIDTH
    for section in report.sections:
        made = (block(each, language, narrow=narrow) for each in section.blocks)
        if blocks := [shown for shown in made if shown is not None]:
            show(RichText("\n") + plain(section.title, language, "bold cyan"))
            for index, shown in enumerate(blocks):
                if index:
                    show(RichText())
                show(shown)
    show(RichText())
    for line in conclusion(report, deviations, language):
        show(line)


def print_result(result: "Result", language: Language = "en") -> None:
    """The result comes last, where the eye is when the printing stops."""
    if result.simulated:
        show(plain(SIMULATED, language, "reverse"))
    print_report(result.report, result.deviations, language)
    if result.simulated:
        show(plain(SIMULATED, language, "reverse"))
