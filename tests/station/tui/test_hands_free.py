"""Hands-free mode against what really stands on the simulated pan."""

from decimal import Decimal

import pytest

from drivers.errors import InstrumentError
from drivers.roles import Measurement
from procedures import steps
from procedures.quantities import Quantity
from station import session
from station.errors import Interrupted
from station.live_bench import Options
from station.record import read_events
from station.results import evaluate
from station.runner import watch
from station.runner.operator import Began, Closed, Live, Operator, Prompt, Recorded, Repeat, Reply, Watching
from tests.station.tui.setups import example, weights

PATIENCE = 45  # simulated seconds for which a load may go unseen


class Witness(Operator):
    """Presses a key only where one is asked for, and notes each load that was taken too early."""

    attended = hands_free = True

    def __init__(self, hands=None):
        super().__init__()
        self.seen, self.keys, self.too_early, self.awaited, self.faults = [], [], [], [], []
        self.hands, self.prompt, self.readings = hands, None, []

    def observe(self, simulation):
        self.lab, act = simulation.laboratory, simulation.act

        def noting(step):
            self.done_at = (self.hands and self.hands(self, step)) or act(step)
            return self.done_at

        simulation.act = noting

    def tell(self, update):
        match update:
            case Began():
                self.step = update.step
            case Prompt():
                self.prompt, self.opened = update, self.lab.now()
                if update.topic in ("fault", "query"):
                    self.faults.append(update)
                if not update.hands_free:
                    self.keys.append(self.step)
                    text = update.choices[0].key if update.choices else str(update.detail).rpartition(" ")[2]
                    self.send(Reply(update, text))
            case Closed(prompt=Prompt(hands_free=True)) if not self.stop_reason:
                self.closed_at = self.lab.now()
            case Recorded(event={"event": "placed" | "loaded"}) if self.prompt and self.prompt.hands_free:
                self.seen.append(self.step)
                if self.closed_at < self.done_at:
                    self.too_early.append(self.step)
            case Recorded(event={"event": "reading"}):
                self.readings.append((update.event, self.lab.on_pan()))
            case Watching():
                self.awaited.append(update.text)
            case Live() if self.prompt and self.lab.now() - self.opened > PATIENCE:
                self.stop(f"{self.prompt.text}: never seen. {self.awaited[-1:]}, {update}")

    def run(self, setup, record):
        session.start(setup, record, self, Options(speed=1e9, observe=self.observe))
        return self

    @property
    def keyed_loads(self):
        return [step for step in self.keys if isinstance(step, steps.PlaceLoad | steps.ApplyForce)]


DIFFERENCE, WHOLE_MASS = "0.01 mg", "0.1 mg"  # at 1 kg, the d decides what the comparator can show


@pytest.mark.parametrize(
    ("d", "balance"),
    [
        (DIFFERENCE, {"driver": "mt-sics"}),
        (DIFFERENCE, {"driver": "sbi", "shield": True, "auto_print": True}),
        (WHOLE_MASS, {"driver": "mt-sics", "shield": True}),
        (WHOLE_MASS, {"driver": "sbi"}),
    ],
    ids=str,
)
def test_weights_of_one_nominal_value_are_never_mistaken(tmp_path, d, balance):
    witness = Witness().run(weights(tmp_path, d, {"balance": balance}), tmp_path / "run.jsonl")
    assert [[event["weight"]] for event, _ in witness.readings] == [on_pan for _, on_pan in witness.readings]
    assert len(witness.readings) == 8
    assert not witness.too_early
    assert not witness.keyed_loads


@pytest.mark.parametrize(("driver", "method"), [("sbi", 1), ("mt-sics", 2), ("mt-sics", 4)])
def test_a_balance_is_loaded_without_a_key(tmp_path, driver, method):
    changes = {
        "errors": {"method": method},
        "eccentricity": {"method": method},
        "repeatability": {"loads": ["50g"]},
    }
    if method == 4:
        changes["errors"]["loads"] = ["200g+20g", "100g+50g", "100g", "50g", "0"]
    setup = example(tmp_path, "balance", changes, {"balance": {"driver": driver}}, seed=method)
    witness = Witness().run(setup, tmp_path / "run.jsonl")
    assert not witness.keyed_loads
    assert len(witness.seen) > 20
    assert not witness.too_early
    assert not witness.faults
    assert evaluate(tmp_path / "run.jsonl").as_json()["points"]


def second_load(hands):
    return lambda witness, step: (
        isinstance(step, steps.PlaceLoad) and len(witness.readings) == 1 and hands(witness.lab)
    )


@pytest.mark.parametrize("d", [DIFFERENCE, WHOLE_MASS])
@pytest.mark.parametrize(
    ("hands", "awaited"),
    [
        (lambda lab: lab.now() + 1, watch.TAKE_OFF),
        (lambda lab: lab.place([]), watch.PUT_ON),
        (lambda lab: lab.place([("another", 1.002)]), watch.MISFIT),
    ],
    ids=["leaves the old weight on", "puts nothing back", "takes a wrong weight"],
)
def test_an_operator_who_does_not_do_it_gets_no_reading(tmp_path, d, hands, awaited):
    witness = Witness(second_load(hands))
    with pytest.raises(Interrupted, match="never seen"):
        witness.run(weights(tmp_path, d), tmp_path / "run.jsonl")
    assert len(witness.readings) == 1
    assert witness.awaited[-1] == awaited


def test_after_a_broken_off_change_and_after_a_resume_a_person_says_what_is_on_the_pan(tmp_path):
    setup, record = weights(tmp_path, "0.1 mg"), tmp_path / "run.jsonl"

    def hands(witness, step):
        if len(witness.readings) == 2 and not witness.keyed_loads:
            witness.send(Repeat("cycle", "a draught"))
        elif len(witness.readings) == 8:
            witness.stop("Lunch.")

    first = Witness(hands)
    with pytest.raises(Interrupted, match="Lunch"):
        first.run(setup, record)
    second = Witness()
    session.resume(record, second, Options(speed=1e9, observe=second.observe))
    for witness in (first, second):
        assert len(witness.keyed_loads) == 1
        assert not witness.too_early
        assert all([event["weight"]] == on_pan for event, on_pan in witness.readings)
    assert len(evaluate(record).as_json()["weights"][0]["differences"]) == 2


def test_a_pulled_cable_ends_the_watch_with_a_fault(tmp_path):
    def hands(witness, step):
        if len(witness.readings) == 1 and not witness.lab.injected:
            witness.lab.inject("dropped_link")

    witness = Witness(hands).run(weights(tmp_path, "0.1 mg"), tmp_path / "run.jsonl")
    assert {prompt.topic for prompt in witness.faults} == {"fault"}
    assert [
        len(event["seqs"]) for event in read_events(tmp_path / "run.jsonl") if event["event"] == "void"
    ] == [1]
    assert all([event["weight"]] == on_pan for event, on_pan in witness.readings)


def test_a_reference_transducer_sees_a_torque_that_is_applied_by_hand(tmp_path):
    bench = {"tool": {"driver": "scpi"}, "reference": {"driver": "scpi"}}
    setup = example(tmp_path, "torque", {"loading": {"count": 2, "preloads": 1}}, bench)
    witness = Witness().run(setup, tmp_path / "run.jsonl")
    assert len(witness.seen) == 14
    assert not witness.keyed_loads
    assert not witness.faults


def grams(text):
    return Quantity.parse(text, "g")


def load(*masses, expect=None, **more):
    pieces = tuple(steps.Piece(mass, grams(mass)) for mass in masses)
    return steps.PlaceLoad(pieces, expect=expect and steps.Expect(*map(grams, expect)), **more)


def arrives(pan_watch, *shown):
    """Each value stands for five seconds; "~" marks one that moves. Gives the one that was taken."""
    for index, text in enumerate(shown):
        moving = text.startswith("~")
        seen = (
            InstrumentError(text, "")
            if text.isalpha()
            else Measurement(Decimal(text.lstrip("~")), None if moving else "g", not moving, text)
        )
        if any(pan_watch.arrived(seen, 6.0 * index + second) for second in range(6)):
            return index
    return None


SHOWN = grams("0.0000")


@pytest.mark.parametrize(
    ("before", "step", "level", "shown", "taken"),
    [
        # A load that is built up piece by piece
        (load(), load("100", "1", expect=("101", "2")), 0, ["0", "100", "101"], 2),
        (load(), load("100", "1"), 0, ["0", "100", "101"], 2),
        # Only one piece of the old load was lifted
        (load("100", "20"), load("100", "20"), 0.12, ["120", "20", "120", "0", "120"], 4),
        # The pan swings below zero when a large load comes off, and a small one is to follow
        (load("200"), load("1"), 0.2, ["~-3", "0", "1"], 2),
        # A hand presses on the pan, and the load stays
        (load("100"), load("100"), None, ["~250", "100", "~300", "100"], None),
        # A small weight is to come off a large one, and a knock feigns that
        (load("200", "1"), load("200", keep=True), 0.201, ["~195", "201", "200"], 2),
        # Eccentricity: the load is still where it was
        (load("100"), load("100", position="back-left", keep=True), 0.1, ["100", "~0", "100"], 2),
        # A comparator shows nothing for an empty pan, and the same for both weights
        (load("1000"), load("1000", expect=("0", "1")), 0, ["0", "underload", "0.002"], 2),
        (load("1000"), load(), 0, ["0", "underload"], 1),
        # Something was left on the pan before the run
        (None, load(), None, ["20.0001", "0.0003"], 1),
        # Pieces are exchanged under load: in any order, unless an old one could pass for a new one
        (load("50"), load("100", keep=True, expect=("100", "1")), 0.05, ["50", "150", "100"], 2),
        (load("100", "50"), load("100.0", keep=True, expect=("100", "1")), 0.15, ["100", "0", "100"], 2),
        # Other dial weights: no display could show that a piece is missing
        (load("1000"), load("300", "200"), 0, ["underload", "0"], None),
    ],
)
def test_what_the_watch_takes(before, step, level, shown, taken):
    assert arrives(watch.PanWatch(before, step, level, SHOWN), *shown) == taken


def test_behind_an_open_shield_a_load_counts_without_ever_being_stable():
    change = load("100"), load("50", expect=("50", "1")), 0.1, SHOWN
    assert arrives(watch.PanWatch(*change), "~0", "~50.0003") is None
    assert arrives(watch.PanWatch(*change, draught=True), "~0", "~50.0003") == 1


@pytest.mark.parametrize(
    ("before", "step"),
    [
        (load("100"), load("100", "0.001", keep=True)),
        (load("100"), load("50", instruction="Trim it")),
    ],
)
def test_a_key_is_needed_where_no_glance_can_tell(before, step):
    assert not watch.PanWatch(before, step, None, SHOWN).possible
