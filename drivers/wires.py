"""Transports: bytes out and bytes in, and nothing about what they mean."""

import errno
import re
import select
import socket
import sys
from contextlib import suppress
from typing import Protocol

import serial

from drivers.errors import InstrumentError, SettingsError
from drivers.ports import find_adapter
from drivers.settings import Settings

if sys.platform == "win32":
    _PORT_ERRORS: tuple[type[Exception], ...] = (OSError, ValueError)

    def _bar_other_programs(port: serial.Serial) -> None:
        """Windows never opens a port twice."""

    def _is_pty(device: str) -> bool:
        return False

else:
    import fcntl
    import os
    import termios

    _PORT_ERRORS = (OSError, ValueError, termios.error)

    def _bar_other_programs(port: serial.Serial) -> None:
        """pyserial's lock stops only programs that ask for it too."""
        with suppress(OSError):
            fcntl.ioctl(port.fileno(), termios.TIOCEXCL)

    def _is_pty(device: str) -> bool:
        return bool(re.fullmatch(r"/dev/(pts/|ttys)\d+", os.path.realpath(device)))


CHUNK = 65_536
LONGEST_TRANSFER = 5.0  # s, to connect or to hand over one command
_ADDRESS_FORMS = "Write COM3, /dev/ttyUSB0, usb:SERIAL, socket://host:port or a VISA resource name."


class Wire(Protocol):
    """An open connection. Any failure is an OSError."""

    def read(self, wait: float) -> bytes:
        """The bytes that have arrived, after waiting up to `wait` real seconds for the first; or none."""

    def write(self, data: bytes) -> None: ...

    def close(self) -> None: ...


class SerialWire:
    """A serial port, opened exclusively."""

    # Changing pyserial's timeout reprograms the port, which can cost bytes, so we wait in slices instead.
    _SLICE = 0.02

    def __init__(self, device: str, settings: Settings) -> None:
        # A pseudo-terminal has no framing, and refuses to be given any.
        pty = _is_pty(device)
        self._port = serial.Serial(
            device,
            baudrate=settings.baudrate,
            bytesize=8 if pty else settings.bytesize,
            parity="N" if pty else settings.parity[0].upper(),
            stopbits=settings.stopbits,
            xonxoff=settings.handshake == "xonxoff",
            rtscts=settings.handshake == "rtscts",
            dsrdtr=settings.handshake == "dsrdtr",
            timeout=self._SLICE,
            write_timeout=min(settings.timeout, LONGEST_TRANSFER),
            exclusive=True,
        )
        if not pty:  # there the bar would outlive a killed process
            _bar_other_programs(self._port)

    def read(self, wait: float) -> bytes:
        waiting = self._port.in_waiting
        return self._port.read(waiting or 1) if waiting or wait > 0 else b""

    def write(self, data: bytes) -> None:
        self._port.write(data)

    def close(self) -> None:
        # Closing waits for output that a handshake is holding back.
        with suppress(*_PORT_ERRORS):
            if self._port.out_waiting and (self._port.rtscts or self._port.xonxoff or self._port.dsrdtr):
                self._port.reset_output_buffer()
        self._port.close()


class SocketWire:
    """Raw TCP. pyserial's own socket:// ignores the timeout when it connects, and sleeps when it closes."""

    def __init__(self, host: str, port: int, settings: Settings) -> None:
        self._socket = socket.create_connection((host, port), min(settings.timeout, LONGEST_TRANSFER))
        tune(self._socket)

    def read(self, wait: float) -> bytes:
        return receive(self._socket, wait)

    def write(self, data: bytes) -> None:
        self._socket.sendall(data)

    def close(self) -> None:
        self._socket.close()


def tune(connection: socket.socket) -> None:
    """Send each command at once and by itself, and notice a peer that has vanished."""
    connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    connection.setsockopt(socket.SOL_SOCKET, socket.SO_KEEPALIVE, 1)


def receive(connection: socket.socket, wait: float, flags: int = 0) -> bytes:
    # Windows does not interrupt select for Ctrl-C, so no single wait is long.
    if not select.select([connection], [], [], min(wait, 0.25))[0]:
        return b""
    if data := connection.recv(CHUNK, flags):
        return data
    raise ConnectionError("the other end closed the connection")


def plain(address: str) -> str:
    """A VISA serial name as the port that it stands for: pyvisa-py cannot open one exclusively."""
    match = re.fullmatch(r"ASRL(.+?)(?:::INSTR)?", address, re.IGNORECASE)
    if not match:
        return address
    return f"COM{match[1]}" if match[1].isdigit() else match[1]


def is_serial(address: str) -> bool:
    return not re.search("://|::", plain(address))


def describe(address: str, settings: Settings) -> str:
    return f"{address} ({settings.framing})" if is_serial(address) else address


def open_wire(address: str, settings: Settings) -> Wire:
    try:
        return _open(plain(address), settings)
    except SettingsError:
        raise
    except _PORT_ERRORS as error:
        cause, remedy = _explain(error, is_serial(address))
        raise InstrumentError(
            "link", f"Cannot open {describe(address, settings)}: {cause}.", remedy
        ) from error


def _open(address: str, settings: Settings) -> Wire:
    if "://" in address:
        match = re.fullmatch(r"socket://(?:\[([^]]+)\]|([^:/\s]+)):([0-9]{1,5})/?", address)
        if not match or not 0 < int(match[3]) < 65_536:
            raise SettingsError(f"{address!r} is not an address. {_ADDRESS_FORMS}", "address")
        return SocketWire(match[1] or match[2], int(match[3]), settings)
    if "::" in address:
        from drivers.visa import open_resource

        return open_resource(address, settings)
    if address.lower().startswith("usb:"):
        return SerialWire(find_adapter(address[4:]), settings)
    if re.fullmatch(r"[\w.-]+:\d+", address):
        raise SettingsError(f"{address!r} is not an address. Did you mean socket://{address}?", "address")
    return SerialWire(address, settings)


def _explain(error: Exception, on_serial_port: bool) -> tuple[str, str]:
    """The cause and the remedy. On Windows pyserial gives the cause only as text."""
    number, text = getattr(error, "errno", None), str(error)
    if not on_serial_port:
        cause = getattr(error, "strerror", None) or text
        return cause, "Check the address, that the instrument is on, and that no other program is connected."
    if number == errno.ENOENT or "FileNotFoundError" in text:
        return "there is no such port", "Check the cable or adapter; `station ports` lists the ports."
    if number in (errno.EAGAIN, errno.EBUSY) or "PermissionError" in text:
        return "the port is in use", "Close the program that holds it, such as another run or a terminal."
    if number in (errno.EACCES, errno.EPERM):
        return "permission is missing", "Join the port's group (dialout or uucp), and log in again."
    return text, "Check that this is a serial port and that it supports these settings."
