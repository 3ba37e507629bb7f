"""Statistical control: pooling, the F-test of the scatter and the t-test of a check standard."""

import math

from procedures.budget import Budget, whole_dof
from procedures.student import student_t
from procedures.weights.job import WeightsJob
from procedures.weights.results import TYPE_A, CheckResult, FTest
from procedures.weights.tables import CheckStandard

# The process's accepted value is tested as NIST does. A pooled value is merged with the new scatter, so only
# one that plainly does not describe this run is held against it.
ACCEPTED_LEVEL, POOLED_LEVEL = 0.95, 0.999
_INFINITE = 10**9


def merged(job: WeightsJob, name: str, s: float, dof: int) -> tuple[float, float, FTest | None]:
    """The standard deviation for the budget and its degrees of freedom (R 111 C.6; EA-4/02 S2).

    Merging hides a scatter that is far too wide, so the F-test goes with it.
    """
    pooled, pooled_dof = job.comparator.pooled_sd, job.comparator.pooled_dof
    if not (pooled and pooled_dof):
        return s, dof, None
    earlier = pooled.number(job.unit)
    test = f_test(name, s, dof, earlier, pooled_dof, POOLED_LEVEL) if dof else None
    return math.sqrt((dof * s**2 + pooled_dof * earlier**2) / (dof + pooled_dof)), dof + pooled_dof, test


def f_test(name: str, s: float, dof: int, accepted: float, accepted_dof: int | None, level: float) -> FTest:
    """One-sided. Without `accepted_dof` the accepted value is taken as exact."""
    from scipy.special import chdtri, fdtri

    critical = float(fdtri(dof, accepted_dof, level) if accepted_dof else chdtri(dof, 1 - level) / dof)
    ratio = (s / accepted) ** 2
    return FTest(
        series=name, s=s, dof=dof, accepted=accepted, F=ratio, critical=critical, passed=ratio <= critical
    )


def t_test(job: WeightsJob, check: CheckStandard, observed: float, budget: Budget) -> CheckResult:
    """Two-sided at 95 %.

    An accepted value comes from this same process, so only its scatter counts: the stated `sd`, or else
    that in the budget. A certificate's value is independent of it, so there both uncertainties count in full.
    """
    if check.accepted:
        budget = Budget(
            tuple(term for term in budget.terms if term.name in (*TYPE_A, "rounding")), budget.unit
        )
        accepted, sd = check.accepted.number(job.unit), budget.u
    else:
        sides = [job.load(name) for name in (check.weight, check.against) if name]
        accepted = sides[0].value - sum(side.value for side in sides[1:])
        sd = math.hypot(budget.u, *(side.u_value for side in sides))
    dof = budget.dof
    if check.sd:
        sd, dof = check.sd.number(job.unit), check.dof or math.inf
    critical = student_t(max(1, whole_dof(min(dof, _INFINITE))), ACCEPTED_LEVEL)
    offset = observed - accepted
    t = offset / sd if sd else math.copysign(math.inf if offset else 0.0, offset)
    return CheckResult(
        id=check.name,
        observed=observed,
        accepted=accepted,
        sd=sd,
        t=t,
        critical=critical,
        passed=abs(t) <= critical,
    )
