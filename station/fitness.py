"""Whether a job can run on its bench, and the instruments can do what it asks, found before the start."""

import contextlib
from collections.abc import Iterator, Mapping
from typing import cast

from drivers.errors import InstrumentError
from drivers.roles import Climate, Handler
from procedures import steps
from procedures.text import Text
from station.bench import MANUAL, ClimateEntry
from station.errors import InputError
from station.instruments import Connected, blaming
from station.live_bench import Options, live_bench
from station.runner.operator import Operator
from station.runner.wording import describe
from station.setup import Setup


def require_fit(setup: Setup, connected: Mapping[str, Connected], *, attended: bool) -> None:
    if "handler" in connected:
        positions = cast(Handler, connected["handler"].instrument).positions
        highest = max((getattr(each.step, "place", None) or 0 for each in setup.planned()), default=0)
        if highest > positions:
            raise InputError(f"{setup.job_path} uses position {highest}, and the handler has {positions}.")
    if not (attended or setup.simulated):
        _require_air(setup, connected)


def _require_air(setup: Setup, connected: Mapping[str, Connected]) -> None:
    """Only a reading shows which sensors an instrument has."""
    planned = (each.step for each in setup.planned())
    lacking = {name for step in planned if isinstance(step, steps.ReadAir) for name in step.needed}
    for name, each in connected.items():
        if isinstance(each.entry, ClimateEntry) and (wanted := lacking.intersection(each.entry.sensors)):
            with blaming(name):
                lacking -= wanted.intersection(cast(Climate, each.instrument).read_air())
    if lacking:
        raise InputError(
            f"{setup.job_path} cannot run unattended on this bench: no instrument gives the "
            f"{' or the '.join(sorted(lacking))}. Add one under [[climate]], or run it without --unattended."
        )


@contextlib.contextmanager
def inspect(
    setup: Setup, operator: Operator | None = None
) -> Iterator[dict[str, Connected | InstrumentError]]:
    """Opens each instrument and asks who it is. One that fails does not keep the others shut."""
    with live_bench(setup, operator or Operator(), Options()) as bench:
        found: dict[str, Connected | InstrumentError] = {}
        for name, role, entry in setup.bench.entries():
            if entry.driver != MANUAL:
                try:
                    found[name] = opened = bench.instruments.open(name, role, entry)
                    opened.prove_alive()
                except InstrumentError as error:
                    found[name] = error
        yield found


def check_instruments(setup: Setup) -> None:
    """Raises what would stop the run at its start."""
    with live_bench(setup, Operator(), Options()) as bench:
        bench.instruments.open_all(setup.bench, {}, attended=False)
        require_fit(setup, bench.instruments.connected, attended=False)


def admit(setup: Setup, *, attended: bool) -> list[Text]:
    """Raises what keeps the job from running here, and gives the warnings."""
    findings = setup.findings()
    worded = [(Text("{key}: {text}", key=f.key, text=f.message) if f.key else f.message, f) for f in findings]
    if refusals := [f"{setup.job_path}: {text}" for text, finding in worded if finding.refuses]:
        raise InputError("\n".join(refusals))
    refuse_if_person_needed(setup, attended=attended)
    return [text for text, _ in worded]


def refuse_if_person_needed(setup: Setup, *, attended: bool, done: int = 0) -> None:
    if not (attended or setup.simulated) and (step := setup.needs_person(done)):
        raise InputError(
            f'{setup.job_path} cannot run unattended on this bench: "{describe(step)}" needs a person. '
            "Run it without --unattended."
        )
