"""What stands on a simulated bench, as plain data in SI units.

A procedure describes what its job knows. What the job cannot know (true masses, an instrument's errors) is
drawn from the seed, unless it is given here.
"""

from pydantic import BaseModel, ConfigDict


class _Part(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True)


class PieceScene(_Part):
    """A weight. Its true conventional mass is `mass`, plus a normal `u`, plus a rectangular `limit` (kg)."""

    mass: float
    u: float = 0.0
    limit: float = 0.0
    density: float = 8000.0
    u_density: float = 0.0


class BalanceScene(_Part):
    """A balance, or a comparator. `intervals` holds (Max, d) in kg, and `sd` is one reading's, in kg."""

    intervals: list[tuple[float, float]] = [(0.22, 1e-7)]
    unit: str = "g"
    comparator: bool = False
    sd: float | None = None
    drift: float | None = None  # kg/s
    sensitivity_error: float | None = None  # relative; an adjustment removes it
    nonlinearity: float | None = None  # kg, at half of Max
    corner_error: float | None = None  # relative to the load, at the worst corner
    creep: float | None = None  # relative to the load, once it has run its course


class TransducerScene(_Part):
    """A force or torque device. `capacity` is in N or N m, where it shows `rated_output` in `unit`."""

    capacity: float = 10_000.0
    rated_output: float = 2.0
    unit: str = "mV/V"
    resolution: float = 1e-6  # in `unit`
    load_unit: str = "kN"  # of the machine's commands and of the reference transducer
    # The rest is relative to the rated output.
    sensitivity_error: float | None = None
    nonlinearity: float | None = None
    hysteresis: float | None = None
    creep: float | None = None
    zero_return: float | None = None
    rotation: float | None = None
    noise: float | None = None


class RoomScene(_Part):
    """The mean air (°C, hPa, %), about which the room wanders."""

    temperature: float = 20.5
    pressure: float = 985.0
    humidity: float = 48.0


class Scene(_Part):
    pieces: dict[str, PieceScene] = {}
    positions: dict[int, list[str]] = {}  # what stands on each place of the weight handler
    balance: BalanceScene = BalanceScene()
    transducer: TransducerScene = TransducerScene()
    room: RoomScene = RoomScene()
    faults: dict[str, float] = {}  # the chance of each fault, per reading or move
