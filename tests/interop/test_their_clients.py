"""Other people's clients read our simulators. Each test skips unless its client is installed."""

import asyncio
import sys
from contextlib import suppress

import pytest

from simulators import Laboratory

GRAMS = 123.4567
ERRORS = ("sd", "drift", "sensitivity_error", "nonlinearity", "corner_error", "creep")
SCENE = {
    "balance": dict.fromkeys(ERRORS, 0.0),
    "pieces": {"load": {"mass": GRAMS / 1000}},
    "pan": ["load"],
    "transducer": {"load": 5000, "noise": 0},
}

needs_pty = pytest.mark.skipif(sys.platform == "win32", reason="needs a pty")


@pytest.fixture
def lab():
    with Laboratory(SCENE) as laboratory:
        yield laboratory


@needs_pty
def test_pylabrobot_reads_mt_sics(lab):
    backend = pytest.importorskip("pylabrobot.scales.mettler_toledo_backend")

    async def session():
        scale = backend.MettlerToledoWXS205SDUBackend(
            lab.serve("mt-sics", pty=True).address, vid=None, pid=None
        )
        await scale.setup()
        try:
            assert (await scale.request_serial_number()).startswith("B0")
            assert await scale.read_weight("stable") == await scale.read_weight(0) == GRAMS
            await scale.tare()
            assert (await scale.request_tare_weight(), await scale.read_weight()) == (GRAMS, 0)
            await scale.clear_tare()
            assert await scale.read_weight() == GRAMS
            await scale.zero()
            assert await scale.read_weight() == 0
            assert await scale.set_display_text("hello") == ["D", "A"]
            lab.place([("heavy", 1.0)], keep=True)
            with pytest.raises(backend.MettlerToledoError, match=r"(?i)overload"):
                await scale.read_weight()
        finally:
            await scale.stop()

    asyncio.run(session())


@needs_pty
def test_instrumentkit_reads_mt_sics(lab):
    kit = pytest.importorskip("instruments")
    balance = kit.mettler_toledo.MTSICS.open_serial(lab.serve("mt-sics", pty=True).address, 9600)
    try:
        balance.reset()
        assert balance.serial_number.startswith("B0")
        assert balance.mt_sics[0] == "012"
        assert ["0", "SI"] in balance.mt_sics_commands
        balance.name = "Bench 1"
        assert balance.name == "Bench 1"
        assert balance.weight == kit.units.Quantity(GRAMS, "g")
        balance.tare()
        assert (balance.tare_value.magnitude, balance.weight.magnitude) == (GRAMS, 0)
        balance.tare_value = 23.4567
        assert balance.weight.magnitude == 100
        balance.zero(immediately=True)
        assert balance.weight.magnitude == 0
    finally:
        # Version 1.0.0b2 closes its port, but first calls a method that pyserial does not have.
        with suppress(AttributeError):
            balance.__exit__(None, None, None)


def test_sartorius_reads_sbi(lab):
    sartorius = pytest.importorskip("sartorius")

    async def session():
        scale = sartorius.Scale(lab.serve("sbi").address.removeprefix("socket://"))
        try:
            assert await scale.get() == {"mass": GRAMS, "units": "g", "stable": True, "measurement": "net"}
            assert (await scale.get_info())["model"] == "SIM-BALANCE"
            await scale.zero()
            assert (await scale.get())["mass"] == 0
            lab.inject("never_settles")
            assert (await scale.get())["stable"] is False
        finally:
            scale.hw.close()

    asyncio.run(session())


@pytest.mark.filterwarnings("ignore::FutureWarning")
def test_pymeasure_reads_the_ratio_meter(lab):
    hp = pytest.importorskip("pymeasure.instruments.hp")
    address = lab.serve("keysight-3446x").address
    meter = hp.HP34401A(address, visa_library="@py", read_termination="\n", write_termination="\n")
    try:
        assert meter.id.startswith("Keysight Technologies,34465A,")
        meter.function_ = "DCV_RATIO"
        assert meter.function_ == "DCV_RATIO"
        assert meter.reading * 1000 == pytest.approx(float(lab.display("amplifier")[0]), abs=2e-6)
        meter.init_trigger()
        assert meter.stored_reading == pytest.approx(meter.reading)
        assert meter.check_errors() == []
    finally:
        meter.adapter.close()
