"""Section 7 and annexes A to G, against the formulas worked out here or by GTC and numpy."""

import math

import numpy as np
import pytest
from GTC import reporting, ureal

from procedures.balance.convection import acclimatisation_time, apparent_change
from procedures.observations import Air, DataError
from tests.procedures.balance.jobs import LOADS, POSITIONS, WEIGHTS, column, evaluated, sheet, term

ROOT3, ROOT12 = math.sqrt(3), math.sqrt(12)
S = math.sqrt(0.5) * 1e-3
BRASS = [{**weight, "material": "brass", "U": "0.1 mg"} for weight in WEIGHTS]
AIR = [Air(temperature=21, pressure=990, humidity=50)]
BENT = ["0,,0.001", "50g,,50.012", "100g,,100.015", "100g+50g,,150.013", "200g,,199.998"]
STEADY = {
    "repeatability": ["repeatability,100g,,100.000"] * 5,
    "eccentricity": [f"eccentricity,100g,{at},100.000" for at in POSITIONS],
}
EXACT = [f"{load},,{mass}.000" for load, mass in zip(LOADS, range(0, 201, 50), strict=True)]


def close(value, rel=1e-6):
    return pytest.approx(value, rel=rel, abs=0)


def repeated(**spreads):
    """A test at each load, with s = spread / √2 mg."""
    return [
        f"repeatability,{name[1:]} g,,{int(name[1:]) + step * spread / 1000:.3f}"
        for name, spread in spreads.items()
        for step in (-1, 0, 0, 0, 1)
    ]


def test_the_budget_agrees_with_gtc():
    point = evaluated()["points"][3]
    buoyancy = (0.1 * 1.2 / 8000 * 150 + 0.26e-3 / 4) / ROOT3
    inputs = [1e-3 / ROOT12, 1e-3 / ROOT12, 150.003 * 0.002 / 200 / ROOT3, 1e-6, 2e-6 / ROOT3, buoyancy]
    error = ureal(0, S, 4) + sum(ureal(0, u) for u in inputs)
    assert (point["u"], point["dof"]) == (close(error.u), close(error.df))
    assert point["U"] == close(reporting.k_factor(math.floor(error.df), 95.45) * error.u)


def test_readings_that_are_all_equal():
    result = evaluated(sheet(EXACT, **STEADY), in_use={"tolerance": "1 %"})
    assert (result["repeatability"][0]["s"], column(result, "k")) == (0, [2] * 5)
    assert result["points"][0]["u"] == close(1e-3 / ROOT12)
    assert (result["fit"]["a1"], result["fit"]["chi2"]) == (0, 0)
    assert result["in_use"]["intervals"][0]["alpha2"] == close(1e-6 / 6)


def test_between_two_repeatability_loads_the_larger_s_counts():
    rows = sheet(repeatability=repeated(_50=4, _120=1, _180=2))
    points = evaluated(rows, repeatability={"loads": ["50 g", "120 g", "180 g"]})["points"]
    assert [term(point, "repeatability") for point in points] == close([4 * S, 4 * S, 4 * S, 2 * S, 2 * S])


def test_an_interval_without_a_test_takes_the_one_below_and_the_indication_decides():
    intervals = [{"max": f"{top} g", "d": f"{d} mg"} for top, d in ((50, 1), (120, 1), (200, 2))]
    rows = sheet(repeatability=repeated(_20=1, _110=3))
    result = evaluated(rows, instrument={"intervals": intervals}, repeatability={"loads": ["20 g", "110 g"]})
    assert [term(point, "repeatability") for point in result["points"]] == close([S, *[3 * S] * 4])
    assert term(result["points"][4], "rounding_load") == close(2e-3 / ROOT12)


def test_a_type_approved_instrument_sets_its_zero_to_a_quarter_of_d():
    point = evaluated(instrument={"type_approved": True})["points"][0]
    assert term(point, "rounding_zero") == close(1e-3 / 4 / ROOT3)


def test_dominant_rectangular_terms_lower_k():
    points = evaluated(
        sheet(EXACT, **STEADY), instrument={"adjusted_before": True}, uncertainty={"coverage": "dominant"}
    )["points"]
    assert [point["k"] for point in points[:2]] == [1.65, pytest.approx(1.90, abs=0.005)]
    assert column(evaluated(uncertainty={"coverage": "dominant"}), "k")[0] == column(evaluated(), "k")[0] > 2
    assert column(evaluated(uncertainty={"coverage": "k2"}), "k") == [2] * 5


def test_measured_air_corrects_the_reference():
    sensors = {"u_temperature": "0.2 K", "u_pressure": "50 Pa", "u_humidity": "1 %"}
    result = evaluated(logged=AIR, air=sensors, weights=BRASS, instrument={"adjusted_before": True})
    density, u = result["buoyancy"]["air_density"], result["buoyancy"]["u_air_density"]
    # Example H1/B has 9.77e-4 with the simple formula's 2.4e-4, of which CIPM-2007 needs a tenth.
    assert (density, u / density) == (close(1.1673, 2e-4), close(math.sqrt(9.77**2 - 2.4**2) * 1e-4, 2e-3))
    point, volume = result["points"][4], 1 / 8400 - 1 / 8000
    assert point["reference"] - 200 == close(-200 * (density - 1.2) * volume)
    assert term(point, "buoyancy") == close(200 * math.hypot(u * volume, (density - 1.2) * 85 / 8400**2))


@pytest.mark.parametrize(
    ("tables", "formula"),
    [
        ({"weights": BRASS}, "7.1.2-5b"),
        ({"weights": BRASS, "air": {"measured": False}}, "7.1.2-5d"),
        ({"air": {"temperature_range": "5 K"}}, "7.1.2-5e"),
        ({"air": {"temperature_range": "5 K"}, "instrument": {"adjusted_before": True}}, "7.1.2-5c"),
    ],
)
def test_the_buoyancy_term_follows_from_what_is_known(tables, formula):
    assert evaluated(logged=AIR, **tables)["buoyancy"]["formula"] == formula


def test_air_that_must_be_measured_cannot_be_left_out():
    with pytest.raises(DataError, match="no temperature and pressure"):
        evaluated(weights=BRASS, air={"measured": True})


def test_measured_air_goes_before_the_altitude():
    found = evaluated(logged=AIR, weights=BRASS, air={"altitude": "1500 m"})["buoyancy"]
    assert (found["source"], found["air_density"]) == ("measured", close(1.1673, 2e-4))


def test_weights_without_a_class_need_only_the_air():
    weights = [{key: value for key, value in each.items() if key != "class"} for each in BRASS]
    assert evaluated(logged=AIR, weights=weights) == evaluated(logged=AIR, weights=BRASS)
    with pytest.raises(DataError, match="no temperature and pressure"):
        evaluated(weights=weights)


def test_air_density_from_the_altitude():
    found = evaluated(weights=BRASS, air={"altitude": "1500 m", "temperature_range": "5 K"})["buoyancy"]
    assert found["air_density"] == close(1.2 * math.exp(-1.2 / 101325 * 9.81 * 1500))
    assert found["u_air_density"] / found["air_density"] == close(math.hypot(1.2e-2, 1.18e-2), 5e-3)


@pytest.mark.parametrize(
    ("mass", "difference", "milligrams"),
    [(1, 5, 1.09), (1, 4, 0.905), (1, 0.5, 0.145), (0.001, 20, 0.08), (100, 1, 15.58), (15, 2, 4.975)],
)
def test_convection_by_table_f2_1(mass, difference, milligrams):
    assert apparent_change(mass, difference) == close(milligrams * 1e-6)


def test_acclimatisation_by_the_examples_of_annex_f():
    assert acclimatisation_time(1, 10, 5) == close(56.1 * 60)
    assert acclimatisation_time(1, 20, 15, enclosed=True) == close(27.7 * 60)
    assert acclimatisation_time(1, 2, 5) == 0


def test_substitution_that_replaces_only_some_weights():
    errors = {"substitutes": ["box"], "loads": ["0", "50g", "100g+50g", "box+50g", "box+100g", "box+20g"]}
    rows = sheet(
        [
            "0,,0",
            "50g,,50.001",
            "100g+50g,,150.003",
            "box+50g,,149.503",
            "box+100g,,199.505",
            "box+20g,,119.5",
        ]
    )
    result = evaluated(rows, errors=errors, uncertainty={"u_substitute_buoyancy": 1e-5})
    before, point = result["points"][2:4]
    assert (point["reference"], point["error"]) == (199.5, 0.005)
    hundred = evaluated()["points"][2]["u_reference"]
    variance = (2 * hundred) ** 2 + 2 * before["u_indication"] ** 2 + (99.5e-5) ** 2
    assert point["u_reference"] ** 2 == close(variance)


@pytest.mark.parametrize("correlated", [False, True])
@pytest.mark.parametrize(
    ("fit", "powers"),
    [({}, [1]), ({"model": "line"}, [0, 1]), ({"model": "polynomial", "degree": 2}, [0, 1, 2])],
)
def test_the_curve_agrees_with_the_matrix_formulas(fit, powers, correlated):
    result = evaluated(sheet(BENT), fit={**fit, "correlated": correlated, "model_sd": "1 mg"})
    x, e, u_i, u_m = (
        np.array(column(result, key)) for key in ("indication", "error", "u_indication", "u_reference")
    )
    covariance = np.diag(u_i**2 + 1e-6) + (np.outer(u_m, u_m) if correlated else np.diag(u_m**2))
    design, weights = x[:, None] ** powers, np.linalg.inv(covariance)
    spread = np.linalg.inv(design.T @ weights @ design)
    coefficients = spread @ design.T @ weights @ e
    residuals, found = design @ coefficients - e, result["fit"]
    assert found["coefficients"][powers[0] :] == close(list(coefficients))
    assert np.array(found["covariance"])[powers[0] :, powers[0] :] == close(spread)
    assert (found["chi2"], found["dof"]) == (close(residuals @ weights @ residuals), 5 - len(powers))


def test_the_mean_gradient_takes_net_loads_and_not_zero():
    result = evaluated(sheet([*BENT, "20g,,20.009,100g"]), fit={"model": "mean-gradient", "model_sd": "0 g"})
    x, e, u = (np.array(column(result, key))[1:] for key in ("indication", "error", "u"))
    weights = (x / u) ** 2
    assert result["fit"]["a1"] == close(np.average(e / x, weights=weights))
    assert (result["fit"]["u_a1"], result["fit"]["dof"]) == (close(weights.sum() ** -0.5), 4)


def test_the_model_uncertainty_is_the_first_step_that_passes():
    fit = evaluated(sheet(BENT))["fit"]
    less = evaluated(sheet(BENT), fit={"model_sd": f"{fit['model_sd'] - 1e-4:.4f} g"})["fit"]
    assert fit["chi2"] <= 4 < less["chi2"]


def test_the_model_uncertainty_from_the_scatter_about_the_line():
    first = evaluated(sheet(BENT), fit={"model_sd": "0 g"})["fit"]
    fit = evaluated(sheet(BENT), fit={"model_sd_rule": "std-fit"})["fit"]
    assert fit["model_sd"] == close(math.sqrt(sum(v**2 for v in first["residuals"]) / 4))


@pytest.mark.parametrize(
    ("use", "name", "expected"),
    [
        (
            {"air_density_change": "0.04 kg/m3", "u_adjustment_density": "70 kg/m3"},
            "buoyancy",
            0.04 * 70 / 8000**2,
        ),
        ({"air_density_change": "0.04 kg/m3"}, "buoyancy", 0.04 / 8000 / ROOT3),
        ({}, "buoyancy", 0.12 / 8000 / ROOT3),
        ({"creep_limit": "15 mg"}, "creep", 0.015 / 200 / ROOT3),
        ({"centred": True}, "eccentricity", 0.002 / 200 / ROOT3),
    ],
)
def test_terms_in_use(use, name, expected):
    assert term(evaluated(in_use=use)["in_use"], name) == close(expected)


@pytest.mark.parametrize(
    ("formula", "combine"),
    [
        ("2a", lambda u, e: 2 * math.hypot(u, e)),
        ("2b", lambda u, e: 2 * math.hypot(u, 0.004 / ROOT3)),
        ("2c", lambda u, e: 2 * math.hypot(u, 0.004 / ROOT3)),
        ("3a", lambda u, e: 2 * u + e),
        ("3b", lambda u, e: 2 * u + 0.004),
        ("3c", lambda u, e: 2 * u + 0.004),
    ],
)
def test_global_uncertainty_at_max_and_at_zero(formula, combine):
    result = evaluated(in_use={"global_formula": formula})
    (found,) = result["in_use"]["intervals"]
    line, u = found["U_global"], math.sqrt(found["alpha2"] + found["beta2"] * 200**2)
    assert line["offset"] + line["slope"] * 200 == close(combine(u, result["fit"]["a1"] * 200))
    at_zero = math.sqrt(found["alpha2"])
    assert line["offset"] == close(combine(at_zero, 0) if "b" in formula else 2 * at_zero)


def test_the_simple_formulas_cover_a_bent_curve_everywhere():
    result = evaluated(sheet(BENT), fit={"model": "polynomial", "degree": 2}, in_use={})
    (found,), fit = result["in_use"]["intervals"], result["fit"]
    relative = sum(each["u"] ** 2 for each in result["in_use"]["budget"])
    for reading in range(0, 201, 10):
        r = float(reading) ** np.arange(3)
        u = math.sqrt(1e-6 / 6 + S**2 + relative * reading**2 + r @ np.array(fit["covariance"]) @ r)
        assert math.sqrt(found["alpha2"] + found["beta2"] * reading**2) >= u * (1 - 1e-9)
        line = found["U_global"]
        assert line["offset"] + line["slope"] * reading >= (2 * u + abs(r @ fit["coefficients"])) * (1 - 1e-9)


@pytest.mark.parametrize("tolerance", ["0.001 %", "0.0049 %"])
def test_there_may_be_no_minimum_weight(tolerance):
    assert evaluated(in_use={"tolerance": tolerance})["in_use"]["minimum_weight"] is None


def test_a_coarser_interval_may_break_the_requirement_above_the_minimum_weight():
    intervals = [{"max": "60 g", "d": "1 mg"}, {"max": "200 g", "d": "100 mg"}]
    use = evaluated(
        sheet(EXACT, **STEADY), instrument={"intervals": intervals}, in_use={"tolerance": "0.05 %"}
    )["in_use"]
    fine, coarse = (each["U_global"] for each in use["intervals"])
    assert use["minimum_weight"] == close(fine["offset"] / (5e-4 - fine["slope"]))
    assert use["unmet"] == [[60, close(coarse["offset"] / (5e-4 - coarse["slope"]))]]


def test_a_negative_error_does_not_cancel_its_uncertainty():
    rows = sheet(
        [f"{load},,{mass * 0.99995:.4f}" for load, mass in zip(LOADS, range(0, 201, 50), strict=True)]
    )
    limits = [
        {"tolerance": "12 mg"},
        {"tolerance": "12 d", "max": "100 g"},
        {"tolerance": "0.1 %", "min": "1 g"},
        {"tolerance": "0.1 %", "min": "2 g"},
    ]
    found = evaluated(rows, in_use={"conformity": limits})["in_use"]["conformity"]
    assert [(each["conforms"], each["worst"]) for each in found] == [
        (False, 200),
        (True, 100),
        (False, 1),
        (True, 2),
    ]


def test_a_measured_error_that_the_curve_smooths_away_still_counts():
    rows = sheet([*EXACT[:1], "50g,,50.020", *EXACT[2:]])
    use = evaluated(rows, in_use={"tare": False, "conformity": [{"tolerance": "20 mg"}]})["in_use"]
    line = use["intervals"][0]["U_global"]
    assert line["offset"] + line["slope"] * 200 < 0.020
    assert (use["uncovered"], use["conformity"][0]["conforms"], use["conformity"][0]["worst"]) == (
        [50],
        False,
        50,
    )
