"""The `station` command. A subcommand's module is loaded only when it runs, so that the start is quick."""

import io
import os
import sys
from importlib import import_module

import click

from station.errors import BenchError, InputError, StationError
from station.version import __version__

# Each command's module, and its line in the help.
COMMANDS = {
    "demo": ("starting", "A complete calibration on a simulated bench."),
    "new": ("starting", "Write a commented job and bench to begin with."),
    "check": ("planning", "Check a job, and show its steps and duration."),
    "sheet": ("planning", "Write an empty sheet of readings for a job."),
    "run": ("running", "Run a job."),
    "queue": ("running", "Run several jobs unattended, one after another."),
    "resume": ("running", "Continue an interrupted run."),
    "status": ("records", "Show where a run stands and when it will end."),
    "evaluate": ("records", "Results and budgets, from a record or a sheet."),
    "log": ("records", "List a record's events."),
    "verify": ("records", "Check that a record is complete and unaltered."),
    "certificate": ("certificate", "Write a certificate as PDF or DCC."),
    "export": ("export", "Write readings, results and budgets as CSV or xlsx."),
    "history": ("history", "Search the runs, or chart an item's values."),
    "validate": ("validate", "Check this installation against the worked examples."),
    "read": ("instruments", "Read one instrument."),
    "probe": ("instruments", "Find out what is on a port, and its settings."),
    "ports": ("instruments", "List the serial ports."),
    "simulate": ("simulate", "Serve one simulated instrument to any client."),
}


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        command: click.Command = getattr(import_module(f"station.cli.{COMMANDS[cmd_name][0]}"), cmd_name)
        return command

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Commands"):
            formatter.write_dl([(name, line) for name, (_, line) in COMMANDS.items()])

    def invoke(self, ctx: click.Context) -> object:
        from drivers.errors import InstrumentError, SettingsError

        try:
            return super().invoke(ctx)
        except (StationError, InstrumentError, SettingsError) as error:
            complain(str(error))
            status = (
                error.exit_status
                if isinstance(error, StationError)
                else 2 + isinstance(error, InstrumentError)
            )
        except (KeyboardInterrupt, click.Abort):
            complain("Interrupted.")
            status = 130
        except BrokenPipeError:
            raise  # click ends quietly when the reader has gone
        except OSError as error:
            where = error.filename or "Input or output failed"
            complain(f"{where}: {error.strerror or error}. Check the name, the permissions and the disk.")
            status = InputError.exit_status if error.filename else BenchError.exit_status
        ctx.exit(status)


def complain(message: str) -> None:
    from station.printable import harmless

    click.echo(harmless(message), err=True)


@click.group(
    "station",
    cls=_Commands,
    invoke_without_command=True,
    context_settings={"help_option_names": ["-h", "--help"]},
)
@click.version_option(__version__, prog_name="station")
@click.option(
    "--language", type=click.Choice(["en", "de"]), envvar="STATION_LANGUAGE", help="For the operator's text."
)
@click.pass_context
def station(ctx: click.Context, language: str | None) -> None:
    """A calibration station for mass, balance, force and torque laboratories.

    With no command, it opens the terminal interface. Try `station demo` first.
    """
    if ctx.invoked_subcommand is not None:
        return
    from station.cli.options import chosen_language, on_terminal

    if not on_terminal():
        click.echo(ctx.get_help())
        return
    from station.tui import open_home

    open_home(chosen_language(None))


def main() -> None:
    for name, mode in (("stdin", "r"), ("stdout", "w"), ("stderr", "w")):
        if getattr(sys, name) is None:  # a scheduler may start us with these closed
            setattr(sys, name, open(os.devnull, mode, encoding="utf-8"))  # noqa: SIM115, PTH123
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # A Windows code page has no ν or ✓, and a result must not be lost over that.
            stream.reconfigure(
                encoding=stream.encoding if stream.isatty() else "utf-8", errors="backslashreplace"
            )
    try:
        station(prog_name="station")
    finally:
        try:
            sys.stdout.flush()
        except OSError:  # the reader has gone, as `head` does
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
