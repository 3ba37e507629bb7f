"""A force or torque device, the load on it, and a reference transducer in the same load train."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal

from simulators import units
from simulators.chance import Chance, given_or_drawn
from simulators.scene import TransducerScene

DIRECTIONS = {"tension": 1, "clockwise": 1, "compression": -1, "anticlockwise": -1}
CREEP_TIME = 60.0  # s
RECOVERY_TIME = 120.0  # s in which what is left at zero after a load falls to 1/e
SHORTEST_MOVE = 0.5  # s
OVERLOAD = 1.25  # of the capacity, where an amplifier's range ends


@dataclass(frozen=True)
class TransducerErrors:
    """Relative to the rated output. Non-linearity and hysteresis are those at half the capacity."""

    sensitivity_error: float
    nonlinearity: float
    hysteresis: float
    creep: float
    zero_return: float
    rotation: float
    noise: float


def draw_errors(scene: TransducerScene, chance: Chance) -> TransducerErrors:
    """Those of a good transducer, scaled up for a display so coarse that it would hide them."""
    random = chance.lasting("transducer")
    size = max(1e-4, scene.resolution / abs(scene.rated_output or 1))
    return TransducerErrors(
        sensitivity_error=given_or_drawn(scene.sensitivity_error, random, 5 * size),
        nonlinearity=given_or_drawn(scene.nonlinearity, random, size),
        hysteresis=given_or_drawn(scene.hysteresis, random, 1.5 * size, signed=False),
        creep=given_or_drawn(scene.creep, random, 0.4 * size),
        zero_return=given_or_drawn(scene.zero_return, random, 0.3 * size, signed=False),
        rotation=given_or_drawn(scene.rotation, random, 0.6 * size, signed=False),
        noise=given_or_drawn(scene.noise, random, size * (0.02 if size == 1e-4 else 0.6), signed=False),
    )


class Transducer:
    """Loads are kept as signed fractions of the capacity."""

    def __init__(self, scene: TransducerScene, chance: Chance, now: Callable[[], float]) -> None:
        self.scene = scene
        self.errors = draw_errors(scene, chance)
        self._angle = 0.0
        self._now = now
        self._noise = chance.passing("transducer")
        random = chance.lasting("mounting")
        self._phase = random.uniform(0, math.tau)
        bare_bridge = 0.004 * scene.rated_output if scene.unit == "mV/V" else 0.0
        self._zero_signal = given_or_drawn(scene.zero_signal, random, bare_bridge)
        self._from = self._to = self._crept = scene.load / scene.capacity
        self._peak = self._left_over = 0.0
        self._began = self.arrives_at = self._left_at = now()

    def ramp_to(self, load: float, direction: str, duration: float | None = None) -> float:
        """Start towards `load` (N or N m), at the machine's rate or in `duration`. Returns the arrival."""
        if direction not in DIRECTIONS:
            raise ValueError(f"The direction is one of {', '.join(DIRECTIONS)}, not {direction!r}.")
        present, target = self._fraction(), DIRECTIONS[direction] * abs(load) / self.scene.capacity
        self._crept = self._lagging()
        if abs(present) > abs(self._peak) or present * self._peak <= 0:
            self._left_over, self._left_at = self._zero_shift(), self._now()
            self._peak = present
        self._from, self._to, self._began = present, target, self._now()
        travel = abs(target - present) * self.scene.ramp_time
        self.arrives_at = self._began + (duration or max(travel, SHORTEST_MOVE))
        return self.arrives_at

    def turn_to(self, degrees: float) -> None:
        self._angle = math.radians(degrees)

    def load(self) -> float:
        """The true load in N or N m, negative for compression and anticlockwise."""
        return self._fraction() * self.scene.capacity

    def overloaded(self) -> bool:
        return abs(self._fraction()) > OVERLOAD

    def signal(self) -> float:
        """What the device puts out, in the scene's unit."""
        errors, x = self.errors, self._fraction()
        turned = math.sin(self._angle + self._phase)
        output = (
            x * (1 + errors.sensitivity_error + errors.rotation * turned)
            + errors.nonlinearity * 4 * x * (1 - abs(x))
            + errors.hysteresis * 4 * x * self._fallen()
            + errors.creep * self._lagging()
            + self._zero_shift()
        )
        noise = self._noise.gauss(0, errors.noise)
        return self._zero_signal + self.scene.rated_output * (self._polarity() * output + noise)

    def shown(self) -> Decimal:
        return units.rounded(self.signal(), units.tidy(self.scene.resolution))

    def reference(self) -> Decimal:
        """The reference transducer's load, in the load unit: the truth, to a millionth of the capacity."""
        capacity = self.scene.capacity / units.LOADS[self.scene.load_unit]
        fraction = self._polarity() * self._fraction() + self._noise.gauss(0, 5e-7)
        return units.rounded(fraction * capacity, Decimal(1).scaleb(units.tidy(capacity).adjusted() - 6))

    def zero(self) -> None:
        self._zero_signal -= self.signal()

    def _polarity(self) -> float:
        side = self._fraction() or self._from or self._crept
        return 1.0 if self.scene.signed else math.copysign(1.0, side)

    def _fraction(self) -> float:
        if self._now() >= self.arrives_at:
            return self._to
        return self._from + (self._to - self._from) * (self._now() - self._began) / (
            self.arrives_at - self._began
        )

    def _fallen(self) -> float:
        """How far the load has come down from its peak: 0 while it rises, 1 back at zero."""
        return min(max(1 - self._fraction() / self._peak, 0.0), 1.0) if self._peak else 0.0

    def _lagging(self) -> float:
        """The load as creep has followed it, with a ramp taken as a step at its middle."""
        since = max(self._now() - (self._began + self.arrives_at) / 2, 0.0)
        return self._to + (self._crept - self._to) * math.exp(-since / CREEP_TIME)

    def _zero_shift(self) -> float:
        """What a load leaves behind. It builds up on the way down, and fades once the load is off."""
        now = self._now()
        unloaded_for = max(now - self.arrives_at, 0.0) if self._to == 0 else 0.0
        latest = (
            self.errors.zero_return * self._peak * self._fallen() * math.exp(-unloaded_for / RECOVERY_TIME)
        )
        return latest + self._left_over * math.exp((self._left_at - now) / RECOVERY_TIME)
