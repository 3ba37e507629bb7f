"""station check and sheet: what can be done with a job before it runs."""

from pathlib import Path

import click

from drivers.errors import InstrumentError
from procedures import steps
from station.cli import complain, options
from station.errors import BenchError, CheckFailed, InputError
from station.files import write_table
from station.fitness import inspect, require_fit
from station.instruments import Connected, label
from station.printable import harmless
from station.runner.wording import clock_time, describe
from station.setup import Setup, prepare


@click.command()
@click.argument("job", type=options.FILE)
@click.option("--bench", type=options.FILE, help="Also ask each instrument of this bench who it is.")
@click.option("--simulate", is_flag=True, help="Check it for a simulated run.")
@options.script
@options.language
def check(job: Path, bench: Path | None, simulate: bool, script: Path | None, language: str | None) -> None:
    """Check JOB against its guideline, and print its steps and the expected duration."""
    setup = prepare(job, bench, simulate=simulate, script=script)
    findings = setup.findings()
    refused = any(finding.refuses for finding in findings)
    if not refused:
        _print_steps(setup, language)
    for finding in findings:
        kind, key = "Refused" if finding.refuses else "Warning", f"{finding.key}: " if finding.key else ""
        complain(f"{kind}: {job}: {key}{finding.message.render(options.chosen_language(language))}")
    if refused:
        raise CheckFailed("The job cannot run as it is.")
    if bench or simulate:
        _print_instruments(setup)


def _print_steps(setup: Setup, language: str | None) -> None:
    chosen = options.chosen_language(language)
    click.echo(setup.procedure.title.render(chosen) + " (SIMULATED)" * setup.simulated)
    duration, readings = 0.0, 0
    for each in setup.planned():
        duration, step = each.end, each.step
        readings += isinstance(step, steps.Read)
        text = harmless(describe(step).render(chosen))
        if isinstance(step, steps.Wait):
            text = f"{text} ({clock_time(each.end - each.t)})" if each.end - each.t >= 0.5 else ""
        elif isinstance(step, steps.Read) and step.columns:
            text += harmless(
                f" ({', '.join(f'{name} {cell}' for name, cell in step.columns.items() if cell != '')})"
            )
        if text:
            click.echo(
                f"\n{text}" if isinstance(step, steps.Checkpoint) else f"{clock_time(each.t):>13}  {text}"
            )
    click.echo(f"\n{readings} readings. Expected duration: {clock_time(duration)}.")


def _print_instruments(setup: Setup) -> None:
    step = None if setup.simulated else setup.needs_person()
    if step:
        click.echo(harmless(f'It needs a person, first for "{describe(step)}".'))
    with inspect(setup) as found:
        failures = [f"{name}: {state}" for name, state in found.items() if isinstance(state, InstrumentError)]
        for name, _, entry in setup.bench.entries():
            state = found.get(name)
            said = (
                "typed"
                if state is None
                else "FAILED"
                if isinstance(state, InstrumentError)
                else label(state.identity)
            )
            click.echo(harmless(f"{name} ({entry.driver}): {said}"))
        if failures:
            raise BenchError("\n".join(failures))
        connected = {name: state for name, state in found.items() if isinstance(state, Connected)}
        require_fit(setup, connected, attended=step is not None)
    if not (step or setup.simulated):
        click.echo("It can run unattended.")


@click.command()
@click.argument("job", type=options.FILE)
@options.table_out
@options.overwrite
def sheet(job: Path, out: Path | None, overwrite: bool) -> None:
    """Write an empty sheet for JOB: a row for each reading, in the order in which to take them."""
    if out and out.exists() and out.stat().st_size and not overwrite:
        raise InputError(f"{out} exists, and may hold readings. Choose another name, or add --overwrite.")
    setup = prepare(job)
    planned = [each.step for each in setup.planned()]
    reads = [step for step in planned if isinstance(step, steps.Read)]
    used = {name for step in reads for name in step.columns}
    names = [column.name for column in setup.procedure.columns if not column.optional or column.name in used]
    air = list(
        dict.fromkeys(name for step in planned if isinstance(step, steps.ReadAir) for name in step.needed)
    )
    rows = [
        [*(step.columns.get(name) for name in names), None, step.unit, *[None] * len(air)] for step in reads
    ]
    write_table(out, [*names, "reading", "unit", *air], rows)
    if out:
        click.echo(f"Wrote {out}. Fill it in, then: station evaluate {job} --readings {out}")
