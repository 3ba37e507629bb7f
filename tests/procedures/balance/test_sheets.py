"""Which sheets are taken, what indications they give, and which are refused."""

import pytest

from procedures.observations import DataError
from tests.procedures.balance.jobs import (
    ECCENTRICITY,
    ERRORS,
    LOADS,
    POSITIONS,
    REPEATABILITY,
    codes,
    column,
    evaluated,
    sheet,
    term,
)

WITH_ZEROS = ["0,,0.001", "50g,,50.002", "0,,0.003", "100g,,100.005", "0,,0.005", "100g+50g,,150.008"]
WITH_ZEROS += ["0,,0.007", "200g,,200.011", "0,,0.009"]
MILLIGRAMS = [0, 0.001, 0.002, 0.003, 0.004]


def eccentricity(method, rows, **keys):
    rows = [f"eccentricity,{row}" for row in rows]
    return evaluated(sheet(eccentricity=rows), eccentricity={"method": method, **keys})["eccentricity"]


def differences(found):
    return [each["difference"] for each in found["tests"][0]["positions"] if each["position"] != "centre"]


def test_no_load_readings_are_subtracted():
    assert column(evaluated(sheet(WITH_ZEROS)), "error") == MILLIGRAMS


def test_the_drift_correction_takes_the_mean_of_the_zeros_around_a_load():
    repeated = ["repeatability,0,,0.000"]
    for n in range(5):
        repeated += [f"repeatability,100g,,100.00{2 * n + 1}", f"repeatability,0,,0.{2 * n + 2:03}"]
    result = evaluated(sheet(WITH_ZEROS, repeated), readings={"drift_correction": True})
    assert column(result, "error") == [0, 0, 0.001, 0.002, 0.003]
    assert result["repeatability"][0]["s"] == 0


def test_a_display_that_was_zeroed_again_counts_from_there():
    rows = [*ERRORS[:2], "0,,0.003", "0,,0.000", *ERRORS[2:]]
    assert column(evaluated(sheet(rows)), "error") == MILLIGRAMS


def test_method_1_without_no_load_readings_subtracts_nothing():
    assert column(evaluated(sheet(["0,,0.001", *ERRORS[1:]])), "error") == [0.001, *MILLIGRAMS[1:]]


@pytest.mark.parametrize("listed", [LOADS, [*LOADS, "0"]])
def test_the_closing_zero_of_method_2_is_no_point_but_gives_creep(listed):
    rows = sheet([*ERRORS, "0,,0.002", *ERRORS, "0,,0.004"])
    result = evaluated(rows, errors={"method": 2, "loads": listed, "runs": 2})
    assert (column(result, "error"), column(result, "n"), result["zero_return"]) == (
        MILLIGRAMS,
        [2] * 5,
        0.003,
    )
    assert term(result["points"][2], "creep") == pytest.approx(100.002 * 0.003 / 200 / 3**0.5)


def test_a_continuous_run_counts_from_its_own_zero():
    result = evaluated(sheet(["0,,0.001", *ERRORS[1:], "0,,0.003"]), errors={"method": 2})
    assert (column(result, "error"), result["zero_return"]) == ([0, 0, 0.001, 0.002, 0.003], 0.002)


def test_method_3_keeps_rising_and_falling_apart():
    rows = sheet([*ERRORS, "100g+50g,,150.005", "100g,,100.006", "50g,,50.002", "0,,0.001"])
    result = evaluated(rows, errors={"method": 3}, in_use={"creep": True})
    assert column(result, "direction") == ["up"] * 5 + ["down"] * 4
    assert column(result, "error") == [*MILLIGRAMS, 0.005, 0.006, 0.002, 0.001]
    assert term(result["in_use"], "creep") == pytest.approx(0.004 / 100 / 12**0.5)


@pytest.mark.parametrize("before", [[], ["0,,0.000"]])
def test_method_4_falls_to_zero(before):
    assert column(evaluated(sheet(before + ERRORS[::-1]), errors={"method": 4}), "error") == MILLIGRAMS[::-1]


def test_tests_and_weights_may_come_in_any_order_and_unit():
    rows = [*ECCENTRICITY, *(row.replace("100g", "0.1 kg") for row in REPEATABILITY)]
    rows += [f"Errors,{row}" for row in (*ERRORS[:3], "50g + 100g,,150003 mg", ERRORS[4])]
    assert evaluated(rows)["points"] == evaluated()["points"]


@pytest.mark.parametrize("errors", [{}, {"tares": [{"tare": "100 g", "loads": ["20g"]}]}])
def test_a_net_load_is_a_point_with_its_tare_and_stays_out_of_the_line(errors):
    result = evaluated(sheet([*ERRORS, "0,,0.001,100 g", "20g,,20.009,100 g"]), errors=errors)
    assert (result["points"][-1]["tare"], result["points"][-1]["error"]) == ("100 g", 0.008)
    assert result["fit"] == evaluated()["fit"]


def test_a_planned_load_may_be_weighed_on_a_tare():
    result = evaluated(sheet([ERRORS[0], "50g,,50.001,20g", *ERRORS[2:]]))
    assert (column(result, "tare"), column(result, "error")) == ([None, "20g", None, None, None], MILLIGRAMS)


def test_parts_have_their_own_results_and_none_at_the_top():
    rows = [f"{row},,as found" for row in sheet()]
    rows += [
        f"errors,{load},,{mass}.000,,As-Left" for load, mass in zip(LOADS, range(0, 201, 50), strict=True)
    ]
    result = evaluated(rows, adjustment={"as_found": True, "errors_only": True})
    found, left = result["parts"]
    assert set(result) == {"parts", "deviations"}
    assert (found["name"], column(found, "error"), found["buoyancy"]["formula"]) == (
        "as found",
        MILLIGRAMS,
        "7.1.2-5d",
    )
    assert (left["name"], column(left, "error"), left["buoyancy"]["formula"]) == (
        "as left",
        [0] * 5,
        "7.1.2-5c",
    )
    assert (left["repeatability"], left["eccentricity"]) == (found["repeatability"], found["eccentricity"])


def test_eccentricity_method_1_in_any_order():
    rows = [
        "100g,Centre,100.002",
        "100g,back right,100.001",
        "100g,2,100.005",
        "100g,3,100.002",
        "100g,5,99.998",
    ]
    found = eccentricity(1, rows)
    assert (differences(found), found["max_difference"]) == ([-0.001, 0.003, 0, -0.004], 0.004)


@pytest.mark.parametrize("centre", [["0.000"], ["100.004"], ["100.004", "0.000"]])
def test_eccentricity_method_2_with_the_centre_read_before_or_after_taring(centre):
    rows = [f"100g,centre,{value}" for value in centre]
    rows += [
        f"100g,{at},{value}"
        for at, value in zip(POSITIONS[1:], ("0.002", "-0.003", "0", "0.001"), strict=True)
    ]
    assert differences(eccentricity(2, rows)) == [0.002, -0.003, 0, 0.001]


def test_eccentricity_method_3_takes_off_each_no_load_reading():
    rows = ["100g,centre,100.001"]
    for n, at in enumerate(POSITIONS[1:], 1):
        rows += [f"0,,0.00{n}", f"100g,{at},100.00{2 * n + 1}"]
    assert differences(eccentricity(3, rows)) == [0.001, 0.002, 0.003, 0.004]


def test_eccentricity_method_4_takes_each_position_against_its_own_centre():
    rows = [
        row
        for n, at in enumerate(POSITIONS[1:])
        for row in (f"100g,centre,0.00{2 * n}", f"100g,{at},0.00{3 * n}")
    ]
    assert differences(eccentricity(4, [*rows, "100g,centre,0.020"])) == [0, 0.001, 0.002, 0.003]


def test_without_a_centre_the_mean_stands_for_it():
    rows = ["100g,a,100.000", "100g,b,100.003", "100g,c,100.009"]
    assert differences(eccentricity(1, rows, positions=["a", "b", "c"])) == [-0.004, -0.001, 0.005]


def test_changeover_points_on_a_sheet():
    rows = [f"{row},,,5" for row in sheet(["0,,0.000", *ERRORS[1:]])]
    rows[0], rows[1] = "errors,0,,0.000,,,4", "errors,50g,,50.001,,,2"
    result = evaluated(rows, instrument={"changeover_steps": 10})
    assert column(result, "indication")[:2] == [0, 50.0012]
    assert term(result["points"][1], "rounding_load") == pytest.approx(0.0001 / 12**0.5)


def test_samples_give_their_mean_and_how_they_varied():
    rows = sheet()
    rows[2:2] = ["sample,50g,,50.006", "sample,50g,,49.999"]
    result = evaluated(rows)
    assert column(result, "indication")[:3] == [0, 50.002, 100.002]
    assert result["fluctuation"] == {"samples": 3, "spread": 0.007, "drift": -0.002}
    assert evaluated()["fluctuation"] is None


@pytest.mark.parametrize(("above", "significant"), [("110.002", False), ("110.003", True)])
def test_magnetism_is_judged_against_the_repeatability(above, significant):
    rows = sheet(more=["magnetism,100g,spacer-below,110.000", f"magnetism,100g,spacer-above,{above}"])
    result = evaluated(rows, magnetism={"load": "100g", "spacer": "10 g"})
    assert (result["magnetism"]["significant"], codes(result)) == (significant, ["magnetism"] * significant)


@pytest.mark.parametrize(
    ("rows", "tables", "code"),
    [
        (sheet([*ERRORS[:4], "200g,,202.900"]), {}, "implausible_indication"),
        (sheet([*ERRORS[:4], "200g,,200.0043"]), {}, "resolution"),
        (sheet(), {"instrument": {"d_test": "0.1 mg"}}, "resolution"),
        (sheet(more=REPEATABILITY[:1]), {}, "extra_readings"),
        (sheet(ERRORS[:4]), {"errors": {"loads": LOADS[:4]}}, "job_outside_guideline"),
        (sheet(), {"uncertainty": {"coverage": "k2"}}, "coverage_factor"),
    ],
)
def test_what_is_doubtful_is_said(rows, tables, code):
    assert codes(evaluated(rows, **tables)) == [code]


@pytest.mark.parametrize(
    ("rows", "tables", "message"),
    [
        (sheet(ERRORS[:4]), {}, 'row 4: the test for errors ends before the load "200g"'),
        (sheet(ERRORS[1:]), {}, 'row 1: a reading of the load "0" is missing'),
        (sheet([ERRORS[0], ERRORS[2], ERRORS[1], *ERRORS[3:]]), {}, 'row 2: the job has the load "50g" here'),
        (sheet([*ERRORS, ERRORS[4]]), {}, "row 6: the job has no more loading"),
        (sheet(), {"errors": {"runs": 2}}, 'ends before the load "50g" of run 2'),
        (sheet(WITH_ZEROS), {"errors": {"method": 2}}, "row 3: method 2 does not unload"),
        (sheet([*ERRORS[:3], "100g+50g,,100.003", ERRORS[4]]), {}, "row 4: 100.003 g is not the load"),
        (sheet([*ERRORS[:4], "200g,,200.004 mg"]), {}, "row 5: 200.004 mg is not the load"),
        (sheet([*ERRORS[:4], "200g,,200.004 N"]), {}, "row 5: .* is a force"),
        (sheet(["0,,20.000", *ERRORS[1:]]), {}, "row 1: 20.000 g is not the load"),
        (sheet([*ERRORS[:4], "500g,,200.004"]), {}, 'row 5: the job has the load "200g"'),
        (sheet([*ERRORS[:4], "two,,200.004"]), {}, 'row 5: "two" is neither'),
        (sheet(more=["sample,100g,,10.001"]), {}, "row 1[56]: .* otherwise shows about"),
        (sheet(more=["linearity,0,,0"]), {}, 'row 16: the test "linearity"'),
        (sheet(more=["rolling,100g,left,100"]), {}, "row 16: the job has no rolling test"),
        (sheet(repeatability=REPEATABILITY[:4]), {}, "row 9: .* has 4 of its 5 readings"),
        (sheet(repeatability=[]), {}, "the readings of the repeatability test are missing"),
        (sheet(more=["repeatability,50g,,50"]), {}, "row 16: repeatability is tested at"),
        (sheet(more=["repeatability,100 g,,95.001"]), {}, "row 16: .* otherwise shows about 100.001 g"),
        (sheet(eccentricity=ECCENTRICITY[:4]), {}, "row 14: .* lacks the reading at front-right"),
        (sheet(eccentricity=ECCENTRICITY[1:]), {}, "row 11: .* begins with the load at the centre"),
        (sheet(more=ECCENTRICITY[1:2]), {}, 'row 16: the position "front-left" was read already'),
        (sheet(more=["eccentricity,100g,top,100"]), {}, 'row 16: the position "top" is none'),
        (sheet(), {"eccentricity": {"method": 4}}, "row 13: method 4 needs a reading at the centre"),
        (sheet(), {"readings": {"drift_correction": True}}, "row 6: the drift correction needs"),
        (
            sheet(),
            {"adjustment": {"as_found": True}},
            'row 1: the column "part" must be "as found" or "as left"',
        ),
        (sheet(more=["errors,0,,0,,as left"]), {}, "row 16: the job has one calibration"),
        (sheet(), {"instrument": {"changeover_steps": 10}}, 'row 1: the column "added" needs'),
        (
            sheet(),
            {"errors": {"tares": [{"tare": "100g", "loads": ["20g"]}]}},
            'before .* on the tare "100g"',
        ),
    ],
)
def test_what_is_not_this_job_is_refused_with_its_row(rows, tables, message):
    with pytest.raises(DataError, match=message):
        evaluated(rows, **tables)


def test_an_instrument_that_is_far_out_can_be_declared():
    rows = sheet([f"{load},,{mass * 1.04:.3f}" for load, mass in zip(LOADS, range(0, 201, 50), strict=True)])
    assert evaluated(rows, instrument={"plausible_error": "5 %"})["fit"]["a1"] == pytest.approx(0.04 / 1.04)
