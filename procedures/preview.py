"""Walks a plan with no bench: for the step list, the expected duration and the empty sheet."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from decimal import Decimal

from procedures import steps
from procedures.observations import Air, Answer, Change, Reading
from procedures.quantities import Quantity

# Guesses in seconds, for the expected duration only.
_LOAD, _FORCE, _READ, _MOUNT, _CONFIRM, _ADJUST = 10.0, 8.0, 1.0, 60.0, 5.0, 30.0


@dataclass(frozen=True)
class Planned:
    """A step, the times at which it should begin and end, and what the plan was sent for it."""

    step: steps.Step
    t: float
    end: float
    outcome: object


def preview(plan: steps.Plan, fitted: Collection[str] = ()) -> Iterator[Planned]:
    """The steps of a run in which every reading is as expected. `fitted` are the roles that have a driver."""
    now = 0.0
    outcome: object = None
    seq = 0
    while True:
        try:
            step = plan.send(outcome)
        except StopIteration:
            return
        seq += 1
        end = max(now, step.until) if isinstance(step, steps.Wait) else now + _duration(step)
        outcome = _outcome(step, seq, now, end, fitted)
        yield Planned(step, now, end, outcome)
        now = end


def _duration(step: steps.Step) -> float:
    match step:
        case steps.PlaceLoad():
            return _LOAD
        case steps.ApplyForce():
            return _FORCE
        case steps.Read():
            return _READ
        case steps.Mount():
            return _MOUNT
        case steps.Operate():
            return _ADJUST if step.action == "adjust" else _READ
        case steps.Instruct() | steps.Ask() | steps.SetDisplay():
            return _CONFIRM
    return 0.0


def _outcome(step: steps.Step, seq: int, now: float, end: float, fitted: Collection[str]) -> object:
    match step:
        case steps.Checkpoint():
            return steps.Mark(seq, now, 1)
        case steps.PlaceLoad() | steps.ApplyForce():
            began = now if "machine" in fitted or "handler" in fitted else end
            return Change(columns=step.columns, seq=seq, t=end, ordered=now, began=began, ended=end)
        case steps.Read():
            value = step.expect.value if step.expect else Quantity(Decimal(0), step.unit)
            return Reading(columns=step.columns, seq=seq, t=end, asked=now, value=value)
        case steps.ReadAir():
            return Air(columns=step.columns, seq=seq, t=end, temperature=20, pressure=1013.25, humidity=50)
        case steps.Ask():
            return Answer(columns=step.columns, seq=seq, t=end, key=step.key, value=step.assumed)
        case steps.Fitted():
            return step.role in fitted
        case steps.Hold():
            return 0.0
        case steps.Wait() | steps.Void():
            return None
        case steps.Mount() | steps.SetDisplay() | steps.Operate() | steps.Instruct():
            return end
    raise TypeError(f"a plan must yield steps, not {step!r}")
