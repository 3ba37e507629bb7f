"""A report's blocks as the data of a Digital Calibration Certificate."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from xml.etree.ElementTree import Element

from procedures.quantities import Quantity, symbol
from procedures.report import Block, Column, Facts, Paragraph, Table
from procedures.text import Language, Printable, Text, render
from station.certificate.characters import printable
from station.certificate.dsi import dsi_unit

_REF_TYPES = {
    "nominal": "basic_nominalValue",
    "measured": "basic_measuredValue",
    "error": "basic_measurementError",
}
_ROOT_OF_THREE = Decimal("1.732")
_RELATIVE = ("%", "ppm", "1", "")


def node(tag: str, *children: Element | None, ref_type: str = "") -> Element:
    """An element of the `dcc` namespace, unless the tag names another."""
    element = Element(tag if ":" in tag else f"dcc:{tag}", {"refType": ref_type} if ref_type else {})
    element.extend([child for child in children if child is not None])
    return element


def leaf(tag: str, text: object) -> Element | None:
    """Nothing where there is no text: the schema refuses empty strings and outer spaces."""
    element = node(tag)
    element.text = printable(str(text)).strip() if text is not None else ""
    return element if element.text else None


@dataclass(frozen=True)
class Figure:
    value: Decimal
    unit: str

    @classmethod
    def of(cls, cell: Printable, unit: str = "") -> "Figure | None":
        """None for words, and for a number whose unit the D-SI does not have."""
        if isinstance(cell, Quantity):
            return cls(cell.value, cell.unit)
        if isinstance(cell, Decimal | int) and dsi_unit(unit):
            return cls(Decimal(cell), unit)
        return None

    def number_in(self, unit: str) -> Decimal | None:
        """None if that is a unit of another kind."""
        if unit == self.unit:
            return self.value
        try:
            return Quantity(self.value, self.unit or "1").to(unit or "1").value
        except ValueError:
            return None

    def real(self, uncertainty: Element | None = None) -> list[Element | None]:
        return [leaf("si:value", f"{self.value:f}"), leaf("si:unit", dsi_unit(self.unit)), uncertainty]


@dataclass(frozen=True)
class Stated:
    """A result's uncertainty, with what a reader needs in order to get the standard uncertainty back."""

    half_width: Figure
    factor: Decimal
    probability: str = "0.95"
    distribution: str = ""


@dataclass(frozen=True)
class DataWriter:
    """Writes words in both languages, the certificate's own first, and a user's words once."""

    languages: Sequence[Language]

    def words(self, tag: str, *values: Printable) -> Element:
        element = node(tag)
        for value in values:
            versions = {language: render(value, language) for language in self.languages}
            if not isinstance(value, Text):
                element.extend(node(tag, leaf("content", versions["en"])))
                continue
            for language, version in versions.items():
                if (content := leaf("content", version)) is not None:
                    content.set("lang", language)
                    element.append(content)
        return element

    def data(self, blocks: Sequence[Block]) -> Element | None:
        """Charts and budgets have no figure of their own to add."""
        data = node("data", *(element for block in blocks for element in self._elements(block)))
        return data if len(data) else None

    def quantity(
        self, name: Printable, cell: Printable, *, tag: str = "quantity", ref_type: str = ""
    ) -> Element:
        figure = Figure.of(cell)
        value = node("si:real", *figure.real()) if figure else self.words("noQuantity", cell)
        return node(tag, self.words("name", name), value, ref_type=ref_type)

    def _elements(self, block: Block) -> Iterator[Element]:
        match block:
            case Paragraph():
                yield self.words("text", block.text)
            case Facts():
                yield from (self.quantity(name, value) for name, value in block.rows if render(value))
            case Table():
                rows = [node("list", *self._row(block.columns, row)) for row in block.rows]
                if filled := [row for row in rows if len(row)]:
                    yield node("list", self.words("name", block.title) if block.title else None, *filled)

    def _row(self, columns: Sequence[Column], row: Sequence[Printable]) -> Iterator[Element]:
        """Every cell as it is printed; a result also carries its uncertainty."""
        for index, (column, cell) in enumerate(zip(columns, row, strict=True)):
            if not render(cell).strip():
                continue
            name = self.words("name", column.title)
            if figure := Figure.of(cell, column.unit):
                is_result = column.meaning in ("measured", "error")
                stated = _uncertainty(columns[index + 1 :], row[index + 1 :]) if is_result else None
                yield node(
                    "quantity", name, *_real(figure, stated), ref_type=_REF_TYPES.get(column.meaning, "")
                )
            else:
                unit = symbol(column.unit) if isinstance(cell, Decimal | int) else ""
                yield node(
                    "quantity", name, self.words("noQuantity", Text.join(" ", [cell, unit]) if unit else cell)
                )


def _uncertainty(columns: Sequence[Column], cells: Sequence[Printable]) -> Stated | None:
    """The first interval, or expanded uncertainty and coverage factor, before the next result."""
    found: dict[str, Figure | None] = {}
    for column, cell in zip(columns, cells, strict=True):
        if column.meaning in ("measured", "error"):
            break
        found.setdefault(column.meaning, Figure.of(cell, column.unit))
    if interval := found.get("interval"):
        return Stated(interval, _ROOT_OF_THREE, "1", "rectangular")
    expanded, factor = found.get("uncertainty"), found.get("coverage")
    return Stated(expanded, factor.value if factor else Decimal(2)) if expanded else None


def _real(figure: Figure, stated: Stated | None) -> list[Element]:
    if stated:
        expanded = stated.half_width
        if (absolute := expanded.number_in(figure.unit)) is not None:
            interval = node(
                "si:expandedMU",
                leaf("si:valueExpandedMU", f"{absolute:f}"),
                leaf("si:coverageFactor", f"{stated.factor:f}"),
                leaf("si:coverageProbability", stated.probability),
                leaf("si:distribution", stated.distribution),
            )
            return [node("si:real", *figure.real(node("si:measurementUncertaintyUnivariate", interval)))]
        if expanded.unit in _RELATIVE:
            relative = node("relativeUncertainty", node("relativeUncertaintySingle", *expanded.real()))
            return [node("si:real", *figure.real()), relative]
    return [node("si:real", *figure.real())]
