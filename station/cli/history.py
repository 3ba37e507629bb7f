"""`station history`: the laboratory's earlier runs."""

import json
from collections.abc import Sequence
from datetime import datetime
from pathlib import Path

import click

from procedures.registry import ALL_NAMES
from procedures.results import to_json
from station import terminal
from station.cli import options
from station.errors import CheckFailed, InputError
from station.files.spelling import nearest
from station.history import Run, figures, rebuild, runs
from station.history.series import series_of
from station.history.views import run_list, series_blocks
from station.printable import harmless

_DATE = click.DateTime(["%Y-%m-%d"])


@click.command()
@click.argument("words", metavar="[WORD]...", nargs=-1)
@click.option("--item", metavar="ID", help="Chart an item, a check standard or a comparator.")
@click.option("--procedure", type=click.Choice(ALL_NAMES), help="Only runs of this procedure.")
@click.option("--since", type=_DATE, metavar="YYYY-MM-DD", help="Only runs from this day on.")
@click.option("--until", type=_DATE, metavar="YYYY-MM-DD", help="Only runs up to this day.")
@click.option("--limit", type=click.IntRange(1), metavar="N", help="Only the latest N runs.")
@click.option("--simulated", is_flag=True, help="The simulated runs, in place of the real ones.")
@click.option(
    "--rebuild", "again", is_flag=True, help="Index the records afresh; the WORDs are their folders."
)
@options.as_json
def history(
    words: tuple[str, ...],
    item: str | None,
    procedure: str | None,
    since: datetime | None,
    until: datetime | None,
    limit: int | None,
    simulated: bool,
    again: bool,
    as_json: bool,
) -> None:
    """List the runs that hold every WORD, newest first, or chart one item's values over time."""
    if again:
        if item or procedure or since or until or limit:
            raise click.UsageError("--rebuild takes only folders and --json.")
        _rebuild([Path(word) for word in words] or [Path.cwd()], as_json)
        return
    chosen = runs(
        " ".join(words),
        simulated=simulated,
        procedure=procedure,
        since=since.date() if since else None,
        until=until.date() if until else None,
    )
    if item is None:
        _list(chosen[:limit], simulated, as_json)
    else:
        _chart(item, chosen, limit, simulated, as_json)


def _print_json(value: object) -> None:
    click.echo(json.dumps(to_json(value), indent=1))


def _mark(simulated: bool) -> None:
    if simulated:
        terminal.show(terminal.plain(terminal.SIMULATED, style="reverse"))


def _elsewhere(simulated: bool) -> str:
    other = "Real runs are shown without --simulated" if simulated else "--simulated shows the simulated runs"
    return f"{other}; --rebuild FOLDER adds records from elsewhere."


def _list(chosen: Sequence[Run], simulated: bool, as_json: bool) -> None:
    if as_json:
        _print_json(
            {"simulated": simulated, "runs": [{**vars(run), "path": str(run.path)} for run in chosen]}
        )
    elif chosen:
        _mark(simulated)
        click.echo(harmless("\n".join(run_list(chosen))))
    else:
        click.echo(f"No run was found. {_elsewhere(simulated)}")


def _chart(item: str, chosen: Sequence[Run], limit: int | None, simulated: bool, as_json: bool) -> None:
    past = figures(item, simulated=simulated)
    holding = {each.record for each in past}
    records = set([str(run.path) for run in chosen if str(run.path) in holding][:limit])
    found = series_of([each for each in past if each.record in records])
    if not found:
        near = nearest(item, {figure.id for run in chosen for figure in run.figures} - {item})
        advice = f'Did you mean "{near}"?' if near else _elsewhere(simulated)
        raise InputError(f'The history has no values of "{item}". {advice}')
    lost = [run for run in runs(simulated=simulated) if run.state in ("altered", "missing")]
    if lost:
        click.echo(
            f"Warning: altered or missing records count for nothing. `station history` lists {len(lost)}.",
            err=True,
        )
    if as_json:
        _print_json({"simulated": simulated, "series": found})
        return
    _mark(simulated)
    for series in found:
        for block in series_blocks(series):
            terminal.show(terminal.block(block) or "")
        click.echo()


def _rebuild(folders: Sequence[Path], as_json: bool) -> None:
    done = rebuild(folders)
    if as_json:
        _print_json({**vars(done), "forgotten": [str(path) for path in done.forgotten]})
    else:
        click.echo(f"Records in the history: {done.records}")
        for path in done.forgotten:
            click.echo(harmless(f"No longer there: {path}"))
    if done.faults:
        raise CheckFailed("\n".join(["These records count for nothing:", *done.faults]))
