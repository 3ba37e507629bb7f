"""Uncertainty budgets of uncorrelated terms (GUM 5.1, G.4)."""

import math
from dataclasses import KW_ONLY, dataclass
from functools import cached_property
from typing import Literal

from procedures.student import student_t
from procedures.text import Text

Distribution = Literal["normal", "rectangular", "triangular", "u-shaped"]
CoverageRule = Literal["student", "k2", "dominant"]
DIVISORS: dict[Distribution, float] = {
    "rectangular": math.sqrt(3),
    "triangular": math.sqrt(6),
    "u-shaped": math.sqrt(2),
}


@dataclass(frozen=True)
class Term:
    """One input: `name` is its key in JSON, and `u` its standard uncertainty.

    `unit` is that of `u` where it is not the budget's. A term that is `negative` takes its variance away, as
    a covariance may.
    """

    name: str
    label: Text
    u: float
    _: KW_ONLY
    distribution: Distribution = "normal"
    sensitivity: float = 1.0
    dof: float = math.inf
    unit: str | None = None
    negative: bool = False

    @classmethod
    def from_limit(
        cls, name: str, label: Text, half_width: float, distribution: Distribution = "rectangular"
    ) -> "Term":
        return cls(name, label, abs(half_width) / DIVISORS[distribution], distribution=distribution)

    @property
    def contribution(self) -> float:
        return abs(self.sensitivity * self.u)

    @property
    def variance(self) -> float:
        return -(self.contribution**2) if self.negative else self.contribution**2


@dataclass(frozen=True)
class Budget:
    """`unit` is the result's, and "1" for a relative budget."""

    terms: tuple[Term, ...]
    unit: str

    @cached_property
    def u(self) -> float:
        return math.sqrt(math.fsum(term.variance for term in self.terms))

    @property
    def dof(self) -> float:
        """Effective degrees of freedom by Welch-Satterthwaite, GUM (G.2b)."""
        weight = math.fsum(self.share(term) ** 2 / term.dof for term in self.terms)
        return 1 / weight if weight else math.inf

    def share(self, term: Term) -> float:
        """The term's fraction of the variance."""
        return term.variance / self.u**2 if self.u else 0.0

    def as_json(self) -> list[dict[str, object]]:
        return [
            {
                "name": term.name,
                "label": str(term.label),
                "u": term.u,
                "unit": term.unit or self.unit,
                "distribution": term.distribution,
                "sensitivity": term.sensitivity,
                "contribution": term.contribution,
                "dof": term.dof,
                "share": self.share(term),
            }
            for term in self.terms
        ]


def coverage_by_rule(budget: Budget, rule: CoverageRule) -> float:
    """DKD-R 7-2 annex B: k = 2 (B2), Student's t (B3), or by a dominant term where there is one (B4)."""
    if rule == "k2":
        return 2.0
    return (_dominant_factor(budget) if rule == "dominant" else None) or coverage_factor(budget.dof)


def _dominant_factor(budget: Budget) -> float | None:
    """For one term that is not normal, or two rectangular ones (B4-1), if the rest is 0.3 of it at most."""
    terms = sorted(budget.terms, key=lambda term: -term.variance)

    def dominate(count: int) -> bool:
        leading, rest = (sum(term.variance for term in some) for some in (terms[:count], terms[count:]))
        return leading > 0 and rest <= 0.3**2 * leading

    if dominate(1):
        return {"rectangular": 1.65, "triangular": 1.90, "u-shaped": 1.41}.get(terms[0].distribution)
    if dominate(2) and all(term.distribution == "rectangular" for term in terms[:2]):
        wide, narrow = (term.contribution for term in terms[:2])
        beta = (wide - narrow) / (wide + narrow)
        return (1 - math.sqrt(0.05 * (1 - beta**2))) / math.sqrt((1 + beta**2) / 6) if beta < 0.95 else 1.65
    return None


def coverage_factor(dof: float) -> float:
    """Student's t at 95.45 % for the degrees of freedom rounded down (GUM G.4.1, G.6.4)."""
    return 2.0 if dof > 1e9 else student_t(max(1, whole_dof(dof)), 0.9545)


def whole_dof(dof: float) -> int:
    """Rounded down, with a margin that keeps 3.9999999999999996 from counting as 3."""
    return math.floor(dof + 1e-9)
