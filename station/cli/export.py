"""`station export`: readings, results and budgets for a spreadsheet or a script."""

from pathlib import Path

import click

from station.cli import options
from station.errors import InputError

_TABLES = ("about", "results", "readings", "air", "figures", "budgets", "deviations")


@click.command()
@click.argument("source", metavar="RECORD|JOB", type=options.FILE)
@click.option("--readings", "sheet", type=options.FILE, help="The sheet of readings, for a JOB.")
@click.option("--out", type=options.FILE, help="A .csv or .xlsx file.  [default: CSV on standard output]")
@click.option("--table", type=click.Choice(_TABLES), help="Only this table.  [default: all]")
@click.option("--overwrite", is_flag=True, help="Replace the file if it exists.")
@options.language
def export(
    source: Path,
    sheet: Path | None,
    out: Path | None,
    table: str | None,
    overwrite: bool,
    language: str | None,
) -> None:
    """Write the readings, results and budgets of a RECORD, or of a JOB and its sheet of readings."""
    from station.export import only, tables_of, write_tables

    if out and out.suffix.lower() not in (".csv", ".xlsx"):
        raise InputError(f"{out}: end the name in .csv or .xlsx.")
    tables = tables_of(source, sheet, options.chosen_language(language))
    if out and out.exists():
        if out.samefile(sheet or source):
            raise InputError(f"{out} holds the readings, and is never replaced. Choose another name.")
        if not overwrite:
            raise InputError(f"{out} exists. Choose another name, or replace it with --overwrite.")
    write_tables(out, only(tables, table, source) if table else tables)
    if out:
        click.echo(f"Wrote {out}")
    if "results" not in tables:
        click.echo(f"Warning: {source} is unfinished, so there are readings but no results.", err=True)
