"""The VISA transport, over pyvisa and pyvisa-py. Lines are cut elsewhere: here everything is bytes."""

import os
import socket
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import pyvisa
from pyvisa import rname
from pyvisa.constants import StatusCode

from drivers.errors import SettingsError
from drivers.settings import Settings
from drivers.wires import LONGEST_TRANSFER, Wire, receive, tune


@contextmanager
def _as_os_error() -> Iterator[None]:
    """pyvisa-py and the libraries under it raise anything, down to a bare Exception."""
    try:
        yield
    except OSError:
        raise
    except Exception as error:
        raise OSError(str(error)) from error


class _Resource:
    def __init__(self, resource: Any) -> None:
        self._resource = resource

    def write(self, data: bytes) -> None:
        with _as_os_error():
            self._resource.write_raw(data)

    def close(self) -> None:
        # The resource manager is shared by all instruments, so it stays open.
        with _as_os_error():
            self._resource.close()


class VisaSocketWire(_Resource):
    """A SOCKET resource.

    pyvisa-py opens a refused port without complaint, takes a closed one for a timeout, overruns its timeout
    while bytes trickle in and drops them afterwards. So we look at its socket first, and have it read only
    what is already there.
    """

    def __init__(self, resource: Any) -> None:
        super().__init__(resource)
        self._socket: socket.socket = resource.visalib.sessions[resource.session].interface
        try:
            if refusal := self._socket.getsockopt(socket.SOL_SOCKET, socket.SO_ERROR):
                raise OSError(refusal, os.strerror(refusal))
            self._socket.getpeername()
            tune(self._socket)
        except OSError:
            self.close()
            raise

    def read(self, wait: float) -> bytes:
        waiting = len(receive(self._socket, wait, socket.MSG_PEEK))
        if not waiting:
            return b""
        with _as_os_error():
            return bytes(self._resource.read_bytes(waiting))


class VisaMessageWire(_Resource):
    """GPIB, USBTMC, VXI-11 or HiSLIP, which carry whole messages and speak only when asked."""

    def read(self, wait: float) -> bytes:
        if wait <= 0:  # reading without a question would put an error in the instrument's queue
            return b""
        with _as_os_error():
            self._resource.timeout = max(1, round(wait * 1000))
            try:
                return bytes(self._resource.read_raw()) + b"\n"  # the end of a message ends its line
            except pyvisa.VisaIOError as error:
                if error.error_code != StatusCode.error_timeout:
                    raise
                return b""
            finally:
                self._resource.timeout = LONGEST_TRANSFER * 1000


def open_resource(address: str, settings: Settings) -> Wire:
    example = "A raw network port is written TCPIP0::host::5025::SOCKET."
    try:
        name = rname.parse_resource_name(address)
    except rname.InvalidResourceName:
        raise SettingsError(f"{address!r} is not a VISA resource name. {example}", "address") from None
    if isinstance(name, rname.TCPIPInstr) and name.lan_device_name.isdigit():
        raise SettingsError(f"{address!r} names a port but not its protocol. {example}", "address")
    with _as_os_error():
        limit = round(min(settings.timeout, LONGEST_TRANSFER) * 1000)
        resource = pyvisa.ResourceManager("@py").open_resource(address, open_timeout=limit)
    return VisaSocketWire(resource) if isinstance(name, rname.TCPIPSocket) else VisaMessageWire(resource)
