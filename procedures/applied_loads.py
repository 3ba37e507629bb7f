"""The force or torque of a reading: its step, and what a reference transducer showed."""

import math
from collections.abc import Sequence

from procedures.numerals import significant
from procedures.observations import DataError, Entry, Reading
from procedures.quantities import Quantity
from procedures.results import Deviation
from procedures.text import Text

# A reference value or an indication further than this from its step is a slip, or is in another unit.
FAR_OFF = 0.2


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
