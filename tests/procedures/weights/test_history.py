from datetime import UTC, datetime, timedelta

import pytest

from procedures.fields import KeyFault
from procedures.tracking import Past, Tracked
from procedures.weights import PROCEDURE
from tests.procedures.weights.jobs import REFERENCE, abba, data, make, sheet, weight


def recalled(figures, **tables):
    start = datetime(2025, 1, 1, tzinfo=UTC)
    past = [Past(start + timedelta(days=n), f"run {n}", figure) for n, figure in enumerate(figures)]

    def recall(name, quantity):
        return [each for each in past if (each.figure.id, each.figure.quantity) == (name, quantity)]

    return PROCEDURE.job.model_validate(PROCEDURE.recall(data(**tables), recall))


def tracked(*differences, **tables):
    job = make(comparator={"id": "K"}, **tables)
    return PROCEDURE.track(job, PROCEDURE.evaluate(job, sheet(*abba(*differences))))


def test_readings_that_never_moved_give_the_history_nothing():
    assert tracked(0, 0, 0) == []
    assert [each.kind for each in tracked(0, 0.01, 0)] == ["item", "comparator"]


POOLED = {"id": "K", "pooled_sd": "history", "pooled_dof": None}


def test_the_pooled_value_comes_from_the_runs_own_scatter():
    job = recalled([*tracked(1, 1.1, 1.2), *tracked(1, 1.2, 1.4)], comparator=POOLED)
    assert job.comparator.pooled_sd.number("mg") == pytest.approx(0.025**0.5, rel=1e-3)
    assert job.comparator.pooled_dof == 4


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ({"comparator": POOLED, "comparison": {"scheme": "ABA"}}, "for 1 kg ABA"),
        ({"comparator": POOLED, "weights": [weight("S", "500 g"), weight("X", "0.5 kg")]}, "for 500 g ABBA"),
        ({"comparator": POOLED | {"id": None}}, "id"),
        ({"weights": [REFERENCE | {"drift_limit": "history"}, weight("X")]}, "two calibrations"),
    ],
)
def test_nothing_is_borrowed_from_another_load_scheme_or_weight(tables, message):
    with pytest.raises(KeyFault, match=message):
        recalled(tracked(1, 1.1, 1.2), **tables)


def test_a_design_takes_its_accepted_scatter():
    design = {"weights": ["S", "X", "Y"], "matrix": "1,1,1", "restraint": "S", "within_sd": "history"}
    (table,) = recalled(tracked(1, 1.1, 1.2), comparison=None, design=design, comparator={"id": "K"}).design
    assert (table.within_sd.number("mg"), table.within_dof) == (0.1, 2)


def test_the_drift_of_a_reference_is_its_largest_change_and_an_unused_weight_needs_none():
    figures = [
        Tracked("item", "S", "conventional mass", each, "g", nominal="1 kg")
        for each in (1000.0001, 1000.0004, 1000.0003)
    ]
    weights = [REFERENCE | {"drift_limit": "history"}, weight("X"), weight("Y", drift_limit="history")]
    job = recalled(figures, weights=weights)
    assert job.weights[0].drift_limit.number("mg") == pytest.approx(0.3)
    assert job.weights[2].drift_limit is None


def test_the_accepted_value_leaves_out_what_was_out_of_control():
    figures = [
        Tracked("check standard", "Y", "conventional mass", 1e6 + each, "mg", nominal="1 kg")
        for each in (1, 2, 1, 2, 90)
    ]
    check = recalled(figures, comparison={"check": {"weight": "Y", "accepted": "history"}}).comparison.check
    assert check.accepted.number("mg") == 1000001.5
    assert (check.sd.number("mg"), check.dof) == (pytest.approx((1.25 / 3) ** 0.5, rel=1e-3), 3)


def calibrations(*errors, nominal="1 kg", serial="", **certificate):
    weights = [weight("S", nominal), weight("X", nominal, serial=serial)]
    return [f for each in errors for f in tracked(*[each] * 3, weights=weights, certificate=certificate)]


def drift_of(figures, **keys):
    weights = [weight("X", "1000 g", drift_limit="history", **keys), weight("Y")]
    job = recalled(figures, weights=weights, comparison={"reference": "X", "test": ["Y"]})
    return job.weights[0].drift_limit.number("mg")


NAMESAKES = {
    "serial": {"serial": "B2"},
    "serial of the set": {"item": {"serial": "B2"}},
    "nominal": {"nominal": "500 g"},
    "customer": {"customer": {"name": "A customer"}},
}


@pytest.mark.parametrize("name", NAMESAKES)
def test_a_namesake_gives_no_drift_to_the_laboratorys_own_weight(name):
    others = calibrations(5, 9, **NAMESAKES[name])
    assert drift_of(calibrations(1) + others + calibrations(1.25)) == pytest.approx(0.25)
    with pytest.raises(KeyFault, match="counts as another weight"):
        drift_of(others)


def test_a_serial_number_finds_the_weight_whoever_was_the_customer():
    figures = calibrations(1, serial="A1", customer={"name": "Ourselves"}) + calibrations(7)
    assert drift_of(figures + calibrations(1.5, item={"serial": "A1"}), serial="A1") == pytest.approx(0.5)


def test_designs_of_different_loads_cannot_share_a_pooled_value():
    designs = [
        {"weights": ["S", "A+B"], "matrix": "1,1", "restraint": "S"},
        {"weights": ["A", "B"], "matrix": "1,1", "restraint": "A+B"},
    ]
    weights = [REFERENCE, weight("A", "500 g"), weight("B", "500 g")]
    with pytest.raises(KeyFault, match="cannot hold for 1 kg ABBA and 500 g ABBA"):
        recalled(tracked(1, 1.1, 1.2), comparison=None, design=designs, weights=weights, comparator=POOLED)
