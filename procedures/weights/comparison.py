"""Evaluates the comparison of test weights with a reference (OIML R 111-1, C.4 to C.6)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean, stdev

from procedures.air import REFERENCE_AIR_DENSITY
from procedures.budget import Budget, Term
from procedures.observations import DataError
from procedures.results import Deviation
from procedures.weights import audit, control
from procedures.weights.cycles import Cycle
from procedures.weights.fits import DriftFit, fit_drift
from procedures.weights.job import WeightsJob
from procedures.weights.loads import Load
from procedures.weights.results import (
    CircularResult,
    FTest,
    Repeatability,
    Sensitivity,
    WeightResult,
    WeightsResult,
    weight_result,
)
from procedures.weights.room import CycleAir, Room, far_from_reference
from procedures.weights.series import Series
from procedures.weights.tables import DRIFTS, Comparison
from procedures.weights.terms import LABELS, limit_term, u_rounding


@dataclass(frozen=True)
class _Mean:
    """The mean corrected difference, the standard deviation behind it, and the mean's uncertainty."""

    value: float
    s: float
    u: float
    dof: float


class ComparisonEvaluation:
    def __init__(self, job: WeightsJob, table: Comparison, weighed: audit.Weighed, room: Room) -> None:
        self._job, self._table, self._room = job, table, room
        self._reference = job.load(table.reference)
        self._weighed = {series: cycles for series, cycles in weighed.items() if not series.for_sensitivity}
        self._sensitivity_cycle = next((c[0] for s, c in weighed.items() if s.for_sensitivity), None)
        self._factor = self._sensitivity_factor()
        self._u_factor = 0.0
        self._f_tests: list[FTest] = []
        self._repeatability: list[Repeatability] = []
        self.deviations: list[Deviation] = list(audit.sensitivity(self._factor))

    def result(self) -> WeightsResult:
        table, checks, circular = self._table, [], None
        weights: list[WeightResult] = []
        for series, cycles in self._weighed.items():
            fit = _fit(series, cycles, table.drift_degree) if series.scheme == "circular" else None
            circular = _circular(series, cycles, fit, table.drift_degree) if fit else None
            weights += [self._weight(series, test, cycles, fit) for test in series.group(0)[1:]]
        if table.check:
            known = weights.pop()
            checks.append(control.t_test(self._job, table.check, known.conventional_mass, known.budget))
        name = table.sensitivity_weight
        return WeightsResult(
            weights=weights,
            repeatability=self._repeatability,
            f_tests=self._f_tests,
            checks=checks,
            sensitivity=Sensitivity(weight=name, factor=self._factor, u_relative=self._u_factor)
            if name
            else None,
            circular=circular,
        )

    def _weight(
        self, series: Series, test: Load, cycles: Sequence[Cycle], fit: DriftFit | None
    ) -> WeightResult:
        job, density = self._job, self._room.density(cycles)
        indicated = [float(cycle.differences[test]) for cycle in cycles]
        scaled = [self._factor * each for each in indicated]
        buoyancy = [
            self._buoyancy(test, difference, self._room.during(cycle), exact=far_from_reference(density))
            for cycle, difference in zip(cycles, scaled, strict=True)
        ]
        corrected = [a + b for a, b in zip(scaled, buoyancy, strict=True)]
        if fit:
            value, u = fit.difference(series.loads.index(test), 0)
            mean = _Mean(
                self._factor * value + fmean(buoyancy), self._factor * fit.s, self._factor * u, fit.dof
            )
        else:
            mean = self._mean(series, test, corrected)
        second_order = self._room.u_density * math.hypot(test.u_volume, self._reference.u_volume)
        terms = [
            *self._reference_terms(),
            Term("weighing", LABELS["weighing"], mean.u, dof=mean.dof),
            *self._comparator_terms(mean, fmean(scaled)),
            *self._buoyancy_terms(test, density, second_order),
        ]
        budget = Budget(tuple(terms), job.unit)
        result = weight_result(
            job,
            test,
            self._reference.value + mean.value,
            budget,
            s=mean.s,
            volume_effect=(density - REFERENCE_AIR_DENSITY) * test.u_volume,
            differences=indicated,
            corrected=corrected,
            buoyancy=fmean(buoyancy) if job.air.corrected else None,
        )
        self.deviations += audit.second_order_left_out(job, test, budget, second_order)
        if not (job.comparator.d or (job.comparator.pooled_sd and not fit)):
            # As indicated, since a changing buoyancy correction gives even identical readings some scatter.
            self.deviations += audit.no_scatter(str(test), cycles, fit.s if fit else stdev(indicated))
        if series.scheme == "AB1..BnA":
            self.deviations += audit.uncancelled_drift(job, test, cycles, result.U)
        return result

    def _buoyancy(self, test: Load, difference: float, air: CycleAir, *, exact: bool) -> float:
        """m_cr·C with C = (ρ_a - ρ_0)(1/ρ_t - 1/ρ_r) (R 111 C.5), or else by way of the true masses."""
        reference = self._reference
        if not self._job.air.corrected:
            return 0.0
        on_pan = test.buoyed(air.density, air.temperature)
        if exact:
            true = (air.bearing(reference) + difference * air.adjustment(self._job)) / on_pan
            return true * test.conventional_per_true - reference.value - difference
        lost = reference.buoyed(REFERENCE_AIR_DENSITY) - reference.buoyed(air.density, air.temperature)
        return reference.value * (test.buoyed(REFERENCE_AIR_DENSITY) - on_pan - lost)

    def _mean(self, series: Series, test: Load, corrected: Sequence[float]) -> _Mean:
        """R 111 C.6."""
        n = len(corrected)
        observed = stdev(corrected) if n > 1 else 0.0
        if n > 1:
            self._repeatability.append(Repeatability(at=series.duty, s=observed, dof=n - 1))
        if self._table.sd_from == "range":
            observed = (max(corrected) - min(corrected)) / (2 * math.sqrt(3))
        s, dof, f_test = control.merged(self._job, str(test), observed, n - 1)
        self._f_tests += [f_test] if f_test else []
        return _Mean(fmean(corrected), s, s / math.sqrt(n), dof)

    def _reference_terms(self) -> list[Term]:
        """R 111 C.6."""
        reference, factor = self._reference, self._job.uncertainty.drift_factor
        terms = [
            Term(
                "reference",
                LABELS["reference"],
                reference.u_value,
                distribution="normal" if reference.calibrated else "rectangular",
            ),
            limit_term("drift", reference.drift(factor)),
        ]
        if rest := reference.u_linear_sum(factor):
            terms.append(Term("reference_sum", LABELS["reference_sum"], rest))
        return terms

    def _comparator_terms(self, mean: _Mean, difference: float) -> list[Term]:
        """R 111 C.6."""
        job, terms = self._job, []
        if rounding := u_rounding(job, job.comparator.d):
            terms.append(Term("rounding", LABELS["rounding"], rounding, distribution="triangular"))
        if name := self._table.sensitivity_weight:
            rider = job.load(name)
            relative = math.hypot(rider.u_value, mean.s, rounding) / rider.value
            self._u_factor = max(self._u_factor, relative)
            terms.append(
                Term("sensitivity", LABELS["sensitivity"], relative, sensitivity=difference, unit="1")
            )
        if limit := job.comparator.eccentricity_limit:
            terms.append(limit_term("eccentricity", limit.number(job.unit)))
        return terms

    def _buoyancy_terms(self, test: Load, density: float, second_order: float) -> list[Term]:
        """R 111 C.6. The third term is negative where the reference's own calibration already holds it."""
        job, reference = self._job, self._reference
        if job.air.buoyancy_limit is not None:
            return [limit_term("buoyancy", job.air.buoyancy_limit * test.nominal)]
        excess = density - REFERENCE_AIR_DENSITY
        volumes = reference.value * (test.volume() / test.nominal - reference.volume() / reference.nominal)
        own = excess * reference.u_volume
        third = own * (own - 2 * reference.u_volume_certified)
        if -third > reference.u_value**2:
            third = own**2  # no more can be taken away than the certificate holds
        terms = [
            Term(
                "air_density", LABELS["air_density"], self._room.u_density, sensitivity=volumes, unit="kg/m3"
            ),
            _density_term("test_density", test, -excess * test.u_volume),
            _density_term(
                "reference_density", reference, math.copysign(abs(third) ** 0.5, own), negative=third < 0
            ),
        ]
        if job.air.second_order:
            terms.append(Term("buoyancy_second_order", LABELS["buoyancy_second_order"], second_order))
        return terms

    def _sensitivity_factor(self) -> float:
        """m_s/ΔI_s."""
        cycle, name = self._sensitivity_cycle, self._table.sensitivity_weight
        if not (cycle and name):
            return 1.0
        rider, air = self._job.load(name), self._room.during(cycle)
        (shown,) = cycle.differences.values()
        if shown <= 0:
            raise DataError(
                f"the sensitivity weight {name} does not raise the indication", cycle.readings[1].where
            )
        return air.bearing(rider) / air.adjustment(self._job) / float(shown)


def _density_term(name: str, load: Load, contribution: float, *, negative: bool = False) -> Term:
    u = load.u_volume * load.nominal / load.volume() ** 2
    return Term(
        name, LABELS[name], u, sensitivity=contribution / u if u else 0.0, unit="kg/m3", negative=negative
    )


def _fit(series: Series, cycles: Sequence[Cycle], degree: int) -> DriftFit:
    loads = [series.loads.index(load) for cycle in cycles for load in cycle.loads]
    return fit_drift(loads, [float(value) for cycle in cycles for value in cycle.values], degree)


def _circular(series: Series, cycles: Sequence[Cycle], fit: DriftFit, degree: int) -> CircularResult:
    count = len(series.loads)
    pairs = [fit.difference(index, (index + 1) % count) for index in range(count)]
    spare = (len(cycles) - 1) * count
    return CircularResult(
        loads=[str(load) for load in series.loads],
        drift=DRIFTS[degree],
        drift_coefficients=fit.drift,
        s=fit.s,
        dof=fit.dof,
        s_by_drift={name: _fit(series, cycles, each).s for each, name in enumerate(DRIFTS) if each < spare},
        differences=[difference for difference, _ in pairs],
        u_differences=[u for _, u in pairs],
        residuals=fit.residuals,
    )
