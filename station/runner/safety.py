"""Taking the load off outside the plan, and saying so in the record."""

import contextlib
from typing import Any

from procedures import steps
from procedures.quantities import Quantity
from station.record.entries import columns_of
from station.record.writer import DiskError
from station.runner.journal import Journal
from station.runner.loads import Loader


def make_safe(loader: Loader, journal: Journal, *, lift: bool) -> str:
    """`Loader.take_off`, with the change of force written down."""
    load = journal.force
    if load is None:
        return loader.take_off(lift=lift)
    force = Quantity.parse(load["target"])
    loader.assume(steps.ApplyForce(force))  # it may date from before an interruption
    cells = {name: 0.0 if isinstance(cell, float) else cell for name, cell in columns_of(load).items()}
    fields = cells | {"target": f"0 {force.unit}", "direction": load["direction"], "by": load["by"]}
    ordered = journal.now()
    _note(journal, "load", fields)
    undone = loader.take_off(lift=lift)
    if not undone:
        _note(journal, "loaded", fields | {"ordered": ordered, "began": ordered})
    return undone


def _note(journal: Journal, event: str, fields: dict[str, Any]) -> None:
    with contextlib.suppress(DiskError):  # a full disk must not keep a force on
        journal.write(event, **fields)
