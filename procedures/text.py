"""The station's own words in English and German, kept apart from the values that fill them."""

from collections.abc import Iterable
from decimal import Decimal
from string import Formatter
from typing import Literal, TypeAlias

from procedures.numerals import format_number
from procedures.quantities import Quantity, symbol

Language = Literal["en", "de"]
Printable: TypeAlias = "Text | Quantity | Decimal | int | str | None"


class Text:
    """`Text("Place {load}", "{load} auflegen", load=quantity)`.

    Users' words go in as values, never into the templates, so they stay as they are. A float has no digits
    of its own and is no value here: round it first.
    """

    def __init__(self, en: str, de: str | None = None, /, **values: Printable) -> None:
        self._templates = {"en": en, "de": de or en}
        self._values = values

    @classmethod
    def join(cls, separator: str, parts: Iterable[Printable]) -> "Text":
        values = {f"part{index}": part for index, part in enumerate(parts)}
        return cls(separator.join(f"{{{name}}}" for name in values), **values)

    def render(self, language: Language = "en", space: str = " ", minus: str = "-") -> str:
        template = self._templates[language]
        if not self._values:
            return template
        return template.format_map(
            {key: render(value, language, space, minus) for key, value in self._values.items()}
        )

    def pieces(self, language: Language) -> list[tuple[str, Printable]]:
        """Our own words, each with the value that follows it, for a renderer that typesets only ours."""
        template = self._templates[language]
        if not self._values:
            return [(template, None)]
        return [(words, self._values[key] if key else None) for words, key, *_ in Formatter().parse(template)]

    def __str__(self) -> str:
        return self.render()

    def __repr__(self) -> str:
        return f"Text({self.render()!r})"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Text) and (str(self), self.render("de")) == (str(other), other.render("de"))

    def __hash__(self) -> int:
        return hash(str(self))


def render(value: Printable, language: Language = "en", space: str = " ", minus: str = "-") -> str:
    """`space` groups digits and stands before a unit; print gives a narrow one that does not break."""
    match value:
        case None:
            return ""
        case Text():
            return value.render(language, space, minus)
        case Quantity():
            gap = "" if value.unit in ("°", "1") else space
            return format_number(value.value, language, space, minus) + gap + symbol(value.unit)
        case Decimal():
            return format_number(value, language, space, minus)
        case _:
            return str(value)


def _raised(power: int) -> str:
    return str(power).translate(str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹"))


def to_power(base: str, power: int) -> str:
    """`g²`, or `g` for the first power."""
    return base if power == 1 else base + _raised(power)


def with_power_of_ten(value: Decimal) -> Text:
    """`6.71 × 10⁻⁶`, with the digits that the value has."""
    power = value.adjusted()
    return Text("{digits} × 10{power}", digits=value.scaleb(-power), power=_raised(power))
