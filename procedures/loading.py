"""What force and torque calibrations share: the machine, load steps, directions and fitted curves."""

import math
from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from decimal import Decimal
from itertools import pairwise
from statistics import median
from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator, Field

from procedures import report
from procedures.fields import CoverageFactor, Date, KeyFault, Relative, Table
from procedures.numerals import decimal, significant, to_place
from procedures.observations import DataError, Entry, Reading
from procedures.quantities import Quantity, symbol
from procedures.results import Deviation, Finding
from procedures.steps import Columns
from procedures.text import Printable, Text, to_power
from procedures.traceability import overdue_warning

DIRECTIONS = {
    "tension": Text("tension", "Zug"),
    "compression": Text("compression", "Druck"),
    "clockwise": Text("clockwise", "rechtsdrehend"),
    "anticlockwise": Text("anticlockwise", "linksdrehend"),
}
# A reference value or an indication further than this from its step is a slip, or is in another unit.
FAR_OFF = 0.2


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


def percent(fraction: float) -> Quantity:
    """A figure that a job stated, without the zeros that rounding would add."""
    return Quantity(significant(100 * fraction, 4).normalize(), "%")


def in_percent(fraction: float) -> Decimal:
    """A relative result for a column in %. Below 1e-9 it is the arithmetic's noise."""
    return significant(100 * round(fraction, 9))


def percent_place(fractions: Iterable[float]) -> Decimal:
    """One decimal place for a table of percentages: that which gives the middle one two digits."""
    sizes = [abs(fraction) for fraction in fractions if in_percent(fraction)]
    return in_percent(median(sizes)) if sizes else Decimal("0.001")


def coefficient_table(
    letter: str, coefficients: Sequence[float], top: float, units: tuple[str, str], title: Text
) -> report.Table:
    """A polynomial from `units[0]` to `units[1]`. Each power keeps the digits that count at `top`."""
    given, found = (f"({unit})" if {"/", "·"} & set(symbol(unit)) else unit for unit in units)
    step = decimal(polynomial(coefficients, top)) / 10**7
    columns, row = [], []
    for power, coefficient in enumerate(coefficients, 1):
        columns.append(report.Column(Text(f"{letter}_{power}"), f"{found}/{to_power(given, power)}"))
        row.append(to_place(coefficient, Decimal(1).scaleb((step / decimal(top) ** power).adjusted())))
    return report.Table(columns, [row], title)


def polynomial_terms(letter: str, variable: str, degree: int) -> str:
    """`a_1 F + a_2 F²`, whose coefficients `coefficient_table` gives."""
    return " + ".join(f"{letter}_{power} {to_power(variable, power)}" for power in range(1, degree + 1))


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


def titled(title: Text, part: str) -> Text:
    """Says which direction is meant, where a job has two."""
    return Text("{title} ({part})", title=title, part=DIRECTIONS[part]) if part else title


def part_columns(directions: Sequence[str], direction: str) -> Columns:
    return {"part": direction} if len(directions) > 1 else {}


def by_part(
    directions: Sequence[str], readings: Sequence[Reading]
) -> Iterator[tuple[str, str, list[Reading]]]:
    """Each direction with its part's name, which is empty where it is the only one, and its readings."""
    several = len(directions) > 1
    for reading in readings:
        part = reading.text("part")
        if part not in directions and (part or several):
            found = f'"{part}" is not a part of this job' if part else "the job has two directions"
            raise DataError(f'{found}: write {" or ".join(directions)} in the column "part"', reading.where)
    for direction in directions:
        own = [reading for reading in readings if reading.text("part") in ("", direction)]
        if not own:
            raise DataError(f"there are no readings for {direction}")
        yield direction if several else "", direction, own


def magnitude(entry: Entry, column: str, unit: str) -> float:
    """A load from a column. Its sign only repeats the direction."""
    cell = entry.quantity(column)
    try:
        return abs(cell.number(unit))
    except ValueError as error:
        raise DataError(f'in the column "{column}", {error}', entry.where) from None


def reference(reading: Reading, unit: str) -> float | None:
    """The reference transducer's value with its sign, if the reading has one."""
    if "reference" not in reading.columns:
        return None
    return math.copysign(magnitude(reading, "reference", unit), reading.quantity("reference").value)


def require_references(readings: Sequence[Reading], which: str) -> None:
    """A gap would mix loads that were measured with loads that were only intended."""
    for reading in readings:
        if ("reference" in reading.columns) != ("reference" in readings[0].columns):
            raise DataError(f"give the reference for every {which}, or for none", reading.where)


def require_near(applied: float, nominal: Quantity, reading: Reading) -> None:
    """`applied` is in the unit of `nominal`."""
    if abs(applied / float(nominal.value) - 1) > FAR_OFF:
        raise DataError(
            f"the reference {applied:g} {nominal.unit} is far from the step {nominal}: check its unit",
            reading.where,
        )


def far_off(step: Quantity, relative_error: float) -> list[Deviation]:
    if abs(relative_error) <= FAR_OFF:
        return []
    message = Text(
        "At {step} the indication is off by {error}: check the readings and their unit",
        "Bei {step} weicht die Anzeige um {error} ab: Messwerte und Einheit prüfen",
        step=step,
        error=Quantity(significant(100 * relative_error), "%"),
    )
    return [Deviation("implausible_indication", message)]


def fit_through_origin(x: Sequence[float], y: Sequence[float], degree: int) -> tuple[float, ...]:
    """Least squares without a constant term (DKD-R 3-3, 6). Coefficients from the first power up."""
    if degree == 1:
        return (math.fsum(a * b for a, b in zip(x, y, strict=True)) / math.fsum(a * a for a in x),)
    import numpy as np

    # Scaled to 1, the powers of a force in newtons stay well conditioned.
    scale = max(map(abs, x))
    powers = np.arange(1, degree + 1)
    solution = np.linalg.lstsq((np.array(x)[:, None] / scale) ** powers, np.array(y), rcond=None)[0]
    return tuple(float(each) for each in solution / scale**powers)


def polynomial(coefficients: Sequence[float], x: float) -> float:
    return math.fsum(coefficient * x**power for power, coefficient in enumerate(coefficients, 1))
