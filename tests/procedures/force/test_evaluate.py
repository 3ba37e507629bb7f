"""Figures worked by hand from round numbers. The arithmetic stands in each test."""

from dataclasses import replace
from decimal import Decimal
from math import sqrt

import pytest
from pytest import approx

from procedures.force import PROCEDURE
from procedures.force.statements import plain_above
from procedures.observations import Air, DataError, Observations
from procedures.quantities import Quantity
from procedures.results import to_json
from tests.procedures.force.made import codes, edited, make_job, observe, result, rows

# Machine 1e-4, and the amplifier's 1e-5 twice.
STANDARDS = 1e-8 + 2e-10
B = {"X1": [0.4, 1.2, 2], "X2'": [0.4004, 1.2006], "X3": [0.4002, 1.2, 2], "X4'": [0.401, 1.2006]}
INDICATING = {"instrument": {"kind": "indicating", "resolution": "10 N"}, "amplifier": None}


def test_sequence_a():
    series = {"X1": [0.4, 1.2, 2], "X2": [0.4001, 1.2, 2], "X3": [0.4003, 1.2, 2], "X5": [0.3997, 1.2, 2]}
    series |= {"X4'": [0.4007, 1.2], "X6'": [0.3995, 1.2]}
    found = result(make_job("A"), observe(rows("A", series, drift="-0.0001", preload="2.0004")))
    step = found.steps[0]
    b, b_prime, v = 0.0006 / 0.4, 0.0001 / 0.40005, (0.0004 / 0.4003 + 0.0002 / 0.3997) / 2
    assert (step.mean, step.reproducibility, step.repeatability, step.reversibility) == approx(
        (0.4, b, b_prime, v)
    )
    assert (found.zero_error, found.end_value_error) == approx((5e-5, 2e-4))
    variance = STANDARDS + (1e-4**2 + 5e-5**2 + (b_prime / 2) ** 2 + (v / 2) ** 2) / 3 + (b / 2) ** 2 / 2
    assert (step.W, step.W_interval, step.coefficient) == (approx(2 * sqrt(variance)), None, approx(0.02))
    assert found.steps[-1].reversibility == 0


def test_sequence_b_borrows_the_reproducibility():
    step = result(make_job("B"), observe(rows("B", B))).steps[0]
    b, b_prime, v = 4e-4, 0.0002 / 0.4001, (0.0004 / 0.4 + 0.0008 / 0.4002) / 2
    W = 2 * sqrt(STANDARDS + (b_prime**2 + v**2) / 12 + b**2 / 8)
    assert (step.mean, step.reproducibility, step.repeatability, step.reversibility) == approx(
        (0.4001, b, b_prime, v)
    )
    assert (step.W, step.W_interval) == approx((W, W + b / 2))


def test_sequence_c_borrows_the_repeatability_too():
    step = result(make_job("C", prior={"case": "IV"}), observe(rows("C", B))).steps[0]
    W = 2 * sqrt(STANDARDS + (3e-4**2 + 1e-3**2) / 12 + 6e-4**2 / 8)
    assert (step.mean, step.repeatability, step.W, step.W_interval) == approx((0.4, 3e-4, W, W + 3e-4))


def test_sequence_d_keeps_a_borrowed_reversibility_at_the_top():
    job = make_job("D", prior={"case": "V", "reversibility": [3e-4, 2e-4, 1e-4]})
    step = result(job, observe(rows("D", {"X2": [0.4, 1.2, 2.0004]}))).steps[-1]
    W = 2 * sqrt(STANDARDS + ((0.0004 / 2.0002) ** 2 + 5e-4**2) / 12 + 1e-3**2 / 8)
    assert (step.mean, step.reversibility, step.W, step.W_interval) == approx((2.0002, 5e-4, W, W + 5e-4))


@pytest.mark.parametrize(
    ("prior", "factor"),
    [
        ({"case": "I", "specimens": 3}, 4.303),
        ({"case": "I", "specimens": 10}, 2.262),
        ({"case": "I", "specimens": 51}, 2),
        ({"case": "II"}, 2),
        ({"case": "V", "factor": 6}, 6),
        ({"relative_to": "full scale"}, 2 * 100 / 20),
    ],
)
def test_factors_of_table_11(prior, factor):
    step = result(make_job("B", prior=prior), observe(rows("B"))).steps[0]
    assert step.reproducibility == approx(2e-4 * factor, rel=2e-4)


@pytest.mark.parametrize("sign", [1, -1])
def test_indicating_instrument_in_either_sign_and_another_unit(sign):
    series = {"X1": [20_020, 60_030, 99_950], "X2": [20_040, 60_030, 99_950]}
    series = {name: [sign * value for value in values] for name, values in series.items()}
    found = result(make_job("D", **INDICATING), observe(rows("D", series, zero="30", drift="10"), "N"))
    step, f0 = found.steps[0], 10 / 99_950
    influences = f0**2 / 3 + ((20 / 20_030) ** 2 + 6e-4**2) / 12 + 4e-4**2 / 8
    U = 2 * sqrt(2 * 0.005**2 / 3 + 20**2 * (1e-8 + influences))
    assert (step.mean, step.error, step.U, step.W) == approx((20.03, 0.03, U, U / 20))
    assert step.U_interval == approx(U + 2e-4 * 20)
    assert found.single_value.steps[0].W_interval == approx(0.03 / 20 + U / 20 + 2e-4)
    assert "coefficient" not in to_json(step)


def test_a_transducer_keeps_the_sign_of_its_signal():
    negative = {name: [-value for value in values] for name, values in B.items()}
    up, down = (result(make_job("B"), observe(rows("B", series))) for series in (B, negative))
    assert down.sensitivity == approx(-up.sensitivity)
    assert [step.W_interval for step in down.steps] == approx([step.W_interval for step in up.steps])
    assert down.single_value.limit == up.single_value.limit


def test_separate_evaluation_drops_the_reversibility():
    found = result(make_job("B", loading={"evaluation": "separate"}), observe(rows("B", B)))
    for step, mean, span in ((found.steps[0], 0.4001, 0.0002), (found.falling.steps[0], 0.4007, 0.0006)):
        W = 2 * sqrt(STANDARDS + (span / mean) ** 2 / 12 + 4e-4**2 / 8)
        assert (step.mean, step.W, step.W_interval) == approx((mean, W, W + 2e-4))
    assert found.falling.sensitivity == approx((20 * 0.4007 + 60 * 1.2006 + 200) / 14_000)


def test_mean_evaluation_puts_half_the_reversibility_in_the_interval():
    step = result(make_job("B", loading={"evaluation": "mean"}), observe(rows("B", B))).steps[0]
    b_prime, v = (0.0002 / 0.4001 + 0.0006 / 0.4007) / 2, (0.0004 / 0.4 + 0.0008 / 0.4002) / 2
    W = 2 * sqrt(STANDARDS + b_prime**2 / 12 + 4e-4**2 / 8)
    assert (step.mean, step.W, step.W_interval) == approx((0.4004, W, W + 2e-4 + v / 2))


def test_rotation_does_not_leak_into_the_falling_branch_of_a():
    series = {"X1": [0.403, 1.2, 2], "X2": [0.403, 1.2, 2], "X4'": [0.4002, 1.2], "X6'": [0.4002, 1.2]}
    found = result(make_job("A", loading={"evaluation": "separate"}), observe(rows("A", series)))
    assert (found.steps[0].mean, found.falling.steps[0].mean) == approx((0.401, 0.4012))


def test_half_widths_can_be_overridden():
    shares = {"end_value": 1, "repeatability": 1, "reversibility": 0, "count_reproducibility_twice": False}
    step = result(make_job("C", half_widths=shares), observe(rows("C", B, preload="2.0006"))).steps[0]
    W = 2 * sqrt(STANDARDS + (3e-4**2 + 2e-4**2) / 3)
    assert (step.W, step.W_interval) == approx((W, W + 2e-4))


def test_cubic_and_its_inverse_in_newtons():
    forces = (20, 40, 60, 80, 100)
    curve = [Decimal("0.02") * f + Decimal("1e-7") * f**2 - Decimal("2e-9") * f**3 for f in forces]
    job = make_job("B", unit="N", fit={"degree": 3}, loading={"steps": [f"{f} kN" for f in forces]})
    found = result(job, observe(rows("B", dict.fromkeys(B, curve), forces=forces)))
    assert found.fit.coefficients == approx((2e-5, 1e-13, -2e-18), rel=1e-6, abs=0)
    for step in found.steps:
        assert step.interpolation_error == approx(0, abs=1e-12)
        assert sum(c * step.mean**n for n, c in enumerate(found.fit.inverse, 1)) == approx(
            step.force, rel=1e-6
        )


def test_single_value_and_its_range():
    observations = observe(rows("C", {"X1": [0.401, 1.2, 2], "X2'": [0.401, 1.2]}))
    found = result(make_job("C"), observations)
    slope = (20 * 0.401 + 72 + 200) / 14_000
    stated = 2e-4 + 2 * sqrt(STANDARDS + 2e-4**2 / 12 + 4e-4**2 / 8)
    assert found.single_value.coefficient == approx(slope)
    assert found.single_value.steps[0].W_interval == approx(0.02005 / slope - 1 + stated)
    assert (found.single_value.limit, found.single_value.full_scale_limit) == (0.003, 0.0008)
    upper = result(make_job("C", single_value={"range": ["60 kN", "100 kN"]}), observations).single_value
    assert (upper.limit, upper.range) == (0.0008, (60, 100))


@pytest.mark.parametrize(
    ("value", "plain"), [(0.00101, 0.0012), (0.002, 0.002), (0.0081, 0.01), (0.001, 0.001)]
)
def test_limits_are_rounded_up(value, plain):
    assert plain_above(value) == plain


@pytest.mark.parametrize(
    ("specification", "conforms"),
    [
        ({"limit": "0.3 %"}, True),
        # The deviation alone, 0.243 %, would keep this one.
        ({"limit": "0.25 %"}, False),
        ({"limit": "0.07 %", "relative_to": "full scale"}, True),
        ({"limit": "0.07 %", "range": ["50 kN", "100 kN"]}, True),
        ({"limit": "0.3 %", "about": "rated output"}, False),
    ],
)
def test_conformity_counts_the_uncertainty(specification, conforms):
    job = make_job(
        "C", instrument={"rated_output": "1.99 mV/V"}, specification={"source": "x", **specification}
    )
    found = result(job, observe(rows("C", {"X1": [0.401, 1.2, 2], "X2'": [0.401, 1.2]})))
    assert found.conformity.conforms is conforms


@pytest.mark.parametrize(("lowest", "valid"), [("1.2000", True), ("1.2001", False)])
def test_annex_a(lowest, valid):
    earlier = {
        "lowest": ["0.3999 mV/V", f"{lowest} mV/V", "1.9998 mV/V"],
        "highest": ["0.4001 mV/V", "1.2003 mV/V", "2.0002 mV/V"],
    }
    job = make_job(
        "B", prior={"case": "II", "tension": earlier}, specification={"limit": 0.01, "source": "x"}
    )
    found = result(job, observe(rows("B")))
    assert (found.prior.valid, list(found.prior.outside)) == (valid, [] if valid else [60])
    assert ("prior_invalid" not in codes(job, observe(rows("B")))) is valid
    assert (found.conformity is not None) is valid


def test_weak_prior_knowledge_is_listed():
    job = make_job("B", prior={"case": "II", "factor": 1.5})
    assert {"prior_factor", "prior_not_tested"} <= set(codes(job, observe(rows("B"))))


@pytest.mark.parametrize(
    ("factor", "listed"), [({}, False), ({"factor": 2.26}, False), ({"factor": 2.2}, True)]
)
def test_only_a_factor_below_students_t_is_listed(factor, listed):
    job = make_job("B", prior={"case": "I", "specimens": 10, **factor})
    assert ("prior_factor" in codes(job, observe(rows("B")))) is listed


def test_a_reference_transducer_scales_the_deflection_to_its_step():
    observations = observe(rows("C", {"X1": [0.402, 1.2, 2]}))
    for index, force in enumerate(("-0.02", "-20.12", "-60.02", "-100.02", "-60.02", "-20.02"), 9):
        if index > 10:
            with pytest.raises(DataError, match="for every loaded reading of X1"):
                result(make_job("C"), observations)
        columns = {**observations.readings[index].columns, "reference": Quantity.parse(force, "kN")}
        observations = edited(observations, index, columns=columns)
    assert result(make_job("C"), observations).steps[0].mean == approx(0.4)


def test_both_directions_are_separate_calibrations():
    job = make_job("C", loading={"direction": "both"})
    pulled = observe(rows("C"), part="tension")
    pushed = observe(rows("C", {"X1": [-0.5, -1.5, -2.5], "X2'": [-0.5, -1.5]}), part="compression")
    found = to_json(PROCEDURE.evaluate(job, Observations([*pulled.readings, *pushed.readings])))
    assert [(part["name"], part["sensitivity"]) for part in found["parts"]] == [
        ("tension", approx(0.02)),
        ("compression", approx(-0.025)),
    ]
    assert "steps" not in found
    with pytest.raises(DataError, match="no readings for compression"):
        PROCEDURE.evaluate(job, pulled)
    with pytest.raises(DataError, match='column "part"'):
        PROCEDURE.evaluate(job, observe(rows("C")))


@pytest.mark.parametrize(
    ("found", "message"),
    [
        (rows("C")[:-1], "end too soon: sequence C goes on with X2' at 0 kN"),
        (rows("C")[:11] + rows("C")[12:], "row 13: .* X1 at 60 kN, but this is X1 at 100 kN"),
        (rows("B"), "has ended before this reading"),
        (rows("C", order="X1+X2'"), "goes on with P1"),
        (rows("C", {"X1": [0.4, 0.12, 2]}), "row 13: in X1 the signal does not grow"),
        (rows("C", {"X2'": [-0.4, 1.2]}), "in X2' the signal does not grow"),
        (rows("C", {"X1": [0, 0, 0]}), "does not grow"),
    ],
)
def test_readings_that_are_not_the_sequence_are_refused(found, message):
    with pytest.raises(DataError, match=message):
        result(make_job("C"), observe(found))


def test_a_reading_in_the_wrong_kind_of_unit_is_refused():
    with pytest.raises(DataError, match=r"row 2: .* cannot be given in mV/V: .* instrument\.signal_unit"):
        result(make_job("C"), observe(rows("C"), "V"))


def test_an_indication_in_the_wrong_unit_is_listed():
    series = dict.fromkeys(("X1", "X2"), (20, 60, 100))
    assert "implausible_indication" in codes(make_job("D", **INDICATING), observe(rows("D", series), "N"))


@pytest.mark.parametrize(
    ("sequence", "order", "instrument", "listed"),
    [
        ("C", "P1 P2 X1+X2'", {}, True),
        ("C", "P1 P2 X1+X2'", {"bidirectional": False}, False),
        ("C", "P1 P2 X1+X2'", {"last_direction": "tension"}, False),
        ("A", "P1 P2 X1 X2 P3 X3+X4' P4 X5+X6'", {"bidirectional": False}, True),
        ("A", "P1 P2 P3 X1 X2 X3+X4' P4 X5+X6'", {}, True),
    ],
)
def test_too_few_preloads_are_listed(sequence, order, instrument, listed):
    found = codes(make_job(sequence, instrument=instrument), observe(rows(sequence, order=order)))
    assert ("preloads" in found) is listed


@pytest.mark.parametrize(
    ("temperatures", "expected"),
    [
        ((), ["climate_not_checked"]),
        ((20.0, 21.0), []),
        ((20.0, 21.1), ["climate"]),
        ((17.9, 18.2), ["climate"]),
    ],
)
def test_the_room(temperatures, expected):
    air = [Air(seq=5 * index + 2, temperature=value) for index, value in enumerate(temperatures)]
    assert codes(make_job("C"), replace(observe(rows("C")), air=air)) == [*expected, "timing_not_checked"]
