import math

import pytest
from GTC import dof, reporting, type_a, uncertainty, ureal, value

from procedures.air import air_density, u_air_density
from procedures.observations import DataError
from procedures.weights import PROCEDURE
from tests.procedures.weights.jobs import MEASURED, NO_POOL, REFERENCE, abba, evaluated, make, sheet, weight

AIR = [(20.0, 960.0, 45.0), (20.1, 961.0, 46.0), (20.2, 963.0, 45.0)]
RIDER = {"id": "s", "nominal": "10 mg", "conventional_mass": "10.002 mg", "U": "0.004 mg"}


def terms(result):
    return {term.name: term for term in result.budget.terms}


@pytest.mark.parametrize(
    ("scheme", "tests", "cycle", "differences"),
    [
        ("SUUS", ["X"], "S 0.0 X 1.1 X 1.2 S 0.3", [1.0]),
        ("SUS", ["X"], "S 0.0 X 1.1 S 0.2", [1.0]),
        ("AB1..BnA", ["X", "Y"], "S 0.1 Y 2.2 X 1.2 S 0.3", [1.0, 2.0]),
    ],
)
def test_differences(scheme, tests, cycle, differences):
    result, _ = evaluated(make(comparison={"scheme": scheme, "cycles": 1, "test": tests}), sheet(cycle))
    assert [each.differences for each in result.weights] == [[each] for each in differences]
    assert [each.error for each in result.weights] == pytest.approx([0.4 + each for each in differences])


@pytest.mark.parametrize("calibration_air", [1.2, 1.15])
def test_gtc_confirms_the_budget(calibration_air):
    """From the model alone: the certificate's value already depends on the reference's density."""
    job = make(
        comparator=NO_POOL | {"d": "0.01 mg", "eccentricity_limit": "0.05 mg"},
        air=MEASURED,
        weights=[
            REFERENCE | {"calibration_air_density": f"{calibration_air} kg/m3", "u_density": "100 kg/m3"},
            weight("X"),
        ],
    )
    shown = [1.0, 1.9, 1.3]
    (result,) = evaluated(job, sheet(*abba(*shown), air=AIR))[0].weights

    rho_r, rho_t, air_error = ureal(8000, 100), ureal(7800, 50), ureal(0, 0.001)
    from_density = 1e6 * (calibration_air - 1.2) * (1 / rho_r - 1 / 8000)
    reference = ureal(1000000.4, math.sqrt(0.25**2 - uncertainty(from_density) ** 2)) + from_density
    buoyancy = [1000000.4 * (air_density(*air) + air_error - 1.2) * (1 / rho_t - 1 / rho_r) for air in AIR]
    mean = type_a.estimate([a + value(b) for a, b in zip(shown, buoyancy, strict=True)])
    mass = reference + mean + (sum(buoyancy) - value(sum(buoyancy))) / 3
    mass += ureal(0, 0.1 / 3**0.5) + ureal(0, 0.01 / 6**0.5) + ureal(0, 0.05 / 3**0.5)
    true = mass * (1 - 1.2 / 8000) / (1 - 1.2 / rho_t)

    assert result.conventional_mass == pytest.approx(value(mass), abs=1e-8)
    assert result.u == pytest.approx(uncertainty(mass), rel=1e-5)
    assert result.dof == pytest.approx(dof(mass), rel=1e-4)
    assert result.k == pytest.approx(reporting.k_factor(int(dof(mass)), 95.45), rel=1e-4)
    assert result.true_mass == pytest.approx(value(true), abs=1e-8)
    assert result.U_true_mass / result.k == pytest.approx(uncertainty(true), rel=1e-3)
    assert terms(result)["reference_density"].negative == (calibration_air < 1.2)


def test_a_reference_whose_certificate_cannot_hold_its_density_takes_nothing_away():
    reference = REFERENCE | {"calibration_air_density": "1.1 kg/m3", "u_density": "600 kg/m3"}
    result, codes = evaluated(
        make(air=MEASURED, weights=[reference, weight("X")]), sheet(*abba(1, 1.1, 1), air=AIR)
    )
    assert result.weights[0].u > 0.25
    assert "reference_inconsistent" in codes


def test_thin_air_is_calculated_in_true_mass():
    air, true_reference = air_density(20, 750, 45), 1000000.4
    true = 1000290.0
    shown = (true * (1 - air / 2700) - true_reference * (1 - air / 8000)) / (1 - air / 8000)
    job = make(comparison={"cycles": 1}, air=MEASURED, weights=[REFERENCE, weight("X", density="2700 kg/m3")])
    (result,) = evaluated(job, sheet(f"S 0 X {shown:.7f} X {shown:.7f} S 0", air=[(20, 750, 45)]))[0].weights
    assert result.true_mass == pytest.approx(true, abs=1e-6)


def test_weights_that_make_up_a_reference_add_their_uncertainties_linearly():
    half = {"nominal": "500 g", "conventional_mass": "500.0001 g", "U": "0.2 mg", "drift_limit": "0.3 mg"}
    job = make(
        comparison={"reference": ["A", "B"], "cycles": 1},
        weights=[half | {"id": "A"}, half | {"id": "B"}, weight("X")],
    )
    (result,) = evaluated(job, sheet("A+B 0 X 1 X 1 B+A 0"))[0].weights
    assert result.error == pytest.approx(1.2)
    assert terms(result)["reference"].u == pytest.approx(0.2)
    assert terms(result)["drift"].u == pytest.approx(0.6 / 3**0.5)


def test_a_reference_known_only_by_its_class_counts_with_its_mpe():
    job = make(weights=[weight("S", accuracy_class="E2"), weight("X")])
    (result,) = evaluated(job, sheet(*abba(1, 1, 1)))[0].weights
    assert result.error == pytest.approx(1)
    assert terms(result)["reference"].u == terms(result)["drift"].u == pytest.approx(1.6 / 3**0.5)


def test_the_sensitivity_weight_scales_the_differences():
    job = make(comparison={"cycles": 1, "sensitivity_weight": "s"}, weights=[REFERENCE, weight("X"), RIDER])
    (result,) = evaluated(job, sheet(*abba(5.1), "S 0 S+s 10.2 S+s 10.2 S 0"))[0].weights
    assert result.differences == [5.1]
    assert result.error == pytest.approx(0.4 + 5.001)
    assert terms(result)["sensitivity"].contribution == pytest.approx(5.001 * math.hypot(0.002, 0.1) / 10.002)
    with pytest.raises(DataError, match="does not raise"):
        evaluated(job, sheet(*abba(5.1), "S 0 S+s 0 S+s 0 S 0"))


def test_the_range_estimate_and_the_coverage_rules():
    readings = sheet(*abba(0, 1, 3))
    (result,) = evaluated(make(comparison={"sd_from": "range"}, comparator=NO_POOL), readings)[0].weights
    assert result.s == pytest.approx(3 / (2 * 3**0.5))
    assert result.k == pytest.approx(3.31, abs=0.005)
    assert evaluated(make(comparator=NO_POOL, uncertainty={"coverage": "k2"}), readings)[0].weights[0].k == 2


@pytest.mark.parametrize(
    ("difference", "limit", "conforms"), [(15, 0, True), (15.2, 0, False), (-16, 0, False), (0, 5e-6, False)]
)
def test_verdict(difference, limit, conforms):
    """The MPE is 16 mg, and U is 0.52 mg, or 5.8 mg with the wide buoyancy limit."""
    result, _ = evaluated(make(air={"buoyancy_limit": limit}), sheet(*abba(*[difference] * 3)))
    assert result.weights[0].conforms is conforms


def test_a_small_coverage_factor_does_not_ease_the_verdict():
    job = make(air={"buoyancy_limit": 5e-6}, uncertainty={"coverage": "dominant"})
    (result,) = evaluated(job, sheet(*abba(0, 0, 0)))[0].weights
    assert result.U < 16 / 3
    assert result.conforms is False


@pytest.mark.parametrize("d", [None, "0.01 mg"])
def test_only_a_stated_scale_interval_gives_a_rounding_term_and_its_lack_is_reported(d):
    job = make(comparator=NO_POOL | {"d": d}, air=MEASURED)
    result, codes = evaluated(job, sheet(*abba(1, 1, 1), air=AIR))
    assert ("rounding" in terms(result.weights[0]), "no_scatter" in codes) == (bool(d), not d)


HALVES = [
    weight("A", "500 g", conventional_mass="500 g", U="0.6 mg", drift_limit="0 mg"),
    weight("B", "500 g", conventional_mass="500 g", U="0.2 mg", drift_limit="0.9 mg"),
]


@pytest.mark.parametrize("as_design", [False, True])
def test_the_whole_uncertainties_of_several_references_add_linearly(as_design):
    design = {"weights": ["A+B", "X"], "matrix": "1,1", "restraint": "A+B", "cycles": 3}
    tables = {"comparison": None, "design": design} if as_design else {"comparison": {"reference": "A+B"}}
    job = make(weights=[*HALVES, weight("X")], air={"buoyancy_limit": 0}, **tables)
    (result,) = evaluated(job, sheet(*["A+B 0 X 1 X 1 A+B 0"] * 3))[0].weights
    assert result.u_type_B == pytest.approx(0.3 + math.hypot(0.1, 0.9 / 3**0.5))


def test_a_weights_own_drift_factor_goes_before_the_jobs():
    reference = REFERENCE | {"drift_limit": None, "drift_factor": 3}
    job = make(weights=[reference, weight("X")], uncertainty={"drift_factor": 1})
    (result,) = evaluated(job, sheet(*abba(1, 1, 1)))[0].weights
    assert terms(result)["drift"].u == pytest.approx(3 * 0.5 / 3**0.5)


@pytest.mark.parametrize(
    ("d", "a", "b", "reported"),
    [
        (None, "1000.000", "1000.002", True),
        ("1 mg", "1.250", "1.252", True),
        ("1 mg", "1250", "1252", False),
        (None, "1000000", "1000002", False),
    ],
)
def test_readings_a_thousand_times_too_small_are_reported(d, a, b, reported):
    codes = evaluated(make(comparator={"d": d}), sheet(*[f"S {a} X {b} X {b} S {a}"] * 3))[1]
    assert ("scale_of_readings" in codes) == reported


def test_one_cycle_without_a_pooled_value_gives_no_result():
    with pytest.raises(DataError, match="pooled_sd"):
        evaluated(make(comparison={"cycles": 1}, comparator=NO_POOL), sheet(*abba(1)))


def test_no_air_gives_no_result():
    with pytest.raises(DataError, match=r"no cycle has a temperature.*buoyancy_limit"):
        evaluated(make(air=MEASURED), sheet(*abba(1, 1, 1)))


def test_a_cycle_without_air_lies_between_its_neighbours():
    job, cycles = make(air=MEASURED), abba(1, 1.1, 1)
    gap, codes = evaluated(job, sheet(*cycles, air=[(20, 960, 45), None, (21, 970, 47)]))
    full, _ = evaluated(job, sheet(*cycles, air=[(20, 960, 45), (20.5, 965, 46), (21, 970, 47)]))
    assert gap.weights[0].corrected_differences == full.weights[0].corrected_differences
    assert codes == ["air_interpolated"]


def test_the_uncertainty_of_the_air_comes_from_the_sensors_or_is_that_of_unmeasured_air():
    readings = sheet(*abba(1, 1.1, 1), air=AIR)
    sensors = {"buoyancy_limit": None, "u_temperature": "0.1 K", "u_pressure": "20 Pa", "u_humidity": "2 %"}
    result, _ = evaluated(make(air=sensors), readings)
    assert result.u_air_density == pytest.approx(u_air_density(result.air_density, 0.1, 0.2, 2))
    result, codes = evaluated(make(air=sensors | {"u_pressure": None}), readings)
    assert result.u_air_density == pytest.approx(0.0693, abs=1e-4)
    assert "air_uncertainty_unknown" in codes


@pytest.mark.parametrize(
    ("tables", "readings", "code"),
    [
        ({}, sheet(*abba(1, 1.1, 1), air=AIR), "buoyancy_limit"),
        ({}, sheet(*abba(0, 0, 0)), "identical_readings"),
        ({}, sheet(*abba(1000, 1000.1, 1000)), "implausible_difference"),
        (
            {},
            sheet(*abba(1, 1.1, 1), times=[0, 20, 40, 60, 80, 100, 120, 170, 200, 220, 240, 260]),
            "unequal_intervals",
        ),
        ({"air": MEASURED}, sheet(*abba(1, 1.1, 1), air=[(20, 960, 30)] * 3), "climate"),
        ({"air": MEASURED}, sheet(*abba(1, 1.1, 1), air=[(29, 1000, 50)] * 3), "air_outside_formula"),
        (
            {"weights": [REFERENCE, weight("X", "1000.002 g", mpe="16 mg")]},
            sheet(*abba(1, 1.1, 1)),
            "nominal_values_differ",
        ),
        (
            {
                "weights": [REFERENCE | {"due": "2025-01-01"}, weight("X")],
                "certificate": {"calibrated": "2025-01-02"},
            },
            sheet(*abba(1, 1.1, 1)),
            "standard_overdue",
        ),
        (
            {
                "comparison": {"scheme": "AB1..BnA", "cycles": 1, "test": ["X", "Y"]},
                "weights": [REFERENCE, *(weight(n, accuracy_class="M1") for n in "XY")],
            },
            sheet("S 0 X 1 Y 2 S 3"),
            "drift_not_cancelled",
        ),
    ],
)
def test_deviation(tables, readings, code):
    assert set(evaluated(make(**tables), readings)[1]) == {code}


@pytest.mark.parametrize(
    ("table", "cycles", "code"),
    [
        ({}, abba(0, 1, 3), "f_test"),
        ({"scatter_limit": "0.05 mg"}, abba(1, 1.1, 1.2), "scatter_limit"),
        (
            {"cycles": 1, "check": {"weight": "Y", "accepted": "1 kg"}},
            [*abba(1), "S 0 Y 1 Y 1 S 0"],
            "check_standard",
        ),
    ],
)
def test_a_failed_check_is_the_first_thing_said_and_withholds_the_verdict(table, cycles, code):
    job, readings = make(comparison=table), sheet(*cycles)
    evaluation = PROCEDURE.evaluate(job, readings)
    report = PROCEDURE.report(job, evaluation, readings)
    assert [each.code for each in evaluation.deviations] == [code]
    assert str(report.summary[0]).startswith("OUT OF CONTROL")
    assert not report.verdicts
    assert not [each for each in PROCEDURE.track(job, evaluation) if each.kind != "check standard"]


def test_a_circular_weighing_is_free_of_the_drift_that_it_fits():
    job = make(
        comparison={"scheme": "circular", "drift": "quadratic", "test": ["X", "Y"]}, comparator=NO_POOL
    )
    levels = {"S": 0, "X": 1, "Y": -2}
    rows = [f"{name} {levels[name] + 0.3 * n - 0.02 * n**2:.2f}" for n, name in enumerate("SXYSYXSXY")]
    result, _ = evaluated(job, sheet(*(" ".join(rows[n : n + 3]) for n in (0, 3, 6))))
    assert [each.error for each in result.weights] == pytest.approx([1.4, -1.6])


def test_the_printed_error_is_the_printed_mass_less_the_nominal_value():
    job = make(unit="g", weights=[REFERENCE | {"conventional_mass": "1000.000 g", "U": "50 mg"}, weight("X")])
    for difference in (0.5, 2.5, -1.5, 162.5):
        readings = sheet(*abba(*[difference] * 3))
        report = PROCEDURE.report(job, PROCEDURE.evaluate(job, readings), readings)
        (row,) = next(each for each in report.sections if each.role == "results").blocks[0].rows
        assert row[2] == row[3] - 1000
