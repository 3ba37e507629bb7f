"""Looking at a bench's instruments outside a run. Nothing here zeroes, tares or moves anything."""

import contextlib
import time
from dataclasses import asdict
from pathlib import Path
from typing import cast

from drivers.errors import InstrumentError
from drivers.roles import Climate, Meter
from procedures.registry import SCRIPT, procedure_named
from station.bench import DISPLAYS, Bench, load_bench
from station.errors import Interrupted
from station.fitness import inspect
from station.instruments import ANSWERED, Connected
from station.runner.operator import Live, Operator
from station.setup import Setup
from station.tui.state import BenchState

_EVERY = 0.3  # s
_TIMEOUT = 2.0  # s
_SIMULATED = {
    "balance": {"driver": "mt-sics"},
    "amplifier": {"driver": "hbm-dmp41"},
    "climate": [{"driver": "vaisala-ptu300"}],
}


def bench_alone(path: Path | None) -> Setup:
    """A setup with no job to speak of. Without a file, the bench is a simulated one."""
    procedure = procedure_named(SCRIPT)
    job = procedure.job(procedure=SCRIPT, unit="g")
    if path is None:
        return Setup(procedure, job, Bench.model_validate(_SIMULATED), Path(), seed=1)
    return Setup(procedure, job, load_bench(path), path, path)


def monitor(setup: Setup, state: BenchState, operator: Operator, *, poll: bool) -> None:
    """Asks each instrument who it is. With `poll`, it then keeps `state` fresh until it is stopped."""
    with contextlib.suppress(Interrupted), inspect(setup, operator) as found:
        for name, each in found.items():
            if isinstance(each, InstrumentError):
                state.faults[name] = str(each)
            else:
                state.identities[name] = asdict(each.identity)
        while poll and operator.stop_reason is None:
            for each in found.values():
                if isinstance(each, Connected):
                    _look(each, state)
            time.sleep(_EVERY)


def _look(connected: Connected, state: BenchState) -> None:
    name, instrument = connected.name, connected.instrument
    try:
        if name in state.faults:
            instrument.reconnect()
            connected.confirm_identity()
        if connected.role == "climate":
            air = cast(Climate, instrument).read_air(timeout=_TIMEOUT)
            state.air[name] = {quantity: float(seen.value) for quantity, seen in air.items()}
        elif connected.role in DISPLAYS:
            state.live[name] = Live(name, cast(Meter, instrument).read(stable=False, timeout=_TIMEOUT))
    except InstrumentError as error:
        state.live[name] = Live(name, None, error.kind)
        if error.kind not in ANSWERED:
            state.faults[name] = str(error)
            return
    state.faults.pop(name, None)
