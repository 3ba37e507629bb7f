"""A bare client on the virtual clock, which owes nothing to the drivers."""

import os
import re
import select
import socket
from contextlib import ExitStack

from simulators import Laboratory, VirtualClock

COMPARATOR = {
    "balance": {"comparator": True, "intervals": [(0.11, 1e-9)], "unit": "mg"},
    "pieces": {"A": {"mass": 0.1}, "B": {"mass": 0.100001}},
    "positions": {1: ["A"], 2: ["B"]},
}
PERFECT = dict.fromkeys(("sd", "drift", "sensitivity_error", "nonlinearity", "corner_error", "creep"), 0.0)
IDEAL = dict.fromkeys(
    ("sensitivity_error", "nonlinearity", "hysteresis", "creep", "zero_return", "rotation", "noise"), 0.0
) | {"zero_signal": 0.0}


def tcp_port(address):
    return int(re.search(r":(\d+)(::SOCKET)?$", address)[1])


class Client:
    """Reads a byte at a time, which is the hardest case for the clock."""

    def __init__(self, clock, address, end="\r\n"):
        self.clock, self.address, self.end = clock, address, end
        self.connect()

    def connect(self):
        if self.address.startswith("/dev/"):
            self.wire = os.fdopen(os.open(self.address, os.O_RDWR | os.O_NOCTTY), "r+b", buffering=0)
            self.write, self.read = self.wire.write, self.wire.read
        else:
            self.wire = socket.create_connection(("127.0.0.1", tcp_port(self.address)))
            self.write, self.read = self.wire.sendall, self.wire.recv

    def reconnect(self):
        self.close()
        self.connect()

    def close(self):
        self.wire.close()

    def send(self, command):
        self.write((command + self.end).encode("latin-1"))

    def raw(self, timeout=30):
        """Up to a line feed, or whatever has come by the deadline."""
        deadline, data = self.clock.now() + timeout, b""
        while not data.endswith(b"\n"):
            if select.select([self.wire], [], [], self.clock.patience(deadline))[0]:
                if not (byte := self.read(1)):
                    raise ConnectionError("closed by the instrument")
                data += byte
            elif self.clock.now() >= deadline:
                break
        return data

    def line(self, timeout=30):
        data = self.raw(timeout)
        return data.decode("latin-1").rstrip("\r\n") if data else None

    def ask(self, command, timeout=30):
        self.send(command)
        return self.line(timeout)

    def weigh(self):
        reply = self.ask("S")
        assert reply.startswith("S S ")
        return float(reply.split()[2])


class Rig(ExitStack):
    """A laboratory on a virtual clock, and clients that are closed with it."""

    def __init__(self, scene=None, seed=1, start=0.0):
        super().__init__()
        self.clock = VirtualClock(start=start)
        self.lab = self.enter_context(Laboratory(scene, seed, self.clock))

    def connect(self, driver, role=None, *, end="\r\n", **options):
        self.served = self.lab.serve(driver, role, **options)
        client = Client(self.clock, self.served.address, end)
        self.callback(client.close)
        return client

    def wait(self, seconds):
        self.clock.sleep_until(self.clock.now() + seconds)

    def place(self, *pieces, **options):
        self.clock.sleep_until(self.lab.place(pieces, **options))

    def apply(self, load, direction="tension"):
        self.clock.sleep_until(self.lab.apply(load, direction))

    def shown(self, role="balance"):
        return float(self.lab.display(role)[0])
