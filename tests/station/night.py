"""A comparator night whose hidden masses are far enough apart for any mix-up of readings to show."""

import json
from collections import Counter

from station.record import read_events

# Grams above 1 kg. A reading's standard deviation is 10 µg.
HIDDEN = {"R": 0.0, "A": 0.002, "B": -0.003}
TOLERANCE = 0.0003

JOB = """
procedure = "weights"
unit = "g"

[comparison]
cycles = {cycles}
reference = "R"
test = ["A", "B"]

[comparator]
d = "0.01 mg"
pooled_sd = "0.02 mg"
pooled_dof = 40
query_limit = "50 mg"  # so that no plausibility check hides a misbooked reading

[handler]
positions = {{ R = 1, A = 2, B = 3 }}

[timing]
settling = "10 s"

[[weights]]
id = "R"
nominal = "1 kg"
class = "E2"
conventional_mass = "1000 g"
U = "0.5 mg"
drift_limit = "0.1 mg"
density = "8000 kg/m3"
u_density = "1 kg/m3"
"""
TEST_WEIGHT = """
[[weights]]
id = "{id}"
nominal = "1 kg"
class = "F2"
density = "8000 kg/m3"
u_density = "1 kg/m3"
"""
BENCH = """
{top}
[balance]
driver = "{balance}"
{settings}

[handler]
driver = "{handler}"
{handler_address}

[[climate]]
driver = "vaisala-ptu300"
temperature = {{ U = "0.1 K" }}
pressure = {{ U = "0.2 hPa" }}
humidity = {{ U = "2 %" }}

[simulation]
balance = {{ sd = 1e-8 }}
faults = {{ {faults} }}
{simulation}
"""
BENCHES = {
    "mt-sics": {"balance": "mt-sics", "handler": "mettler-h1006"},
    "h10005": {"balance": "mt-sics", "handler": "mettler-h10005"},
    "sbi": {"balance": "sbi", "handler": "text-handler", "handler_address": 'address = "its own port"'},
    "auto-print": {
        "balance": "sbi",
        "settings": "auto_print = true",
        "handler": "text-handler",
        "handler_address": 'address = "its own port"',
    },
}


def write_night(folder, cycles=3, bench="mt-sics", faults=None, job_tables="", top="", simulation=""):
    folder.mkdir(parents=True, exist_ok=True)
    job = JOB.format(cycles=cycles) + TEST_WEIGHT.format(id="A") + TEST_WEIGHT.format(id="B") + job_tables
    chances = ", ".join(f"{name} = {chance}" for name, chance in (faults or {}).items())
    keys = {"settings": "", "handler_address": "", **BENCHES[bench]}
    text = BENCH.format(**keys, faults=chances, top=top, simulation=simulation)
    for name, excess in HIDDEN.items():
        text += f"pieces.{name} = {{ mass = {1 + excess / 1000}, u = 0, limit = 0, u_density = 0 }}\n"
    (folder / "job.toml").write_text(job, encoding="utf-8")
    (folder / "bench.toml").write_text(text, encoding="utf-8")
    return folder / "job.toml", folder / "bench.toml"


def counting_readings(record):
    """From the events alone, as a user's script would find them."""
    events = list(read_events(record))
    void = {seq for event in events if event["event"] == "void" for seq in event["seqs"]}
    return [event for event in events if event["event"] == "reading" and event["seq"] not in void]


def faults_in(record, cycles, reported=()):
    """Everything that is wrong with a finished night. `reported` are the events that were printed."""
    found = []
    recorded = {json.dumps(event, sort_keys=True) for event in read_events(record)}
    found += [f"lost: {each}" for each in reported if json.dumps(each, sort_keys=True) not in recorded]
    readings = counting_readings(record)
    counts = Counter((each["cycle"], each["weight"]) for each in readings)
    wanted = {"R": 4 * cycles, "A": 2 * cycles, "B": 2 * cycles}
    if Counter(each["weight"] for each in readings) != wanted or set(counts.values()) - {2, 4}:
        found.append(f"missing or doubled: {counts}")
    for start in range(0, len(readings), 4):
        cycle = readings[start : start + 4]
        grams = [float(each["reading"]) * {"g": 1, "mg": 1e-3, "kg": 1e3}[each["unit"]] for each in cycle]
        for each, value in zip(cycle, grams, strict=True):
            if abs(value - grams[0] - HIDDEN[each["weight"]]) > TOLERANCE:
                found.append(f"not this weight's value: {each}")
    return found
