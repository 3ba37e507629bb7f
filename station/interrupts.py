"""Ending a run at a safe moment when the system asks for it."""

import contextlib
import signal
from collections.abc import Callable, Iterator
from types import FrameType

_SIGNALS_BEFORE_FORCE = 3


@contextlib.contextmanager
def stopping_on_signals(stop: Callable[[str], None]) -> Iterator[None]:
    """Ctrl-C, SIGTERM or a hang-up calls `stop` with the reason. The third breaks into anything."""
    count = 0

    def handle(number: int, frame: FrameType | None) -> None:
        nonlocal count
        count += 1
        if count >= _SIGNALS_BEFORE_FORCE:
            raise KeyboardInterrupt
        stop(f"Interrupted by {signal.Signals(number).name}.")

    numbers = [
        getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK") if hasattr(signal, name)
    ]
    # Under nohup a hang-up is to be ignored.
    wanted = [n for n in numbers if n.name != "SIGHUP" or signal.getsignal(n) != signal.SIG_IGN]
    before = {number: signal.signal(number, handle) for number in wanted}
    try:
        yield
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)
