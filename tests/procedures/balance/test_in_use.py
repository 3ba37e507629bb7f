"""Interpolation (C2.1), the mean error (C3.1) and U(W*), against the formulas worked out here."""

import math
import statistics

import pytest
from GTC import reporting, ureal

from tests.procedures.balance.jobs import ERRORS, LOADS, column, evaluated, sheet

BENT = ["0,,0.000", "50g,,50.012", "100g,,100.015", "100g+50g,,150.013", "200g,,199.998"]
BARE = {"tare": False, "buoyancy": False}


def at(line, reading):
    return line["offset"] + line["slope"] * reading


def u_in_use(interval, reading):
    return math.sqrt(interval["alpha2"] + interval["beta2"] * reading**2)


def test_interpolated_errors_are_all_within_the_global_uncertainty():
    limits = [{"tolerance": "1 g", "min": "75 g", "max": "75 g"}]
    result = evaluated(sheet(BENT), in_use={**BARE, "errors_from": "interpolation", "conformity": limits})
    (interval,), (halfway,) = result["in_use"]["intervals"], result["in_use"]["conformity"]
    assert halfway["used"] == pytest.approx(0.0135 + 2 * u_in_use(interval, 75))
    for point in result["points"]:
        load = point["nominal"]
        exact = math.sqrt(1e-6 / 6 + 0.5e-6 + (2e-5 * load) ** 2 / 3 + point["u"] ** 2)
        assert exact * (1 - 1e-9) <= u_in_use(interval, load) < exact * 1.1
        assert at(interval["U_global"], load) >= (2 * exact + abs(point["error"])) * (1 - 1e-9)


def test_an_interpolation_ends_with_its_loads():
    tables = {"errors": {"loads": LOADS[1:4]}, "in_use": {"errors_from": "interpolation"}}
    (interval,) = evaluated(sheet(ERRORS[1:4]), **tables)["in_use"]["intervals"]
    assert (interval["min"], interval["max"]) == (50, 150)


@pytest.mark.parametrize("first", [0, 1])
def test_the_mean_error_counts_the_point_at_zero_and_adds_its_scatter(first):
    use = {"global_formula": "3b", "typical_error": "mean"}
    found = evaluated(sheet(BENT[first:]), errors={"loads": LOADS[first:]}, in_use=use)["in_use"]
    errors, (interval,) = [0, 0.012, 0.015, 0.013, -0.002], found["intervals"]
    mean, s = statistics.mean(errors), statistics.stdev(errors)
    assert found["typical_error"] == pytest.approx({"value": mean, "s": s})
    assert at(interval["U_global"], 200) == pytest.approx(2 * math.hypot(u_in_use(interval, 200), s) + mean)


def test_a_reading_as_in_the_calibration_has_its_own_coverage_factor():
    result = evaluated(sheet(ERRORS * 2), errors={"runs": 2}, in_use={})
    point, found, s = result["points"][1], result["in_use"]["as_calibrated"], math.sqrt(0.5e-6)
    rest = point["u"] ** 2 - s**2 / 2 + 1e-6 / 6 + (50.001 * 2e-5) ** 2 / 12
    weighing = ureal(0, s * math.sqrt(1.5), 4) + ureal(0, math.sqrt(rest))
    assert [each["reading"] for each in found] == column(result, "nominal")[1:]
    assert found[0]["U"] == pytest.approx(reporting.k_factor(math.floor(weighing.df), 95.45) * weighing.u)
