"""A Keysight 34465A as a DC ratio meter, on a bridge with 4 V of excitation."""

import math

from simulators.bench import Bench
from simulators.faults import WIRE_FAULTS
from simulators.instruments.scpi import ILLEGAL_VALUE, OVERLOAD, Action, ScpiError, ScpiInstrument, on_or_off
from simulators.instruments.sensors import bridge_signal, reference_certificate
from simulators.wire.port import Port

EXCITATION = 4.0  # V
RANGES = (0.1, 1.0, 10.0, 100.0, 1000.0)
CYCLES = (0.02, 0.06, 0.2, 1.0, 10.0, 100.0)
MAINS = 50.0  # Hz
AUTOMATIC = ("", "AUTO", "DEF")


def _next_up(parameter: str, steps: tuple[float, ...]) -> float:
    named = {"MIN": steps[0], "MAX": steps[-1]}
    try:
        wanted = named.get(parameter.upper()) or float(parameter)
        return next(step for step in steps if step >= wanted)
    except (ValueError, StopIteration):
        raise ScpiError(ILLEGAL_VALUE) from None


class Keysight3446x(ScpiInstrument):
    roles = ("amplifier", "reference")
    faults = (*WIRE_FAULTS, "other_instrument")

    @classmethod
    def check(cls, bench: Bench, shared: Port | None) -> None:
        super().check(bench, shared)
        if (unit := bench.scene.transducer.unit) != "mV/V":
            raise ValueError(f"A ratio meter reads a bridge in mV/V, but the transducer puts out {unit}.")

    def identity(self) -> str:
        return f"Keysight Technologies,34465A,MY{self.number},A.03.00-SIMULATED"

    def driver_settings(self) -> dict[str, object]:
        return reference_certificate(self.bench) if self.role == "reference" else {}

    def reset(self) -> None:
        """After power-up it measures volts, so a client that forgets to set it up gets a wrong number."""
        self._configure("", ratio=False)

    def commands(self) -> dict[str, Action]:
        return {
            "CONFigure[:VOLTage][:DC]:RATio": lambda given: self._configure(given, ratio=True),
            "CONFigure[:VOLTage]:DC": lambda given: self._configure(given, ratio=False),
            "MEASure[:VOLTage][:DC]:RATio?": lambda given: self._measure(given, ratio=True),
            "MEASure[:VOLTage]:DC?": lambda given: self._measure(given, ratio=False),
            "[SENSe:]FUNCtion": self._choose_function,
            "[SENSe:]FUNCtion?": lambda _: '"VOLT:RAT"' if self._ratio else '"VOLT"',
            "[SENSe:]VOLTage[:DC]:NPLCycles": self._set_cycles,
            "[SENSe:]VOLTage[:DC]:NPLCycles?": lambda _: f"{self._cycles:+.8E}",
            "[SENSe:]VOLTage[:DC]:ZERO:AUTO": self._set_autozero,
            "INITiate[:IMMediate]": self._initiate,
            "FETCh?": self._fetch,
            "READ?": self._read,
        }

    def _configure(self, parameters: str, *, ratio: bool) -> None:
        span, _, resolution = (part.strip().upper() for part in parameters.partition(","))
        if span in AUTOMATIC and resolution not in ("", "DEF", "MIN", "MAX"):
            raise ScpiError('-221,"Settings conflict"')
        self._range = RANGES[-1] if span in AUTOMATIC else _next_up(span, RANGES)
        self._ratio, self._cycles, self._autozero = ratio, 10.0, True
        self._stored: str | None = None

    def _choose_function(self, parameter: str) -> None:
        name = parameter.strip("\"'").upper()
        if name not in ("VOLT", "VOLT:DC", "VOLT:RAT", "VOLT:DC:RAT"):
            raise ScpiError(ILLEGAL_VALUE)
        self._ratio = name.endswith("RAT")

    def _set_cycles(self, parameter: str) -> None:
        self._cycles = _next_up(parameter, CYCLES)

    def _set_autozero(self, parameter: str) -> None:
        self._autozero = on_or_off(parameter)

    def _initiate(self, _: str) -> None:
        self.measuring_time = self._cycles / MAINS * (1 + self._autozero + self._ratio)
        ratio = bridge_signal(self.bench, self.role) / 1000
        value = ratio if self._ratio else ratio * EXCITATION
        if self.bench.transducer.overloaded() or abs(ratio * EXCITATION) > 1.2 * self._range:
            value = math.copysign(OVERLOAD, ratio)
        self._stored = f"{value:+.8E}"

    def _fetch(self, _: str) -> str:
        reading = self._stored
        if reading is None:
            raise ScpiError('-230,"Data corrupt or stale"')
        self.strike()
        return reading

    def _read(self, _: str) -> str:
        self._initiate("")
        return self._fetch("")

    def _measure(self, parameters: str, *, ratio: bool) -> str:
        self._configure(parameters, ratio=ratio)
        return self._read("")
