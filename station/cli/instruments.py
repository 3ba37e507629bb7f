"""The commands for one instrument: read, probe and ports."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator, Mapping
from contextlib import ExitStack
from decimal import Decimal
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from drivers.errors import InstrumentError
from drivers.roles import Climate, Measurement
from station.cli import options
from station.errors import BenchError, InputError

if TYPE_CHECKING:
    from drivers.link import Trace
    from drivers.probe import Finding

Outcome = Measurement | Mapping[str, Measurement] | InstrumentError

_READABLE = ("balance", "amplifier", "tool", "reference", "climate")


@click.command()
@click.argument("driver")
@click.argument("address", required=False)
@click.option("--count", type=click.IntRange(min=1), default=1, help="How many attempts to make.")
@click.option("--timeout", metavar="SECONDS", help="The longest that one attempt may take.")
@click.option("--immediate", is_flag=True, help="Take the present value, stable or not.")
@click.option("--role", type=click.Choice(_READABLE), help="For a driver that has several.")
@click.option("--set", "pairs", metavar="KEY=VALUE", multiple=True, help="A setting, as in a bench file.")
@options.as_json
@options.trace
def read(
    driver: str,
    address: str | None,
    count: int,
    timeout: str | None,
    immediate: bool,
    role: str | None,
    pairs: tuple[str, ...],
    as_json: bool,
    trace: Path | None,
) -> None:
    """Read one instrument. Never zeroes or tares."""
    settings = dict(map(_setting, pairs)) | ({} if timeout is None else {"timeout": timeout})
    failed = False
    with ExitStack() as stack:
        if driver == "manual":
            outcomes: Iterator[Outcome] = (_typed() for _ in range(count))
        else:
            traffic = _traffic(stack, trace, driver)
            outcomes = _attempts(driver, address, role, settings, traffic, count, stable=not immediate)
        for outcome in outcomes:
            is_error = isinstance(outcome, InstrumentError)
            failed |= is_error
            if as_json:
                click.echo(json.dumps(_as_json(outcome)))
            if is_error or not as_json:
                click.echo(_as_text(outcome), err=is_error)
    if failed:
        click.get_current_context().exit(BenchError.exit_status)


@click.command()
@click.argument("address")
@options.trace
def probe(address: str, trace: Path | None) -> None:
    """Find out what is on a port, and print its lines for the bench file."""
    from drivers.probe import probe as examine

    with ExitStack() as stack:
        traffic = _traffic(stack, trace, "probe")
        finding = examine(
            address, trace=traffic, progress=lambda name: click.echo(f"Trying {name}", err=True)
        )
    if not finding.driver:
        raise BenchError(
            f"No driver understands {address}, which sent {finding.heard[:80]!r}. {' '.join(finding.notes)}"
        )
    click.echo(_bench_lines(address, finding), nl=False)


@click.command()
@options.as_json
def ports(as_json: bool) -> None:
    """List this computer's serial ports."""
    from dataclasses import asdict

    from drivers.ports import list_ports

    found = list_ports()
    if as_json:
        click.echo(json.dumps([asdict(port) for port in found]))
        return
    if not found:
        click.echo("There is no serial port. Plug in the adapter, and check that its driver is installed.")
    for port in found:
        alias = f"usb:{port.serial_number}" if port.serial_number else ""
        click.echo(f"{port.device:<16}  {alias:<20}  {port.description}".rstrip())


def _setting(pair: str) -> tuple[str, object]:
    """The value as TOML reads it, or else as plain text, so that a shell needs no second pair of quotes."""
    import tomllib

    key, equals, text = pair.partition("=")
    if not equals or not key.strip():
        raise InputError(f"--set {pair} is not KEY=VALUE. Write, for example, --set baudrate=2400.")
    try:
        return key.strip(), tomllib.loads(f"value = {text}")["value"]
    except tomllib.TOMLDecodeError:
        return key.strip(), text


def _traffic(stack: ExitStack, path: Path | None, name: str) -> Trace | None:
    if path is None:
        return None
    from station.tracing import open_trace

    return stack.enter_context(open_trace(path)).channel(name)


def _attempts(
    driver: str,
    address: str | None,
    role: str | None,
    settings: Mapping[str, object],
    trace: Trace | None,
    count: int,
    *,
    stable: bool,
) -> Iterator[Outcome]:
    """One outcome for each attempt. A link that is down is opened again by the next."""
    from drivers import registry

    role = role or registry.roles(driver)[0]
    if role not in _READABLE:
        raise InputError(f"{driver} drives a {role}, which has no value to read. Use `station check`.")
    checked = registry.resolve(driver, role, settings)
    with ExitStack() as stack:
        instrument: Any = None
        for _ in range(count):
            try:
                if instrument is None:
                    instrument = registry.connect(driver, address, role=role, trace=trace, **checked)
                    stack.enter_context(instrument)
                elif not instrument.link.is_open:
                    instrument.reconnect()
                yield (
                    instrument.read_air()
                    if isinstance(instrument, Climate)
                    else instrument.read(stable=stable)
                )
            except InstrumentError as error:
                yield error


def _typed() -> Measurement:
    import sys

    click.echo("Value and unit: ", err=True, nl=False)
    line = sys.stdin.readline().strip()
    match = re.fullmatch(r"([-+]?[0-9]+(?:[.,][0-9]+)?) *([^\W\d]\S*|[%°]\S*)?", line)
    if not match or re.fullmatch(r"[eE][-+]?[0-9]+", match[2] or ""):
        raise InputError(f"{line!r} is not a reading. Type the digits and the unit, such as 12.3450 g.")
    if re.fullmatch(r"[-+]?[1-9][0-9]{0,2},[0-9]{3}", match[1]):
        raise InputError(f"The comma in {line!r} could mark decimals or thousands. Type a decimal point.")
    return Measurement(Decimal(match[1].replace(",", ".")), match[2], True, line)


def _as_json(outcome: Outcome) -> dict[str, object]:
    if isinstance(outcome, InstrumentError):
        return {"error": outcome.kind, "message": str(outcome)}
    if not isinstance(outcome, Measurement):
        return {name: _as_json(each) for name, each in outcome.items()}
    mean = {} if outcome.spread is None else {"samples": outcome.samples, "spread": f"{outcome.spread:f}"}
    return {"value": f"{outcome.value:f}", "unit": outcome.unit, "stable": outcome.stable, **mean}


def _as_text(outcome: Outcome) -> str:
    if isinstance(outcome, InstrumentError):
        return str(outcome)
    if not isinstance(outcome, Measurement):
        return ", ".join(f"{name} {_as_text(each)}" for name, each in outcome.items())
    text = f"{outcome.value:f} {outcome.unit or ''}".rstrip()
    if outcome.spread is not None:
        text += f" (mean of {outcome.samples}, s = {outcome.spread:f})"
    return text if outcome.stable else f"{text} (not stable)"


def _bench_lines(address: str, finding: Finding) -> str:
    """Valid TOML throughout, so that it can be appended to a bench file."""
    import tomli_w

    from drivers import registry

    identity = finding.identity
    serial = identity.serial and f"serial number {identity.serial}"
    who = ", ".join(filter(None, (identity.model, serial))) or "an instrument that does not say who it is"
    notes = [f"On {address} answers {who}.", *finding.notes]
    role = registry.roles(finding.driver)[0]
    text = "".join(f"# {''.join(filter(str.isprintable, note))}\n" for note in notes)
    text += "[[climate]]\n" if role == "climate" else f"[{role}]\n"
    text += tomli_w.dumps({"driver": finding.driver, "address": address, **finding.settings})
    return text + (f'\n[handler]\ndriver = "{finding.handler}"\n' if finding.handler else "")
