"""The bench's `on_end` command, which is told through its environment how a run ended."""

import os
import subprocess
from pathlib import Path

from station.setup import Setup

_COMMAND_TIMEOUT = 60.0  # s


def call_on_end(setup: Setup, record: Path, state: str, message: str) -> str:
    """Gives why it failed, or nothing."""
    told = {
        "RECORD": str(record.resolve()),
        "STATE": state,
        "MESSAGE": message.replace("\0", ""),
        "SIMULATED": str(int(setup.simulated)),
    }
    try:
        done = subprocess.run(
            setup.bench.on_end,
            env=os.environ | {f"STATION_{name}": value for name, value in told.items()},
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            timeout=_COMMAND_TIMEOUT,
            check=False,
        )
    except (OSError, ValueError, subprocess.TimeoutExpired) as error:
        return str(error)
    return f"exit status {done.returncode}" if done.returncode else ""
