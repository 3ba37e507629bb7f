"""What stands on a simulated bench, as plain data in SI units.

A procedure describes what its job knows. What the job cannot know (true masses, an instrument's errors) is
drawn from the seed, unless it is given here.
"""

from collections.abc import Mapping
from typing import Annotated, Self

from pydantic import (
    BaseModel,
    ConfigDict,
    Field,
    NonNegativeFloat,
    PositiveFloat,
    PositiveInt,
    ValidationError,
    model_validator,
)

from simulators import faults, units


def _check_unit(unit: str, known: Mapping[str, object]) -> None:
    if unit not in known:
        raise ValueError(f"the unit {unit!r} is not one of {', '.join(known)}")


class _Part(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)


class PieceScene(_Part):
    """A weight. Its true conventional mass is `mass`, plus a normal `u`, plus a rectangular `limit` (kg)."""

    mass: float
    u: NonNegativeFloat = 0.0
    limit: NonNegativeFloat = 0.0
    density: Annotated[float, Field(ge=100)] = 8000.0
    u_density: NonNegativeFloat = 0.0


class BalanceScene(_Part):
    """A balance, or a comparator. `intervals` holds (Max, d) in kg, and `sd` is one reading's, in kg."""

    intervals: Annotated[list[tuple[PositiveFloat, PositiveFloat]], Field(min_length=1)] = [(0.22, 1e-7)]
    unit: str = "g"
    comparator: bool = False
    sd: NonNegativeFloat | None = None
    drift: float | None = None  # kg/s
    sensitivity_error: float | None = None  # relative; an adjustment removes it
    nonlinearity: float | None = None  # kg, at half of Max
    corner_error: float | None = None  # relative to the load, at the worst corner
    creep: float | None = None  # relative to the load, once it has run its course
    settling_time: PositiveFloat | None = None  # s from a change of load to a stable value

    @model_validator(mode="after")
    def _check(self) -> Self:
        _check_unit(self.unit, units.KILOGRAMS)
        if self.intervals != sorted(self.intervals) or any(d > top for top, d in self.intervals):
            raise ValueError("intervals are pairs of Max and d, in rising order")
        return self


class TransducerScene(_Part):
    """A force or torque device. `capacity` is in N or N m, where it shows `rated_output` in `unit`."""

    capacity: PositiveFloat = 10_000.0
    rated_output: float = 2.0
    unit: str = "mV/V"
    resolution: PositiveFloat = 1e-6  # in `unit`
    load_unit: str = "kN"  # of the machine's commands and of the reference transducer
    load: float = 0.0  # N or N m that it carries from the start; negative for compression
    zero_signal: float | None = None  # in `unit`, without load: 4 for an output of 4 to 20 mA
    signed: bool = False  # whether compression and anticlockwise torque read negative
    ramp_time: PositiveFloat = 10.0  # s that the machine takes from zero to `capacity`
    # The rest is relative to the rated output.
    sensitivity_error: float | None = None
    nonlinearity: float | None = None
    hysteresis: float | None = None
    creep: float | None = None
    zero_return: float | None = None
    rotation: float | None = None
    noise: NonNegativeFloat | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        _check_unit(self.load_unit, units.LOADS)
        return self


class ExcursionScene(_Part):
    """The room is `temperature` K warmer from `start` for `duration` (s), with a ramp at each end."""

    start: NonNegativeFloat
    duration: PositiveFloat
    temperature: Annotated[float, Field(ge=-30, le=30)]


class RoomScene(_Part):
    """The mean air (°C, hPa, %), about which the room wanders."""

    temperature: Annotated[float, Field(ge=-40, le=60)] = 20.5
    pressure: Annotated[float, Field(ge=300, le=1500)] = 985.0
    humidity: Annotated[float, Field(ge=0, le=100)] = 48.0
    excursion: ExcursionScene | None = None


class Scene(_Part):
    pieces: dict[str, PieceScene] = {}
    pan: list[str] = []  # the pieces that are on the pan from the start
    positions: dict[PositiveInt, list[str]] = {}  # what stands on each place of the weight handler
    balance: BalanceScene = BalanceScene()
    transducer: TransducerScene = TransducerScene()
    room: RoomScene = RoomScene()
    faults: dict[str, Annotated[float, Field(ge=0, le=1)]] = {}  # the chance of each, per reading or move

    @model_validator(mode="after")
    def _check(self) -> Self:
        for name in self.faults:
            faults.check_name(name)
        places = {"the pan": self.pan} | {f"position {n}": ids for n, ids in self.positions.items()}
        for place, ids in places.items():
            if unknown := [piece for piece in ids if piece not in self.pieces]:
                raise ValueError(f"{place} holds {unknown[0]!r}, which is not among the pieces")
        return self


def read_scene(data: Mapping[str, object] | Scene | None) -> Scene:
    """Raises a ValueError that names each wrong key."""
    try:
        return Scene.model_validate({} if data is None else data)
    except ValidationError as error:
        problems = [
            ".".join(map(str, ("simulation", *problem["loc"])))
            + ": "
            + ("unknown key" if problem["type"] == "extra_forbidden" else problem["msg"])
            for problem in error.errors()
        ]
        raise ValueError("; ".join(problems).replace("Value error, ", "")) from None
