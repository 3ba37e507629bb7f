"""Injects faults into simulated nights, kills others, and holds each record against the hidden truth.

python -m tests.benchmarks.campaign [--faults 1000] [--kills 100] [--seed 1]
"""

import argparse
import itertools
import json
import os
import random
import subprocess
import sys
import tempfile
import time
from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path

from simulators import FAULTS
from station import BenchError, evaluate, session
from station.live_bench import Options
from station.record import summary
from station.runner.operator import Operator, Recorded
from station.setup import prepare
from tests.station.night import BENCHES, HIDDEN, TOLERANCE, counting_readings, faults_in, write_night

CYCLES = 6
CHANCES = dict.fromkeys(FAULTS, 0.012) | {"jam": 0.003, "other_instrument": 0.004, "dead_climate": 0.04}
PATIENCE = 120  # real seconds, after which a run counts as hung
MOST_RESUMPTIONS = 50


@dataclass
class Tally:
    runs: int = 0
    readings: int = 0
    voided: int = 0
    stops: int = 0
    kills: int = 0
    torn: int = 0
    injected: Counter = field(default_factory=Counter)
    problems: list = field(default_factory=list)

    def close(self, record, reported, name):
        problems = faults_in(record, CYCLES, reported)
        for weight in evaluate(record).as_json()["weights"]:
            if abs(weight["conventional_mass"] - 1000 - HIDDEN[weight["id"]]) > TOLERANCE:
                problems.append(f"wrong result: {weight['id']} {weight['conventional_mass']}")
        self.problems += [f"{name}: {problem}" for problem in problems]
        self.runs += 1
        self.readings += len(counting_readings(record))
        self.voided += sum(len(each["seqs"]) for each in reported if each["event"] == "void")


class Witness(Operator):
    """Notes what was really on the pan at each reading."""

    def __init__(self):
        super().__init__()
        self.laboratories, self.events, self.on_pan = [], [], {}
        self.deadline = time.monotonic() + PATIENCE

    def observe(self, simulation):
        self.laboratories.append(simulation.laboratory)

    def tell(self, update):
        if time.monotonic() > self.deadline:
            raise TimeoutError("the run hangs")
        if isinstance(update, Recorded):
            self.events.append(update.event)
            if update.event["event"] == "reading":
                self.on_pan[update.event["seq"]] = self.laboratories[-1].on_pan()


def faulty_night(folder, seed, tally):
    bench = list(BENCHES)[seed % len(BENCHES)]
    job, bench_file = write_night(folder, CYCLES, bench, CHANCES)
    record, witness = folder / "run.jsonl", Witness()
    options = Options(observe=witness.observe)
    for attempt in range(MOST_RESUMPTIONS):
        try:
            if attempt:
                session.resume(record, witness, options)
            else:
                session.start(prepare(job, bench_file, simulate=True, seed=seed), record, witness, options)
            break
        except BenchError:  # a jam or another instrument: somebody mends it in the morning
            if not record.exists():  # the fault struck the check of the bench, and the night never began
                return
            tally.stops += 1
    name = f"seed {seed}, {bench}"
    tally.close(record, witness.events, name)
    for each in counting_readings(record):
        if witness.on_pan[each["seq"]] != [each["weight"]]:
            tally.problems.append(f"{name}: {witness.on_pan[each['seq']]} was on the pan for {each}")
    tally.injected.update(fault for each in witness.laboratories for _, fault in each.injected)


def killed_night(folder, seed, tally, kills):
    chance = random.Random(seed)
    job, bench = write_night(folder, CYCLES, list(BENCHES)[seed % len(BENCHES)])
    record, reported = folder / "run.jsonl", []
    command = ["run", job, "--simulate", "--bench", bench, "--seed", seed, "--record", record]
    for left in reversed(range(kills + 1)):
        arguments = [sys.executable, "-m", "station", *map(str, command), "--unattended", "--json"]
        with subprocess.Popen([*arguments, "--speed", "3000"], stdout=subprocess.PIPE) as process:
            lines = list(itertools.islice(process.stdout, chance.randint(1, 40))) if left else []
            if left:
                time.sleep(chance.uniform(0, 0.005))
                process.kill()
            lines += process.stdout.readlines()
            process.wait(PATIENCE)
        reported += [json.loads(line) for line in lines if line.endswith(b"\n")]
        if summary(record).state == "finished":
            break
        tally.kills += 1
        if chance.random() < 0.5:  # as a power cut leaves it
            last = record.read_bytes().splitlines()[-1]
            with record.open("ab") as file:
                file.write(last[: chance.randrange(1, len(last))])
            tally.torn += 1
        command = ["resume", record]
    tally.close(record, reported, f"killed, seed {seed}")


def campaign(folder, faults, kills, seed=1):
    tally, seeds = Tally(), itertools.count(seed)
    while tally.injected.total() < faults:
        faulty_night(folder / str(number := next(seeds)), number, tally)
    while tally.kills < kills:
        killed_night(folder / str(number := next(seeds)), number, tally, min(5, kills - tally.kills))
    return tally


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--faults", type=int, default=1000)
    parser.add_argument("--kills", type=int, default=100)
    parser.add_argument("--seed", type=int, default=1)
    with tempfile.TemporaryDirectory() as scratch:
        os.environ["STATION_HOME"] = scratch
        outcome = campaign(Path(scratch), **vars(parser.parse_args()))
    print(f"{outcome.runs} nights, {outcome.readings} readings that count, {outcome.voided} voided")
    print(
        f"{outcome.injected.total()} faults, {outcome.stops} stops: {dict(sorted(outcome.injected.items()))}"
    )
    print(f"{outcome.kills} kills, {outcome.torn} with a half-written line")
    print(*outcome.problems, f"{len(outcome.problems)} problems", sep="\n")
    sys.exit(bool(outcome.problems))
