"""What a run adds to the laboratory's history, and what a later job may take from it."""

from collections.abc import Callable, Sequence
from dataclasses import KW_ONLY, dataclass
from datetime import datetime
from typing import Literal

TrackedKind = Literal["item", "check standard", "comparator"]


@dataclass(frozen=True)
class Tracked:
    """One figure of a run, such as the "conventional mass" of an item or a comparator's "standard deviation".

    `id` is the item's, or the comparator's. `at` tells figures of one kind apart: a load, a part. `U` is
    expanded.
    """

    kind: TrackedKind
    id: str
    quantity: str
    value: float
    unit: str
    _: KW_ONLY
    at: str = ""
    U: float | None = None
    dof: float | None = None


@dataclass(frozen=True)
class Past:
    when: datetime
    record: str
    figure: Tracked


# Gives the earlier figures for an id and a quantity, oldest first. A procedure's `recall` uses it to replace
# each "history" in a job's data by a value, before the job is validated and copied into the record.
Recall = Callable[[str, str], Sequence[Past]]
