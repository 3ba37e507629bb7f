"""The open instruments of a bench, and the check that each is still the one it was."""

import contextlib
from collections.abc import Callable, Iterator, Mapping
from dataclasses import asdict, dataclass
from typing import Any

import drivers
from drivers import registry
from drivers.clock import Clock
from drivers.errors import InstrumentError, SettingsError
from drivers.roles import Climate, Handler, Identity, Instrument, Meter
from station.bench import MANUAL, SHARES_PORT_OF, Bench, InstrumentEntry, without_secrets
from station.errors import InputError
from station.simulation import Simulation

Tracer = Callable[[str], Callable[[str, bytes], None] | None]
# After these the instrument has answered properly, so its link is sound.
ANSWERED = ("overload", "underload", "busy")


@dataclass
class Connected:
    name: str
    role: str
    entry: InstrumentEntry
    instrument: Instrument
    identity: Identity
    settings: dict[str, Any]

    def as_json(self) -> dict[str, Any]:
        settings = without_secrets(registry.resolve(self.entry.driver, self.role, self.settings))
        named = {"driver": self.entry.driver, "description": self.entry.description}
        return named | asdict(self.identity) | {"settings": settings}

    def prove_alive(self) -> None:
        """An empty identity may be mere silence, so such an instrument is asked for a value instead."""
        if self.identity != Identity():
            return
        try:
            if isinstance(self.instrument, Meter):
                self.instrument.read(stable=False)
            elif isinstance(self.instrument, Climate):
                self.instrument.read_air()
            elif isinstance(self.instrument, Handler):
                self.instrument.loaded()
        except InstrumentError as error:
            if error.kind not in ANSWERED:
                raise

    def confirm_identity(self) -> None:
        """Raises a fatal error if another instrument answers."""
        self.require(self.identity, self.instrument.identify())

    def require(self, known: Identity, found: Identity) -> None:
        if known.serial and not found.serial:
            raise InstrumentError(
                "timeout", f"The {self.name} no longer gives its serial number.", "Check the link."
            )
        pairs = ((known.serial, found.serial), (known.model, found.model))
        if any(before and now and before != now for before, now in pairs):
            raise InstrumentError(
                "device",
                f"Another instrument answers as the {self.name}: {label(found)} instead of {label(known)}.",
                "Connect the instrument with which the run began.",
                disturbed=True,
                fatal=True,
            )


def identity_in(recorded: Mapping[str, Any]) -> Identity:
    """Of an instrument as `Connected.as_json` gave it."""
    return Identity(recorded["model"], recorded["serial"], recorded["software"])


def label(identity: Identity) -> str:
    parts = (identity.model, identity.serial and f"serial {identity.serial}", identity.software)
    return ", ".join(filter(None, parts)) or "gives no identity"


class Instruments:
    """Opens instruments one by one, and closes them all."""

    def __init__(self, clock: Clock, simulation: Simulation | None, tracer: Tracer | None = None) -> None:
        self.connected: dict[str, Connected] = {}
        self._clock = clock
        self._simulation = simulation
        self._tracer = tracer

    def open(self, name: str, role: str, entry: InstrumentEntry) -> Connected:
        address, settings = entry.address, entry.settings
        owner = None if address else self.connected.get(SHARES_PORT_OF.get(role, ""))
        if self._simulation:
            address, settings = self._simulation.serve(role, entry, shared=owner is not None)
        try:
            instrument = drivers.connect(
                entry.driver,
                address,
                role=role,
                clock=self._clock,
                trace=self._tracer(name) if self._tracer else None,
                share=owner.instrument if owner else None,
                **settings,
            )
        except SettingsError as error:
            raise InputError(f"The bench's [{role}]: {error}") from None
        try:
            self.connected[name] = Connected(name, role, entry, instrument, instrument.identify(), settings)
        except BaseException:
            instrument.close()
            raise
        return self.connected[name]

    def open_all(self, bench: Bench, known: Mapping[str, Identity], *, attended: bool) -> None:
        """`known` are the identities that a resumed run began with. Silence is found now, if nobody stays."""
        for name, role, entry in bench.entries():
            if entry.driver != MANUAL:
                with blaming(name):
                    opened = self.open(name, role, entry)
                    opened.require(known.get(name, opened.identity), opened.identity)
                    if not attended:
                        opened.prove_alive()

    def as_json(self) -> dict[str, Any]:
        return {name: each.as_json() for name, each in self.connected.items()}

    def get(self, name: str) -> Instrument | None:
        return found.instrument if (found := self.connected.get(name)) else None

    def recover(self, name: str) -> None:
        """Open the link anew, and make sure who is there."""
        self.connected[name].instrument.reconnect()
        self.connected[name].confirm_identity()

    def close(self) -> None:
        for each in reversed(self.connected.values()):
            with contextlib.suppress(InstrumentError):
                each.instrument.close()


class Fault(Exception):
    """An instrument's error, with the name that the instrument has on the bench."""

    def __init__(self, name: str, error: InstrumentError) -> None:
        super().__init__(f"{name}: {error}")
        self.name = name
        self.error = error


@contextlib.contextmanager
def blaming(name: str) -> Iterator[None]:
    try:
        yield
    except InstrumentError as error:
        raise Fault(name, error) from error
