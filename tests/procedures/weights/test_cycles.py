import pytest

from procedures.observations import DataError
from tests.procedures.weights.jobs import MEASURED, abba, evaluated, make, sheet

GOOD = "S 0 X 1 X 1 S 0"
OTHER = "S 0 Y 2 Y 2 S 0"


@pytest.mark.parametrize(
    ("cycles", "numbers", "message"),
    [
        ([GOOD, "S 0 X 1 S 0 X 1", GOOD], None, 'row 8: cycle 2 needs X here, not "S"'),
        ([GOOD, "X 1 S 0 S 0 X 1", GOOD], None, "row 6: cycle 2 needs S here"),
        ([GOOD, "S 0 X 1 X 1", GOOD], None, "row 8: cycle 2 ends after 3 of its 4"),
        ([GOOD, OTHER, GOOD], None, 'row 7: cycle 2 needs X here, not "Y"'),
        ([GOOD, "S+S 0 X 1 X 1 S 0", GOOD], None, "row 6: cycle 2 needs S here"),
        ([GOOD] * 2, None, "2 of the 3 cycles"),
        ([], None, "0 of the 3 cycles"),
        ([GOOD] * 4, None, "row 14: this cycle is one more"),
        ([GOOD] * 3, [1, 3, 2], "row 10: cycle 2 comes after cycle 3"),
        ([GOOD] * 3, [1, 2, 2], "row 10: cycle 2 comes after cycle 2"),
        ([GOOD] * 3, [-1, 1, 2], "row 2: cycles count from 1"),
    ],
)
def test_readings_that_do_not_fit_the_job_are_refused(cycles, numbers, message):
    with pytest.raises(DataError, match=message.replace("+", r"\+")):
        evaluated(make(), sheet(*cycles, numbers=numbers))


def test_a_test_weight_read_twice_in_a_cycle_is_refused():
    job = make(comparison={"scheme": "AB1..BnA", "cycles": 1, "test": ["X", "Y"]})
    with pytest.raises(DataError, match='needs Y here, not "X"'):
        evaluated(job, sheet(GOOD))


def test_pre_cycles_do_not_count():
    result, codes = evaluated(make(), sheet(*abba(900, 1, 1, 1), numbers=[0, 1, 2, 3]))
    assert (result.weights[0].differences, codes) == ([1, 1, 1], [])


@pytest.mark.parametrize(
    ("names", "numbers"), [("XXYY", [1, 2, 3, 4]), ("YYXX", [1, 2, 1, 2]), ("XYYX", [1, 1, 2, 2])]
)
def test_several_test_weights_keep_their_own_cycles_and_air(names, numbers):
    job = make(comparison={"cycles": 2, "test": ["X", "Y"]}, air=MEASURED)
    air = [(20, 960 if name == "X" else 1050, 50) for name in names]
    x, y = evaluated(job, sheet(*(GOOD if n == "X" else OTHER for n in names), numbers=numbers, air=air))[
        0
    ].weights
    assert (x.differences, y.differences) == ([1, 1], [2, 2])
    assert max(x.corrected_differences) < 1
    assert min(y.corrected_differences) > 2


def test_air_given_once_for_a_cycle_holds_for_each_of_its_test_weights():
    job = make(comparison={"cycles": 2, "test": ["X", "Y"]}, air=MEASURED)
    air = [(20, 960, 50), None, (20, 1050, 50), None]
    result, codes = evaluated(job, sheet(GOOD, OTHER, GOOD, OTHER, numbers=[1, 1, 2, 2], air=air))
    x, y = result.weights
    assert y.corrected_differences == pytest.approx([each + 1 for each in x.corrected_differences])
    assert "air_interpolated" not in codes
