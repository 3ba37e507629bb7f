"""A place where instruments can be reached, and the cable's share of what goes wrong."""

import math
import socket
from functools import partial
from typing import Protocol

from simulators.wire.agenda import Agenda
from simulators.wire.links import Link, PtyLink, TcpLink

LONGEST_COMMAND = 1024
MOST_CLIENTS = 32


class Device(Protocol):
    # A serial instrument knows nothing of connections: what it says goes to whoever is on the line.
    serial_line: bool

    def split(self, text: str) -> tuple[list[str], str]: ...

    def claims(self, command: str) -> bool: ...

    def submit(self, command: str, link: Link) -> None: ...


class Port:
    """A listening TCP port, or a pseudo-terminal if `listen_at` is None. The first device owns it."""

    def __init__(self, agenda: Agenda, listen_at: tuple[str, int] | None) -> None:
        self._agenda = agenda
        self.devices: list[Device] = []
        self.links: list[Link] = []
        self.listener: socket.socket | None = None
        self.outputs = 0  # counts what a client can notice: a write, or being thrown off
        self._down_until = self._stalled_until = -math.inf
        if listen_at is None:
            terminal = PtyLink()
            self.links.append(terminal)
            self._terminal_name = terminal.name
        else:
            self.listener = socket.create_server(listen_at)
            self.listener.setblocking(False)

    def address(self, *, visa: bool) -> str:
        if self.listener is None:
            return f"ASRL{self._terminal_name}::INSTR" if visa else self._terminal_name
        host, number = self.listener.getsockname()
        return f"TCPIP0::{host}::{number}::SOCKET" if visa else f"socket://{host}:{number}"

    def accept(self, kind: type[TcpLink]) -> None:
        assert self.listener is not None
        try:
            link = kind(self.listener.accept()[0])
        except OSError:  # the client gave up in the meantime
            return
        if self._down() or len(self.links) >= MOST_CLIENTS:
            link.close()
            self.outputs += 1
        else:
            self.links.append(link)

    def receive(self, link: Link) -> None:
        data = link.read()
        if not data:
            self._hang_up(link)
        elif not self._down():
            commands, rest = self.devices[0].split(link.partial + data.decode("latin-1"))
            link.partial = rest[-LONGEST_COMMAND:]
            for command in commands:
                guests = (device for device in self.devices[1:] if device.claims(command))
                next(guests, self.devices[0]).submit(command, link)

    def send(self, data: bytes, link: Link | None, delay: float = 0.0) -> None:
        """Send to `link`, or to all. A line keeps its order, so a delay also holds up all that follows."""
        now = self._agenda.now()
        due = max(now + delay, self._stalled_until, link.stalled_until if link else now)
        if delay and link and not self.devices[0].serial_line:
            link.stalled_until = due
        elif delay:
            self._stalled_until = due
        self._agenda.at(due, partial(self._write, data, link))

    def drop(self, seconds: float) -> None:
        """Break the link for a while: TCP clients are thrown off, and a serial line falls silent."""
        self._down_until = self._agenda.now() + seconds
        for link in list(self.links):
            link.partial = ""
            if self.listener:
                self._hang_up(link)

    def close(self) -> None:
        for link in list(self.links):
            self._hang_up(link)
        if self.listener:
            self.listener.close()

    def _down(self) -> bool:
        return self._agenda.now() < self._down_until

    def _hang_up(self, link: Link) -> None:
        self.links.remove(link)
        link.close()
        self.outputs += 1

    def _write(self, data: bytes, link: Link | None) -> None:
        if self._down():
            return
        if link is None:
            receivers = self.links
        elif link in self.links:
            receivers = [link]
        else:
            receivers = self.links[-1:] if self.devices[0].serial_line else []
        for receiver in receivers:
            receiver.write(data)
            self.outputs += 1
