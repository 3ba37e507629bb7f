"""Options that several commands share."""

import math
import sys
from pathlib import Path
from typing import TYPE_CHECKING

import click

if TYPE_CHECKING:
    from procedures.text import Language

FILE = click.Path(path_type=Path, dir_okay=False)
FOLDER = click.Path(path_type=Path, file_okay=False)


def _finite(ctx: click.Context, param: click.Parameter, value: float | None) -> float | None:
    if value is not None and not (math.isfinite(value) and value > 0):
        raise click.BadParameter("must be a number above zero")
    return value


as_json = click.option("--json", "as_json", is_flag=True, help="Print JSON alone on standard output.")
language = click.option("--language", type=click.Choice(["en", "de"]), help="English or German.")
overwrite = click.option("--overwrite", is_flag=True, help="Replace files that exist.")
plain = click.option("--plain", is_flag=True, help="Plain prompts in place of the terminal interface.")
script = click.option("--script", type=FILE, help="A Python file whose plan(job) gives the steps.")
sheet = click.option("--readings", "sheet", type=FILE, help="The sheet of readings for a JOB, CSV or xlsx.")
seed = click.option("--seed", type=int, help="Chooses the simulated bench's hidden values.  [default: 1]")
speed = click.option("--speed", type=float, callback=_finite, help="Simulated seconds a second.")
source = click.argument("source", metavar="RECORD|JOB", type=FILE)
table_out = click.option("--out", type=FILE, help="A .csv or .xlsx file.  [default: CSV on standard output]")
trace = click.option("--trace", type=FILE, help="Save the instruments' raw traffic here.")
unattended = click.option("--unattended", is_flag=True, help="Run with nobody there.")


def chosen_language(given: str | None) -> "Language":
    """The command's own option, else the one before the command or STATION_LANGUAGE, else English."""
    return "de" if (given or click.get_current_context().find_root().params.get("language")) == "de" else "en"


def on_terminal() -> bool:
    return sys.stdin.isatty() and sys.stdout.isatty()
