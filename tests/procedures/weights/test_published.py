import json

import numpy as np
import pytest

import station
from procedures.weights.catalogue import named_design
from procedures.weights.fits import restrained_solution
from tests.procedures.weights.jobs import EXAMPLES


def pick(node, path):
    if not path:
        return node
    head, _, rest = path.partition(".")
    if head == "*":
        return [pick(item, rest) for item in node]
    return pick(node[int(head)] if head.isdigit() else node[head], rest)


def result_of(case):
    folder = EXAMPLES / "published" / case
    return station.evaluate(folder / "job.toml", folder / "readings.csv").as_json()


@pytest.mark.parametrize("case", sorted(each.name for each in (EXAMPLES / "published").iterdir()))
def test_printed_figures(case):
    result = result_of(case)
    expected = json.loads((EXAMPLES / "published" / case / "expected.json").read_text(encoding="utf-8"))
    for path, rule in expected["expect"].items():
        assert pick(result, path) == pytest.approx(rule["value"], abs=rule["abs"], rel=0), path


def test_ea_4_02_has_its_printed_shares_and_no_deviation():
    result = result_of("ea-4-02-10kg")
    shares = {term["name"]: round(100 * term["share"], 1) for term in result["weights"][0]["budget"]}
    assert shares == {"reference": 59.6, "drift": 8.8, "weighing": 23.7, "eccentricity": 3.9, "buoyancy": 3.9}
    assert result["deviations"] == []
    assert result["weights"][0]["conforms"] is True


def test_jcgm_101_is_warned_of_unless_the_second_order_is_taken():
    assert [each["code"] for each in result_of("jcgm-101-first-order")["deviations"]] == [
        "buoyancy_second_order"
    ]
    assert result_of("jcgm-101-second-order")["deviations"] == []


def test_nist_subdivision_calibrates_neither_standards_nor_the_sum_that_it_hands_down():
    ids = [each["id"] for each in result_of("nist-subdivision")["weights"]]
    assert ids == ["C1kg", "W1kg", "W500g", "W300g", "W200g", "W100g", "Wsum"]


@pytest.mark.parametrize(
    ("name", "restraint", "divisor", "rows", "restraint_row"),
    [
        ("1,1,1", [1, 0, 0], 3, "0 -2 -1, 0 -1 -2, 0 1 -1", [3, 3, 3]),
        (
            "2,2,2,1,1",
            [1, 1, 0, 0, 0],
            16,
            "4 -4 0 0 0, 2 -2 -6 -1 -1, -2 2 -6 -1 -1, 2 -2 -2 -3 -3, -2 2 -2 -3 -3, 0 0 4 -2 -2, 0 0 0 8 -8",
            [8, 8, 8, 4, 4],
        ),
    ],
)
def test_nist_handbook_solution_matrices(name, restraint, divisor, rows, restraint_row):
    solve, h = restrained_solution(np.array(named_design(name), float), np.array(restraint, float))
    assert divisor * solve.T == pytest.approx(np.array([row.split() for row in rows.split(",")], float))
    assert divisor * h == pytest.approx(restraint_row)
