"""What the instruments for climate, force and torque measure, whichever protocol they speak."""

from simulators import units
from simulators.bench import Bench

# Standard deviations in °C, hPa and %: far below what any sensor's certificate states
AIR_NOISE = {"temperature": 0.002, "pressure": 0.005, "humidity": 0.03}
REFERENCE_OUTPUT = 2.0  # mV/V of the reference transducer at the scene's capacity


class AirSensor:
    def __init__(self, bench: Bench, name: str) -> None:
        self._bench = bench
        self._noise = bench.chance.passing(name)

    def read(self) -> dict[str, float]:
        air = self._bench.room.air(self._bench.agenda.now())
        return {name: self._noise.gauss(value, AIR_NOISE[name]) for name, value in air.items()}


def _load_per_signal(bench: Bench) -> float:
    scene = bench.scene.transducer
    return scene.capacity / units.LOADS[scene.load_unit] / REFERENCE_OUTPUT


def bridge_signal(bench: Bench, role: str) -> float:
    """Of the reference transducer in mV/V, or else of the device under test."""
    if role == "reference":
        return float(bench.transducer.reference()) / _load_per_signal(bench)
    return bench.transducer.signal()


def reference_certificate(bench: Bench) -> dict[str, object]:
    """The driver's settings that turn the reference transducer's signal into a load."""
    return {
        "coefficients": [_load_per_signal(bench)],
        "zero": 0.0,
        "load_unit": bench.scene.transducer.load_unit,
    }
