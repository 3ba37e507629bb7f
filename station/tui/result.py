"""The result screen: the procedure's report, a page at a time, and the key that writes its certificate."""

import asyncio
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import ClassVar, TypeVar

from rich.console import Group, RenderableType
from rich.table import Table as RichTable
from rich.text import Text as RichText
from textual import events
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal, ScrollableContainer, Vertical, VerticalScroll
from textual.widgets import Static

from procedures.report import BudgetView, Chart, Section
from procedures.text import Printable, Text
from station import terminal
from station.errors import StationError
from station.paths import unused_path
from station.results import Result
from station.tui.charts import ChartView, budget_bars
from station.tui.drawings import DONE, FAINT, MARK
from station.tui.instruction import Headline
from station.tui.page import Key, Page
from station.tui.panels import BAD

B = TypeVar("B", Chart, BudgetView)
_PANES = {
    "tables": Text("Result", "Ergebnis"),
    "chart": Text("Chart", "Diagramm"),
    "budget": Text("Budget"),
    "deviations": Text("Deviations", "Verfahrensabweichungen"),
    "report": Text("Full report", "Bericht"),
}


class ResultPage(Page[None]):
    """Enter does nothing here, so that a foot switch cannot close it unread."""

    AUTO_FOCUS = ""
    BINDINGS: ClassVar[list[BindingType]] = [Binding("q,Q", "back")]

    def __init__(self, result: Result) -> None:
        super().__init__()
        self.result = result
        self.simulated = result.simulated
        self._pane = "tables"
        self._charts, self._budgets = self._blocks(Chart), self._blocks(BudgetView)
        # The fullest budget says most: that of a zero load has hardly a term.
        sizes = [(len(view.budget.terms), index) for index, view in enumerate(self._budgets)]
        barred = (i for i, chart in enumerate(self._charts) if any(each.error for each in chart.series))
        self._turned = {"chart": next(barred, 0), "budget": max(sizes, default=(0, 0))[1]}
        self._writing = False

    def _blocks(self, kind: type[B]) -> list[B]:
        return [
            each
            for section in self.result.report.sections
            for each in section.blocks
            if isinstance(each, kind)
        ]

    def heading(self) -> Printable:
        return self.result.job.title or self.result.report.title

    def keys(self) -> Sequence[Key]:
        return [
            Key("c", Text("Certificate", "Kalibrierschein"), "certificate('.pdf')"),
            Key("d", Text("DCC"), "certificate('.xml')"),
            Key("1-5", Text("Page", "Seite")),
            Key("down", Text("Scroll", "Rollen")),
            Key("right", Text("More", "Weitere")),
            Key("escape", Text("Close", "Schließen"), "back"),
        ]

    def body(self) -> ComposeResult:
        with Vertical(id="verdict"):
            yield Headline()
            yield Static()
        yield Static(id="tabs")
        with Horizontal(id="panes"):
            with Vertical(id="texts"):
                results = [each for each in self.result.report.sections if each.role == "results"]
                yield ScrollableContainer(*self._tables(results, opening=True), id="tables", classes="pane")
                yield VerticalScroll(Static(Group(*self._deviations())), id="deviations", classes="pane")
            with Vertical(id="pictures"):
                yield ChartView(id="chart", classes="pane")
                yield VerticalScroll(Static(), id="budget", classes="pane")
            yield ScrollableContainer(*self._tables(self.result.report.sections), id="report", classes="pane")
        yield Static(id="written")

    def on_mount(self) -> None:
        verdicts, count = self.result.report.verdicts, len(self.result.deviations)
        if not verdicts:
            mark, mood, word = "■", "wait", Text("Finished", "Fertig")
        elif all(verdict.conforms for verdict in verdicts):
            mark, mood, word = "✓", "good", Text("Conforms", "Konform")
        else:
            # A verdict that is not "conforms" may also be one that could not be reached.
            mark, mood, word = "✗", "alarm", Text("Conformity not shown", "Konformität nicht belegt")
        self.query_one(Headline).candidates = (word,)
        panel = self.query_one("#verdict").add_class(mood)
        panel.border_title = RichText(f"{mark} {self.say(word).upper()}")
        if count:
            panel.border_subtitle = self.rich(
                Text("! Deviations: {n}", "! Verfahrensabweichungen: {n}", n=count)
            )
        self.query_one("#verdict Static", Static).update(self._verdict())
        self._show()

    def _verdict(self) -> RichText:
        """What failed comes first. The result page has all of it."""
        report = self.result.report
        lines = [
            self._statement(each.conforms, each.statement)
            for each in sorted(report.verdicts, key=lambda v: v.conforms)
        ]
        return RichText("\n").join(lines[:2] or [self.rich(line) for line in report.summary[:1]])

    def _statement(self, conforms: bool, statement: Text) -> RichText:
        return self.rich(Text.join(" ", ["✓" if conforms else "✗", statement]), DONE if conforms else BAD)

    def _tables(self, sections: Sequence[Section], *, opening: bool = False) -> Iterator[Static]:
        report = self.result.report
        # Without a verdict, the summary's first line stands in the frame above.
        summary = report.summary if report.verdicts else report.summary[1:]
        if not opening:
            yield Static(self.rich(report.method), classes="block")
        elif summary:
            yield Static(Group(*(self.rich(line, "bold") for line in summary)), classes="block")
        for section in sections:
            if shown := [each for block in section.blocks if (each := terminal.block(block, self.language))]:
                yield Static(self.rich(section.title, "bold #6cb6ff"))
                yield from map(_uncut, shown)
        for verdict in report.verdicts:
            rule = self.rich(verdict.rule, FAINT)
            yield Static(Group(self._statement(verdict.conforms, verdict.statement), rule), classes="block")

    def _deviations(self) -> Iterator[RenderableType]:
        for each in self.result.deviations:
            clause = self.rich(f" [{each.clause}]" if each.clause else "", FAINT)
            yield RichText.assemble(("! ", MARK), self.rich(each.message), clause)
        if not self.result.deviations:
            yield self.rich(Text("✓ None", "✓ Keine"), DONE)
        for note in self.result.notes:
            yield self.rich(Text("Note: {note}", "Notiz: {note}", note=note))

    def on_resize(self) -> None:
        self._show()

    def _show(self) -> None:
        """A large window has the first four pages side by side."""
        together = self.large and self._pane != "report"
        tabs = RichText(" ", no_wrap=True)
        for number, (name, title) in enumerate(_PANES.items(), 1):
            pane, chosen = self.query_one(f"#{name}"), name == self._pane
            pane.display = name != "report" if together else chosen
            pane.set_class(chosen, "chosen")
            pane.border_title = self.rich(title)
            part = RichText(
                f"{'▶' if chosen else ' '}{number} {self.say(title)} ", "bold reverse" if chosen else ""
            )
            part.apply_meta({"key": str(number)})
            tabs += part + " "
        for column in self.query("#texts, #pictures"):
            column.display = any(pane.display for pane in column.children)
        self.query_one("#tabs", Static).update(tabs)
        if chart := self._turn("chart", self._charts):
            self.query_one(ChartView).show(chart)
        if view := self._turn("budget", self._budgets):
            bars = budget_bars(view, self.language, 14 if self.large else 36)
            self.query_one("#budget Static", Static).update(bars)

    def _turn(self, name: str, blocks: Sequence[B]) -> B | None:
        pane = self.query_one(f"#{name}")
        if not blocks:
            pane.border_title = self.rich(Text("This report has none", "Nicht in diesem Bericht"))
            return None
        index = self._turned[name] % len(blocks)
        more = f"← {index + 1}/{len(blocks)} →  " * (len(blocks) > 1)
        pane.border_title = self.rich(Text.join("", [more, blocks[index].title]))
        return blocks[index]

    async def on_key(self, event: events.Key) -> None:
        names, pane = list(_PANES), self.query_one(f"#{self._pane}")
        scrolls = {
            "up": (0, -1),
            "down": (0, 1),
            "pageup": (0, 1 - pane.size.height),
            "pagedown": (0, pane.size.height - 1),
            "left": (-8, 0),
            "right": (8, 0),
        }
        if event.key in ("1", "2", "3", "4", "5"):
            self._pane = names[int(event.key) - 1]
        elif event.key == "tab":
            self._pane = names[(names.index(self._pane) + 1) % len(names)]
        elif event.key in ("left", "right") and self._pane in self._turned:
            self._turned[self._pane] += 1 if event.key == "right" else -1
        elif event.key in scrolls:
            pane.scroll_relative(*scrolls[event.key], animate=False)
        else:
            return
        event.stop()
        self._show()

    def on_click(self, event: events.Click) -> None:
        if (key := event.style.meta.get("key", "")).isdigit():
            self.app.post_message(events.Key(key, key))

    def action_certificate(self, suffix: str) -> None:
        if not self._writing:
            self._writing = True
            self._report(
                self.rich(Text("Writing the certificate …", "Der Kalibrierschein wird geschrieben …"))
            )
            self.run_worker(self._certify(unused_path(self.result.source.with_suffix(suffix))))

    async def _certify(self, out: Path) -> None:
        try:
            self._report(await asyncio.to_thread(self._write, out))
        except StationError as error:
            self._report(self.rich(f"✗ {error}", BAD))
        self._writing = False

    def _write(self, out: Path) -> RichText:
        from station.certificate import EXAMPLE_LABORATORY, write_certificate
        from station.certificate.laboratory import find_settings

        example = EXAMPLE_LABORATORY if self.simulated and not find_settings(self.result.source) else None
        issued = write_certificate(self.result, out, language=self.language, laboratory=example)
        lines = [self.rich(Text("✓ Written: {path}", "✓ Geschrieben: {path}", path=str(issued.path)), DONE)]
        if issued.draft:
            lacking = "; ".join(issued.missing)
            lines.append(
                self.rich(
                    Text("! A draft, for lack of: {what}", "! Ein Entwurf, es fehlt: {what}", what=lacking),
                    MARK,
                )
            )
        return RichText("\n").join([*lines, *(self.rich(f"! {each}", MARK) for each in issued.warnings)])

    def _report(self, text: RichText) -> None:
        line = self.query_one("#written", Static)
        line.display = True
        line.update(text)


def _uncut(block: RenderableType) -> Static:
    """A table that cannot fit is scrolled sideways rather than lose a digit."""
    shown = Static(block, classes="block")
    if isinstance(block, RichTable):
        shown.styles.min_width = terminal.least_width(block)
    return shown
