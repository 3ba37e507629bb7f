"""station demo and new."""

from pathlib import Path

import click

from procedures.registry import NAMES
from station import examples, session
from station.cli import options
from station.cli.running import attend
from station.live_bench import Options
from station.paths import unused_path
from station.results import evaluate


@click.command()
@click.argument("kind", type=click.Choice(NAMES), default=NAMES[0])
@options.unattended
@click.option(
    "--record", type=options.FILE, help="Where to write the record; the certificate goes beside it."
)
@options.seed
@options.speed
@options.plain
@options.language
def demo(
    kind: str,
    unattended: bool,
    record: Path | None,
    seed: int | None,
    speed: float | None,
    plain: bool,
    language: str | None,
) -> None:
    """Run a complete calibration on a simulated bench, and write its certificate."""
    from station.certificate import EXAMPLE_LABORATORY, write_certificate

    setup = examples.prepare_demo(kind, 1 if seed is None else seed)
    path = record or examples.demo_record(setup)
    unattended = unattended or not (plain or options.on_terminal())
    pace = Options(speed) if speed or unattended else examples.guided_demo_options(setup)
    chosen = options.chosen_language(language)
    attend(
        lambda operator: session.start(setup, path, operator, pace),
        setup,
        path,
        chosen,
        unattended=unattended,
        plain=plain,
    )
    out = unused_path(path.with_suffix(".pdf"))
    write_certificate(evaluate(path), out, language=chosen, laboratory=EXAMPLE_LABORATORY)
    click.echo(f"Certificate: {out}")


@click.command()
@click.argument("kind", type=click.Choice(NAMES))
@click.argument("folder", type=options.FOLDER)
def new(kind: str, folder: Path) -> None:
    """Write a commented job.toml and bench.toml for KIND into FOLDER."""
    job, bench = examples.write_example(kind, folder)
    click.echo(f"Wrote {job} and {bench}.")
    click.echo(f"Try them:           station run {job} --simulate")
    click.echo(f"Edit them, and run: station run {job} --bench {bench}")
