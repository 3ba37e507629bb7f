"""A job joined to a bench, and all that can be known of the two before an instrument is touched."""

import itertools
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import datetime
from pathlib import Path
from typing import Any

from procedures import steps
from procedures.job import Job
from procedures.observations import DataError
from procedures.preview import Planned, preview
from procedures.procedure import AnyProcedure
from procedures.results import Finding
from procedures.text import Text
from station.bench import MANUAL, ROLES, Bench, load_bench
from station.errors import InputError
from station.files import load_job
from station.files.toml import merged
from station.script import Script
from station.simulation import default_bench

# A script may loop until a reading settles, which a preview's readings never do.
_SCRIPT_PREVIEW_STEPS = 50_000


def by_handler(step: steps.PlaceLoad, fitted: frozenset[str]) -> bool:
    return "handler" in fitted and (step.place is not None or not step.pieces)


@dataclass(frozen=True)
class Setup:
    """`seed` is None on a real bench."""

    procedure: AnyProcedure
    job: Job
    bench: Bench
    job_path: Path
    bench_path: Path | None = None
    seed: int | None = None
    script: Script | None = None

    @property
    def simulated(self) -> bool:
        return self.seed is not None

    @property
    def scene(self) -> dict[str, Any]:
        return merged(self.procedure.scene(self.job), self.bench.simulation)

    def plan(self) -> steps.Plan:
        try:
            return self.script.plan(self.job) if self.script else self.procedure.plan(self.job)
        except DataError as error:
            raise InputError(f"{self.job_path}: {error}.") from None

    def planned(self) -> Iterator[Planned]:
        planned = preview(self.plan(), self.bench.fitted)
        if not self.script:
            yield from planned
            return
        has_read = False
        try:
            for each in itertools.islice(planned, _SCRIPT_PREVIEW_STEPS):
                has_read |= isinstance(each.step, steps.Read)
                yield each
        except TypeError as error:
            raise InputError(f"{self.script.path}: {error}.") from None
        except InputError:
            if not has_read:  # after that, it may have failed on the made-up readings alone
                raise

    def findings(self) -> list[Finding]:
        """What the guideline, and the bench if there is one, have against the job."""
        today = datetime.now().astimezone().date()
        found = [] if self.script else list(self.procedure.check(self.job, today))
        if self.bench_path:
            found += self._bench_findings()
        return found

    def _bench_findings(self) -> Iterator[Finding]:
        read: set[str] = set()
        uncertain: set[str] = set()
        for each in self.planned():
            if isinstance(each.step, steps.Read):
                read.add(each.step.role)
            elif isinstance(each.step, steps.ReadAir) and each.step.with_uncertainty:
                uncertain.update(each.step.needed)
        for role in sorted(read):
            if not getattr(self.bench, role):
                message = Text(
                    '{bench} has no [{role}]. Add it, with driver = "manual" to type its readings.',
                    '{bench} hat kein [{role}]. Ergänzen, mit driver = "manual" für getippte Messwerte.',
                    bench=str(self.bench_path),
                    role=role,
                )
                yield Finding(message, refuses=True)
        stated = {name for entry in self.bench.climate for name, sensor in entry.sensors.items() if sensor.U}
        if lacking := ", ".join(sorted(uncertain - stated)):
            message = Text(
                "The air density needs an uncertainty. Give U for {lacking} under [[climate]] in {bench}, "
                "or u_density under [air] in the job.",
                "Die Luftdichte braucht eine Unsicherheit. U für {lacking} unter [[climate]] in {bench} "
                "angeben, oder u_density unter [air] im Auftrag.",
                bench=str(self.bench_path),
                lacking=lacking,
            )
            yield Finding(message, refuses=True)

    def needs_person(self, done: int = 0) -> steps.Step | None:
        """The first step that this bench cannot do by itself, once `done` readings are taken."""
        fitted = self.bench.fitted
        logged = {name for entry in self.bench.climate if entry.driver != MANUAL for name in entry.sensors}
        pending: steps.Step | None = None
        for each in self.planned():
            step = each.step
            if isinstance(step, steps.Checkpoint) and done > 0:
                pending = None  # the stretch before it will not be done again
            match step:
                case steps.PlaceLoad():
                    alone = by_handler(step, fitted)
                case steps.ApplyForce():
                    alone = "machine" in fitted
                case steps.Operate():
                    alone = "balance" in fitted and not step.instruction
                case steps.Read():
                    typed_reference = step.reference and self.bench.reference and "reference" not in fitted
                    alone = step.role in fitted and not typed_reference
                    done -= 1
                case steps.ReadAir():
                    alone = logged.issuperset(step.needed)
                case _:
                    alone = not isinstance(step, steps.Mount | steps.SetDisplay | steps.Instruct | steps.Ask)
            pending = pending or (None if alone else step)
            if pending and done <= 0:
                break
        return pending


def prepare(
    job: Path,
    bench: Path | None = None,
    *,
    simulate: bool = False,
    seed: int = 1,
    script: Path | None = None,
) -> Setup:
    """Reads the files. With neither a bench nor `simulate`, the setup serves for a preview only."""
    procedure, loaded = load_job(job, simulated=simulate)
    own_plan = Script.load(script) if script else None
    setup = Setup(procedure, loaded, Bench(), job, bench, seed if simulate else None, own_plan)
    given = load_bench(bench, simulated=simulate) if bench else Bench()
    if simulate and not any(given.entries()):
        fitted = default_bench((each.step for each in setup.planned()), setup.scene)
        instruments = {role: getattr(fitted, role) for role in (*ROLES, "climate")}
        return replace(
            setup, bench=given.model_copy(update={**instruments, "name": given.name or fitted.name})
        )
    setup = replace(setup, bench=given)
    return setup if script else replace(setup, bench=_without_unused(setup))


def _without_unused(setup: Setup) -> Bench:
    """An instrument that the job has no use for may be switched off, and a handler must then keep still."""
    used: set[str] = set()
    for each in setup.planned():
        match each.step:
            case steps.Read(role=role):
                used.add(role)
            case steps.ApplyForce():
                used.update(("machine", "reference"))
            case steps.PlaceLoad(place=int()):
                used.add("handler")
    return setup.bench.model_copy(update=dict.fromkeys(set(ROLES) - used))
