"""Whether the open instruments can do what the job will ask of them, found before the start."""

from collections.abc import Mapping
from typing import cast

from drivers.roles import Climate, Handler
from procedures import steps
from station.bench import ClimateEntry
from station.errors import InputError
from station.instruments import Connected, blaming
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
