"""Time and peak memory of a simulated 12-hour night and of one ten times as long, run and resumed.

python -m tests.benchmarks.night

Each figure is of a whole `station` process, from its start to the printed result. POSIX only.
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from station.record import summary
from tests.station.command import command
from tests.station.night import write_night

CYCLES = 105  # for each of two weights: 12 hours


def measure(*arguments):
    """Seconds and MiB."""
    began = time.perf_counter()
    process = subprocess.Popen(command(*arguments), stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"station {arguments[0]} failed")
    return time.perf_counter() - began, usage.ru_maxrss / 1024


def night(folder, cycles):
    job, bench = write_night(folder, cycles)
    record, broken = folder / "run.jsonl", folder / "broken.jsonl"
    run = measure("run", job, "--simulate", "--bench", bench, "--unattended", "--record", record)
    last = summary(record).last
    # Broken off late, so that nearly all of the work is the replay.
    with record.open("rb") as whole, broken.open("wb") as part:
        part.writelines(line for number, line in enumerate(whole) if number < last["seq"] - 12)
    return last["t"], {"run": run, "resume": measure("resume", broken, "--unattended")}


def main():
    with tempfile.TemporaryDirectory() as scratch:
        os.environ["STATION_HOME"] = scratch
        (length, short), (_, long) = (night(Path(scratch) / str(n), n * CYCLES) for n in (1, 10))
    speed = length / short["run"][0]
    print(f"A night of {length / 3600:.1f} h runs {speed:.0f} times faster than real time (at least 2000)")
    holds = speed >= 2000
    for name in short:
        (seconds, memory), (long_seconds, long_memory) = short[name], long[name]
        print(
            f"{name}: {seconds:.1f} s and {memory:.0f} MiB; ten times as long {long_seconds:.1f} s and "
            f"{long_memory:.0f} MiB: {long_seconds / seconds:.1f} times the time (at most 12), "
            f"{long_memory / memory:.2f} times the memory (at most 1.5)"
        )
        holds &= long_seconds <= 12 * seconds and long_memory <= 1.5 * memory
    return not holds


if __name__ == "__main__":
    sys.exit(main())
