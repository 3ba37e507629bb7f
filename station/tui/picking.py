"""Picking weights from the laboratory's sets, from another file, or by typing them in."""

from collections.abc import Sequence
from typing import Any

from textual.app import ComposeResult
from textual.containers import Vertical
from textual.widgets import OptionList, Static

from procedures.form import WEIGHT, Field
from procedures.standards import Weight
from procedures.text import Printable, Text
from station.errors import InputError
from station.files import validate
from station.home import weight_sets_folder
from station.tui import shelves
from station.tui.dialogs import Menu, Write
from station.tui.draft import Draft, Faults, Pick, Stock, with_own
from station.tui.form import FormPage
from station.tui.page import Key, Page

_TYPE_IN = Text("Type in a weight", "Gewicht eingeben")
_OPEN_SET = Text("Open a set's file", "Satzdatei öffnen")


class WeightPage(FormPage[dict[str, Any]]):
    def __init__(self, typed: dict[str, Any] | None = None) -> None:
        draft = Draft(WEIGHT)
        draft.values |= typed or {}
        super().__init__(WEIGHT, Text("Use this weight", "Gewicht übernehmen"), draft)

    def heading(self) -> Printable:
        return _TYPE_IN

    def faults(self) -> Faults:
        data, own = self.draft.data()
        try:
            validate(Weight, data, "weight")
        except InputError as error:
            return with_own(self.draft.blame(error, "weight"), own)
        return own

    def accept(self) -> None:
        self.dismiss(self.draft.data()[0])


class PickPage(Page[tuple[Pick, ...] | None]):
    def __init__(self, field: Field, stock: Stock, picked: Sequence[Pick]) -> None:
        super().__init__()
        self._field, self._stock, self._picked = field, stock, list(picked)

    def heading(self) -> Printable:
        return self._field.label

    def keys(self) -> Sequence[Key]:
        return [
            Key("enter", Text("Tick", "Ankreuzen")),
            Key("t", Text("Type in", "Eingeben"), "type_in"),
            Key("e", Text("Edit", "Ändern"), "edit"),
            Key("o", Text("Open a set", "Satz öffnen"), "open_set"),
            Key("escape", Text("Done", "Fertig"), "back"),
        ]

    @property
    def _offered(self) -> list[Pick]:
        whole_sets = self._field.kind == "stock"
        return [pick for pick in self._stock.picks if pick.typed or (pick.weight is None) == whole_sets]

    def body(self) -> ComposeResult:
        with Vertical(classes="sheet"):
            yield Static(classes="intro")
            yield Menu()

    def on_mount(self) -> None:
        self._fill(0)
        for message in self._stock.unreadable:
            self.tell(message, bad=True)

    def _fill(self, marked: int) -> None:
        intro = Text(
            "Ticked: {names}", "Angekreuzt: {names}", names=", ".join(p.name for p in self._picked) or "-"
        )
        if not self._offered:
            intro = Text(
                "The laboratory's weight sets belong in {folder}. There is none yet.",
                "Die Gewichtssätze des Labors gehören nach {folder}. Dort liegt noch keiner.",
                folder=str(weight_sets_folder()),
            )
        self.query_one(".intro", Static).update(self.rich(intro))
        menu, width = self.query_one(Menu), max((len(pick.name) for pick in self._offered), default=0)
        lines = [
            *(self._line(pick, width) for pick in self._offered),
            Text("{a} …", a=_TYPE_IN),
            Text("{a} …", a=_OPEN_SET),
        ]
        menu.fill([(line, None) for line in lines], numbered=False)
        menu.highlighted = marked

    def _line(self, pick: Pick, width: int) -> Text:
        about: Printable
        if weight := pick.weight:
            origin = pick.source.name if pick.source else Text("typed in", "eingegeben")
            about = Text.join(
                "  ", [self.say(weight.nominal).rjust(8), (weight.class_ or "").ljust(4), origin]
            )
        else:
            count = sum(each.source == pick.source for each in self._stock.picks) - 1
            about = Text("a set of {count} weights", "ein Satz mit {count} Gewichtstücken", count=count)
        return Text.join(" ", ["[x]" if pick in self._picked else "[ ]", pick.name.ljust(width + 1), about])

    def on_option_list_option_selected(self, event: OptionList.OptionSelected) -> None:
        index, offered = event.option_index, self._offered
        if index >= len(offered):
            self.action_type_in() if index == len(offered) else self.action_open_set()
            return
        pick = offered[index]
        self._picked.remove(pick) if pick in self._picked else self._picked.append(pick)
        self._fill(index)

    def action_type_in(self) -> None:
        self.app.push_screen(WeightPage(), self._add)

    def action_edit(self) -> None:
        marked = self._offered[self.query_one(Menu).highlighted or 0 :][:1]
        if marked and marked[0].typed:
            self.app.push_screen(WeightPage(marked[0].typed), self._add)
        else:
            self.tell(
                Text(
                    "A set's weights are changed in its file.",
                    "Gewichte eines Satzes ändert man in seiner Datei.",
                )
            )

    def _add(self, data: dict[str, Any] | None) -> None:
        if data:
            pick = self._stock.add_typed(data)
            self._picked = [*(each for each in self._picked if each != pick), pick]
            self._fill(0)

    def action_open_set(self) -> None:
        def add(typed: str | None) -> None:
            try:
                if typed:
                    self._stock.add_set(shelves.typed_path(typed))
                    self._fill(0)
            except InputError as error:
                self.tell(str(error), bad=True)

        self.app.push_screen(
            Write(_OPEN_SET, Text("Its path (TOML, CSV or xlsx):", "Pfad der Datei (TOML, CSV oder xlsx):")),
            add,
        )

    def action_back(self) -> None:
        self.dismiss(tuple(self._picked))
