"""A force or torque machine of no maker, for the generic driver. Its commands are our own."""

import re

from simulators import units
from simulators.instruments.base import Answer, Instrument
from simulators.physics.transducer import DIRECTIONS

APPLY = re.compile(rf"APPLY ([0-9]+\.?[0-9]*(?:[eE][-+]?[0-9]{{1,2}})?) ({'|'.join(DIRECTIONS)})")
HEADROOM = 2.0  # the machine is stronger than the device, and so can overload it


class TextMachine(Instrument):
    """It acknowledges a command at once; `STATUS` tells when the ramp has ended."""

    roles = ("machine",)
    latency = 0.005

    def driver_settings(self) -> dict[str, object]:
        return {
            "apply_command": "APPLY {force} {direction}",
            "unload_command": "UNLOAD",
            "done_reply": "OK",
            "status_command": "STATUS",
            "ready_reply": "READY",
            "moving_reply": "MOVING",
            "error_reply": "FAULT .*",
            "identity_command": "ID",
            "unit": self.bench.scene.transducer.load_unit,
            "directions": {direction: direction for direction in DIRECTIONS},
        }

    def answer(self, command: str) -> Answer:
        transducer = self.bench.transducer
        if command == "ID":
            yield f"SIMULATED MACHINE {self.number}"
        elif command == "STATUS":
            yield "MOVING" if self.now() < transducer.arrives_at else "READY"
        elif command == "UNLOAD":
            yield self._move(0.0, "tension")
        elif given := APPLY.fullmatch(command):
            yield self._move(float(given[1]) * units.LOADS[transducer.scene.load_unit], given[2])
        else:
            yield "FAULT not understood"

    def _move(self, load: float, direction: str) -> str:
        if load > HEADROOM * self.bench.scene.transducer.capacity:
            return "FAULT beyond the machine's range"
        self.strike()
        self.bench.transducer.ramp_to(load, direction)
        return "OK"
