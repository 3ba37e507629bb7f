"""How the report writes numbers, formulas and positions."""

from collections.abc import Sequence
from decimal import ROUND_CEILING, Decimal

from procedures.balance.parts import Part
from procedures.numerals import decimal, significant
from procedures.quantities import Quantity, symbol
from procedures.text import Printable, Text, to_power, with_power_of_ten

TESTS = {
    "repeatability": Text("repeatability", "Wiederholbarkeit"),
    "eccentricity": Text("eccentricity", "Außermittigkeit"),
    "rolling": Text("rolling load", "rollende Last"),
    "errors": Text("errors", "Abweichung"),
    "magnetism": Text("magnetism", "Magnetismus"),
    "changeover": Text("changeover point", "Umschaltpunkt"),
    "sample": Text("sample", "Einzelwert"),
}
POSITIONS = {
    "centre": Text("centre", "Mitte"),
    "front-left": Text("front left", "vorne links"),
    "back-left": Text("back left", "hinten links"),
    "back-right": Text("back right", "hinten rechts"),
    "front-right": Text("front right", "vorne rechts"),
    "left": Text("left", "links"),
    "right": Text("right", "rechts"),
    "front": Text("front", "vorne"),
    "back": Text("back", "hinten"),
    "spacer-below": Text("spacer below", "Abstandhalter unten"),
    "spacer-above": Text("spacer above", "Abstandhalter oben"),
}


def position(name: str) -> Printable:
    return POSITIONS.get(name, name)


def scientific(value: float, digits: int = 3) -> Printable:
    """`6.71 × 10⁻⁶`, or a plain number where that is as short."""
    rounded = significant(value, digits)
    return rounded if -3 < rounded.adjusted() < 4 else with_power_of_ten(rounded)


def rounded_up(value: float, digits: int = 3) -> Decimal:
    """For a limit that rounding must not loosen."""
    return decimal(value).quantize(significant(value, digits), ROUND_CEILING)


def plain(part: Part, value: Decimal | float) -> Quantity:
    """A round mass, without trailing zeros."""
    return part.mass(decimal(value).normalize())


def polynomial(
    coefficients: Sequence[float], unit: str, variable: str, digits: int = 3, order: int = 1
) -> Text:
    """`0.12 g − 6.71 × 10⁻⁶ · R`, from the lowest power up. Its value is in `unit` to the power `order`."""
    words: list[Printable] = []
    for power, value in enumerate(coefficients):
        if not value:
            continue
        if words:
            words.append("+" if value > 0 else "−")
        words.append(scientific(abs(value) if words else value, digits))
        if power != order:
            words.append(to_power(symbol(unit), order - power))
        if power:
            words += ["·", Text(to_power(variable, power))]
    return Text.join(" ", words or ["0"])
