"""`station validate`: evidence for a laboratory's software validation."""

import json
from pathlib import Path

import click

from station.cli import options
from station.errors import CheckFailed


@click.command()
@click.argument("folders", metavar="[FOLDER]...", nargs=-1, type=options.FOLDER)
@click.option("--pdf", type=options.FILE, help="Also write the report to this PDF.")
@options.overwrite
@options.as_json
def validate(folders: tuple[Path, ...], pdf: Path | None, overwrite: bool, as_json: bool) -> None:
    """Run the published worked examples through this installation. Exit 1 on any difference.

    Each FOLDER adds the laboratory's own cases: folders with job.toml, readings.csv and expected.json.
    """
    from station.terminal import print_report
    from station.validation import run_validation
    from station.validation_report import validation_report

    found = run_validation(folders)
    if pdf:
        from station.certificate import write_report

        write_report(validation_report(found), pdf, overwrite=overwrite)
    if as_json:
        click.echo(json.dumps(found.as_json(), indent=1))
    else:
        print_report(validation_report(found))
    if pdf:
        click.echo(f"Wrote {pdf}", err=as_json)
    if not found.agrees:
        raise CheckFailed("Not every example agrees. Do not use this installation until the cause is known.")
