"""What checks and evaluations return, and its form in JSON."""

import dataclasses
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Any, Generic, TypeVar

from procedures.quantities import Quantity
from procedures.text import Text

R = TypeVar("R", covariant=True)


@dataclass(frozen=True)
class Finding:
    """What a check says of a job. One that `refuses` keeps it from running; any other is a warning."""

    message: Text
    key: str = ""
    refuses: bool = False


@dataclass(frozen=True)
class Deviation:
    """A departure from the guideline or the job. Scripts may rely on `code`."""

    code: str
    message: Text
    clause: str = ""


@dataclass(frozen=True)
class Evaluation(Generic[R]):
    """The result of each part by its name. A job with one calibration has the one part named ""."""

    parts: Mapping[str, R]
    deviations: Sequence[Deviation] = ()

    def as_json(self) -> dict[str, Any]:
        if list(self.parts) == [""]:
            figures = to_json(self.parts[""])
        else:
            figures = {"parts": [{"name": name, **to_json(part)} for name, part in self.parts.items()]}
        return {**figures, "deviations": self.deviations}


def to_json(value: object) -> Any:
    """Dataclasses become objects, texts English, and infinity null.

    A field's name is its key, less a trailing underscore (`class_`); one that begins with an underscore is
    left out. An `as_json` method takes over.
    """
    if hasattr(value, "as_json"):
        return to_json(value.as_json())
    match value:
        case None | bool() | int() | str():
            return value
        case float() | Decimal():
            if math.isnan(value):
                raise ArithmeticError("a result is not a number")
            return float(value) if math.isfinite(value) else None
        case Text() | Quantity():
            return str(value)
        case date():
            return value.isoformat()
        case Mapping():
            return {str(key): to_json(item) for key, item in value.items()}
        case Sequence():
            return [to_json(item) for item in value]
    if not dataclasses.is_dataclass(value):
        raise TypeError(f"{type(value).__name__} has no form in JSON")
    names = [each.name for each in dataclasses.fields(value) if not each.name.startswith("_")]
    return {name.removesuffix("_"): to_json(getattr(value, name)) for name in names}
