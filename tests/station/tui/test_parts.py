"""The parts of the interface that need no screen."""

import pytest

from procedures import steps
from station import examples
from station.tui import drawings
from station.tui.foot_switch import FootSwitch
from station.tui.lettering import lettered
from station.tui.outline import Outline


@pytest.mark.parametrize("delay", [0.25, 0.5, 0.66, 1.0])
def test_a_held_key_counts_once_whatever_its_repeat_delay(delay):
    switch = FootSwitch(0)
    times = [10, 10.01, 10.03, *(10 + delay + 0.09 * n for n in range(100)), 25]
    assert [t for t in times if switch.pressed(t, wanted=True)] == [10, 25]


def test_a_key_that_went_down_before_its_instruction_does_not_confirm_it():
    switch = FootSwitch(0)
    assert not switch.pressed(10, wanted=False)
    switch.instruction_shown(10.1)
    assert not switch.pressed(10.66, wanted=True)
    switch.instruction_shown(20)
    assert not switch.pressed(20.1, wanted=True)


@pytest.mark.parametrize("every", [0.18, 0.2, 0.35, 0.5])
def test_steady_tapping_is_never_starved(every):
    switch = FootSwitch(0)
    counted = [n * every for n in range(200) if switch.pressed(n * every, wanted=n * every % 5 > 2)]
    assert {int(t // 5) for t in counted} >= set(range(7))


def test_large_letters_tell_the_cases_apart_and_never_cut_a_text():
    assert lettered(["1 mN"], 80, 4) != lettered(["1 MN"], 80, 4)
    assert lettered(["Place 100 g + 50 g at the back left", "100 g"], 76, 4) == lettered(["100 g"], 76, 4)
    assert len(lettered(["Place 100 g + 50 g at the back left"], 136, 9)) == 9
    assert lettered(["重り 1"], 136, 9) is None


def marked(picture):
    rows = picture.plain.splitlines()
    row = next(index for index, line in enumerate(rows) if "█" in line)
    return rows[row].index("█") < len(rows[row]) / 2 - 2, row < len(rows) // 2


def test_the_drawings_mark_the_place_as_the_operator_sees_it():
    left_and_far = (
        marked(drawings.pan("back-left", "front", 5)),
        marked(drawings.pan("front-right", "front", 9)),
    )
    assert left_and_far == ((True, True), (False, False))
    assert (marked(drawings.dial(120, 5)), marked(drawings.dial(240, 9))) == ((False, False), (True, False))
    assert "█" not in drawings.pan("section 2", "front", 5).plain


@pytest.mark.parametrize("kind", ["weights", "balance", "force", "torque"])
def test_the_outline_keeps_its_place_when_a_stretch_is_repeated(kind):
    setup = examples.prepare_demo(kind)
    outline, walked, done = Outline(setup.planned()), [], 0
    for each in setup.planned():
        walked.append((each.step, done))
        done += isinstance(each.step, steps.Read)
    again = [index for index, (step, _) in enumerate(walked) if isinstance(step, steps.Checkpoint)][-3]
    for step, done in walked + walked[again:]:
        outline.follow(step, done)
        if isinstance(step, steps.Checkpoint):
            count = 0
        elif isinstance(step, steps.PlaceLoad | steps.ApplyForce):
            assert outline.stretch[1] == count
            count += 1
