"""How late a timed reading is on the real clock with the interface running, beside a bare sleep.

    python tests/benchmarks/timed_reading.py [READINGS]

`station run` draws its interface on a 140 × 45 pty, and reads a simulated balance in another process at
fixed deadlines. The record says when each reading was asked for. Meanwhile this process sleeps to the same
deadlines, so that both meet the same load on the computer. The exit status is 1 if a reading is early, or if
the 99th percentile of its lateness is more than 10 ms above the bare sleep's. POSIX only.
"""

import fcntl
import math
import os
import struct
import subprocess
import sys
import termios
import threading
import time
from pathlib import Path
from tempfile import TemporaryDirectory

from station.record import read_events

INTERVAL = 0.613  # s; no multiple of the screen's tick, so that deadlines fall on every phase of it
LIMIT = 0.010  # s
STATION = [sys.executable, "-m", "station"]
SCRIPT = """
import time
from pathlib import Path
from procedures.steps import Checkpoint, Read, Wait

def plan(job):
    began = (yield Checkpoint("Timing")).t
    if began:  # a preview begins at 0
        Path("began").write_text(repr(time.monotonic()), encoding="utf-8")
    for number in range(1, {count} + 1):
        yield Wait(began + number * {interval}, "Until the next reading")
        yield Read("balance", "g", stable=False)
"""


def percentile(values, share):
    return sorted(values)[math.ceil(share * len(values)) - 1]


def draw_to_nowhere(terminal, drawn):
    try:
        while chunk := os.read(terminal, 65536):
            drawn.append(len(chunk))
    except OSError:
        pass


def bare_sleeps(began, count):
    late = []
    for number in range(1, count + 1):
        deadline = began + number * INTERVAL
        time.sleep(max(0.0, deadline - time.monotonic()))
        late.append(time.monotonic() - deadline)
    return late


def measure(folder, address, count):
    files = {
        "job.toml": 'procedure = "script"\nunit = "g"\n',
        "bench.toml": f'[balance]\ndriver = "mt-sics"\naddress = "{address}"\n',
        "plan.py": SCRIPT.format(count=count, interval=INTERVAL),
    }
    for name, text in files.items():
        (folder / name).write_text(text, encoding="utf-8")
    terminal, screen = os.openpty()
    fcntl.ioctl(screen, termios.TIOCSWINSZ, struct.pack("HHHH", 45, 140, 0, 0))
    drawn = []
    threading.Thread(target=draw_to_nowhere, args=(terminal, drawn), daemon=True).start()
    command = [
        *STATION,
        "run",
        "job.toml",
        "--bench",
        "bench.toml",
        "--script",
        "plan.py",
        "--record",
        "run.jsonl",
    ]
    environment = os.environ | {"STATION_HOME": str(folder), "TERM": "xterm-256color"}
    with subprocess.Popen(
        command, cwd=folder, env=environment, stdin=screen, stdout=screen, stderr=screen
    ) as run:
        try:
            while not ((mark := folder / "began").exists() and mark.stat().st_size):
                if run.poll() is not None:
                    sys.exit(f"The run ended with status {run.returncode} before its first step.")
                time.sleep(0.01)
            bare = bare_sleeps(float(mark.read_text(encoding="utf-8")), count)
            time.sleep(2)
        finally:
            run.terminate()
    events = list(read_events(folder / "run.jsonl"))
    began = next(event["t"] for event in events if event["event"] == "checkpoint")
    asked = [event["asked"] for event in events if event["event"] == "reading"]
    if len(asked) != count:
        sys.exit(f"Only {len(asked)} of {count} readings were taken.")
    return [t - (began + number * INTERVAL) for number, t in enumerate(asked, 1)], bare, sum(drawn)


def main():
    count = int(sys.argv[1]) if len(sys.argv) > 1 else 200
    simulate = [*STATION, "simulate", "mt-sics", "--pty"]
    with TemporaryDirectory() as folder, subprocess.Popen(simulate, stdout=subprocess.PIPE) as balance:
        try:
            ours, bare, drawn = measure(Path(folder), balance.stdout.readline().decode().strip(), count)
        finally:
            balance.terminate()
    print(f"{count} deadlines, while the interface drew {drawn / 1e6:.1f} MB. Lateness in ms:")
    print(f"{'':<14}{'least':>8}{'median':>8}{'99 %':>8}{'most':>8}")
    for name, late in (("timed reading", ours), ("bare sleep", bare)):
        figures = (min(late), percentile(late, 0.5), percentile(late, 0.99), max(late))
        print(f"{name:<14}" + "".join(f"{1000 * each:8.2f}" for each in figures))
    excess = percentile(ours, 0.99) - percentile(bare, 0.99)
    print(f"difference at 99 %: {1000 * excess:.2f} ms (at most {1000 * LIMIT:.0f})")
    return int(min(ours) < 0 or excess > LIMIT)


if __name__ == "__main__":
    sys.exit(main())
