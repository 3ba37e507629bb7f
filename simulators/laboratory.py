"""A simulated laboratory: its instruments, its operator and its hidden truth."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import asdict, dataclass
from functools import partial
from typing import Any, Self

from simulators.bench import Bench
from simulators.clock import VirtualClock
from simulators.instruments import find
from simulators.instruments.base import Instrument
from simulators.physics.balance import ADJUSTMENT_TIME
from simulators.physics.pan import SPOTS, Spot
from simulators.scene import read_scene
from simulators.wire.port import Port
from simulators.wire.server import RealTimeServer

# Seconds that the operator takes
HANDLING_TIME = 3.0  # to take a load off, or to put one on
LOADING_TIME = 4.0  # to apply a force or torque
MOUNTING_TIME = 3.0
KEY_TIME = 1.0


@dataclass(frozen=True, eq=False)
class Served:
    """Where a simulated instrument is (None on a shared port), and the settings that its driver needs."""

    address: str | None
    settings: dict[str, Any]


class Laboratory:
    """Without a clock it runs in real time, from zero, and any client can use its instruments.

    The operator's methods do not block. Each returns the time at which its action will be complete.
    """

    def __init__(
        self, scene: Mapping[str, object] | None = None, seed: int = 1, clock: VirtualClock | None = None
    ) -> None:
        checked = read_scene(scene)
        self._clock = clock
        self._server = clock._serve() if clock else RealTimeServer()
        self._agenda = self._server.agenda
        self._bench = Bench(checked, seed, self._agenda, clock.now() if clock else 0.0)
        self._served: dict[Served, Instrument] = {}
        self._busy_until = self.now()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def close(self) -> None:
        if self._clock:
            self._clock._release(self._server)
        self._server.close()

    def now(self) -> float:
        return self._agenda.now()

    def serve(
        self,
        driver: str,
        role: str | None = None,
        *,
        pty: bool = False,
        port: int = 0,
        host: str = "127.0.0.1",
        share: Served | None = None,
        settings: Mapping[str, object] | None = None,
    ) -> Served:
        """Start the instrument that `driver` talks to: on TCP, on a pty, or on the port of `share`."""
        kind, role = find(driver, role)
        if share is not None and share not in self._served:
            raise ValueError("`share` must be what this laboratory's serve() returned.")
        with self._server.paused():
            kind.check(self._bench, self._served[share].port if share else None)
            if share is None:
                place = Port(self._agenda, None if pty else (host, port))
                self._server.ports.append(place)
            else:
                place = self._served[share].port
            instrument = kind(self._bench, place, role, settings or {})
            place.devices.append(instrument)
            served = Served(None if share else place.address(visa=kind.visa), instrument.driver_settings())
            self._served[served] = instrument
            return served

    def place(
        self, pieces: Sequence[tuple[str, float]], position: str = "centre", *, keep: bool = False
    ) -> float:
        """Leave exactly these (id, nominal mass in kg) on the pan. All comes off first, unless `keep`."""
        with self._server.paused():
            pan = self._bench.balance.pan
            load = [self._bench.shelf.take(name, nominal) for name, nominal in pieces]
            if load and not keep:
                self._act(HANDLING_TIME, partial(pan.put, ()))
            done = self._act(HANDLING_TIME, partial(pan.put, load, self._spot(position)))
            pan.touch(done)
            return done

    def apply(self, load_si: float, direction: str) -> float:
        """Bring a force (N) or torque (N m) on by hand."""
        with self._server.paused():
            done = max(self.now(), self._busy_until) + LOADING_TIME
            self._busy_until = self._bench.transducer.ramp_to(load_si, direction, done - self.now())
            return self._busy_until

    def mount(self, angle_degrees: float) -> float:
        with self._server.paused():
            return self._act(MOUNTING_TIME, partial(self._bench.transducer.turn_to, angle_degrees))

    def zero(self) -> float:
        """Press the zero key, of the balance and of the force or torque device."""
        with self._server.paused():
            self._press(self._bench.balance.zero)
            return self._act(0.0, self._bench.transducer.zero)

    def tare(self) -> float:
        with self._server.paused():
            return self._press(self._bench.balance.tare)

    def adjust(self) -> float:
        with self._server.paused():
            self._busy_until = self._press(self._bench.balance.adjust) + ADJUSTMENT_TIME
            return self._busy_until

    def set_display(self, range_index: int | None = None, d_kg: float | None = None) -> float:
        """Choose a range (from 0) and a service resolution. Neither: the ordinary display."""
        with self._server.paused():
            self._bench.balance.set_display(range_index, d_kg)
            return self.now()

    def display(self, role: str) -> tuple[str, str]:
        """The digits and the unit that a person reads, who lets a balance come to rest first."""
        bench = self._bench
        with self._server.paused():
            if role == "balance":
                shown = bench.balance.indication(bench.scene.balance.unit, settled=True)
                return f"{shown.value:f}" if shown.state == "stable" else shown.state, shown.unit
            if role in ("amplifier", "tool"):
                return f"{bench.transducer.shown():f}", bench.scene.transducer.unit
            if role == "reference":
                return f"{bench.transducer.reference():f}", bench.scene.transducer.load_unit
        raise ValueError(f"A balance, amplifier, tool or reference has a display, but not {role!r}.")

    def air(self) -> dict[str, float]:
        """The true temperature (°C), pressure (hPa) and humidity (%)."""
        return self._bench.room.air(self.now())

    def true_conventional_mass(self, piece_id: str) -> float:
        """In kg."""
        return self._bench.shelf[piece_id].conventional_mass

    def true_load(self) -> float:
        """The force or torque now, in N or N m: negative for compression and anticlockwise."""
        with self._server.paused():
            return self._bench.transducer.load()

    def on_pan(self, t: float | None = None) -> list[str]:
        """The ids of the pieces that were on the pan at time `t`, or are now."""
        with self._server.paused():
            return self._bench.balance.pan.ids_at(self.now() if t is None else t)

    @property
    def truth(self) -> dict[str, dict[str, float]]:
        """The errors of the "balance" and the "transducer", under the scene's keys."""
        bench = self._bench
        return {"balance": asdict(bench.balance.errors), "transducer": asdict(bench.transducer.errors)}

    @property
    def injected(self) -> list[tuple[float, str]]:
        """The time and name of each fault so far."""
        return list(self._bench.faults.injected)

    def inject(self, name: str) -> None:
        """Make one fault strike at the next reading or move that it can affect."""
        with self._server.paused():
            self._bench.faults.force(name)

    @contextmanager
    def without_faults(self) -> Iterator[None]:
        self._bench.faults.suspended = True
        try:
            yield
        finally:
            self._bench.faults.suspended = False

    def _act(self, seconds: float, action: Callable[[], None]) -> float:
        """The operator does one thing after another."""
        self._busy_until = max(self.now(), self._busy_until) + seconds
        self._agenda.at(self._busy_until, action)
        return self._busy_until

    def _press(self, key: Callable[[], None]) -> float:
        self._busy_until = max(self._busy_until, self._bench.balance.stable_at())
        return self._act(KEY_TIME, key)

    def _spot(self, position: str) -> Spot:
        if position in SPOTS:
            return SPOTS[position]
        random = self._bench.chance.lasting(f"spot/{position}")
        return random.uniform(-1, 1), random.uniform(-1, 1)
