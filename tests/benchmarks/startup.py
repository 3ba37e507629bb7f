"""How long two commands take, beside `python -c "import GTC"`.

python -m tests.benchmarks.startup

The commands take turns, so that all meet the same load on the computer. The first round is not counted.
"""

import os
import statistics
import subprocess
import sys
import time
from importlib.resources import files
from pathlib import Path

ROUNDS = 20
# An installed package has its bytecode, as GTC has.
ENVIRONMENT = os.environ | {"PYTHONDONTWRITEBYTECODE": ""}
STATION = Path(sys.executable).with_name("station")
H1 = Path(str(files("procedures"))) / "balance/examples/published/dkd-r-7-2-h1a"
EVALUATE = [STATION, "evaluate", H1 / "job.toml", "--readings", H1 / "readings.csv"]
# Each command, and the most that it may take relative to the first.
COMMANDS = {
    "import GTC": ([sys.executable, "-c", "import GTC"], 1.0),
    "station --help": ([STATION, "--help"], 0.5),
    "station evaluate (H1)": (EVALUATE, 1.0),
    "station evaluate --json (H1)": ([*EVALUATE, "--json"], 1.0),
}


def seconds(command):
    began = time.perf_counter()
    subprocess.run(command, stdout=subprocess.DEVNULL, env=ENVIRONMENT, check=True)
    return time.perf_counter() - began


def main():
    rounds = [[seconds(command) for command, _ in COMMANDS.values()] for _ in range(ROUNDS + 1)]
    medians = [statistics.median(times) for times in zip(*rounds[1:], strict=True)]
    holds = True
    for (name, (_, limit)), median in zip(COMMANDS.items(), medians, strict=True):
        print(f"{name}: {median * 1000:.0f} ms, {median / medians[0]:.2f} times (at most {limit})")
        holds &= median <= limit * medians[0]
    return not holds


if __name__ == "__main__":
    sys.exit(main())
