"""What a run adds to the laboratory's history, and what a later job may take from it."""

from collections.abc import Callable, Sequence
from dataclasses import KW_ONLY, dataclass
from datetime import datetime
from typing import Literal

from procedures.quantities import Quantity

CONVENTIONAL_MASS = "conventional mass"
STANDARD_DEVIATION = "standard deviation"
# What a job writes for a value that the history is to give, and what stands in for it until it has.
FROM_HISTORY, STAND_IN = "history", "1 mg"
TrackedKind = Literal["item", "check standard", "comparator"]


@dataclass(frozen=True)
class Tracked:
    """One figure of a run, such as the "conventional mass" of an item or a comparator's "standard deviation".

    `id` is the item's, or the comparator's. `at` tells figures of one kind apart: a load, a part. `U` is
    expanded. A weight's id is only a name, so its `nominal` value and `serial` number tell it from others of
    that name, and without a serial number its `customer` does.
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
    nominal: str = ""
    serial: str = ""
    customer: str = ""

    @property
    def marks(self) -> tuple[str, str, str]:
        """Figures of one id are of one object only if these are equal too."""
        return self.nominal, self.serial, self.customer


@dataclass(frozen=True)
class Past:
    when: datetime
    record: str
    figure: Tracked


# Gives the earlier figures for an id and a quantity, oldest first. A procedure's `recall` uses it to replace
# each "history" in a job's data by a value, before the job is validated and copied into the record.
Recall = Callable[[str, str], Sequence[Past]]


def nominal_name(nominal: Quantity) -> str:
    """One spelling for each mass: `500 g` for 0.5 kg too."""
    unit = "kg" if nominal.si >= 1 else "g" if nominal.si >= 1e-3 else "mg"
    return f"{nominal.to(unit).value.normalize():f} {unit}"


def masses_of(past: Recall, kind: TrackedKind, name: str, nominal: Quantity, serial: str) -> list[Past]:
    """The conventional masses of one of the laboratory's own weights.

    Raises ValueError if they are too few to use while the history has others of that name.
    """
    named = [each for each in past(name, CONVENTIONAL_MASS) if each.figure.kind == kind]
    wanted = (nominal_name(nominal), serial.strip(), "")
    own = [each for each in named if each.figure.marks == wanted]
    if len(own) < 2 and (others := [each for each in named if each.figure.marks != wanted]):
        raise ValueError(
            f'two values of "{name}" ({described(*wanted)}) are needed, and the history has {len(own)}. Its '
            f'"{name}" ({described(*others[-1].figure.marks)}) counts as another weight: check the serial'
        )
    return own


def described(nominal: str, serial: str, customer: str) -> str:
    return ", ".join(filter(None, (nominal, f"serial {serial}" if serial else "no serial", customer)))
