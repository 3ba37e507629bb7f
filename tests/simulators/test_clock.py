import socket
import sys
import threading
import time

import pytest

from simulators import Laboratory, VirtualClock
from simulators.physics.pan import HISTORY
from tests.simulators.client import COMPARATOR, tcp_port

PTY = [False, pytest.param(True, marks=pytest.mark.skipif(sys.platform == "win32", reason="needs a pty"))]


def cycles(bench, **options):
    balance, seen = bench.connect("mt-sics", **options), []
    for name in "ABBA" * 10:
        bench.place((name, 0.1))
        seen.append((balance.ask("S"), bench.clock.now()))
    return seen


def test_readings_and_times_do_not_depend_on_the_load_of_the_computer(rig):
    calm, stop = cycles(rig(COMPARATOR)), threading.Event()

    def hog():
        while not stop.wait(0.0001):
            sum(range(2000))

    thread = threading.Thread(target=hog)
    thread.start()
    try:
        assert cycles(rig(COMPARATOR)) == calm
    finally:
        stop.set()
        thread.join()
    assert cycles(rig(COMPARATOR, seed=2)) != calm


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pty")
def test_a_pty_gives_the_same_run_as_tcp(rig):
    assert cycles(rig(COMPARATOR), pty=True) == cycles(rig(COMPARATOR))


@pytest.mark.parametrize("pty", PTY)
def test_time_stops_at_a_reply_and_a_timeout_ends_at_its_deadline(rig, pty):
    bench = rig()
    balance = bench.connect("mt-sics", pty=pty)
    assert balance.ask("I4", timeout=1e6).startswith("I4 A")
    assert bench.clock.now() == pytest.approx(0.03)
    assert balance.line(timeout=1e6) is None
    assert bench.clock.now() == pytest.approx(1e6 + 0.03, abs=1e-6)


def test_a_reply_that_came_during_a_sleep_is_read_without_more_waiting(rig):
    bench = rig()
    balance = bench.connect("mt-sics")
    balance.send("I4")
    bench.wait(5)
    assert balance.line().startswith("I4 A")
    assert bench.clock.now() == 5


def test_commands_held_back_by_nagle_arrive_before_time_moves(rig):
    bench = rig()
    balance = bench.connect("mt-sics")
    for count in range(1, 30):
        for part in (b"I", b"4", b"\r\n"):
            balance.write(part)
        assert balance.line().startswith("I4 A")
        assert bench.clock.now() == pytest.approx(0.03 * count)


def test_a_stream_that_nobody_reads_does_not_stop_the_clock(rig):
    bench = rig()
    bench.connect("sbi", settings={"auto_print": True})
    climate = bench.connect("fluke-1620a")
    bench.wait(300)
    assert climate.ask("*IDN?").startswith("HART")
    assert climate.line(timeout=5) is None
    assert bench.clock.now() == pytest.approx(305.005)


def test_a_paced_clock_sleeps_for_the_time_divided_by_the_speed(monkeypatch):
    naps = []
    monkeypatch.setattr(time, "sleep", naps.append)
    monkeypatch.setattr(time, "monotonic", lambda: sum(naps))
    clock = VirtualClock(speed=20, start=100)
    clock.sleep_until(130)
    assert (clock.now(), sum(naps)) == (130, pytest.approx(1.5))
    assert max(naps) < 0.05


def test_a_resumed_run_has_the_same_truth_but_other_noise(rig):
    scene = {"balance": COMPARATOR["balance"], "pieces": {"A": {"mass": 0.1, "u": 1e-7}}}
    first, resumed = rig(scene), rig(scene, start=5000.0)
    first.wait(5000)
    assert first.lab.air() == resumed.lab.air()
    assert first.lab.truth == resumed.lab.truth
    assert first.lab.true_conventional_mass("A") == resumed.lab.true_conventional_mass("A") != 0.1
    steps = []
    for bench in (first, resumed):
        bench.place(("A", 0.1))
        values = [bench.shown() for _ in range(20)]
        steps.append([round(value - values[0], 3) for value in values])
    assert max(abs(a - b) for a, b in zip(*steps, strict=True)) > 0.002


def test_the_history_of_the_pan_is_bounded(rig):
    bench = rig()
    for number in range(HISTORY):
        bench.place(("AB"[number % 2], 0.1))
    assert bench.lab.on_pan() == ["B"]
    assert bench.lab.on_pan(bench.clock.now() - 5) == ["A"]
    with pytest.raises(ValueError, match="remembered"):
        bench.lab.on_pan(10.0)


def test_in_real_time_it_serves_one_client_after_another_and_frees_its_port():
    with Laboratory() as lab:
        address = "127.0.0.1", tcp_port(lab.serve("mt-sics").address)
        for _ in range(3):
            with socket.create_connection(address, timeout=20) as client, client.makefile("rb") as lines:
                client.sendall(b"SI\r\n")
                assert lines.readline() == b"S S     0.0000 g\r\n"
    lab.close()
    with pytest.raises(ConnectionRefusedError):
        socket.create_connection(address)


@pytest.mark.parametrize(
    ("scene", "named"),
    [
        ({"faults": {"late": 0.1}}, "late_reply"),
        ({"faults": {"jam": 2}}, "simulation.faults.jam"),
        ({"balance": {"sigma": 1}}, "simulation.balance.sigma: unknown key"),
        ({"balance": {"unit": "N"}}, "'N'"),
        ({"balance": {"intervals": [(1, 0)]}}, "intervals"),
        ({"room": {"temperature": float("nan")}}, "room.temperature"),
        ({"positions": {1: ["X"]}}, "position 1 holds 'X'"),
    ],
)
def test_a_bad_scene_names_its_key(scene, named):
    with pytest.raises(ValueError, match=named):
        Laboratory(scene)


def test_what_cannot_be_served_is_refused(rig):
    lab = rig().lab
    with pytest.raises(ValueError, match="mt-sics"):
        lab.serve("mtsics")
    with pytest.raises(ValueError, match="balance"):
        lab.serve("sbi", "climate")
    with pytest.raises(ValueError, match="its own"):
        lab.serve("keysight-3446x", "reference", share=lab.serve("keysight-3446x"))
