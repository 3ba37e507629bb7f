"""`station simulate`: one simulated instrument, in real time, for any client."""

import errno
import signal
import time
from collections.abc import Mapping, Sequence
from contextlib import ExitStack, suppress

import click

from station.errors import BenchError, InputError


@click.command()
@click.argument("driver")
@click.option("--port", type=click.IntRange(0, 65535), help="Listen on this TCP port; 0 takes any free one.")
@click.option("--pty", is_flag=True, help="Open a pseudo-terminal instead (not on Windows).")
@click.option("--host", default="127.0.0.1", show_default=True, help="The IPv4 interface to listen on.")
@click.option("--seed", type=int, default=1, show_default=True, help="Decides true values, noise and faults.")
@click.option("--role", help="For a driver with several: amplifier, reference, tool or climate.")
@click.option("--load", metavar="QUANTITY", help="What is on it.  [default: 100 g, 5 kN or 60 Nm]")
@click.option("--fault", "faults", multiple=True, metavar="NAME=CHANCE", help="Such as late_reply=0.1.")
@click.option("--line-length", type=click.Choice(["16", "22"]), help="SBI: characters a line.  [default: 22]")
@click.option("--auto-print", is_flag=True, help="SBI: send values without being asked.")
def simulate(
    driver: str,
    port: int | None,
    pty: bool,
    host: str,
    seed: int,
    role: str | None,
    load: str | None,
    faults: Sequence[str],
    line_length: str | None,
    auto_print: bool,
) -> None:
    """Serve a simulated instrument until Ctrl-C. The first line printed is its address."""
    from simulators.standalone import standalone

    if pty == (port is not None):
        raise InputError("Give either --port N (0 takes any free port) or --pty.")
    if (line_length or auto_print) and driver != "sbi":
        raise InputError("--line-length and --auto-print are for the sbi driver only.")
    settings = {"line_length": int(line_length or 22), "auto_print": auto_print}
    listen_at = None if port is None else (host, port)
    instrument = standalone(
        driver, role, load, faults=_chances(faults), seed=seed, listen_at=listen_at, settings=settings
    )
    # Stopping is how a server ends, so it is no failure.
    with suppress(KeyboardInterrupt), ExitStack() as stack:
        stack.callback(
            signal.signal, signal.SIGTERM, signal.signal(signal.SIGTERM, signal.default_int_handler)
        )
        try:
            served = stack.enter_context(instrument)
        except ValueError as error:
            raise InputError(str(error)) from error
        except OSError as error:
            raise _cannot_open(error, listen_at) from error
        click.echo(served.address)
        _describe(driver, served.settings)
        while True:
            time.sleep(0.5)


def _chances(faults: Sequence[str]) -> dict[str, float]:
    chances = {}
    for fault in faults:
        name, _, chance = fault.partition("=")
        try:
            chances[name] = float(chance)
        except ValueError:
            raise InputError(f"--fault {fault}: give a name and a chance, such as late_reply=0.1.") from None
    return chances


def _cannot_open(error: OSError, listen_at: tuple[str, int] | None) -> Exception:
    if listen_at is None:
        return InputError(f"Cannot open a pseudo-terminal: {error}")
    host, port = listen_at
    if error.errno == errno.EADDRINUSE:
        return BenchError(f"Port {port} on {host} is in use. Choose another, or --port 0 for any free one.")
    return InputError(
        f"Cannot listen on {host}:{port}: {error.strerror or error}. "
        "--host must be an IPv4 address of this computer, and a port below 1024 may need privileges."
    )


def _describe(driver: str, settings: Mapping[str, object]) -> None:
    import tomli_w

    click.echo(f"Simulating {driver}; no value is a measurement. Ctrl-C stops it.", err=True)
    if settings:
        click.echo(f"Its driver needs these settings:\n{tomli_w.dumps(settings)}", err=True, nl=False)
