"""One contract for every driver, against its simulator on the virtual clock, with and without faults."""

import json
import sys
from contextlib import ExitStack, contextmanager
from decimal import Decimal

import pytest

import drivers
from drivers import InstrumentError, registry, roles
from drivers.probe import probe
from drivers.trace import TraceFile
from simulators import Laboratory, VirtualClock
from tests.drivers.scripted import failure

FACES = [(driver, role) for driver in registry.names() for role in registry.roles(driver)]
PROTOCOLS = {"balance": roles.Balance, "handler": roles.Handler, "machine": roles.ForceMachine}
WIRE_FAULTS = ["no_reply", "late_reply", "split_line", "noise", "stray_line", "dropped_link"]
BALANCES = [("mt-sics", {}), ("sbi", {}), ("sbi", {"auto_print": True})]
PIECES = {"a": {"mass": 0.05}, "b": {"mass": 0.1}}
SCENE = {"pieces": PIECES, "positions": {1: ["a"], 2: ["b"]}}


class Bench:
    def __init__(self, stack, seed):
        self.clock = VirtualClock()
        self.lab = stack.enter_context(Laboratory(SCENE, seed=seed, clock=self.clock))
        self._stack = stack
        self._served = {}

    def connect(self, driver, role=None, share=None, pty=False, trace=None, **settings):
        if share is None and driver.startswith("mettler"):
            share = self.connect("mt-sics", pty=pty, trace=trace)
        served = self.lab.serve(driver, role, pty=pty, share=self._served.get(share), settings=settings)
        self.settings = settings | served.settings
        instrument = drivers.connect(
            driver, served.address, role=role, clock=self.clock, share=share, trace=trace, **self.settings
        )
        self._served[instrument] = served
        return self._stack.enter_context(instrument)

    def use(self, instrument, role, step):
        """Bring about one of two states, and check the instrument's answer against the hidden truth."""
        lab = self.lab
        if role == "balance":
            name = "ab"[step % 2]
            self.clock.sleep_until(lab.place([(name, PIECES[name]["mass"])]) + 1)
            reading = instrument.read()
            kilograms = float(reading.value) * {"g": 1e-3, "mg": 1e-6, "kg": 1, "ct": 2e-4}[reading.unit]
            assert kilograms == pytest.approx(PIECES[name]["mass"], abs=1e-5)
        elif role == "handler":
            instrument.load(1 + step % 2)
            assert (lab.on_pan(), instrument.loaded()) == (["ab"[step % 2]], 1 + step % 2)
        elif role == "machine":
            instrument.apply(Decimal(2 + 6 * (step % 2)), "kN", "tension")
            assert lab.true_load() == pytest.approx(2000 + 6000 * (step % 2), rel=1e-3)
        elif role == "climate":
            self.clock.sleep_until(self.clock.now() + 100)
            air = instrument.read_air()
            assert air
            for name, reading in air.items():
                assert float(reading.value) == pytest.approx(lab.air()[name], abs=2)
        else:
            self.clock.sleep_until(lab.apply(2000 + 6000 * (step % 2), "tension") + 5)
            reading, (shown, unit) = instrument.read(), lab.display(role)
            assert (float(reading.value), reading.unit) == (pytest.approx(float(shown), rel=1e-2), unit)

    def survive(self, instrument, role, steps=8):
        """Go on as a runner would. Returns the errors; a wrong value fails at once."""
        errors = []
        for step in range(steps):
            try:
                if errors and errors[-1] and errors[-1].kind == "link":
                    instrument.reconnect()
                self.use(instrument, role, step)
                errors.append(None)
            except InstrumentError as error:
                errors.append(error)
                self.clock.sleep_until(self.clock.now() + 2**step - 1)
        return errors


@contextmanager
def bench(seed=1):
    with ExitStack() as stack:
        yield Bench(stack, seed)


@pytest.mark.parametrize("pty", [False, True] if sys.platform != "win32" else [False])
@pytest.mark.parametrize(("driver", "role"), FACES)
def test_contract(driver, role, pty):
    with bench() as here:
        instrument = here.connect(driver, role, pty=pty)
        resolved = json.loads(json.dumps(registry.resolve(driver, role, here.settings)))
        assert registry.resolve(driver, role, resolved) == resolved
        assert isinstance(
            instrument, PROTOCOLS.get(role, roles.Climate if role == "climate" else roles.Meter)
        )
        identity = instrument.identify()
        assert identity.model
        here.use(instrument, role, 0)
        here.clock.sleep_until(here.clock.now() + 3600)
        here.use(instrument, role, 1)
        instrument.reconnect()
        assert instrument.identify() == identity
        here.use(instrument, role, 2)
        instrument.link.close()
        instrument.close()
        assert failure(instrument.identify).kind == "link"


@pytest.mark.parametrize("fault", WIRE_FAULTS)
@pytest.mark.parametrize(("driver", "role"), FACES)
def test_a_fault_on_the_wire_gives_no_wrong_value_and_passes(driver, role, fault):
    with bench() as here:
        instrument = here.connect(driver, role)
        here.use(instrument, role, 1)
        here.lab.inject(fault)
        errors = here.survive(instrument, role)
        assert [name for _, name in here.lab.injected] == [fault]
        assert errors[-1] is None
        assert not any(error and error.fatal for error in errors)


@pytest.mark.parametrize("fault", ["restart", "adjustment", "never_settles", "unit_change", *WIRE_FAULTS])
@pytest.mark.parametrize(("driver", "settings"), BALANCES)
def test_a_fault_of_the_balance(driver, settings, fault):
    with bench(seed=2) as here:
        balance = here.connect(driver, **settings)
        here.use(balance, "balance", 1)
        here.lab.inject(fault)
        errors = here.survive(balance, "balance")
        assert errors[-1] is None
        if fault == "adjustment" or (fault, driver) == ("restart", "mt-sics"):
            assert any(error and error.disturbed for error in errors)


@pytest.mark.parametrize(("driver", "settings"), BALANCES)
def test_zero_tare_adjust_and_shield(driver, settings):
    with bench() as here:
        balance = here.connect(driver, shield=True, **settings)
        balance.adjust()
        balance.zero()
        balance.shield(opened=True)
        here.clock.sleep_until(here.lab.place([("a", 0.05)]))
        balance.shield(opened=False)
        assert abs(balance.read().value - 50) < Decimal("0.01")
        balance.tare()
        assert abs(balance.read().value) < Decimal("0.001")


@pytest.mark.parametrize("driver", registry.names("handler"))
def test_a_jam_is_fatal(driver):
    with bench() as here:
        handler = here.connect(driver)
        here.lab.inject("jam")
        assert failure(handler.load, 2).fatal


@pytest.mark.parametrize("driver", registry.names("climate"))
def test_a_dead_logger_gives_no_air(driver):
    with bench() as here:
        logger = here.connect(driver, "climate")
        logger.read_air()
        here.lab.inject("dead_climate")
        assert failure(logger.read_air).kind in ("timeout", "link", "device")


def test_two_channels_share_one_amplifier():
    with bench() as here:
        amplifier = here.connect("hbm-dmp41", samples=4)
        reference = here.connect("hbm-dmp41", "reference", share=amplifier)
        for step in range(2):
            here.use(amplifier, "amplifier", step)
            here.use(reference, "reference", step)
        reference.close()
        assert amplifier.read().samples == 4


@pytest.mark.parametrize("pty", [False, True] if sys.platform != "win32" else [False])
@pytest.mark.parametrize(
    "driver", [name for name in registry.names() if not name.startswith(("mettler", "text"))]
)
def test_probe_names_the_driver(driver, pty):
    with bench() as here:
        finding = probe(here.lab.serve(driver, pty=pty).address, clock=here.clock)
        notes = ["Add its query and unit from its manual."] if driver == "scpi" else []
        assert (finding.driver, finding.handler, finding.notes) == (driver, "", notes)
        assert finding.identity.model


def test_probe_finds_a_handler_and_a_stream():
    with bench() as here:
        balance = here.lab.serve("mt-sics")
        here.lab.serve("mettler-h10005", share=balance)
        assert probe(balance.address, clock=here.clock).handler == "mettler-h10005"
    with bench() as here:
        finding = probe(here.lab.serve("sbi", settings={"auto_print": True}).address, clock=here.clock)
        assert (finding.driver, finding.settings) == ("sbi", {"auto_print": True})


@pytest.mark.parametrize("fault", ["late_reply", "split_line", "noise", "stray_line"])
@pytest.mark.parametrize("driver", ["mt-sics", "sbi", "hbm-dmp41", "keysight-3446x"])
def test_a_trace_replays_to_the_same_outcomes(driver, fault, tmp_path):
    def outcomes(instrument):
        for _ in range(4):
            try:
                yield instrument.read()
            except InstrumentError as error:
                yield error.kind

    path = tmp_path / "trace.jsonl"
    with bench() as here, TraceFile(path, here.clock) as trace:
        here.lab.inject(fault)
        recorded = list(outcomes(here.connect(driver, trace=trace.channel("one"))))
    with drivers.replay(path, driver, **here.settings) as instrument:
        assert list(outcomes(instrument)) == recorded
