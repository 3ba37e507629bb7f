"""A bench brought to life: its clock, its simulation if it has one, its trace and its instruments."""

import contextlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

from drivers.clock import Clock, RealClock
from station.errors import BenchError, Interrupted
from station.instruments import Fault, Instruments
from station.runner.operator import Operator, Traffic
from station.runner.signals import StoppableClock, Stopping
from station.setup import Setup
from station.simulation import Simulation
from station.tracing import open_trace

GUIDED_SPEED = 20.0  # simulated seconds a second, where somebody watches


@dataclass(frozen=True)
class Options:
    """`speed` is for simulated runs. `observe` is given the simulation before it starts, for tests."""

    speed: float | None = None
    trace: Path | None = None
    observe: Callable[[Simulation], None] | None = None


@dataclass(frozen=True)
class LiveBench:
    clock: StoppableClock
    origin: float
    simulation: Simulation | None
    instruments: Instruments


@contextlib.contextmanager
def live_bench(setup: Setup, operator: Operator, options: Options, t: float = 0.0) -> Iterator[LiveBench]:
    """With no instrument open yet, and the run's time at `t`."""
    with contextlib.ExitStack() as stack:
        simulation = None
        inner: Clock = RealClock()
        speed: float | None = 1.0
        if setup.seed is not None:
            speed = options.speed or (GUIDED_SPEED if operator.attended else None)
            simulation = Simulation(setup.scene, setup.seed, speed, t)
            stack.callback(simulation.close)
            inner = simulation.clock
            if options.observe:
                options.observe(simulation)
        clock = StoppableClock(inner, operator, speed)
        trace = stack.enter_context(open_trace(options.trace, inner)) if options.trace else None

        def tracer(name: str) -> Callable[[str, bytes], None]:
            to_file = trace.channel(name) if trace else None

            def note(direction: str, data: bytes) -> None:
                if to_file:
                    to_file(direction, data)
                if operator.live:
                    operator.tell(Traffic(name, direction, data))

            return note

        instruments = Instruments(clock, simulation, tracer)
        stack.callback(instruments.close)
        stack.callback(setattr, clock, "armed", False)
        try:
            yield LiveBench(clock, clock.now() - t, simulation, instruments)
        except Fault as fault:
            raise BenchError(str(fault)) from fault
        except Stopping as stop:
            raise Interrupted(f"Stopped: {stop}") from None
