import tracemalloc
from collections import deque
from dataclasses import replace
from itertools import pairwise

import pytest

from procedures import steps
from procedures.preview import preview
from procedures.quantities import Quantity
from procedures.weights import PROCEDURE
from tests.procedures.weights.jobs import MEASURED, REFERENCE, make, order, planned, weight

HANDLER = {"positions": {"S": 1, "X": 3}}


def driven(job, *, shown=(), moves=()):
    """The steps with their times, where the readings are `shown` (mg) and the changes take `moves` (s)."""
    shown, moves = iter(shown), iter(moves)
    plan, outcome, now = PROCEDURE.plan(job), None, 0.0
    while True:
        try:
            step = plan.send(outcome)
        except StopIteration:
            return
        outcome = next(preview(each for each in [step])).outcome
        if isinstance(step, steps.Wait):
            now = max(now, step.until)
        elif isinstance(step, steps.PlaceLoad):
            outcome = replace(outcome, ordered=now, ended=(now := now + next(moves, 10)))
        elif isinstance(step, steps.Read):
            outcome = replace(outcome, value=Quantity.parse(str(next(shown, 0)), "mg"))
        elif isinstance(step, steps.Checkpoint):
            outcome = steps.Mark(int(now), now, 1)
        yield now, step


def intervals(job, moves):
    times = [t for t, step in driven(job, moves=moves) if isinstance(step, steps.Read)]
    return [later - earlier for earlier, later in pairwise(times)]


@pytest.mark.parametrize(
    ("table", "expected"),
    [
        ({"cycles": 2}, "1:S 1:X 1:X 1:S 2:S 2:X 2:X 2:S"),
        ({"scheme": "ABA", "cycles": 1, "test": ["X", "Y"]}, "1:S 1:X 1:S 2:S 2:Y 2:S"),
        ({"scheme": "AB1..BnA", "cycles": 2, "test": ["X", "Y"]}, "1:S 1:X 1:Y 1:S 2:S 2:Y 2:X 2:S"),
        ({"scheme": "circular", "cycles": 2, "test": ["X", "Y"]}, "1:S 1:X 1:Y 2:S 2:X 2:Y"),
        ({"scheme": "ABA", "cycles": 1, "pre_cycles": 1}, "0:S 0:X 0:S 1:S 1:X 1:S"),
        ({"scheme": "ABA", "cycles": 1, "sensitivity_weight": "s"}, "1:S 1:X 1:S 2:S 2:S+s 2:S+s 2:S"),
    ],
)
def test_order_of_each_scheme(table, expected):
    assert (
        order(make(comparison=table, weights=[REFERENCE, weight("X"), weight("Y"), weight("s", "10 mg")]))
        == expected
    )


def test_order_of_a_double_substitution():
    design = {"weights": ["S", "X"], "matrix": ["+-", "-+"], "restraint": "S", "sensitivity_weight": "s"}
    job = make(comparison=None, design=design, weights=[REFERENCE, weight("X"), weight("s", "10 mg")])
    assert order(job) == "1:S 1:X 1:X+s 1:S+s 2:X 2:S 2:S+s 2:X+s"


def test_each_cycle_is_a_timed_stretch_that_waits_for_the_room_and_reads_the_air():
    found = [each.step for each in planned(make(air=MEASURED))]
    cycle = [steps.Checkpoint, steps.Hold, steps.ReadAir, *[steps.PlaceLoad, steps.Wait, steps.Read] * 4]
    assert [type(step) for step in found] == cycle * 3
    assert found[0].max_gap == 0
    assert [limit.span for limit in found[1].limits.stabilities] == [2, 3.5, 15]
    assert found[2].needed == ("temperature", "pressure", "humidity")


def test_a_circular_weighing_is_one_stretch():
    assert len(planned(make(comparison={"scheme": "circular"}), steps.Checkpoint)) == 1


def test_intervals_are_equal_whatever_the_changes_take():
    one = {"cycles": 1}
    assert intervals(make(comparison=one, timing={"interval": "30 s"}), [9, 20, 4, 13]) == [30] * 3
    assert len(set(intervals(make(comparison=one), [10, 12, 4, 9]))) == 1
    assert len(set(intervals(make(comparison=one, handler=HANDLER), [5, 35, 8, 38]))) == 1


def test_a_slow_operator_sets_the_pace_of_the_cycle():
    job = make(comparison={"cycles": 1}, timing={"interval": "30 s"})
    assert intervals(job, [10, 50, 10, 10]) == [55] * 3
    assert intervals(job, [10, 10, 50, 10]) == [30, 55, 30]


@pytest.mark.parametrize("zero", [0, 1_000_000])
def test_readings_are_held_against_the_first_of_their_cycle(zero):
    shown = [zero, zero + 40, zero + 40, zero, 7, 47, 47, 7]
    expects = [step.expect for _, step in driven(make(), shown=shown) if isinstance(step, steps.Read)]

    def fits(index, value):
        return expects[index].fits(Quantity.parse(str(value), "mg"))

    assert expects[0] is expects[4] is None
    assert all(fits(index, shown[index]) for index in (1, 2, 3, 5, 6, 7))
    assert not fits(1, zero - 1_000_000), "an empty pan"
    assert not fits(3, zero + 40), "the test weight stayed on the pan"
    assert not fits(5, 7), "the reference stayed on the pan"


def test_a_night_is_centred_and_acclimatised_by_deadlines_that_a_resume_keeps():
    job = make(handler=HANDLER | {"centring": 2}, timing={"delay": "1 h", "acclimatisation": "2 h"})
    found = [step for _, step in driven(job)]
    places = [step.place for step in found if isinstance(step, steps.PlaceLoad)]
    assert places == [1, 1, 3, 3, None, *[1, 3, 3, 1] * 3, None]
    waits = {str(step.reason): step.until for step in found if isinstance(step, steps.Wait)}
    assert (waits["Delayed start"], waits["Acclimatisation"]) == (3600, 3600 + 4 * 15 + 7200)


@pytest.mark.parametrize(("wide", "attempts"), [(0, 1), (1, 2), (9, 3)])
def test_a_series_that_scatters_is_repeated_a_bounded_number_of_times(wide, attempts):
    job = make(comparison={"scheme": "ABA", "cycles": 2, "scatter_limit": "0.5 mg", "repeats": 2})
    found = list(driven(job, shown=[0, 1, 0, 0, 2, 0] * wide))
    cycles = [step.columns["cycle"] for _, step in found if isinstance(step, steps.Read)]
    starts = [t for t, step in found if isinstance(step, steps.Checkpoint)][::2]
    assert cycles == [1, 1, 1, 2, 2, 2] * attempts
    assert [step.since.t for _, step in found if isinstance(step, steps.Void)] == starts[:-1]


def test_memory_does_not_grow_with_the_cycles():
    def peak(cycles):
        job = make(comparison={"cycles": cycles, "scatter_limit": "1 mg", "repeats": 1})
        tracemalloc.start()
        try:
            deque(preview(PROCEDURE.plan(job)), maxlen=0)
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    peak(2)
    assert peak(200) < peak(20) + 10_000


def test_the_bench_is_asked_for_the_digits_and_uncertainties_that_the_budget_assumes():
    job = make(comparator={"d": "0.01 mg"}, air={"buoyancy_limit": None})
    assert {str(each.step.resolution) for each in planned(job, steps.Read)} == {"0.01 mg"}
    assert planned(job, steps.ReadAir)[0].step.with_uncertainty
    assert not planned(make(air=MEASURED), steps.ReadAir)[0].step.with_uncertainty
