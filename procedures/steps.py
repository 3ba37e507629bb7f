"""The steps that a plan yields. Each docstring says what the runner sends back.

A plan must be a pure function of its job and of what it is sent: a run resumes, and repeats a cycle, by
replaying its record through a new plan. All times are seconds since the run began.
"""

from collections.abc import Generator, Mapping
from dataclasses import KW_ONLY, dataclass, field
from typing import Any, Literal, TypeAlias

from procedures.climate import AirQuantity, ClimateLimits
from procedures.observations import Cell
from procedures.quantities import Quantity, canonical_unit
from procedures.text import Text

Columns = Mapping[str, Cell]
METERS = ("balance", "amplifier", "tool")


@dataclass(frozen=True)
class Piece:
    """A weight or other load. `label` is what the operator is told, where the id would not do."""

    id: str
    nominal: Quantity
    label: Text | str | None = None


@dataclass(frozen=True)
class Expect:
    """A reading further than `tolerance` from `value` is queried; with nobody there it is a fault."""

    value: Quantity
    tolerance: Quantity

    def fits(self, reading: Quantity) -> bool:
        unit = self.value.unit
        return abs(reading.to(unit).value - self.value.value) <= self.tolerance.to(unit).value


@dataclass(frozen=True)
class Mark:
    """A checkpoint that was passed. `attempt` counts from 1, and rises each time the run comes back to it."""

    seq: int
    t: float
    attempt: int


@dataclass(frozen=True)
class Checkpoint:
    """Begins a stretch that stands or falls as one, and lasts until the next checkpoint. Sends a `Mark`.

    After an interruption, a restart of the instrument or a request to repeat, all of the stretch is voided
    and the plan goes on from here; so the steps that follow must not assume what is on the pan.
    With a `max_gap` the stretch is timed: a pause voids it too, and so does a fault that lasts longer than
    that many seconds, and a single reading of it cannot be repeated.
    """

    name: Text | str
    _: KW_ONLY
    max_gap: float | None = None


@dataclass(frozen=True)
class Void:
    """Everything since that checkpoint no longer counts, but the plan goes forward."""

    since: Mark
    reason: Text | str


@dataclass(frozen=True)
class PlaceLoad:
    """Make the pan carry exactly `pieces`; none is an empty pan. Sends a `Change`.

    The old load comes off first, unless `keep` lets what both have in common stay. A weight handler does it
    if the bench has one and `place` names its position. `expect` is what hands-free mode waits for.
    """

    pieces: tuple[Piece, ...] = ()
    _: KW_ONLY
    position: str = "centre"
    keep: bool = False
    place: int | None = None
    expect: Expect | None = None
    instruction: Text | str | None = None
    columns: Columns = field(default_factory=dict)


@dataclass(frozen=True)
class ApplyForce:
    """Bring a force or torque, a magnitude, to bear: by the machine, or else by hand. Sends a `Change`."""

    force: Quantity
    _: KW_ONLY
    direction: str = "compression"
    instruction: Text | str | None = None
    columns: Columns = field(default_factory=dict)


@dataclass(frozen=True)
class Mount:
    """Have the operator mount the item, or turn it to `angle` degrees. Sends the time it was done."""

    angle: int
    instruction: Text | str


@dataclass(frozen=True)
class SetDisplay:
    """Have the operator choose a balance's range (from 0) or finer interval. Sends the time it was done."""

    instruction: Text | str
    _: KW_ONLY
    range: int | None = None
    d: Quantity | None = None


@dataclass(frozen=True)
class Operate:
    """Zero, tare or adjust the balance. Sends the time it was done.

    Its driver does it, unless there is none or an `instruction` says how to do it by hand.
    """

    action: Literal["zero", "tare", "adjust"]
    _: KW_ONLY
    instruction: Text | str | None = None


@dataclass(frozen=True)
class Instruct:
    """Tell the operator to do something, and wait for the confirmation. Sends the time it was done."""

    instruction: Text | str


@dataclass(frozen=True)
class Ask:
    """Put a question to the operator. Sends an `Answer`; a preview and a simulated operator say `assumed`."""

    key: str
    question: Text | str
    _: KW_ONLY
    kind: Literal["yes_no", "text", "number"] = "yes_no"
    assumed: str = "yes"
    columns: Columns = field(default_factory=dict)


@dataclass(frozen=True)
class Wait:
    """Wait for a deadline. Nothing shortens it."""

    until: float
    reason: Text | str = ""


@dataclass(frozen=True)
class Read:
    """Read the "balance", "amplifier" or "tool", or have its display typed. Sends a `Reading`.

    `columns` are the sheet's. `unit` is that of a typed value, and any other kind of unit is refused. A
    value that is not a multiple of `resolution`, or shows too few digits for it, is queried. With
    `reference`, the bench's reference transducer, if any, is read too, into the column of that name.
    """

    role: str
    unit: str
    columns: Columns = field(default_factory=dict)
    _: KW_ONLY
    expect: Expect | None = None
    resolution: Quantity | None = None
    stable: bool = True
    reference: bool = False

    def __post_init__(self) -> None:
        if self.role not in METERS:
            raise ValueError(f'"{self.role}" cannot be read: use {", ".join(METERS)}')
        object.__setattr__(self, "unit", canonical_unit(self.unit))


@dataclass(frozen=True)
class ReadAir:
    """Read the climate instruments. Sends an `Air`.

    What is `needed` and no instrument measures is typed. With nothing needed, no failure stops the run.
    `with_uncertainty` refuses, before the start, a bench that states none for the needed sensors.
    """

    columns: Columns = field(default_factory=dict)
    _: KW_ONLY
    needed: tuple[AirQuantity, ...] = ()
    with_uncertainty: bool = False


@dataclass(frozen=True)
class Hold:
    """Wait while the logged air is outside these limits or the job's. Sends the seconds that it held."""

    limits: ClimateLimits = field(default_factory=ClimateLimits)


@dataclass(frozen=True)
class Fitted:
    """Ask whether the bench has a driver for a role, such as "handler" or "machine". Sends a bool."""

    role: str


Step: TypeAlias = (
    Checkpoint
    | Void
    | PlaceLoad
    | ApplyForce
    | Mount
    | SetDisplay
    | Operate
    | Instruct
    | Ask
    | Wait
    | Read
    | ReadAir
    | Hold
    | Fitted
)
Plan: TypeAlias = Generator[Step, Any, None]
