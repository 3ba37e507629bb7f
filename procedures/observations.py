"""What was written down, from a record or from a sheet: all that an evaluation may know."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from decimal import Decimal
from typing import Literal

from procedures.quantities import Quantity

Cell = str | int | Quantity
Source = Literal["instrument", "keyboard", "simulator", "sheet"]


class DataError(ValueError):
    """The readings do not fit the job. `where` is the row or event to blame, if there is one."""

    def __init__(self, message: str, where: str = "") -> None:
        super().__init__(f"{where}: {message}" if where else message)


@dataclass(frozen=True, kw_only=True)
class Entry:
    """`seq` gives the order. `t` is in seconds since the start, and None on a sheet without times."""

    columns: Mapping[str, Cell] = field(default_factory=dict)
    seq: int = 0
    t: float | None = None
    where: str = ""

    def text(self, column: str) -> str:
        """Empty where the cell is."""
        return str(self.columns.get(column, ""))

    def integer(self, column: str) -> int:
        cell = self.columns.get(column)
        if not isinstance(cell, int):
            raise DataError(f'the column "{column}" needs a whole number', self.where)
        return cell

    def quantity(self, column: str) -> Quantity:
        cell = self.columns.get(column)
        if not isinstance(cell, Quantity):
            raise DataError(f'the column "{column}" needs a value with its unit', self.where)
        return cell


@dataclass(frozen=True, kw_only=True)
class Reading(Entry):
    """The value was measured between `asked` and `t`. On a sheet the two are the same."""

    value: Quantity
    asked: float | None = None
    source: Source = "sheet"

    def to(self, unit: str) -> Decimal:
        try:
            return self.value.to(unit).value
        except ValueError as error:
            raise DataError(str(error), self.where) from None


@dataclass(frozen=True, kw_only=True)
class Air(Entry):
    """In °C, hPa and %, corrected, with the standard uncertainties that the bench states for its sensors.

    It has the columns of the step that asked for it, or of its row on a sheet; the background log has none.
    """

    temperature: float | None = None
    pressure: float | None = None
    humidity: float | None = None
    u_temperature: float | None = None
    u_pressure: float | None = None
    u_humidity: float | None = None


def values_in(air: Iterable[Air], name: str) -> list[float]:
    """One field of the air readings that have it, such as "pressure" or "u_pressure"."""
    return [value for each in air if (value := getattr(each, name)) is not None]


@dataclass(frozen=True, kw_only=True)
class Change(Entry):
    """A change of load. It was ordered at `ordered`, had begun by `began` and was complete at `ended`.

    Of an operator whom nothing watches we know only the confirmation, so there `began` is `ended`.
    """

    ordered: float
    began: float
    ended: float


@dataclass(frozen=True, kw_only=True)
class Answer(Entry):
    """`value` is "yes" or "no", a text, or a number with a decimal point."""

    key: str
    value: str


@dataclass(frozen=True)
class Observations:
    """Only what still counts: nothing that was voided. A sheet has no changes and no answers."""

    readings: Sequence[Reading]
    air: Sequence[Air] = ()
    changes: Sequence[Change] = ()
    answers: Sequence[Answer] = ()
    started: datetime | None = None
    ended: datetime | None = None

    @property
    def answered(self) -> dict[str, str]:
        """The last answer to each question, by its key."""
        return {answer.key: answer.value for answer in self.answers}
