"""Serves all ports of one laboratory: on a thread in real time, or when a virtual clock asks."""

import select
import socket
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial

from simulators.wire.agenda import Agenda
from simulators.wire.links import Link, TcpLink, WatchedTcpLink, await_transit
from simulators.wire.port import Port

Source = Link | socket.socket


class Server:
    """Without a thread of its own: nothing happens between calls, which makes a run repeatable."""

    link_kind: type[TcpLink] = WatchedTcpLink

    def __init__(self, now: Callable[[], float], lock: threading.RLock) -> None:
        self.agenda = Agenda(now)
        self.ports: list[Port] = []
        self._lock = lock

    @contextmanager
    def paused(self) -> Iterator[None]:
        """Catch up, and keep still while the caller looks at the bench or changes it."""
        with self._lock:
            self.exchange()
            yield

    def exchange(self, grace: float = 0.0) -> None:
        """Take in all that clients have sent, waiting `grace` real seconds for it, and do what is due."""
        self.agenda.run_due()
        await_transit(partial(self._take_in, grace))
        self.agenda.run_due()

    def outputs(self) -> int:
        return sum(port.outputs for port in self.ports)

    def unread(self) -> list[int]:
        return [link.unread() for port in self.ports for link in port.links]

    def close(self) -> None:
        with self._lock:
            while self.ports:
                self.ports.pop().close()

    def _sources(self) -> dict[Source, Port]:
        return {source: port for port in self.ports for source in (*port.links, port.listener) if source}

    def _take_in(self, grace: float) -> bool:
        """Whether nothing more is on its way."""
        while sources := self._sources():
            # Asked first: bytes that arrive between the two questions must not slip past both.
            incoming = any(link.incoming() for port in self.ports for link in port.links)
            ready = select.select(sources, [], [], grace)[0]
            if not ready:
                return not incoming
            grace = 0.0
            self._attend(ready)
        return True

    def _attend(self, ready: list[Source]) -> None:
        for source, port in self._sources().items():
            if source not in ready:
                continue
            if not isinstance(source, Link):
                port.accept(self.link_kind)
            elif source in port.links:
                port.receive(source)


class RealTimeServer(Server):
    """Answers by itself, so that any client can use it. Its time starts at zero."""

    link_kind = TcpLink

    def __init__(self) -> None:
        began = time.perf_counter()
        super().__init__(lambda: time.perf_counter() - began, threading.RLock())
        self._bell, self._button = socket.socketpair()
        self._closed = False
        self._thread = threading.Thread(target=self._run, name="simulators", daemon=True)
        self._thread.start()

    @contextmanager
    def paused(self) -> Iterator[None]:
        # Only the thread touches the links, as it may be waiting on them now.
        with self._lock:
            yield
        if not self._closed:
            self._button.send(b".")

    def close(self) -> None:
        if self._closed:
            return
        self._closed = True
        self._button.close()
        self._thread.join()
        self._bell.close()
        super().close()

    def _run(self) -> None:
        while not self._closed:
            with self._lock:
                self.agenda.run_due()
                sources = [self._bell, *self._sources()]
                wait = min(max(self.agenda.next_time() - self.agenda.now(), 0.0), 60.0)
            ready = select.select(sources, [], [], wait)[0]
            if self._bell in ready:
                self._bell.recv(4096)
            with self._lock:
                self._attend(ready)
