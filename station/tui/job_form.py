"""The form for a new job. It saves an ordinary job file."""

from datetime import datetime
from pathlib import Path

from procedures.form import form_of
from procedures.registry import procedure_named
from procedures.text import Printable, Text
from station.paths import unused_path
from station.tui.draft import Draft, Faults, Pick, Stock, job_faults
from station.tui.form import Changed, FormPage, Row, Selector
from station.tui.picking import PickPage


class JobPage(FormPage[Path]):
    def __init__(self, procedure: str, draft: Draft | None = None) -> None:
        super().__init__(form_of(procedure), Text("Save and go on", "Speichern und weiter"), draft)
        self._procedure = procedure
        self._stock = Stock()
        self._path: Path | None = None

    def again(self) -> "JobPage":
        """With the same entries, and saving to the same file."""
        page = JobPage(self._procedure, self.draft)
        page._stock, page._path = self._stock, self._path
        return page

    def heading(self) -> Printable:
        title = procedure_named(self._procedure).title
        return Text("New job · {title}", "Neuer Auftrag · {title}", title=title)

    def faults(self) -> Faults:
        return job_faults(self.draft, self._procedure)[1]

    def on_selector_opened(self, event: Selector.Opened) -> None:
        def take(picked: tuple[Pick, ...] | None) -> None:
            values, current = self.draft.values, {pick: pick for pick in self._stock.picks}
            values[event.field.key] = picked or ()
            for row in self.query(Row):
                # A weight that was typed in may have been changed, also for another field.
                if isinstance(picks := values[row.field.key], tuple):
                    values[row.field.key] = tuple(current[pick] for pick in picks)
                    row.touched |= bool(picks)
                    row.control.refresh(layout=True)
            self.post_message(Changed())

        self._stock.look_at_shelf()
        self.app.push_screen(PickPage(event.field, self._stock, self.draft.values[event.field.key]), take)

    def accept(self) -> None:
        name = f"{datetime.now().astimezone():%Y%m%d-%H%M}-{self._procedure}.toml"
        path = self._path or unused_path(Path("jobs", name))
        try:
            path.parent.mkdir(exist_ok=True)
            path.write_text(job_faults(self.draft, self._procedure)[0], encoding="utf-8")
        except OSError as error:
            message = Text(
                "{path} cannot be written: {cause}. Start the station in a folder that you may write to.",
                "{path} lässt sich nicht schreiben: {cause}. In einem beschreibbaren Ordner starten.",
                path=str(path.resolve()),
                cause=error.strerror,
            )
            self.complain(message)
            return
        self._path = path
        self.tell(Text("Saved as {path}", "Gespeichert als {path}", path=str(path)))
        self.dismiss(path)
