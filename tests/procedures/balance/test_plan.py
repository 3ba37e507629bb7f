"""The exact order of the steps."""

from decimal import Decimal

import pytest

from procedures import steps
from procedures.balance import PROCEDURE
from procedures.preview import preview
from procedures.quantities import Quantity
from tests.procedures.balance.jobs import WEIGHTS, job, outline

THREE = ["0", "100g", "200g"]
CORNERS = ["100g front-left", "100g back-left", "100g back-right", "100g front-right"]


def planned(kind, **tables):
    return [each.step for each in preview(PROCEDURE.plan(job(**tables))) if isinstance(each.step, kind)]


@pytest.mark.parametrize(
    ("method", "loads", "expected"),
    [
        (1, THREE, "read, 100g, read, empty, zero, 200g, read"),
        (1, THREE[1:], "100g, read, empty, zero, 200g, read"),
        (1, ["0", "100g", "0", "200g"], "read, 100g, read, empty, read, 200g, read, empty, read"),
        (2, THREE, "read, to 100g, read, to 200g, read"),
        (2, [*THREE, "0"], "read, to 100g, read, to 200g, read, to empty, read"),
        (3, THREE, "read, to 100g, read, to 200g, read, to 100g, read, to empty, read"),
        (3, [*THREE, "50g"], "read, to 100g, read, to 200g, read, to 50g, read"),
        (4, THREE, "to 200g, read, to 100g, read, to empty, read"),
        (4, THREE[::-1], "to 200g, read, to 100g, read, to empty, read"),
        (4, ["0", "200g", "100g", "0"], "read, to 200g, read, to 100g, read, to empty, read"),
    ],
)
def test_loading_methods(method, loads, expected):
    assert outline("Errors", errors={"method": method, "loads": loads}) == f"empty, zero, {expected}"


def test_no_load_readings_take_the_place_of_zeroing():
    tables = {"errors": {"loads": THREE}, "readings": {"no_load": True}}
    assert (
        outline("Errors", **tables) == "empty, zero, read, 100g, read, empty, read, 200g, read, empty, read"
    )
    assert outline("Repeatability", **tables) == "empty, zero, read" + ", 100g, read, empty, read" * 5


def test_repeatability_and_repeated_runs():
    assert outline("Repeatability") == ", ".join(["empty, zero, 100g, read"] * 5)
    one = outline("Errors", errors={"method": 3})
    assert outline("Errors", errors={"method": 3, "runs": 2}) == f"{one}, {one}"


@pytest.mark.parametrize(
    ("method", "expected"),
    [
        (1, ["100g, read", *(f"{at}, read" for at in CORNERS)]),
        (2, ["100g, tare, read", *(f"{at}, read" for at in CORNERS), "empty, zero"]),
        (3, ["100g, read", *(f"empty, zero, {at}, read" for at in CORNERS)]),
        (
            4,
            [
                f"100g, tare, read, {CORNERS[0]}, read",
                *(f"100g, read, {at}, read" for at in CORNERS[1:]),
                "empty, zero",
            ],
        ),
    ],
)
def test_eccentricity_methods(method, expected):
    assert outline("Eccentricity", eccentricity={"method": method}) == ", ".join(["empty, zero", *expected])


def test_zero_tracking_is_off_while_a_tared_load_is_moved():
    words = outline("Eccentricity", eccentricity={"method": 2}, instrument={"zero_tracking": True})
    assert words == f"instruct, {outline('Eccentricity', eccentricity={'method': 2})}, instruct"


def test_a_rolling_load_goes_along_and_back():
    assert outline("Eccentricity", eccentricity={"load": None, "rolling_load": "100g"}) == (
        "empty, zero, 100g left, read, 100g, read, 100g right, read, "
        "empty, zero, 100g right, read, 100g, read, 100g left, read"
    )


def test_net_loads_stand_on_their_tare():
    errors = {"tares": [{"tare": "100g", "loads": ["20g", "50g"]}]}
    assert outline("Errors of indication, tare", errors=errors) == (
        "empty, zero, 100g, tare, to 100g+20g, read, to 100g, tare, to 100g+50g, read, empty, zero"
    )


def test_preparation():
    tables = {"preparation": {"confirmed": False, "preloads": 2}, "instrument": {"zero_tracking": None}}
    assert outline("Pre", **tables) == "ask, " * 7 + "empty, zero, 200g, empty, 200g, empty"


def test_the_adjustment_stands_between_as_found_and_as_left():
    names = [
        str(step.name)
        for step in planned(steps.Checkpoint, adjustment={"as_found": True, "errors_only": True})
    ]
    assert names[2:-1] == [
        "Conditions (as found)",
        "Repeatability at 100g (as found)",
        "Eccentricity (as found)",
        "Errors of indication (as found)",
        "Adjustment",
        "Conditions (as left)",
        "Errors of indication (as left)",
    ]


@pytest.mark.parametrize(("method", "by_driver"), [("internal", True), (None, False)])
def test_only_an_internal_adjustment_is_left_to_the_driver(method, by_driver):
    operations = planned(steps.Operate, instrument={"adjusted_before": True}, adjustment={"method": method})
    assert [step.instruction is None for step in operations if step.action == "adjust"] == [by_driver]
    assert "adjust" not in outline()


def test_weights_acclimatise_for_the_time_of_table_f1_2():
    tables = {"preparation": {"temperature_difference": "10 K", "acclimatised_for": "5 min"}}
    walked = preview(PROCEDURE.plan(job(**tables, uncertainty={"convection": "5 K"})))
    (wait,) = (each for each in walked if isinstance(each.step, steps.Wait))
    assert wait.end - wait.t == pytest.approx((11.6 + 11.3 - 5) * 60)


def test_each_reading_waits_for_the_dwell_time():
    assert "100g, wait, read" in outline("Repeatability", readings={"dwell": "20 s"})


def test_a_restless_display_is_sampled_and_zeroed_by_hand():
    tables = {"readings": {"samples": 3, "dwell": "5 s"}}
    assert "100g, wait, read, wait, read, wait, read, empty" in outline("Repeatability", **tables)
    assert not any(step.stable for step in planned(steps.Read, **tables))
    assert all(step.instruction for step in planned(steps.Operate, **tables))


def test_all_the_air_is_read_where_the_buoyancy_can_be_had_in_no_other_way():
    weights = [{**{k: v for k, v in each.items() if k != "class"}, "material": "brass"} for each in WEIGHTS]
    assert {step.needed for step in planned(steps.ReadAir)} == {("temperature",)}
    assert all("pressure" in step.needed for step in planned(steps.ReadAir, weights=weights))


@pytest.mark.parametrize(
    ("shown", "fits"),
    [("150.000", True), ("150.6", True), ("100.000", False), ("170.000", False), ("0", False)],
)
def test_a_wrong_or_missing_weight_does_not_fit(shown, fits):
    for kind in (steps.Read, steps.PlaceLoad):
        (step,) = (each for each in planned(kind) if each.columns.get("load") == "100g+50g")
        assert step.expect.fits(Quantity.parse(shown, "g")) is fits


def test_a_small_missing_piece_does_not_fit():
    weights = [*WEIGHTS, {"id": "1g", "nominal": "1 g", "class": "E2"}]
    *_, last = planned(steps.Read, weights=weights, errors={"loads": ["0", "100g+50g+1g"]})
    assert not last.expect.fits(Quantity(Decimal(150), "g"))


def test_the_resolution_is_that_of_the_interval_and_is_open_at_its_end():
    intervals = [{"max": "100 g", "d": "2 mg"}, {"max": "200 g", "d": "5 mg"}]
    reads = planned(steps.Read, instrument={"intervals": intervals})[-5:]
    fine, coarse = Quantity.parse("2 mg"), Quantity.parse("5 mg")
    assert [step.resolution for step in reads] == [fine, fine, None, coarse, coarse]
