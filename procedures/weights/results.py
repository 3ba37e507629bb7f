"""The results of a weights job. Field names are the keys in JSON; masses are in the job's unit."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from procedures.air import REFERENCE_AIR_DENSITY
from procedures.budget import Budget, coverage_by_rule
from procedures.weights.job import WeightsJob
from procedures.weights.loads import Load


@dataclass(frozen=True, kw_only=True)
class WeightResult:
    """`differences` are test minus reference, and empty in a design. `s` is the one in the budget."""

    id: str
    nominal: float
    class_: str | None
    conventional_mass: float
    error: float
    differences: Sequence[float]
    corrected_differences: Sequence[float]
    buoyancy_correction: float | None
    s: float
    u_weighing: float
    u_type_A: float
    u_type_B: float
    u: float
    dof: float
    k: float
    U: float
    true_mass: float | None
    U_true_mass: float | None
    mpe: float | None
    conforms: bool | None
    budget: Budget


@dataclass(frozen=True, kw_only=True)
class FTest:
    """The observed standard deviation against the accepted one."""

    series: str
    s: float
    dof: int
    accepted: float
    F: float
    critical: float
    passed: bool


@dataclass(frozen=True, kw_only=True)
class CheckResult:
    """`observed` and `accepted` are conventional masses, or their difference."""

    id: str
    observed: float
    accepted: float
    sd: float
    t: float
    critical: float
    passed: bool


@dataclass(frozen=True, kw_only=True)
class Repeatability:
    """The scatter of one cycle's difference that this run showed, for the comparator's history."""

    at: str
    s: float
    dof: int


@dataclass(frozen=True, kw_only=True)
class Sensitivity:
    """`factor` turns an indicated difference into mass; `u_relative` is its standard uncertainty."""

    weight: str
    factor: float
    u_relative: float


@dataclass(frozen=True, kw_only=True)
class CircularResult:
    """`differences` are each load minus the next, and the last minus the first."""

    loads: Sequence[str]
    drift: str
    drift_coefficients: Sequence[float]
    s: float
    dof: int
    s_by_drift: dict[str, float]
    differences: Sequence[float]
    u_differences: Sequence[float]
    residuals: Sequence[float]


@dataclass(frozen=True, kw_only=True)
class DesignResult:
    """One entry of `differences` and `residuals` for each cycle: its plus side minus its minus side.

    `weights` and `covariance` cover every column, the restraint and the check standard included.
    """

    name: str
    restraint: str
    handed_down: bool
    air_density: float | None
    comparisons: Sequence[str]
    differences: Sequence[float]
    residuals: Sequence[float]
    s: float | None
    dof: int
    f_test: FTest | None
    check: CheckResult | None
    weights: Sequence[WeightResult]
    covariance: Sequence[Sequence[float]]


@dataclass(frozen=True, kw_only=True)
class WeightsResult:
    """A run is not `in_control` if it failed its scatter limit, an F-test or a check standard's t-test."""

    weights: Sequence[WeightResult]
    in_control: bool = True
    air_density: float | None = None
    u_air_density: float | None = None
    repeatability: Sequence[Repeatability] = ()
    f_tests: Sequence[FTest] = ()
    checks: Sequence[CheckResult] = ()
    sensitivity: Sensitivity | None = None
    circular: CircularResult | None = None
    designs: Sequence[DesignResult] = ()
    covariance: Sequence[Sequence[float]] | None = None


TYPE_A = ("weighing", "weighing_handed_down", "between_days")


def weight_result(
    job: WeightsJob,
    load: Load,
    mass: float,
    budget: Budget,
    *,
    s: float,
    volume_effect: float,
    differences: Sequence[float] = (),
    corrected: Sequence[float] = (),
    buoyancy: float | None = None,
) -> WeightResult:
    """`volume_effect` is what the load's own volume, one u too large, does to its conventional mass."""
    k = coverage_by_rule(budget, job.uncertainty.coverage)
    single = load.weights[0] if len(load.weights) == 1 else None
    mpe = load.mpe if single else None
    error, expanded = mass - load.nominal, k * budget.u
    type_a = math.fsum(term.variance for term in budget.terms if term.name in TYPE_A)
    # The true mass takes ρ_0·V on top of the conventional mass, and with it more of the volume's uncertainty.
    true_variance = (
        budget.u**2 - volume_effect**2 + (volume_effect + REFERENCE_AIR_DENSITY * load.u_volume) ** 2
    )
    return WeightResult(
        id=str(load),
        nominal=load.nominal,
        class_=single.class_ if single else None,
        conventional_mass=mass,
        error=error,
        differences=differences,
        corrected_differences=corrected,
        buoyancy_correction=buoyancy,
        s=s,
        u_weighing=next(term.contribution for term in budget.terms if term.name == "weighing"),
        u_type_A=math.sqrt(type_a),
        u_type_B=math.sqrt(max(0.0, budget.u**2 - type_a)),
        u=budget.u,
        dof=budget.dof,
        k=k,
        U=expanded,
        true_mass=mass / load.conventional_per_true if load.has_density else None,
        U_true_mass=k * math.sqrt(max(0.0, true_variance)) if load.has_density else None,
        mpe=mpe,
        conforms=None if mpe is None else _conforms(error, guard_band(k, budget.u), mpe),
        budget=budget,
    )


def guard_band(k: float, u: float) -> float:
    """R 111 judges with k = 2, so a smaller coverage factor does not ease the verdict."""
    return max(k, 2.0) * u


def _conforms(error: float, expanded: float, mpe: float) -> bool:
    """R 111 5.2 and 5.3."""
    return expanded <= mpe / 3 and abs(error) <= mpe - expanded
