import numpy as np
import pytest
from GTC import get_covariance, uncertainty, ureal, value

from procedures.air import air_density
from procedures.weights.catalogue import named_design
from tests.procedures.weights.jobs import MEASURED, NO_POOL, REFERENCE, abba, evaluated, make, sheet, weight

AIR = (20, 960, 45)
TRIANGLE = {"weights": ["S", "X", "Y"], "matrix": "1,1,1", "restraint": "S", "scheme": "ABA"}


def triangle(*differences):
    pairs = zip(("SX", "SY", "XY"), differences, strict=True)
    return sheet(*(f"{a} {difference} {b} 0.0 {a} {difference}" for (a, b), difference in pairs))


@pytest.mark.parametrize("name", ["1,1", "1,1,1,1", "2,2,2,1,1", "5,2,2,1,1", "5,2,2,1,1,1", "5,3,2,1,1,1"])
def test_each_named_design_balances_and_determines_its_weights(name):
    sizes, x = np.array(name.split(","), int), np.array(named_design(name))
    assert not (x @ sizes).any()
    assert np.linalg.matrix_rank(x) == len(sizes) - 1


@pytest.mark.parametrize("air", [MEASURED, MEASURED | {"second_order": True}, {}])
def test_a_design_of_two_weights_agrees_with_their_comparison(air):
    tables = {
        "air": air,
        "comparator": {"d": "0.01 mg", "eccentricity_limit": "0.05 mg"},
        "weights": [
            REFERENCE | {"calibration_air_density": "1.15 kg/m3", "u_density": "100 kg/m3"},
            weight("X"),
        ],
    }
    readings = sheet(*abba(1, 1.1, 1.3), air=[AIR] * 3)
    design = {"weights": ["S", "X"], "matrix": "1,1", "restraint": "S", "cycles": 3}
    (designed,) = evaluated(make(comparison=None, design=design, **tables), readings)[0].weights
    (compared,) = evaluated(make(**tables), readings)[0].weights
    assert designed.error == pytest.approx(compared.error, abs=1e-4)
    assert (designed.u, designed.k) == pytest.approx((compared.u, compared.k), rel=1e-4)
    assert designed.U_true_mass == pytest.approx(compared.U_true_mass, rel=1e-3)


def test_gtc_confirms_a_chain_of_two_designs():
    first = {"weights": ["S", "A+B"], "matrix": "1,1", "restraint": "S", "within_sd": "0.2 mg"}
    second = {
        "weights": ["A", "B", "C"],
        "matrix": ["+-0", "+0-"],
        "restraint": "A+B",
        "within_sd": "0.05 mg",
    }
    densities = {"A": 7800, "B": 7900, "C": 8400}
    halves = [weight(name, "500 g", density=f"{density} kg/m3") for name, density in densities.items()]
    job = make(comparison=None, design=[first, second], air=MEASURED, weights=[REFERENCE, *halves])
    result, _ = evaluated(
        job, sheet("S 1 A+B 0 A+B 0 S 1", "A 2 B 0 B 0 A 2", "A 0 C 3 C 3 A 0", air=[AIR] * 3)
    )

    excess = ureal(air_density(*AIR), 0.001) - 1.2
    lift = {name: excess * 5e5 / ureal(density, 50) for name, density in densities.items()}
    reference = ureal(1000000.4, 0.25) + ureal(0, 0.1 / 3**0.5) - excess * 1e6 / ureal(8000, 10)
    total, split = reference - ureal(1, 0.2), ureal(2, 0.05)
    on_pan = {"A": (total + split) / 2, "B": (total - split) / 2}
    on_pan["C"] = on_pan["A"] + ureal(3, 0.05)
    masses = [on_pan[name] + lift[name] for name in "ABC"]

    assert [each.id for each in result.weights] == ["A", "B", "C"]
    assert [each.conventional_mass for each in result.weights] == pytest.approx(
        [value(m) for m in masses], abs=1e-4
    )
    assert [each.u for each in result.weights] == pytest.approx([uncertainty(m) for m in masses])
    assert np.array(result.covariance) == pytest.approx(
        np.array([[get_covariance(a, b) for b in masses] for a in masses])
    )


def test_without_an_accepted_value_the_residuals_give_the_scatter():
    result, _ = evaluated(make(comparison=None, design=TRIANGLE, comparator=NO_POOL), triangle(1.0, 3.0, 5.0))
    assert result.designs[0].residuals == pytest.approx([1, -1, 1], rel=1e-3)
    assert result.weights[0].u_weighing == pytest.approx(2**0.5, rel=1e-3)
    assert result.weights[0].k == pytest.approx(13.97, abs=0.01)


def test_a_failed_f_test_puts_the_observed_scatter_into_the_budget():
    job = make(comparison=None, design=TRIANGLE | {"within_sd": "0.1 mg"})
    result, codes = evaluated(job, triangle(1.0, 3.0, 5.0))
    assert (codes, result.in_control) == (["f_test"], False)
    assert result.weights[0].s == pytest.approx(3**0.5, rel=1e-3)


@pytest.mark.parametrize(("accepted", "codes"), [("999.9974 g", []), ("999.9977 g", ["check_standard"])])
def test_check_standard(accepted, codes):
    job = make(comparison=None, design=TRIANGLE | {"check": {"weight": "Y", "accepted": accepted}})
    result, found = evaluated(job, triangle(1.0, 3.0, 2.1))
    assert ([each.id for each in result.weights], found) == (["X"], codes)


def test_the_scatter_limit_holds_for_the_residuals():
    job = make(comparison=None, design=TRIANGLE | {"scatter_limit": "0.1 mg"})
    assert evaluated(job, triangle(1.0, 3.0, 2.1))[1] == []
    assert evaluated(job, triangle(1.0, 3.0, 2.2))[1] == ["scatter_limit"]
