import sys

import pytest

from simulators import FAULTS
from tests.simulators.client import COMPARATOR, PERFECT

SCENE = COMPARATOR | {"balance": COMPARATOR["balance"] | PERFECT, "pan": ["B"]}
B = "S S      1.000 mg"


@pytest.fixture
def struck(rig):
    """A comparator with B on its pan, whose next reading meets the fault."""

    def build(fault, seed=1, **options):
        bench = rig(SCENE, seed)
        balance = bench.connect("mt-sics", settings={"timeout": 30.0}, **options)
        assert balance.ask("S") == B
        bench.lab.inject(fault)
        return bench, balance

    return build


def test_no_reply(struck):
    bench, balance = struck("no_reply")
    assert [balance.ask("S"), balance.ask("S")] == [None, B]
    assert bench.lab.injected == [(pytest.approx(0.06), "no_reply")]


@pytest.mark.parametrize("reconnect", [False, True])
def test_a_late_reply_carries_the_earlier_weight_to_the_next_question(struck, reconnect):
    bench, balance = struck("late_reply")
    assert balance.ask("S") is None
    bench.lab.place([("A", 0.1)])
    if reconnect:
        balance.reconnect()
    assert [balance.ask("S"), balance.line()] == [B, "S S      0.000 mg"]


def test_a_split_line_is_whole_in_the_end_but_may_outlast_the_timeout(struck):
    cut = []
    for seed in range(8):
        _, balance = struck("split_line", seed)
        balance.send("S")
        head = balance.raw()
        assert head + balance.raw(60) == f"{B}\r\n".encode()
        cut.append(not head.endswith(b"\n"))
    assert any(cut) and not all(cut)


@pytest.mark.parametrize("seed", range(8))
def test_noise_can_always_be_seen(struck, seed):
    _, balance = struck("noise", seed)
    line = balance.ask("S")
    assert not (line.isascii() and line.isprintable())
    assert balance.ask("S") == B


def test_a_stray_line_is_foreign_or_an_old_value(struck):
    seen = set()
    for seed in range(8):
        _, balance = struck("stray_line", seed)
        first, second = balance.ask("S"), balance.line()
        assert (second, balance.line()) == (B, None)
        seen.add(first == B)
    assert seen == {True, False}


def test_a_restart_loses_the_command_the_tare_and_the_unit(rig):
    bench = rig({"pieces": {"load": {"mass": 0.1}}, "pan": ["load"]})
    balance = bench.connect("mt-sics")
    serial = balance.ask("I4")
    assert [balance.ask("T")[:3], balance.ask("M21 0 3")] == ["T S", "M21 A"]
    bench.lab.inject("restart")
    greeting = balance.ask("S")
    assert greeting.endswith(serial) and greeting != serial
    assert balance.line() is None
    assert balance.weigh() == pytest.approx(100, abs=0.002)


def test_a_changed_unit_shows_the_same_mass_and_goes_back(struck):
    bench, balance = struck("unit_change")
    value, unit = balance.ask("S").split()[2:]
    assert float(value) * {"g": 1e3, "kg": 1e6, "ct": 200}[unit] == pytest.approx(1)
    bench.wait(300)
    assert balance.ask("S") == B


def test_an_adjustment_shifts_the_indication(struck):
    bench, balance = struck("adjustment")
    assert balance.ask("S") == "S I"
    bench.wait(45)
    assert 0.029 < abs(balance.weigh() - 1) < 0.101


def test_never_settles(struck):
    bench, balance = struck("never_settles")
    assert [balance.ask("S"), balance.ask("SI")[:3]] == ["S I", "S D"]
    bench.wait(180)
    assert balance.ask("S") == B


def test_a_dropped_link_comes_back(struck):
    bench, balance = struck("dropped_link")
    for _ in range(2):
        with pytest.raises(ConnectionError):
            balance.ask("S")
        balance.reconnect()
    assert bench.clock.now() < 1
    bench.wait(20)
    balance.reconnect()
    assert balance.ask("S") == B


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pty")
def test_a_dropped_serial_line_is_silent(struck):
    _, balance = struck("dropped_link", pty=True)
    assert [balance.ask("S"), balance.ask("S")] == [None, B]


def test_another_instrument_has_its_own_number_and_its_own_pan(struck):
    bench, balance = struck("other_instrument")
    serial = balance.ask("I4")
    with pytest.raises(ConnectionError):
        balance.ask("S")
    bench.wait(3600)
    balance.reconnect()
    assert balance.ask("I4") not in (serial, None)
    assert balance.ask("S") == "S -"  # no weight stands on it


def test_a_jam_lasts_but_lets_the_weight_be_lifted(rig):
    bench = rig(COMPARATOR)
    handler = bench.connect("mettler-h1006")
    assert handler.ask("SINK") == "ready"
    bench.lab.inject("jam")
    assert handler.ask("MOVE2").startswith("FATAL ERROR")
    assert (handler.ask("LIFT"), bench.lab.on_pan()) == ("ready", [])
    bench.wait(36_000)
    assert handler.ask("SINK").startswith("FATAL ERROR")


def test_a_move_goes_on_although_its_reply_is_lost(rig):
    bench = rig(COMPARATOR)
    handler = bench.connect("mettler-h1006")
    bench.lab.inject("no_reply")
    assert [handler.ask("MOVE3"), handler.ask("STATUS")] == [None, "3 in top position. ready"]


def test_a_dead_climate_logger_recovers(rig):
    bench = rig()
    balance, logger = bench.connect("mt-sics"), bench.connect("fluke-1620a")
    bench.lab.inject("dead_climate")
    assert balance.ask("S").startswith("S S")
    assert [logger.ask("MEAS? 1"), logger.ask("*IDN?")] == [None, None]
    bench.wait(900)
    assert logger.ask("MEAS? 1").startswith("20.")


def test_faults_strike_by_seed_and_chance_and_anew_after_a_resume(rig):
    def misses(seed, start=0.0):
        balance = rig({"faults": {"no_reply": 0.2}}, seed, start).connect("mt-sics")
        return [number for number in range(100) if balance.ask("SI") is None]

    assert misses(1) == misses(1) != misses(2)
    assert misses(1) != misses(1, start=50.0)
    assert 8 < len(misses(1)) < 35


def test_an_unknown_fault_is_refused(rig):
    assert len(FAULTS) == 13
    with pytest.raises(ValueError, match="dead_climate"):
        rig().lab.inject("earthquake")
