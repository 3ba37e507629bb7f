"""An instrument of no maker, for the generic `scpi` driver. Its queries are our own."""

from functools import partial

from simulators.bench import Bench
from simulators.faults import WIRE_FAULTS
from simulators.instruments.scpi import OVERLOAD, Action, ScpiInstrument
from simulators.instruments.sensors import AirSensor, bridge_signal, reference_certificate
from simulators.wire.port import Port

AIR_QUERIES = {"temperature": "MEAS:TEMP?", "pressure": "MEAS:PRES?", "humidity": "MEAS:HUM?"}
AIR_UNITS = {"temperature": "C", "pressure": "hPa"}


class GenericScpi(ScpiInstrument):
    roles = ("amplifier", "climate", "tool", "reference")

    @classmethod
    def check(cls, bench: Bench, shared: Port | None) -> None:
        if not (shared and isinstance(shared.devices[0], cls)):
            super().check(bench, shared)

    def switch_on(self) -> None:
        self._sensor = AirSensor(self.bench, f"scpi/{self.number}")
        self.faults = (*WIRE_FAULTS, "dead_climate" if self.role == "climate" else "other_instrument")
        super().switch_on()

    def identity(self) -> str:
        return f"SIMULATED,{self.role.upper()},{self.number},1.0"

    def commands(self) -> dict[str, Action]:
        return {
            "MEASure:TEMPerature?": partial(self._air, "temperature"),
            "MEASure:PRESsure?": partial(self._air, "pressure"),
            "MEASure:HUMidity?": partial(self._air, "humidity"),
            "MEASure:SIGNal?": partial(self._load, "amplifier"),
            "MEASure:REFerence?": partial(self._load, "reference"),
        }

    def driver_settings(self) -> dict[str, object]:
        settings: dict[str, object] = {"setup": [], "identity_query": "*IDN?", "error_query": "SYST:ERR?"}
        if self.role == "climate":
            # It measures what the bench's own instrument measures.
            wanted = [name for name in AIR_QUERIES if self.settings.get(f"{name}_query")]
            for name in wanted or AIR_QUERIES:
                settings |= {f"{name}_query": AIR_QUERIES[name], f"{name}_field": 1}
                settings |= {f"{name}_unit": AIR_UNITS[name]} if name in AIR_UNITS else {}
            return settings
        if self.role == "reference":
            settings |= {"query": "MEAS:REF?", "unit": "mV/V", **reference_certificate(self.bench)}
        else:
            settings |= {"query": "MEAS:SIGN?", "unit": self.bench.scene.transducer.unit}
        return settings | {"field": 1}

    def _air(self, name: str, _: str) -> str:
        self.strike()
        return f"{self._sensor.read()[name]:.3f}"

    def _load(self, role: str, _: str) -> str:
        self.strike()
        self.measuring_time = 0.05
        transducer = self.bench.transducer
        if transducer.overloaded():
            return f"{OVERLOAD if transducer.shown() > 0 else -OVERLOAD:+.1E}"
        return f"{bridge_signal(self.bench, role):.6f}" if role == "reference" else f"{transducer.shown():f}"
