"""`station certificate`: a PDF or a Digital Calibration Certificate."""

from datetime import datetime
from pathlib import Path
from typing import Any

import click

from station.cli import options


def _new_settings(context: click.Context, _option: click.Parameter, folder: Path | None) -> None:
    if folder is None:
        return
    from station.certificate.laboratory import copy_examples

    for path in copy_examples(folder):
        click.echo(f"Wrote {path}")
    context.exit()


@click.command()
@options.source
@click.option("--out", type=options.FILE, required=True, help="A .pdf, or an .xml for the DCC.")
@options.sheet
@options.language
@click.option(
    "--laboratory", type=options.FILE, help="The laboratory's settings.  [default: laboratory.toml]"
)
@click.option("--details", type=options.FILE, help="A file whose [certificate] table adds to the job's.")
@click.option("--number", default="", help="The certificate's number, instead of the job's.")
@click.option(
    "--issue-date", type=click.DateTime(["%Y-%m-%d"]), metavar="YYYY-MM-DD", help="[default: today]"
)
@click.option("--replaces", default="", metavar="NUMBER", help="The certificate that this reissue replaces.")
@click.option("--reason", default="", help="Why it is reissued, and what has changed.")
@click.option("--with-budgets", "budgets", is_flag=True, help="Add the uncertainty budgets as an annex.")
@click.option("--with-readings", "readings", is_flag=True, help="Add the raw readings as an annex.")
@click.option("--marks", type=options.FILE, help="Also write calibration marks to this PDF.")
@click.option("--template", type=options.FILE, help="A Typst template instead of the laboratory's.")
@options.overwrite
@click.option(
    "--new-settings",
    type=options.FOLDER,
    metavar="FOLDER",
    is_eager=True,
    expose_value=False,
    callback=_new_settings,
    help="Only write an example laboratory.toml, its logo and the template there.",
)
def certificate(source: Path, sheet: Path | None, issue_date: datetime | None, **given: Any) -> None:
    """Write the certificate of a RECORD, or of a JOB and its sheet of readings.

    It is a draft while administrative data is missing.
    """
    from station import evaluate
    from station.certificate import write_certificate
    from station.certificate.laboratory import find_settings

    given["language"] = options.chosen_language(given["language"])
    if sheet:
        given["laboratory"] = given["laboratory"] or find_settings(source, sheet)
    result = evaluate(source, sheet)
    issued = write_certificate(result, issue_date=issue_date.date() if issue_date else None, **given)
    stamps = ["SIMULATED"] * result.simulated + ["DRAFT"] * issued.draft
    click.echo(f"Wrote {issued.path}" + (f", marked {' and '.join(stamps)}" if stamps else ""))
    if given["marks"]:
        click.echo(f"Wrote {given['marks']}")
    if issued.draft:
        click.echo("\n  ".join(["It is a draft, because these are missing:", *issued.missing]))
        click.echo(
            "A record keeps its job as it was. Give what the job lacks with --details FILE:\n"
            'under [certificate], or any other key as "key" = "text" under\n'
            "[certificate.supplied]. --new-settings FOLDER writes a laboratory.toml."
        )
    for warning in issued.warnings:
        click.echo(f"Warning: {warning}", err=True)
