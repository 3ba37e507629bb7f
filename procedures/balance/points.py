"""The errors of indication and their uncertainty (6.2.1, 7.1, 7.3)."""

import math
import statistics
from collections.abc import Sequence
from dataclasses import dataclass, field
from decimal import Decimal

from procedures.balance.indications import Indications
from procedures.balance.loads import Direction, Load
from procedures.balance.parts import Part
from procedures.balance.reference import Standards
from procedures.balance.repeatability import RepeatabilityResult, valid_at
from procedures.budget import Budget, Term, coverage_by_rule
from procedures.text import Text


@dataclass(frozen=True)
class Point:
    """`indication` is the mean of `n`. With a `tare` it is a net indication."""

    load: str
    tare: str | None
    direction: Direction
    nominal: Decimal
    reference: Decimal
    indication: Decimal
    n: int
    error: Decimal
    u_indication: float
    u_reference: float
    u: float
    dof: float
    k: float
    U: float
    budget: Budget


@dataclass(frozen=True)
class Substitute:
    """`u_weights` is that of the weights it replaced, and `u_readings` that of the two indications."""

    id: str
    value: Decimal
    difference: Decimal
    u_weights: float
    u_readings: float


@dataclass
class Calibration:
    """`eccentricity` is |ΔI|max / L, and `creep` the return to zero over Max, where they were measured."""

    part: Part
    standards: Standards
    repeatability: Sequence[RepeatabilityResult]
    eccentricity: float | None
    creep: float | None
    substitutes: dict[str, Substitute] = field(default_factory=dict)

    def points(self, loads: Sequence[Indications]) -> tuple[Point, ...]:
        points = []
        for each in loads:
            if each.step.new:
                self.substitutes[each.step.new] = self._substitute(each)
            else:
                points.append(self._point(each))
        return tuple(points)

    def _substitute(self, each: Indications) -> Substitute:
        """(4.3.3-3). Its uncertainty has u(I) twice, at the indication of the load that it replaced."""
        step, difference = each.step, statistics.mean(each.shifts)
        terms = self._indication_terms(step.load, statistics.mean(each.values) - difference, len(each.values))
        value = self.standards.value(step.replaced) + difference
        return Substitute(
            step.new, value, difference, self.standards.u(step.replaced), math.sqrt(2) * _u(terms)
        )

    def _point(self, each: Indications) -> Point:
        """(6.2-1), (7.1.3-1a) and (7.1.3-1c)."""
        step, load, indication = each.step, each.step.load, statistics.mean(each.values)
        used = [self.substitutes[name] for name in load.substitutes]
        reference = self.standards.value(load.weights) + sum(substitute.value for substitute in used)
        of_indication = self._indication_terms(load, indication, len(each.values))
        of_load = self.standards.terms(load.weights) + self._substitution_terms(load, used)
        budget = Budget((*of_indication, *of_load), self.part.job.unit)
        k = coverage_by_rule(budget, self.part.job.uncertainty.coverage)
        return Point(
            load=load.text,
            tare=None if step.tare.empty else step.tare.text,
            direction=step.direction,
            nominal=load.nominal,
            reference=reference,
            indication=indication,
            n=len(each.values),
            error=indication - reference,
            u_indication=_u(of_indication),
            u_reference=_u(of_load),
            u=budget.u,
            dof=budget.dof,
            k=k,
            U=k * budget.u,
            budget=budget,
        )

    def _indication_terms(self, load: Load, indication: Decimal, count: int) -> list[Term]:
        """(7.1.1-12), with (7.1.1-6) for a mean and, as in example H3, (7.4.4-7) for creep."""
        part, finest = self.part, self.part.scales[0]
        test = valid_at(part, self.repeatability, indication, load.nominal)
        # (7.1.1-2c) is for a display that was set to zero, not for one that was read at no load.
        set_finely = (
            part.job.instrument.type_approved and finest.d_test == finest.d and not part.job.reads_no_load
        )
        terms = [
            Term(
                "repeatability",
                Text("Repeatability", "Wiederholbarkeit"),
                test.s / math.sqrt(count),
                dof=test.n - 1,
            ),
            Term.from_limit(
                "rounding_zero",
                Text("Rounding at no load", "Rundung ohne Last"),
                float(finest.d_test) / (4 if set_finely else 2),
            ),
        ]
        if load.empty:
            return terms
        d, size = float(part.scale_at(indication).d_test), float(indication)
        terms.append(Term.from_limit("rounding_load", Text("Rounding under load", "Rundung mit Last"), d / 2))
        if self.eccentricity is not None:
            label = Text("Eccentricity", "Außermittigkeit")
            terms.append(Term.from_limit("eccentricity", label, size * self.eccentricity / 2))
        if self.creep is not None:
            terms.append(Term.from_limit("creep", Text("Creep", "Kriechen"), size * self.creep))
        return terms

    def _substitution_terms(self, load: Load, used: Sequence[Substitute]) -> list[Term]:
        """What (7.1.2-15b) adds to the terms of the weights that are on the load receptor."""
        if not used:
            return []
        own, replaced = self.standards.u(load.weights), sum(each.u_weights for each in used)
        terms = [
            Term(
                "substituted_weights",
                Text("Substituted weights", "Ersetzte Gewichte"),
                math.sqrt((own + replaced) ** 2 - own**2),
            ),
            Term(
                "substitution",
                Text("Substitution readings", "Ersatzlast-Anzeigen"),
                math.hypot(*(each.u_readings for each in used)),
            ),
        ]
        if relative := self.part.job.uncertainty.u_substitute_buoyancy:
            label = Text("Buoyancy of substitutes", "Auftrieb der Ersatzlast")
            terms.append(
                Term("substitute_buoyancy", label, relative * float(sum(each.value for each in used)))
            )
        return terms


def _u(terms: Sequence[Term]) -> float:
    return math.sqrt(max(0, math.fsum(term.variance for term in terms)))
