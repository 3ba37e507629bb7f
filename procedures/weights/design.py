"""Evaluates weighing designs by least squares in true mass (NIST/SEMATECH e-Handbook 2.3.3)."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby
from statistics import fmean

import numpy as np

from procedures.air import REFERENCE_AIR_DENSITY
from procedures.observations import DataError
from procedures.results import Deviation
from procedures.weights import audit, control
from procedures.weights.cycles import Cycle
from procedures.weights.fits import restrained_solution
from procedures.weights.job import WeightsJob
from procedures.weights.loads import Load
from procedures.weights.propagation import Array, Effects, Source, covariance
from procedures.weights.results import (
    CheckResult,
    DesignResult,
    FTest,
    Repeatability,
    WeightResult,
    WeightsResult,
    weight_result,
)
from procedures.weights.room import Room
from procedures.weights.terms import u_rounding

# The volumes depend on the masses sought; each round gains about four digits.
_ROUNDS = 4


def evaluate_designs(
    job: WeightsJob, weighed: audit.Weighed, room: Room
) -> tuple[WeightsResult, list[Deviation]]:
    solved: list[_Solution] = []
    for cycles in weighed.values():
        solved.append(_Solution(job, cycles, room, solved))
    results = [each.result() for each in solved]
    weights, effects = [], []
    deviations = [deviation for each in solved for deviation in each.deviations]
    for item in job.items:
        # The last design that determines it, rather than one that only takes it over as its restraint.
        solution = [each for each in solved if item in each.columns and item != each.restraint][-1]
        weights.append(results[solution.index].weights[solution.columns.index(item)])
        effects.append(solution.effects.mapped(solution.selector(item)))
        deviations += audit.second_order_left_out(job, item, weights[-1].budget, solution.second_order(item))
    result = WeightsResult(
        weights=weights,
        repeatability=[
            Repeatability(at=series.duty, s=each.s, dof=each.dof)
            for series, each in zip(weighed, results, strict=True)
            if each.s is not None
        ],
        f_tests=[each.f_test for each in results if each.f_test],
        checks=[each.check for each in results if each.check],
        designs=results,
        covariance=covariance(effects),
    )
    return result, deviations


class _Solution:
    """One design. Each cycle is one observation."""

    def __init__(
        self, job: WeightsJob, cycles: Sequence[Cycle], room: Room, earlier: Sequence["_Solution"]
    ) -> None:
        self.index = len(earlier)
        self._job, self._cycles, self._room = job, cycles, room
        self._table, self._series = job.design[self.index], job.series[self.index]
        self.columns = job.columns(self._table)
        self.restraint = job.load(self._table.restraint)
        self._source = earlier[found[0]] if (found := job.handed_down(self.index)) else None
        self.deviations: list[Deviation] = []
        self._air = [room.during(cycle) for cycle in cycles]
        self._x = np.repeat(np.array(self._table.matrix, dtype=float), self._table.cycles, axis=0)
        self._solve, self._h = restrained_solution(self._x, self.selector(self.restraint)[0])
        self._differences = self._scaled_differences()
        self.true_masses, self._residuals = self._masses()
        self._observed = math.sqrt(self._residuals @ self._residuals / (self._table.dof or math.inf))
        self._s, self._dof, self._f_test = self._scatter()
        self.effects = self._restraint_effects()
        self._add_weighing_effects()
        self._second_order: Effects = Effects()
        self._add_buoyancy_effects()

    def selector(self, load: Load) -> Array:
        """The row that sums the columns of which a load is made."""
        return np.array([[float(column.ids <= load.ids) for column in self.columns]])

    def second_order(self, load: Load) -> float:
        return self._second_order.mapped(self.selector(load)).budget(self._job.unit, self.index).u

    def result(self) -> DesignResult:
        table = self._table
        weights = [self._weight(column) for column in self.columns]
        return DesignResult(
            name=self._series.name,
            restraint=table.restraint,
            handed_down=self._source is not None,
            air_density=self._room.density(self._cycles) if self._job.air.corrected else None,
            comparisons=[cycle.loads[0].minus(cycle.loads[1]) for cycle in self._cycles],
            differences=self._differences.tolist(),
            residuals=self._residuals.tolist(),
            s=self._observed if table.dof else None,
            dof=table.dof,
            f_test=self._f_test,
            check=self._check(weights),
            weights=weights,
            covariance=covariance(self.effects.mapped(self.selector(column)) for column in self.columns),
        )

    def _scaled_differences(self) -> Array:
        """Plus side minus minus side, as the mass that bears on the pan."""
        indicated = np.array([-float(next(iter(cycle.differences.values()))) for cycle in self._cycles])
        if not (rider := self._series.rider):
            return np.array(indicated * [air.adjustment(self._job) for air in self._air])
        factors: list[float] = []
        for _, group in groupby(self._cycles, key=lambda cycle: cycle.loads[0].nominal):
            alike = [self._sensitivity(rider, cycle) for cycle in group]
            factors += [fmean(alike)] * len(alike)
        self.deviations += audit.sensitivity(max(factors, key=lambda factor: abs(factor - 1)))
        return np.array(indicated * factors)

    def _sensitivity(self, rider: Load, cycle: Cycle) -> float:
        """Of a double substitution, free of linear drift."""
        o1, o2, o3, o4 = cycle.values
        if (deflection := float(o1 - 3 * o2 + 3 * o3 - o4) / 2) <= 0:
            raise DataError(
                f"the sensitivity weight {rider} does not raise the indication", cycle.readings[2].where
            )
        return self._room.during(cycle).bearing(rider) / deflection

    def _masses(self) -> tuple[Array, Array]:
        """The true masses and the residuals, solved for the departures from nominal to keep every digit."""
        nominal = np.array([column.nominal for column in self.columns])
        lifted = np.array(
            [[air.density * c.volume(air.temperature) / c.nominal for c in self.columns] for air in self._air]
        )
        if source := self._source:
            restraint = float(source.selector(self.restraint)[0] @ source.true_masses)
        else:
            restraint = sum(part.value / part.conventional_per_true for part in self.restraint.parts)
        departures = np.zeros(len(nominal))
        for _ in range(_ROUNDS):
            y = self._differences - self._x @ nominal + (self._x * lifted) @ (nominal + departures)
            departures = self._solve @ y + self._h * (restraint - self.restraint.nominal)
        return nominal + departures, y - self._x @ departures

    def _scatter(self) -> tuple[float, float, FTest | None]:
        """The accepted standard deviation holds unless this run's fails the F-test."""
        table, name = self._table, self._series.name
        if not table.within_sd:
            return control.merged(self._job, name, self._observed, table.dof)
        accepted, test = table.within_sd.number(self._job.unit), None
        if table.dof:
            test = control.f_test(
                name, self._observed, table.dof, accepted, table.within_dof, control.ACCEPTED_LEVEL
            )
        if test and not test.passed:
            return self._observed, table.dof, test
        return accepted, table.within_dof or math.inf, test

    def _restraint_effects(self) -> Effects:
        if source := self._source:
            return source.effects.mapped(self._h[:, None] @ source.selector(self.restraint))
        effects, restraint, factor = Effects(), self.restraint, self._job.uncertainty.drift_factor
        effects.add(Source("reference", str(restraint)), self._h * restraint.u_value)
        effects.add(Source("drift", str(restraint)), self._h * restraint.drift(factor) / math.sqrt(3))
        if rest := restraint.u_linear_sum(factor):
            effects.add(Source("reference_sum", str(restraint)), self._h * rest)
        return effects

    def _add_weighing_effects(self) -> None:
        """cov_A = Q s_w² + D D' s_b², and the comparator's terms once for each row of the design."""
        job, table, effects = self._job, self._table, self.effects
        effects.add(Source("weighing", self.index, self._dof), self._solve * self._s)
        if table.between_sd:
            effects.add(
                Source("between_days", self.index), self._solve @ self._x * table.between_sd.number(job.unit)
            )
        per_row = self._solve.reshape(len(self.columns), len(table.matrix), table.cycles).sum(axis=2)
        if rounding := u_rounding(job, job.d(self._series)):
            effects.add(Source("rounding", self.index), per_row * rounding)
        else:
            self.deviations += audit.no_scatter(self._series.name, self._cycles, self._s)
        if limit := job.comparator.eccentricity_limit:
            effects.add(Source("eccentricity", self.index), per_row * limit.number(job.unit) / math.sqrt(3))
        if rider := self._series.rider:
            relative = rider.u_value / rider.value
            effects.add(Source("sensitivity", str(rider)), self._solve @ self._differences * relative)

    def _add_buoyancy_effects(self) -> None:
        """R 111 C.6, for each weight of the design."""
        job, effects, u_air = self._job, self.effects, self._room.u_density
        if job.air.buoyancy_limit is not None:
            # The limit bounds each result against the reference, so it is neither handed down nor added up.
            effects.by_source = {s: e for s, e in effects.by_source.items() if s.term != "buoyancy"}
            sought = [not any(column.ids <= load.ids for load in job.references) for column in self.columns]
            limits = job.air.buoyancy_limit * np.array([column.nominal for column in self.columns]) * sought
            effects.add(Source("buoyancy", self.index), np.diag(limits) / math.sqrt(3))
            return
        volumes = np.array([column.volume() for column in self.columns])
        effects.add(Source("air_density"), self._solve @ self._x @ volumes * u_air)
        if source := self._source:
            self._second_order = source._second_order.mapped(
                self._h[:, None] @ source.selector(self.restraint)
            )
        excess = np.array([air.density - REFERENCE_AIR_DENSITY for air in self._air])
        for signs, column in zip(self._x.T, self.columns, strict=True):
            for part in column.parts:
                # The weights of one reference are taken as fully correlated, as their values are.
                owner = str(next((load for load in job.references if part.ids <= load.ids), part))
                effects.add(Source("densities", owner), self._solve @ (signs * excess) * part.u_volume)
                both = Source("buoyancy_second_order", owner), self._solve @ signs * part.u_volume * u_air
                self._second_order.add(*both)
                if job.air.second_order:
                    effects.add(*both)
        certified = self.restraint.u_volume_certified
        if not self._source and abs(certified) <= self.restraint.u_value:
            effects.add(Source("densities", str(self.restraint)), self._h * certified)
            effects.add(Source("densities", str(self.restraint), negative=True), self._h * certified)

    def _weight(self, column: Load) -> WeightResult:
        job = self._job
        budget = self.effects.mapped(self.selector(column)).budget(job.unit, self.index)
        mass = float(self.true_masses[self.columns.index(column)]) * column.conventional_per_true
        effect = (self._room.density(self._cycles) - REFERENCE_AIR_DENSITY) * column.u_volume
        result = weight_result(job, column, mass, budget, s=self._s, volume_effect=effect)
        return result if column in job.items else replace(result, conforms=None)

    def _check(self, weights: Sequence[WeightResult]) -> CheckResult | None:
        job, check = self._job, self._table.check
        if not check:
            return None
        vector = self.selector(job.load(check.weight))
        if check.against:
            vector = vector - self.selector(job.load(check.against))
        observed = float(vector[0] @ [each.conventional_mass for each in weights])
        return control.t_test(job, check, observed, self.effects.mapped(vector).budget(job.unit, self.index))
