"""The result of one force calibration. The fields' names are the keys in JSON."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields
from typing import Any

from procedures.budget import Budget


class _Sparse:
    """Leaves out of JSON what does not apply to this model, sequence or evaluation."""

    def as_json(self: Any) -> dict[str, object]:
        values = {field.name: getattr(self, field.name) for field in fields(self)}
        return {name: value for name, value in values.items() if value is not None}


@dataclass(frozen=True, kw_only=True)
class ForceStep(_Sparse):
    """`u`, `U` and `U_interval` are an indicating instrument's; `interpolation_error` is (X - Xa)/Xa."""

    force: float
    mean: float
    coefficient: float | None
    error: float | None
    reproducibility: float
    repeatability: float
    reversibility: float
    interpolation_error: float
    w: float
    k: float
    W: float
    W_interval: float | None
    u: float | None
    U: float | None
    U_interval: float | None
    budget: Budget

    @property
    def stated(self) -> float:
        """W' where it takes the place of W (footnotes 6 and 13)."""
        return self.W if self.W_interval is None else self.W_interval


@dataclass(frozen=True)
class Curve:
    """Deflection from force, and its `inverse`, each from the first power up."""

    degree: int
    coefficients: Sequence[float]
    inverse: Sequence[float]


@dataclass(frozen=True)
class Margin:
    """A step's relative deviation from one coefficient, and the W' of (7.17) that includes it."""

    force: float
    deviation: float
    W_interval: float


@dataclass(frozen=True)
class SingleValueStatement:
    """`limit` is relative to the reading, `full_scale_limit` to the top of `range` (a hyperbola)."""

    coefficient: float
    steps: Sequence[Margin]
    limit: float
    full_scale_limit: float
    range: tuple[float, float]


@dataclass(frozen=True)
class Conformity:
    """`limits` holds the specification at each of the `steps`, relative to the reading."""

    conforms: bool
    steps: Sequence[Margin]
    limits: Sequence[float]
    range: tuple[float, float]


@dataclass(frozen=True, kw_only=True)
class Branch(_Sparse):
    """The results for rising forces, for falling ones, or for the mean of both."""

    steps: Sequence[ForceStep]
    sensitivity: float
    fit: Curve
    single_value: SingleValueStatement
    conformity: Conformity | None


@dataclass(frozen=True)
class Borrowed:
    """`valid` is the test of annex A: None where it does not apply or could not be made.

    `outside` holds the forces at which it failed.
    """

    case: str
    factor: float
    characteristics: Sequence[str]
    valid: bool | None
    outside: Sequence[float]


@dataclass(frozen=True, kw_only=True)
class ForceResult(Branch):
    """Only the separate evaluation has `falling`.

    `timing` is "checked", "partly checked" or "not checked".
    """

    direction: str
    sequence: str
    evaluation: str
    signal_unit: str
    zero_error: float
    end_value_error: float
    zero_signal: float | None
    deflections: Mapping[str, Sequence[float]]
    falling: Branch | None
    prior: Borrowed | None
    timing: str
