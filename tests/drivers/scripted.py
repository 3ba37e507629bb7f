"""Instruments that follow a script: on a clock of their own, or for real on loopback TCP or a pty."""

import os
import select
import socket
import threading
from collections import deque
from contextlib import contextmanager, suppress

import pytest

from drivers import InstrumentError
from drivers.link import Link
from drivers.registry import prepare

HANG_UP = object()


class Script:
    """Wire and clock in one. Each step is the command expected, then its replies: text, or (delay, text)."""

    def __init__(self, steps):
        self.steps = deque(steps)
        self.time = 0.0
        self.due = []
        self.openings = 0
        self._until = 0.0

    def say(self, *replies):
        for reply in replies:
            delay, data = reply if isinstance(reply, tuple) else (0.01, reply)
            self.due.append((self.time + delay, data.encode("latin-1") if isinstance(data, str) else data))
        self.due.sort(key=lambda entry: entry[0])

    def open(self):
        self.openings += 1
        return self

    def now(self):
        return self.time

    def sleep_until(self, deadline):
        self.time = max(self.time, deadline)

    def patience(self, deadline):
        self._until = max(deadline, self.time)
        return 0.0

    def read(self, wait):
        if not self.due or self.due[0][0] > self._until:
            self.sleep_until(self._until)
            return b""
        when, data = self.due.pop(0)
        self.sleep_until(when)
        if data is HANG_UP:
            raise ConnectionError("hung up")
        return data

    def write(self, data):
        assert self.steps, f"{data!r} was sent after the end of the script"
        expected, *replies = self.steps.popleft()
        assert data.decode("latin-1").rstrip("\r\n") == expected
        self.say(*replies)

    def close(self):
        pass


def failure(call, *args, **keywords):
    with pytest.raises(InstrumentError) as caught:
        call(*args, **keywords)
    return caught.value


def attach(script, driver, role=None, serial=True, share=None, **settings):
    kind, checked = prepare(driver, role, settings)
    link = share.link if share else Link(script.open, "the port", script, serial=serial)
    return kind(link, checked, shared=share is not None)


@contextmanager
def scripted(driver, *steps, **settings):
    """The instrument and its script. A step that is left over fails the test."""
    script = Script(steps)
    with attach(script, driver, **settings) as instrument:
        yield instrument, script
    assert not script.steps, f"never sent: {[step[0] for step in script.steps]}"


@contextmanager
def served(answer, pty=False):
    """The address of an instrument that sends `answer(command)` for each line, and the commands so far."""
    commands, stop = [], threading.Event()

    def converse(source, receive, send):
        pending = b""
        while not stop.is_set():
            if not select.select([source], [], [], 0.02)[0]:
                continue
            if not (data := receive()):
                return
            *lines, pending = (pending + data).split(b"\n")
            for line in lines:
                commands.append(line.rstrip(b"\r").decode("latin-1"))
                if (reply := answer(commands[-1])) is HANG_UP:
                    return
                send(reply.encode("latin-1"))

    def accept():
        while not stop.is_set():
            if select.select([listener], [], [], 0.02)[0]:
                with listener.accept()[0] as peer, suppress(OSError):
                    converse(peer, lambda peer=peer: peer.recv(4096), peer.sendall)

    if pty:
        master, slave = os.openpty()
        address = os.ttyname(slave)
        work = (master, lambda: os.read(master, 4096), lambda data: os.write(master, data))
        thread = threading.Thread(target=converse, args=work)
    else:
        listener = socket.create_server(("127.0.0.1", 0))
        address = f"socket://127.0.0.1:{listener.getsockname()[1]}"
        thread = threading.Thread(target=accept)
    thread.start()
    try:
        yield address, commands
    finally:
        stop.set()
        thread.join()
        if pty:
            os.close(master)
            os.close(slave)
        else:
            listener.close()


def only(request, replies, otherwise=""):
    """An instrument that knows one command, and has one reply for each time that it comes."""
    replies = iter(replies)
    return lambda command: next(replies, "") if command == request else otherwise
