"""The instruments screen: the state of each, what it shows, and the raw traffic."""

from collections.abc import Sequence

from rich.table import Table as RichTable
from rich.text import Text as RichText
from textual.app import ComposeResult
from textual.containers import VerticalScroll
from textual.widgets import Static

from procedures.climate import AIR_UNITS, air_value
from procedures.quantities import symbol
from procedures.text import Language, Printable, Text
from station.bench import MANUAL, InstrumentEntry
from station.instruments import identity_in, label
from station.runner.operator import Traffic
from station.runner.wording import role_name
from station.setup import Setup
from station.terminal import plain
from station.tui.attendant import Attendant
from station.tui.drawings import DONE, FAINT, MARK
from station.tui.page import BACK, Key, Page, Speaking
from station.tui.panels import BAD, stability
from station.tui.state import BenchState, RunState

_TICK = 0.25  # s


def bench_table(setup: Setup, state: BenchState, language: Language) -> RichTable:
    grid = RichTable.grid(padding=(0, 2))
    grid.add_column(no_wrap=True)
    grid.add_column(overflow="fold")
    for name, _, entry in setup.bench.entries():
        lines = [_status(name, entry, state, language)]
        if entry.driver != MANUAL:
            where = None if setup.simulated else entry.address
            about = Text.join(" · ", filter(None, [entry.driver, where, entry.description]))
            lines[0] += plain(Text("  ({about})", about=about), language, FAINT)
        if shown := _showing(name, state, language):
            lines.append(shown)
        grid.add_row(plain(role_name(name), language, "bold"), RichText("\n").join(lines))
    return grid


def _status(name: str, entry: InstrumentEntry, state: BenchState, language: Language) -> RichText:
    if entry.driver == MANUAL:
        return plain(Text("read by eye and typed", "wird abgelesen und eingegeben"), language)
    if fault := state.faults.get(name):
        return plain(f"✗ {fault}", language, BAD)
    if said := state.identities.get(name):
        return plain(f"✓ {label(identity_in(said))}", language, DONE)
    return plain(Text("… connecting", "… wird verbunden"), language, MARK)


def _showing(name: str, state: BenchState, language: Language) -> RichText | None:
    if name in state.faults:
        return None
    if air := state.air.get(name):
        values = (air_value(quantity, air[quantity]) for quantity in AIR_UNITS if quantity in air)
        return plain(Text.join("   ", values), language, "bold")
    if not (live := state.live.get(name)):
        return None
    words, style = stability(live)
    seen = live.measurement
    value = Text("{value} {unit}  ", value=seen.value, unit=symbol(seen.unit or "")) if seen else None
    return plain(value, language, "bold") + plain(words, language, style)


def _whole_lines(traffic: Sequence[Traffic]) -> list[Traffic]:
    """A serial port hands over a reply in pieces."""
    lines: list[Traffic] = []
    for each in traffic:
        last = lines[-1] if lines else None
        if last and last.role == each.role and last.direction == each.direction and last.data[-1:] != b"\n":
            lines[-1] = Traffic(each.role, each.direction, last.data + each.data)
        else:
            lines.append(each)
    return lines


class TrafficView(Speaking):
    lines: Sequence[Traffic] = ()

    def render(self) -> RichText:
        latest = _whole_lines(self.lines)[-max(1, self.size.height) :]
        width = max((len(each.role) for each in latest), default=0)
        lines = []
        for each in latest:
            arrow, style = ("→", MARK) if each.direction == "sent" else ("←", "")
            data = each.data.decode("latin-1").encode("unicode_escape").decode("ascii")
            lines.append(RichText.assemble((each.role.ljust(width), FAINT), (f" {arrow} {data}", style)))
            lines[-1].truncate(self.size.width, overflow="ellipsis")
        return RichText("\n", no_wrap=True).join(lines)


class InstrumentsPage(Page[None]):
    """During a `run` it shows only what the runner sees anyway, and sends nothing of its own."""

    def __init__(
        self, setup: Setup, attendant: Attendant, bench: BenchState, run: RunState | None = None
    ) -> None:
        super().__init__()
        self.simulated = setup.simulated
        self._setup, self._attendant, self._bench, self._run = setup, attendant, bench, run
        self._frozen = False

    def heading(self) -> Printable:
        return Text.join(" · ", filter(None, [Text("Instruments", "Geräte"), self._setup.bench.name]))

    def keys(self) -> Sequence[Key]:
        hold = (
            Text("Let the traffic run", "Verkehr fortsetzen")
            if self._frozen
            else Text("Freeze the traffic", "Verkehr anhalten")
        )
        return [Key("f", hold, "freeze"), BACK]

    def body(self) -> ComposeResult:
        yield Static(id="warning")
        with VerticalScroll(id="bench"):
            yield Static()
        traffic = TrafficView()
        traffic.border_title = self.rich(
            Text("Raw traffic: → sent, ← received", "Rohdaten: → gesendet, ← empfangen")
        )
        yield traffic

    def on_mount(self) -> None:
        self._tick()
        self.set_interval(_TICK, self._tick)

    def _tick(self) -> None:
        if self._attendant.hushed:
            return
        self.query_one("#bench Static", Static).update(bench_table(self._setup, self._bench, self.language))
        warning: Printable = None
        if self._run and self._run.prompt:
            warning = Text("▶ The run waits: {text}", "▶ Der Lauf wartet: {text}", text=self._run.prompt.text)
        elif not (self._run or self._attendant.busy) and (failure := self._attendant.failure()):
            warning = f"✗ {failure}"
        strip = self.query_one("#warning", Static)
        strip.display = warning is not None
        strip.update(self.rich(warning))
        if not self._frozen:
            traffic = self.query_one(TrafficView)
            traffic.lines = list(self._attendant.traffic)
            traffic.refresh()

    def action_freeze(self) -> None:
        self._frozen = not self._frozen
        self.refresh_bars()
