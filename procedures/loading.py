"""What force and torque jobs share: steps, machine, fit and specification."""

from collections.abc import Sequence
from datetime import date
from itertools import pairwise
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BeforeValidator, Field

from procedures.fields import CoverageFactor, Date, KeyFault, Relative, Table
from procedures.numerals import significant
from procedures.percentages import percent
from procedures.quantities import Quantity
from procedures.results import Finding
from procedures.text import Printable, Text
from procedures.traceability import overdue_warning


def _small(value: float) -> float:
    if value > 0.1:
        raise ValueError(f'{value:g} is a fraction and means {100 * value:g} %: write "{value:g} %" if meant')
    return value


def _listed(value: Any) -> Any:
    return value if isinstance(value, list | tuple) else [value]


Small = Annotated[Relative, AfterValidator(_small)]
# One relative value for all steps, or one for each.
PerStep = Annotated[tuple[Small, ...], BeforeValidator(_listed), Field(min_length=1)]


def one_or_both(first: str, second: str) -> BeforeValidator:
    """Marks a tuple of directions that is written as one of them, as "both", or as a list in order."""

    def validate(value: Any) -> Any:
        chosen = [first, second] if value == "both" else list(_listed(value))
        if chosen not in ([first], [second], [first, second], [second, first]):
            raise ValueError(f'use "{first}", "{second}", "both", or a list of the two in their order')
        return chosen

    return BeforeValidator(validate)


def at_step(values: Sequence[float], index: int) -> float:
    return values[index if len(values) > 1 else 0]


def require_per_step(key: tuple[str, ...], values: Sequence[float] | None, count: int) -> None:
    if values is not None and len(values) not in (1, count):
        raise KeyFault(
            key, f"there are {len(values)} values for {count} steps: give one, or one for each step"
        )


def require_steps(steps: Sequence[Quantity], capacity: Quantity, machine: Quantity | None) -> None:
    """The steps must rise, and neither the item nor the machine may be overloaded."""
    for index, (lower, upper) in enumerate(pairwise(steps), 1):
        if upper.si <= lower.si:
            raise KeyFault(("loading", "steps", index), f"{upper} follows {lower}: list the steps rising")
    for limit, owner in ((capacity, "item"), (machine, "machine")):
        if limit is not None and steps[-1].si > limit.si:
            raise KeyFault(
                ("loading", "steps", len(steps) - 1),
                f"{steps[-1]} is above the {owner}'s capacity of {limit}: lower the step",
            )


class Standard(Table):
    """Equipment of the laboratory. `W` is its relative expanded uncertainty."""

    W: PerStep
    k: CoverageFactor = 2.0
    name: str = ""
    certificate: str = ""
    due: Date | None = None

    def w(self, index: int) -> float:
        """The relative standard uncertainty at a step."""
        return at_step(self.W, index) / self.k

    def overdue(self, key: str, day: date) -> list[Finding]:
        if self.due is None or day <= self.due:
            return []
        return [Finding(overdue_warning(self.name or f"[{key}]", self.due), f"{key}.due")]

    def missing(self, key: str, owner: Text) -> list[tuple[str, Text]]:
        """What a certificate needs in order to show its traceability."""
        names = {"name": Text("name", "Bezeichnung"), "certificate": Text("certificate", "Kalibrierschein")}
        lacking = [(field, name) for field, name in names.items() if not getattr(self, field)]
        return [(f"{key}.{field}", Text.join(": ", [owner, name])) for field, name in lacking]

    @property
    def description(self) -> Text:
        low, high = percent(min(self.W)), percent(max(self.W))
        span = low if low == high else Text("{low} to {high}", "{low} bis {high}", low=low, high=high)
        certificate = Text("certificate {number}", "Kalibrierschein {number}", number=self.certificate)
        uncertainty = Text("W = {W} (k = {k})", W=span, k=significant(self.k, 3).normalize())
        return Text.join(", ", filter(None, [self.name, self.certificate and certificate, uncertainty]))


def limit_statement(conforms: bool, limit: float, scope: Text, source: str) -> Text:
    """Beyond a guard band the item may still be within the limit, so only the proof is said to fail."""
    values: dict[str, Printable] = {"limit": percent(limit), "scope": scope, "source": source}
    if conforms:
        return Text(
            "Conforms to the limit of ±{limit} {scope}. Source of the limit: {source}",
            "Die Grenze von ±{limit} {scope} wird eingehalten. Herkunft der Grenze: {source}",
            **values,
        )
    return Text(
        "Not shown to conform to the limit of ±{limit} {scope}. Source of the limit: {source}",
        "Die Einhaltung der Grenze von ±{limit} {scope} ist nicht nachgewiesen. "
        "Herkunft der Grenze: {source}",
        **values,
    )


class Fit(Table):
    degree: Literal[1, 3] = 1


class Specification(Table):
    """A limit on the deviation together with its uncertainty, and who set it."""

    limit: Annotated[Small, Field(gt=0)]
    source: Annotated[str, Field(min_length=1)]
