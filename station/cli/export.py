"""`station export`: readings, results and budgets for a spreadsheet or a script."""

from pathlib import Path

import click

from station.cli import options
from station.errors import InputError
from station.saving import check_target

_TABLES = ("about", "results", "readings", "air", "figures", "budgets", "deviations")


@click.command()
@options.source
@options.sheet
@options.table_out
@click.option("--table", type=click.Choice(_TABLES), help="Only this table.  [default: all]")
@options.overwrite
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

    if out:
        if out.exists() and (sheet or source).exists() and out.samefile(sheet or source):
            raise InputError(f"{out} holds the readings, and is never replaced. Choose another name.")
        check_target(out, (".csv", ".xlsx"), overwrite=overwrite)
    tables = tables_of(source, sheet, options.chosen_language(language))
    write_tables(out, only(tables, table, source) if table else tables)
    if out:
        click.echo(f"Wrote {out}")
    if "results" not in tables:
        click.echo(f"Warning: {source} is unfinished, so there are readings but no results.", err=True)
