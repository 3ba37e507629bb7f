"""A form on the screen: a row for each field, with its hint or its fault beside it."""

from collections.abc import Sequence
from typing import ClassVar, TypeVar

from rich.text import Text as RichText
from textual import events
from textual.actions import SkipAction
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Container, Horizontal, VerticalScroll
from textual.message import Message
from textual.widget import Widget
from textual.widgets import Button, Input, Static

from procedures.form import Field, Form
from procedures.text import Printable, Text
from station.tui.dialogs import Choose, Entry
from station.tui.draft import Draft, Faults
from station.tui.drawings import FAINT
from station.tui.page import BACK, Key, Page, Speaking

T = TypeVar("T")
_TYPED = ("text", "integer", "number", "list")
_EMPTY = "." * 42
_TURN = Text("← → or Space changes it", "← → oder Leertaste ändert es")
_PICK = Text("Enter picks them", "Auswahl mit Enter")


class Changed(Message):
    pass


class Selector(Speaking, can_focus=True):
    """A value that is chosen rather than typed."""

    class Opened(Message):
        def __init__(self, field: Field) -> None:
            super().__init__()
            self.field = field

    def __init__(self, field: Field, draft: Draft) -> None:
        super().__init__(classes="control")
        self._field, self._draft = field, draft
        self.opens = not field.choices

    def render(self) -> RichText:
        value = self._draft.values[self._field.key]
        if self._field.kind == "choice":
            return self.rich(Text("‹ {value} ›", value=self._field.choices[value]))
        joint = " + " if self._field.kind == "load" else "; "
        return self.rich(joint.join(pick.name for pick in value) or Text("Pick …", "Auswählen …"))

    def on_key(self, event: events.Key) -> None:
        if event.key in (("enter", "space") if self.opens else ("left", "right", "space")):
            event.stop()
            self._use(-1 if event.key == "left" else 1)

    def on_click(self) -> None:
        self._use(1)

    def _use(self, move: int) -> None:
        if values := list(self._field.choices):
            index = values.index(self._draft.values[self._field.key]) + move
            self._draft.values[self._field.key] = values[index % len(values)]
            self.refresh()
            self.post_message(Changed())
        else:
            self.post_message(self.Opened(self._field))


class Row(Container, Speaking):
    def __init__(self, field: Field, draft: Draft) -> None:
        super().__init__()
        self.field, self._draft = field, draft
        self.touched = False
        self.fault: Printable = None

    def compose(self) -> ComposeResult:
        field = self.field
        with Horizontal(classes="line"):
            yield Static(self.rich(Text.join("", [field.label, " *" * field.required])), classes="label")
            if field.kind in _TYPED:
                value = self._draft.values[field.key]
                yield Input(value, _EMPTY, compact=True, classes="control", max_length=500)
            else:
                yield Selector(field, self._draft)
        hint = field.hint or (None if field.kind in _TYPED else _TURN if field.choices else _PICK)
        self._hint = self.rich(hint)
        yield Static(self._hint, classes="remark" + " hint" * bool(hint))

    @property
    def control(self) -> Widget:
        return self.query_one(".control")

    def on_input_changed(self, event: Input.Changed) -> None:
        self._draft.values[self.field.key] = event.value

    def on_descendant_focus(self) -> None:
        self.add_class("current")
        self.call_after_refresh(self.scroll_visible, animate=False)

    def on_descendant_blur(self) -> None:
        self.remove_class("current")
        self.touched |= bool(self._draft.values[self.field.key])
        self.post_message(Changed())

    def complain(self, fault: Printable) -> None:
        if fault != self.fault:
            self.fault, remark = fault, self.query_one(".remark", Static)
            remark.set_class(fault is not None, "fault")
            remark.update(self._hint if fault is None else self._with_hint(fault))

    def _with_hint(self, fault: Printable) -> RichText:
        """An example helps most where the entry is wrong."""
        line = self.rich(Text("✗ {fault}", fault=fault))
        return line + self.rich(Text("\n{hint}", hint=self.field.hint), FAINT) if self.field.hint else line


class FormPage(Page[T | None]):
    """A field is checked when it is left, and an empty one only when the form is handed in."""

    AUTO_FOCUS = ".control"
    # With priority, so that the next field has the focus before the next key is handed out.
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("up", "move(-1)", priority=True),
        Binding("down,tab", "move(1)", priority=True),
        Binding("enter", "enter", priority=True),
    ]

    def __init__(self, form: Form, submit: Text, draft: Draft | None = None) -> None:
        super().__init__()
        self.draft = draft or Draft(form)
        self._form, self._submit = form, submit
        self._untouched = dict(self.draft.values)
        self._handed_in = False

    def faults(self) -> Faults:
        raise NotImplementedError

    def accept(self) -> None:
        raise NotImplementedError

    def keys(self) -> Sequence[Key]:
        return [
            Key("down", Text("Field", "Feld")),
            Key("*", Text("Needed", "Pflicht")),
            Key("ctrl+s", self._submit, "submit"),
            BACK,
        ]

    def body(self) -> ComposeResult:
        with VerticalScroll(classes="sheet", can_focus=False):
            for number, group in enumerate(self._form):
                yield Static(self.rich(group.title), classes="group", id=f"group{number}")
                yield from (Row(field, self.draft) for field in group.fields)
            yield Button(self.rich(self._submit), "primary", id="save", compact=True)
        yield Static(id="complaint")

    def on_mount(self) -> None:
        self._show({})

    def action_move(self, step: int) -> None:
        self.focus_next() if step > 0 else self.focus_previous()

    def action_enter(self) -> None:
        focused = self.focused
        if isinstance(focused, Button) or (isinstance(focused, Selector) and focused.opens):
            raise SkipAction
        self.focus_next()

    def on_changed(self) -> None:
        self._show(self.faults())

    def _show(self, faults: Faults) -> None:
        for row in self.query(Row):
            row.display = self.draft.applies(row.field)
            row.complain(faults.get(row.field.key) if row.touched or self._handed_in else None)
        for number, group in enumerate(self._form):
            self.query_one(f"#group{number}").display = any(map(self.draft.applies, group.fields))
        self.complain(faults.get("") if self._handed_in else None)

    def complain(self, fault: Printable) -> None:
        line = self.query_one("#complaint", Static)
        line.display = fault is not None
        line.update(self.rich(Text("✗ {fault}", fault=fault)))

    def on_button_pressed(self) -> None:
        self.action_submit()

    def action_submit(self) -> None:
        self._handed_in = True
        self._show(faults := self.faults())
        if not faults:
            self.accept()
        elif first := next((row for row in self.query(Row) if row.fault), None):
            first.control.focus()

    def action_back(self) -> None:
        if self.draft.values == self._untouched:
            self.dismiss(None)
            return
        entries: list[Entry[bool]] = [
            (False, Text("No, go on with the form", "Nein, weiter ausfüllen"), None),
            (True, Text("Yes, discard them", "Ja, verwerfen"), None),
        ]

        def leave(sure: bool | None) -> None:
            if sure:
                self.dismiss(None)

        self.app.push_screen(Choose(Text("Discard the entries?", "Eingaben verwerfen?"), entries), leave)
