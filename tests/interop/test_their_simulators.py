"""Our balance drivers against simulators by other authors, served on loopback.

pip install labmcp-mettler-toledo==0.1.3 labmcp-sartorius==0.1.2
"""

from contextlib import contextmanager
from decimal import Decimal

import pytest

import drivers
from tests.drivers.scripted import failure, served

CLOSE = Decimal("0.001")


@contextmanager
def connected(driver, simulator, **settings):
    def answer(command):
        reply = simulator.handle(command)
        return "".join(f"{line}\r\n" for line in ([reply] if isinstance(reply, str) else reply or []))

    with served(answer) as (address, _), drivers.connect(driver, address, **settings) as balance:
        yield balance


def weigh(balance, simulator):
    identity = balance.identify()
    assert identity.model and identity.serial and identity.software
    reading = balance.read()
    assert (reading.unit, reading.stable) == ("g", True)
    assert abs(reading.value - 12) < CLOSE
    balance.tare()
    simulator.load_g = 1.0
    assert abs(balance.read().value + 11) < CLOSE
    balance.zero()
    assert abs(balance.read(stable=False).value) < CLOSE
    balance.adjust()
    simulator.load_g = 5000.0
    assert failure(balance.read).kind == "overload"


def test_mt_sics():
    simulator = pytest.importorskip("labmcp_mettler_toledo.simulator").MTSICSSimulator(load_g=12.0)
    with connected("mt-sics", simulator, shield=True) as balance:
        balance.shield(opened=True)
        assert simulator.door == 1
        balance.shield(opened=False)
        weigh(balance, simulator)


@pytest.mark.parametrize("length", [16, 22])
def test_sbi(length):
    module = pytest.importorskip("labmcp_sartorius.simulator")
    simulator = module.SBISimulator(load_g=12.0, fmt=length, adjust_s=1.0)
    with connected("sbi", simulator, timeout=8) as balance:
        weigh(balance, simulator)
