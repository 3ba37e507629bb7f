"""What a job may say, what is proposed for it, and what the check makes of it."""

from datetime import UTC, date, datetime

import pytest
from pydantic import ValidationError

from procedures.balance import PROCEDURE
from procedures.fields import KeyFault
from procedures.tracking import Past, Tracked
from station.files import load_job
from tests.procedures.balance.jobs import EXAMPLES, LOADS, WEIGHTS, data, findings, job, observations, sheet

BARE = {"errors": None, "repeatability": None, "eccentricity": None}
SERIAL = {"item": {"serial": "B1"}}


def weight_set(*grams):
    return [
        {"id": f"{g}g" + "*" * grams[:index].count(g), "nominal": f"{g} g", "class": "F1"}
        for index, g in enumerate(grams)
    ]


def instrument(top, d="1 mg"):
    return {"intervals": [{"max": top, "d": d}]}


FULL_SET = weight_set(0.001, 0.01, 0.1, 1, 2, 2, 5, 10, 20, 20, 50, 100, 200, 200, 500, 1000, 2000, 2000)


def test_the_example_job_draws_no_warning():
    assert PROCEDURE.check(load_job(EXAMPLES / "job.toml")[1], date(2099, 1, 1)) == []


def test_the_loads_of_example_h1_are_proposed():
    proposed = job(**BARE, instrument=instrument("220 g"), weights=FULL_SET)
    assert proposed.errors.loads == ("0", "50g", "100g", "100g+50g", "200g+20g")
    assert (proposed.repeatability.loads, proposed.eccentricity.load) == (("200g",), "100g")


@pytest.mark.parametrize("points", [5, 11])
@pytest.mark.parametrize("top", ["52 g", "120 g", "310 g", "620 g", "1 kg", "4.2 kg"])
def test_proposed_loads_follow_all_advice(top, points):
    tables = {**BARE, "errors": {"loads": None, "points": points}, "instrument": instrument(top)}
    assert findings(**tables, weights=FULL_SET, uncertainty={"weights_within_d": 25}) == set()
    assert len(job(**tables, weights=FULL_SET).errors.loads) == points


def test_the_fewest_pieces_are_not_always_the_largest_first():
    weights = [{**each, "mpe": "1 mg"} for each in weight_set(40, 30, 30, 15, 10, 5, 5)]
    assert job(**BARE, instrument=instrument("60 g"), weights=weights).errors.loads[-1] == "30g+30g*"


def test_proposals_for_a_reduced_range_and_for_each_interval():
    errors = {"loads": None, "range": ["20 g", "70 g"], "points": 3}
    assert job(errors=errors, weights=FULL_SET).errors.loads == ("20g", "50g", "50g+20g")
    intervals = [{"max": "60 g", "d": "1 mg"}, {"max": "220 g", "d": "2 mg"}]
    assert job(**BARE, instrument={"intervals": intervals}).repeatability.loads == ("50g", "200g")


def test_substitution_is_proposed_where_the_weights_run_out():
    errors = {"loads": None, "substitutes": ["a", "b"], "method": 2}
    proposed = job(errors=errors, instrument=instrument("600 g")).errors.loads
    assert proposed == ("0", "100g", "200g", "a", "a+100g", "a+200g", "a+b", "a+b+100g", "a+b+200g", "0")


def test_a_weight_that_is_not_used_needs_no_data():
    assert findings(weights=[*WEIGHTS, {"id": "odd", "nominal": "7 g"}]) == set()


@pytest.mark.parametrize(
    ("tables", "expected"),
    [
        ({"repeatability": {"count": 4}}, ("repeatability.count", True)),
        ({"errors": {"loads": ["0", "100g", "100g", "100g+50g", "200g"]}}, ("errors.loads", True)),
        ({"errors": {"loads": ["20g", "50g", "100g"], "range": ["20 g", "100 g"]}}, ("errors.loads", True)),
        ({"errors": {"loads": [*LOADS[:4], "200g+20g"]}}, ("errors.loads", True)),
        ({"errors": {"tares": [{"tare": "190 g", "loads": ["20g"]}]}}, ("errors.tares", True)),
        ({"in_use": {"creep": True}}, ("in_use.creep", True)),
        (
            {"in_use": {"creep": True}, "errors": {"method": 3, "loads": [*LOADS, "20g", "0"]}},
            ("in_use.creep", True),
        ),
        ({"weights": [{**each, "U": "6 mg"} for each in WEIGHTS]}, ("uncertainty.weights_within_d", False)),
        ({"fit": {"model": "polynomial", "degree": 4}}, ("fit.model", True)),
        ({"fit": {"model": "polynomial", "degree": 2}}, ("fit.model", False)),
        ({"errors": {"loads": ["0", "20g", "50g", "100g", "200g"]}}, ("errors.loads", False)),
        ({"repeatability": {"loads": ["20g"]}}, ("repeatability.loads", False)),
        ({"eccentricity": {"load": "50g"}}, ("eccentricity.load", False)),
        (
            {"readings": {"drift_correction": True}, "errors": {"method": 2}},
            ("readings.drift_correction", False),
        ),
        ({"instrument": {"changeover_steps": 5, "zero_tracking": True}}, ("instrument.zero_tracking", False)),
        ({"eccentricity": None}, ("eccentricity", False)),
        ({"weights": [*WEIGHTS[:3], {**WEIGHTS[3], "due": date(2029, 1, 1)}]}, ("weights", False)),
    ],
)
def test_minimum_counts_refuse_and_advice_warns(tables, expected):
    found = findings(**tables)
    assert expected in found
    assert any(refuses for _, refuses in found) == expected[1]


def test_fewer_readings_are_enough_for_heavy_loads_and_small_ranges():
    heavy = {"instrument": instrument("200 kg", "1 g"), "repeatability": {"loads": ["100 kg"], "count": 3}}
    narrow = {"errors": {"loads": ["20g", "50g", "50g+20g"], "range": ["20 g", "70 g"]}}
    assert not any(refuses for tables in (heavy, narrow) for _, refuses in findings(**tables))


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ({"errors": {"loads": ["0", "75 g"]}}, "need standard weights"),
        ({"errors": {"loads": ["0", "50g+50g"]}}, "names a weight twice"),
        ({"errors": {"loads": ["0", "50g+x"]}}, '"x" is not the id'),
        ({"errors": {"loads": ["0"]}}, "at least one load"),
        ({"errors": {"method": 2, "loads": ["0", "100g", "50g"]}}, "rising order"),
        ({"errors": {"method": 2, "loads": ["50g", "0", "100g"]}}, "does not unload"),
        ({"errors": {"method": 3, "loads": ["100g", "50g", "200g"]}}, "rising and then falling"),
        ({"errors": {"method": 4, "loads": ["50g", "200g", "100g"]}}, "falling order"),
        ({"errors": {"substitutes": ["box"], "loads": ["0", "50g", "box+50g"]}}, "has no value yet"),
        ({"errors": {"substitutes": ["50g"]}}, "an id of its own"),
        ({"errors": {"tares": [{"tare": "50g", "loads": ["50g"]}]}}, "not in the tare"),
        ({"repeatability": {"loads": ["100g", "100 g"]}}, "tested once"),
        ({"eccentricity": {"load": "0"}}, "above zero"),
        ({"eccentricity": {"method": 4, "positions": ["a", "b"]}}, "needs one"),
        ({"instrument": {"d_test": "2 mg"}}, "finer than d"),
        ({"instrument": instrument("200 g", "100 g")}, "too coarse"),
        ({"air": {"density": "1.17 kg/m3", "u_density": "0.01 kg/m3"}}, "needs its density"),
        ({"air": {"density": "1.17 g/cm3"}}, "about 1.2"),
        ({"adjustment": {"method": "internal"}}, "say when"),
        ({"adjustment": {"as_found": True}, "instrument": {"adjusted_before": True}}, "destroy the state"),
        ({"readings": {"samples": 5}}, "how long a load must rest"),
        (
            {"readings": {"samples": 5, "dwell": "9 s"}, "instrument": {"changeover_steps": 5}},
            "never settles",
        ),
        ({"in_use": {"typical_error": "mean"}}, "acts only in"),
        ({"preparation": {"temperature_difference": "5 K"}}, "to wait for"),
        ({"uncertainty": {"convection": "25 K"}}, "end at 20 K"),
        ({"in_use": {"temperature_coefficient": 1e-6}}, "needs the range"),
        ({"in_use": {"conformity": [{"tolerance": "1 %"}]}}, "vanishes at zero"),
        ({"in_use": {"conformity": [{"tolerance": "1 g", "min": "300 g"}]}}, "outside the calibrated range"),
        ({**BARE, "instrument": instrument("2 kg")}, "no load near"),
        ({**BARE, "weights": [{"id": "x", "nominal": "200 g"}]}, "has no MPE"),
    ],
)
def test_what_makes_no_sense_is_refused(tables, message):
    with pytest.raises(ValidationError, match=message):
        job(**tables)


def history(*runs):
    """Each run is a list of figures."""
    past = [Past(datetime(2020 + n, 1, 1, tzinfo=UTC), str(n), f) for n, run in enumerate(runs) for f in run]
    return lambda name, quantity: [p for p in past if (p.figure.id, p.figure.quantity) == (name, quantity)]


def test_the_drift_in_use_runs_from_as_left_to_the_next_as_found():
    made = job(certificate=SERIAL)
    later = PROCEDURE.track(made, PROCEDURE.evaluate(made, observations(sheet())))
    quantity = later[-1].quantity
    earlier = [
        Tracked("item", "B1", quantity, mg, "mg", at=at) for at, mg in (("as found", 30), ("as left", -1))
    ]
    wanted = data(certificate=SERIAL, in_use={"drift": "history"})
    assert PROCEDURE.recall(wanted, history(earlier, later))["in_use"]["drift"] == "0.00500 g"
    with pytest.raises(KeyFault, match="two calibrations"):
        PROCEDURE.recall(wanted, history(later))


def test_a_used_weight_takes_its_drift_from_the_history():
    def asking(*ids):
        return data(weights=[{**w, "drift_limit": "history"} if w["id"] in ids else w for w in WEIGHTS])

    past = history(
        *(
            [Tracked("item", "50g", "conventional mass", mass, "g", nominal="50 g")]
            for mass in (50.00001, 50.00004)
        )
    )
    weights = PROCEDURE.recall(asking("20g", "50g"), past)["weights"]
    assert [weight["drift_limit"] for weight in weights[:2]] == [None, "0.0000300 g"]
    with pytest.raises(KeyFault, match="two calibrations"):
        PROCEDURE.recall(asking("100g"), past)
