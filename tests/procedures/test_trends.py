import math
import random
from datetime import UTC, datetime, timedelta

import pytest

from procedures.tracking import Past, Tracked
from procedures.trends import control_chart, drift, pooled_sd


def past(day, value, unit="mg", dof=None):
    when = datetime(2020, 1, 1, tzinfo=UTC) + timedelta(days=day)
    return Past(when, f"run-{day}", Tracked("item", "A", "figure", value, unit, dof=dof))


def test_variances_are_pooled_by_their_degrees_of_freedom_across_units():
    pooled = pooled_sd([past(0, 3.0, dof=2), past(1, 0.004, "g", dof=6), past(2, 99.0, dof=0)], "mg")
    assert (pooled.s, pooled.dof, pooled.runs) == (pytest.approx(math.sqrt((18 + 96) / 8)), 8, 2)


def test_drift_is_the_largest_step_and_the_slope():
    found = drift([past(0, 1.0), past(365.25, 1.3), past(730.5, 1.2)], "mg")
    assert (found.limit, found.per_year) == (pytest.approx(0.3), pytest.approx(0.1))


def test_runs_of_one_week_give_no_rate():
    assert drift([past(0, 1.0), past(7, 1.3)], "mg").per_year is None


@pytest.mark.parametrize("statistic", [pooled_sd, drift])
def test_too_little_history_is_refused(statistic):
    with pytest.raises(ValueError, match="the history has"):
        statistic([past(0, 1.0), past(0, 2.0)], "mg")


def test_an_outlier_is_found_among_few_values_and_does_not_widen_the_limits():
    chart = control_chart([1.0, 1.1, 0.9, 1.0, 5.0, 1.05, 4.0])
    assert chart.standings == [*["not judged"] * 4, "out of control", "in control", "out of control"]
    assert chart.limits.count == 5


def test_a_steady_process_gives_warnings_at_the_stated_rate():
    generator = random.Random(1)
    last = [control_chart([generator.gauss(0, 1) for _ in range(5)]).standings[-1] for _ in range(4000)]
    assert 1 - last.count("in control") / 4000 == pytest.approx(0.0455, abs=0.01)
