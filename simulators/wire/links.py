"""One client's connection: a TCP socket or a pseudo-terminal."""

import contextlib
import gc
import math
import os
import select
import socket
import time
import weakref
from abc import ABC, abstractmethod
from collections.abc import Callable

from simulators.wire import system

INPUT_BUFFER = 4000  # bytes that a client may leave unread; as on a serial port, the rest is lost
TRANSIT_LIMIT = 2.0  # real seconds after which bytes in transit are given up


def await_transit(arrived: Callable[[], bool]) -> None:
    """Wait in real time for the operating system, which as a rule has delivered already."""
    limit = time.monotonic() + TRANSIT_LIMIT
    while not arrived() and time.monotonic() < limit:
        time.sleep(0.0001)


class Link(ABC):
    def __init__(self) -> None:
        self.partial = ""  # the start of a command whose end has yet to come
        self.stalled_until = -math.inf

    @abstractmethod
    def fileno(self) -> int: ...

    @abstractmethod
    def read(self) -> bytes:
        """What has come, when the link is readable. Empty if the client has gone."""

    @abstractmethod
    def write(self, data: bytes) -> None: ...

    @abstractmethod
    def unread(self) -> int:
        """How many bytes wait at the client's end, as far as that can be seen."""

    def incoming(self) -> bool:
        """Whether the client has sent bytes that are not here yet."""
        return False

    @abstractmethod
    def close(self) -> None: ...


class PtyLink(Link):
    """We keep the client's end open too, so that the terminal outlives each client."""

    def __init__(self) -> None:
        super().__init__()
        self._ours, self._theirs, self.name = system.open_pty()

    def fileno(self) -> int:
        return self._ours

    def read(self) -> bytes:
        return os.read(self._ours, 4096)

    def write(self, data: bytes) -> None:
        if self.unread() + len(data) <= INPUT_BUFFER:
            with contextlib.suppress(BlockingIOError):
                os.write(self._ours, data)
            self.unread()  # which returns only once the bytes are there

    def unread(self) -> int:
        return system.bytes_waiting(self._theirs)

    def close(self) -> None:
        os.close(self._ours)
        os.close(self._theirs)


class TcpLink(Link):
    """A connection in real time, whose client may be anywhere."""

    def __init__(self, connection: socket.socket) -> None:
        super().__init__()
        self._socket = connection
        connection.setblocking(False)
        with contextlib.suppress(OSError):  # the client may have gone already
            connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)

    def fileno(self) -> int:
        return self._socket.fileno()

    def read(self) -> bytes:
        try:
            return self._socket.recv(4096)
        except OSError:
            return b""

    def write(self, data: bytes) -> None:
        with contextlib.suppress(OSError):
            self._socket.send(data)

    def unread(self) -> int:
        return 0

    def close(self) -> None:
        self._socket.close()


class WatchedTcpLink(TcpLink):
    """A connection in virtual time, which also watches the client's end.

    Virtual time may move only when no byte is under way, and our end of a socket does not show that. A
    client that shares our clock lives in our process, so we look at its socket, without taking from it.
    """

    def __init__(self, connection: socket.socket) -> None:
        super().__init__(connection)
        client = _other_end(connection)
        self._client = weakref.ref(client) if client else lambda: None

    def write(self, data: bytes) -> None:
        expected = self.unread() + len(data)
        if expected <= INPUT_BUFFER:
            super().write(data)
            await_transit(lambda: self.unread() >= expected or not self._open_client())

    def unread(self) -> int:
        client = self._open_client()
        try:
            return len(client.recv(INPUT_BUFFER, socket.MSG_PEEK)) if client and _readable(client) else 0
        except OSError:
            return 0

    def incoming(self) -> bool:
        client = self._open_client()
        return client is not None and system.undelivered(client, self._socket)

    def close(self) -> None:
        super().close()
        if client := self._open_client():
            await_transit(lambda: _readable(client))

    def _open_client(self) -> socket.socket | None:
        client = self._client()
        return client if client and client.fileno() >= 0 else None


def _readable(end: socket.socket) -> bool:
    return bool(select.select([end], [], [], 0)[0])


def _other_end(connection: socket.socket) -> socket.socket | None:
    # pyserial and pyvisa keep their sockets to themselves, but every instance refers to its class.
    for candidate in gc.get_referrers(socket.socket):
        if type(candidate) is socket.socket:
            with contextlib.suppress(OSError):
                ends = candidate.getpeername(), candidate.getsockname()
                if ends == (connection.getsockname(), connection.getpeername()):
                    return candidate
    return None
