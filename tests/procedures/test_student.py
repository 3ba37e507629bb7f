import math

import pytest
from scipy.special import stdtrit

from procedures.budget import coverage_factor
from procedures.student import student_t


@pytest.mark.parametrize("coverage", [0.6827, 0.95, 0.9545, 0.9973, 0.999])
def test_the_quantiles_are_scipys(coverage):
    for dof in (*range(1, 130), 500, 999, 1000, 1001, 1002, 5000, 10**6, 10**9):
        assert student_t(dof, coverage) == pytest.approx(stdtrit(dof, (1 + coverage) / 2), rel=1e-9), dof


@pytest.mark.parametrize(
    ("dof", "k"),
    [(1, 13.97), (2, 4.53), (3.99, 3.31), (4 - 1e-12, 2.87), (20, 2.13), (math.inf, 2)],
)
def test_the_coverage_factor_is_that_of_the_gums_table_g2(dof, k):
    assert coverage_factor(dof) == pytest.approx(k, abs=0.005)
