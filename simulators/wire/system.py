"""The calls that differ between operating systems."""

import os
import socket
import struct
import sys

# Only Linux tells whether what a socket sent has arrived.
TRACKS_DELIVERY = sys.platform == "linux"

if sys.platform == "win32":

    def open_pty() -> tuple[int, int, str]:
        raise OSError("Windows has no pseudo-terminals. Use a TCP port instead.")

    def bytes_waiting(descriptor: int) -> int:
        raise OSError("Windows has no pseudo-terminals.")

else:
    import fcntl
    import select
    import termios
    import tty

    def _count(descriptor: int, request: int) -> int:
        return int(struct.unpack("i", fcntl.ioctl(descriptor, request, bytes(4)))[0])

    def open_pty() -> tuple[int, int, str]:
        """The instrument's end, the client's end and its name. Raw, because a fresh pty echoes."""
        ours, theirs = os.openpty()
        tty.setraw(theirs)
        os.set_blocking(ours, False)
        return ours, theirs, os.ttyname(theirs)

    def bytes_waiting(descriptor: int) -> int:
        # Polling makes the kernel finish passing on what the other end has written.
        select.select([descriptor], [], [], 0)
        return _count(descriptor, termios.FIONREAD)


if sys.platform == "linux":

    def undelivered(sender: socket.socket, receiver: socket.socket) -> bool:
        """Whether `sender` has bytes that `receiver` has not acknowledged."""
        if not _count(sender.fileno(), termios.TIOCOUTQ):
            return False
        receiver.setsockopt(socket.IPPROTO_TCP, socket.TCP_QUICKACK, 1)
        return _count(sender.fileno(), termios.TIOCOUTQ) > 0

else:

    def undelivered(sender: socket.socket, receiver: socket.socket) -> bool:
        return False
