"""The laboratory's air."""

import math
from random import Random

from simulators.scene import RoomScene

HOUR = 3600.0
# Amplitude and period of each swing. Together they take under half of what OIML R 111 allows for class E1.
SWINGS = {
    "temperature": ((0.10, 24 * HOUR), (0.02, 1.7 * HOUR)),
    "pressure": ((5.0, 97 * HOUR), (0.5, 12 * HOUR)),
    "humidity": ((1.2, 24 * HOUR), (0.3, 2.9 * HOUR)),
}
EXCURSION_RAMP = 300.0  # s

GAS_CONSTANT = 8.314462618  # J/(mol K)
DRY_AIR, WATER = 0.0289655, 0.0180153  # kg/mol


def air_density(temperature: float, pressure: float, humidity: float) -> float:
    """kg/m³ from °C, hPa and %: a mixture of two gases, with the second virial coefficient of moist air.

    The vapour pressure is Arden Buck's equation. This is deliberately not the CIPM formula, which the
    procedures use; in a laboratory's air the two agree within 5e-5.
    """
    saturation = 6.1121 * math.exp((18.678 - temperature / 234.5) * temperature / (257.14 + temperature))
    vapour = 1.004 * saturation * humidity / 100 / pressure  # mole fraction; air holds 0.4 % more than vacuum
    virial = (-8.6 + 0.2 * (temperature - 20) - 55 * vapour) * 1e-6  # m³/mol
    molar_volume = GAS_CONSTANT * (temperature + 273.15) / (100 * pressure) + virial
    return (DRY_AIR * (1 - vapour) + WATER * vapour) / molar_volume


class Room:
    """The air depends on the seed and the time alone."""

    def __init__(self, scene: RoomScene, random: Random) -> None:
        self._scene = scene
        self._swings = {
            name: [(size, math.tau / period, random.uniform(0, math.tau)) for size, period in swings]
            for name, swings in SWINGS.items()
        }

    def air(self, t: float) -> dict[str, float]:
        air: dict[str, float] = {
            name: getattr(self._scene, name) + sum(a * math.sin(w * t + phase) for a, w, phase in swings)
            for name, swings in self._swings.items()
        }
        air["temperature"] += self._excursion(t)
        air["humidity"] = min(max(air["humidity"], 0.0), 100.0)
        return air

    def density(self, t: float) -> float:
        return air_density(**self.air(t))

    def _excursion(self, t: float) -> float:
        excursion = self._scene.excursion
        if excursion is None:
            return 0.0
        inside = min(t - excursion.start, excursion.start + excursion.duration - t)
        ramp = min(EXCURSION_RAMP, excursion.duration / 4)
        return excursion.temperature * min(max(inside / ramp, 0.0), 1.0)
