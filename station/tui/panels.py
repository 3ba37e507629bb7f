"""The panels of the run screen. Each draws one side of the run's state at whatever size it has."""

from collections.abc import Sequence
from decimal import Decimal

from rich.console import RenderableType
from rich.text import Text as RichText
from textual.renderables.digits import Digits

from procedures.climate import AIR_UNITS, AirQuantity, Range, Stability, air_value
from procedures.directions import DIRECTIONS
from procedures.numerals import decimal
from procedures.observations import Air
from procedures.quantities import Quantity, symbol
from procedures.text import Printable, Text
from station.runner.operator import Live
from station.runner.wording import clock_time, role_name
from station.tui import drawings
from station.tui.lettering import lettered
from station.tui.page import Speaking
from station.tui.state import RunState

BAD = "bold #ff7b72"
_FAULTS = {
    "overload": Text("Overload", "Überlast"),
    "underload": Text("Underload", "Unterlast"),
    "busy": Text("Busy", "Beschäftigt"),
    "device": Text("Error", "Fehler"),
    "timeout": Text("No reply", "Keine Antwort"),
    "link": Text("No link", "Getrennt"),
}
_ALIKE = 0.02  # loads this close to each other would make a flat staircase


def stability(live: Live) -> tuple[Text, str]:
    """The words for a live value's state, and their style."""
    if live.measurement is None:
        return Text("✗ {fault}", fault=_FAULTS.get(live.fault, live.fault)), BAD
    if live.measurement.stable:
        return Text("● stable", "● stabil"), f"bold {drawings.DONE}"
    return Text("~ moving", "~ unruhig"), drawings.MARK


class Panel(Speaking):
    """It is drawn anew only when its `subject` has changed."""

    def __init__(self, state: RunState) -> None:
        super().__init__()
        self.state = state
        self._subject: object = self

    def subject(self) -> object:
        raise NotImplementedError

    def titles(self) -> tuple[Printable, Printable]:
        return None, None

    def update(self) -> None:
        if (subject := self.subject()) != self._subject:
            self._subject = subject
            self.border_title, self.border_subtitle = (self.rich(each) for each in self.titles())
            self.refresh()


class LivePanel(Panel):
    """With no instrument to glance at, it shows the last reading."""

    def subject(self) -> object:
        return self.state.live or self.state.last_reading, self.state.stale

    def titles(self) -> tuple[Printable, Printable]:
        if live := self.state.live:
            stale = Text("… not live", "… nicht aktuell")
            return role_name(live.role), stale if self.state.stale else stability(live)[0]
        return Text("Last reading", "Letzter Messwert"), None

    def update(self) -> None:
        super().update()
        live = self.state.live
        stable = live is None or (live.measurement is not None and live.measurement.stable)
        self.set_class(self.state.stale or not stable, "moving")

    def _shown(self) -> tuple[Printable, str]:
        live, last = self.state.live, self.state.last_reading
        if live:
            seen = live.measurement
            return (seen.value, seen.unit or "") if seen else (_FAULTS.get(live.fault, live.fault), "")
        return (last.value.value, last.value.unit) if last else (None, "")

    def render(self) -> RenderableType:
        value, unit = self._shown()
        digits, (width, height) = self.say(value), self.size
        # The unit keeps its place while SBI blanks it, so that the digits stand still.
        tail = f" {self.say(symbol(unit)):<4}"
        rows = lettered([digits], width - len(tail), height)
        if rows is None and isinstance(value, Decimal):
            rows = self._in_line_digits(digits, width - len(tail))
        *upper, base = rows or [digits]
        lines = [*(row + " " * len(tail) for row in upper), base + tail]
        return RichText("\n".join(line.rjust(width) for line in lines), no_wrap=True)

    def _in_line_digits(self, digits: str, width: int) -> list[str] | None:
        """Smaller ones, three rows high."""
        console = self.app.console
        lines = console.render_lines(Digits(digits, "bold"), console.options.update_width(200), pad=False)
        rows = ["".join(segment.text for segment in line) for line in lines]
        longest = max(len(row.rstrip()) for row in rows)
        return [row.ljust(longest)[:longest] for row in rows] if longest <= width else None


class PlacePanel(Panel):
    """The pan from above, or the mounting angle."""

    def subject(self) -> object:
        return self.state.placing, self.state.angle, self.state.direction

    def titles(self) -> tuple[Printable, Printable]:
        state = self.state
        if step := state.placing:
            named = None if step.position in drawings.SPOTS else step.position
            return Text("Pan", "Lastträger"), named if step.pieces else Text("empty", "leer")
        if state.angle is None and not state.direction:
            return Text("Position"), None
        return Text("Mounting", "Einbaustellung"), DIRECTIONS.get(state.direction, state.direction)

    def render(self) -> RichText:
        if step := self.state.placing:
            front = self.say(Text("front", "vorne"))
            return drawings.pan(step.position if step.pieces else None, front, self.size.height)
        return RichText() if self.state.angle is None else drawings.dial(self.state.angle, self.size.height)


class SequencePanel(Panel):
    def subject(self) -> object:
        return self.state.began

    def titles(self) -> tuple[Printable, Printable]:
        stairs, here = self.state.outline.stretch
        place = None if here is None else f"{here + 1}/{len(stairs)}"
        return Text("Sequence", "Ablauf"), place

    def render(self) -> RichText:
        stairs, here = self.state.outline.stretch
        levels, (width, height) = [stair.level for stair in stairs], self.size
        if not (levels and width):
            return RichText()
        if min(levels) >= (1 - _ALIKE) * max(levels):
            return drawings.cycle([self.say(stair.label) for stair in stairs], here, height)
        return drawings.staircase(levels, here, width, height)


class ReadingsPanel(Panel):
    def subject(self) -> object:
        return [(taken.seq, taken.void) for taken in self.state.readings]

    def render(self) -> RichText:
        latest = list(self.state.readings)[-max(1, self.size.height) :]
        if not latest:
            return self.rich(Text("None yet", "Noch keine"), drawings.FAINT)
        values = [self.say(taken.value) for taken in latest]
        width, lines = max(map(len, values)), []
        for taken, value in zip(latest, values, strict=True):
            line = RichText.assemble((value.rjust(width), "strike" if taken.void else "bold"), "  ")
            if taken.void:
                line += self.rich(Text("✗ void · ", "✗ ungültig · "), BAD)
            elif taken.typed:
                line += self.rich(Text("typed · ", "getippt · "), drawings.MARK)
            line += self.rich(taken.label, drawings.FAINT)
            line.truncate(self.size.width, overflow="ellipsis")
            lines.append(line)
        return RichText("\n", no_wrap=True).join(lines)


class ProgressLine(Panel):
    def subject(self) -> object:
        return self.say(self._words()), self._fraction()

    def _fraction(self) -> float:
        began = self.state.began
        return began.done / began.total if began and began.total else 0.0

    def _words(self) -> Printable:
        if not (began := self.state.began):
            return None
        end, left = self.state.expected_end, self.state.remaining
        return Text(
            "{done} of {total} readings · {left} left · ends {end}",
            "{done} von {total} Werten · noch {left} · Ende {end}",
            done=began.done,
            total=max(began.done, began.total),
            left=clock_time(left) if left < 60 or left >= 3600 else f"{round(left / 60)} min",
            end=f"{end:%Y-%m-%d %H:%M}" if left > 12 * 3600 else f"{end:%H:%M}",
        )

    def render(self) -> RichText:
        words = self.rich(self._words())
        return drawings.bar(self._fraction(), max(0, self.size.width - len(words) - 1)) + " " + words


class ClimateLine(Panel):
    def subject(self) -> object:
        return self.state.air[-1] if self.state.air else None, self.state.limits, self.state.air_is_old

    def render(self) -> RichText:
        title = self.rich(Text("Climate  ", "Klima  "), drawings.FAINT)
        if self.state.air_is_old:
            title += self.rich(Text("✗ sensor fault  ", "✗ Fühlerstörung  "), BAD)
        if not self.state.air:
            return title + self.rich(Text("not measured", "nicht gemessen"), drawings.FAINT)
        for most in (9, 1, 0):
            parts = filter(None, (self._quantity(quantity, most) for quantity in AIR_UNITS))
            line = title + RichText("   ").join(parts)
            if len(line) <= self.size.width:
                break
        return line

    def _quantity(self, quantity: AirQuantity, most: int) -> RichText | None:
        """With `most` of its limits, those that are broken first."""
        air = [each for each in self.state.air if getattr(each, quantity) is not None]
        if not air:
            return None
        every: Sequence[Range | Stability] = (*self.state.limits.ranges, *self.state.limits.stabilities)
        limits = [limit for limit in every if limit.quantity == quantity]
        broken = [limit for limit in limits if limit.breach(_within(air, limit))]
        text = self.rich(air_value(quantity, getattr(air[-1], quantity)), "bold")
        if limits:
            named = [_limit(limit) for limit in dict.fromkeys([*broken, *limits])][:most]
            words = Text.join(" ", ["", "✗" if broken else "✓", Text.join(", ", named)])
            text += self.rich(words, BAD if broken else drawings.DONE)
        return text


def _within(air: Sequence[Air], limit: Range | Stability) -> Sequence[Air]:
    if isinstance(limit, Range):
        return air[-1:]
    return [each for each in air if not limit.window or (air[-1].t or 0) - (each.t or 0) <= limit.window]


def _limit(limit: Range | Stability) -> Text:
    if isinstance(limit, Range):
        return Text("{low}…{high}", low=_short(limit.low), high=_short(limit.high))
    span = Quantity(_short(limit.span), air_value(limit.quantity, limit.span, change=True).unit)
    window = Text("/{hours} h", hours=_short(limit.window / 3600)) if limit.window else None
    return Text("Δ≤{span}{window}", span=span, window=window)


def _short(value: float) -> Decimal:
    return decimal(round(value, 2)).normalize()
