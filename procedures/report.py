"""A report as neutral data. The terminal, the interface, the PDF and the DCC each render it.

Every figure in it is already rounded, so that all of them show the same digits.
"""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Literal

from procedures.budget import Budget, Distribution, whole_dof
from procedures.numerals import decimal, significant, to_place
from procedures.quantities import Quantity, symbol
from procedures.text import Printable, Text

Meaning = Literal[
    "label", "nominal", "reference", "measured", "error", "uncertainty", "interval", "coverage", "other"
]


@dataclass(frozen=True)
class Paragraph:
    text: Text


@dataclass(frozen=True)
class Facts:
    """Labelled values. A number with a unit is a Quantity, or a Text that holds one."""

    rows: Sequence[tuple[Text, Printable]]


@dataclass(frozen=True)
class Column:
    """Numbers are Decimals in `unit`, such as "g", "%" or "(mV/V)/kN", or Quantities where it is empty.

    `meaning` tells a machine what the column is. An "uncertainty" (expanded) and its "coverage" factor belong
    to the nearest "measured" or "error" column on their left; without a coverage column k is 2. An "interval"
    takes the uncertainty's place, and is the half-width of a rectangular distribution.
    """

    title: Text
    unit: str = ""
    meaning: Meaning = "other"


@dataclass(frozen=True)
class Table:
    """`ref_type` is its term in the DKD's vocabulary for digital certificates, where one is confirmed."""

    columns: Sequence[Column]
    rows: Sequence[Sequence[Printable]]
    title: Text | None = None
    ref_type: str = ""

    def without_empty_columns(self) -> "Table":
        kept = [i for i in range(len(self.columns)) if any(row[i] not in (None, "") for row in self.rows)]
        rows = [[row[i] for i in kept] for row in self.rows]
        return Table([self.columns[i] for i in kept], rows, self.title, self.ref_type)


@dataclass(frozen=True)
class Series:
    """`error` holds the half-lengths of error bars."""

    name: Text
    x: Sequence[float]
    y: Sequence[float]
    _: KW_ONLY
    error: Sequence[float] | None = None
    style: Literal["points", "line", "limit"] = "points"


@dataclass(frozen=True)
class Chart:
    """With `categories`, x counts them from 0."""

    title: Text
    x_label: Text
    y_label: Text
    series: Sequence[Series]
    categories: Sequence[str] = ()


DISTRIBUTION = Text("Distribution", "Verteilung")
_DISTRIBUTIONS: dict[Distribution, Text] = {
    "normal": Text("normal", "Normal"),
    "rectangular": Text("rectangular", "Rechteck"),
    "triangular": Text("triangular", "Dreieck"),
    "u-shaped": Text("U-shaped", "U-förmig"),
}


@dataclass(frozen=True)
class BudgetView:
    """A budget, for a renderer to show as its table, as sorted bars, or both."""

    title: Text
    budget: Budget

    @property
    def shares(self) -> list[tuple[Text, float]]:
        """Fractions of the variance, largest first."""
        pairs = [(term.label, self.budget.share(term)) for term in self.budget.terms]
        return sorted(pairs, key=lambda pair: -pair[1])

    @property
    def table(self) -> Table:
        budget = self.budget
        scale, unit = (100, "%") if budget.unit == "1" else (1, budget.unit)
        rows: list[list[Printable]] = [
            [
                term.label,
                Text(
                    "{u} {unit}",
                    u=significant(term.u * (1 if term.unit else scale), 3),
                    unit=symbol(term.unit or unit),
                ),
                _DISTRIBUTIONS[term.distribution],
                significant(term.sensitivity * (scale if term.unit else 1), 3).normalize(),
                significant(term.contribution * scale, 3),
                _dof(term.dof),
                to_place(100 * budget.share(term), decimal(0.1)),
            ]
            for term in budget.terms
        ]
        total = significant(budget.u * scale, 3)
        rows.append([Text("Combined", "Kombiniert"), None, None, None, total, _dof(budget.dof), None])
        columns = [
            Column(Text("Term", "Größe"), meaning="label"),
            Column(Text("u")),
            Column(DISTRIBUTION),
            Column(Text("Sensitivity", "Sensitivität")),
            Column(Text("Contribution", "Beitrag"), unit),
            Column(Text("ν")),
            Column(Text("Share", "Anteil"), "%"),
        ]
        return Table(columns, rows, self.title)


def _dof(dof: float) -> Printable:
    return "∞" if dof > 1e6 else whole_dof(dof)


Block = Paragraph | Facts | Table | Chart | BudgetView


@dataclass(frozen=True)
class Section:
    """`role` places it on a certificate.

    "item", "method", "standards" and "conditions" come before the "results". "budget" is an optional annex,
    and "in_use" an annex that is marked as no part of the certificate.
    """

    title: Text
    role: Literal["item", "method", "standards", "conditions", "results", "budget", "in_use"]
    blocks: Sequence[Block]


@dataclass(frozen=True)
class Verdict:
    conforms: bool
    statement: Text
    rule: Text


@dataclass(frozen=True)
class WeighingRange:
    maximum: Quantity
    d: Quantity


@dataclass(frozen=True)
class Report:
    """`method` names the guideline and its edition; `summary` is the result in a line or a few.

    `missing` holds the job's key and the name of each fact that the guideline wants on a certificate and the
    job lacks. `ranges` repeats a weighing instrument's ranges for machines to read.
    """

    title: Text
    method: Text
    summary: Sequence[Text]
    sections: Sequence[Section]
    verdicts: Sequence[Verdict] = ()
    missing: Sequence[tuple[str, Text]] = ()
    ranges: Sequence[WeighingRange] = ()
