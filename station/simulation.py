"""Puts a simulated laboratory, and a simulated operator's hands, behind a bench."""

from collections.abc import Iterable, Mapping
from typing import Any

from procedures import steps
from station.bench import SHARES_PORT_OF, Bench, InstrumentEntry
from station.errors import InputError

_CONFIRMATION = 2.0  # s that a simulated operator takes where the laboratory models nothing
_TURNTABLE_POSITIONS = 4


def default_bench(plan: Iterable[steps.Step], scene: Mapping[str, Any]) -> Bench:
    """A bench with a driver for all that the plan does."""
    bridge = scene.get("transducer", {}).get("unit", "mV/V") == "mV/V"
    meters = {"balance": "mt-sics", "amplifier": "hbm-dmp41" if bridge else "scpi", "tool": "scpi"}
    data: dict[str, Any] = {}
    places = 0
    for step in plan:
        if isinstance(step, steps.Read) and step.role in meters:
            data[step.role] = {"driver": meters[step.role]}
        elif isinstance(step, steps.ApplyForce):
            data["machine"] = {"driver": "text-machine"}
        elif isinstance(step, steps.PlaceLoad):
            places = max(places, step.place or 0)
    if places:
        data["handler"] = {"driver": "mettler-h1006" if places <= _TURNTABLE_POSITIONS else "text-handler"}
    sensors = {"temperature": {"U": "0.1 K"}, "pressure": {"U": "0.2 hPa"}, "humidity": {"U": "2 %"}}
    return Bench.model_validate(
        {"name": "Simulated bench", **data, "climate": [{"driver": "vaisala-ptu300", **sensors}]}
    )


class Simulation:
    def __init__(self, scene: Mapping[str, Any], seed: int, speed: float | None, start: float) -> None:
        from simulators import Laboratory, VirtualClock

        self.clock = VirtualClock(speed=speed, start=start)
        try:
            self.laboratory = Laboratory(scene, seed=seed, clock=self.clock)
        except ValueError as error:
            raise InputError(f"The bench's [simulation]: {error}") from None
        self._served: dict[str, Any] = {}

    def serve(self, role: str, entry: InstrumentEntry, *, shared: bool) -> tuple[str | None, dict[str, Any]]:
        """Starts the entry's simulator, and gives the address and the settings that reach it."""
        share = self._served[SHARES_PORT_OF[role]] if shared else None
        try:
            served = self.laboratory.serve(entry.driver, role, share=share, settings=entry.settings)
        except ValueError as error:
            raise InputError(f"The bench's [{role}]: {error}") from None
        self._served[role] = served
        return served.address, {**entry.settings, **served.settings}

    def act(self, step: steps.Step) -> float:
        """The simulated operator sets about a step. Gives the time at which it will be done."""
        laboratory = self.laboratory
        match step:
            case steps.PlaceLoad():
                pieces = [(piece.id, piece.nominal.si) for piece in step.pieces]
                return laboratory.place(pieces, step.position, keep=step.keep)
            case steps.ApplyForce():
                return laboratory.apply(step.force.si, step.direction)
            case steps.Mount():
                return laboratory.mount(step.angle)
            case steps.SetDisplay():
                return laboratory.set_display(step.range, step.d.si if step.d else None)
            case steps.Operate():
                return {"zero": laboratory.zero, "tare": laboratory.tare, "adjust": laboratory.adjust}[
                    step.action
                ]()
        return self.clock.now() + _CONFIRMATION

    def close(self) -> None:
        self.laboratory.close()
