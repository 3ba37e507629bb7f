"""Records of a short comparison, as a laboratory would have collected them over the years."""

from datetime import datetime, timedelta
from decimal import Decimal

import station
from station.record import read_events
from station.record.chain import FIRST_PREV, seal

JOB = """
procedure = "weights"
unit = "g"
title = "=1+1 Müller [b] Żółć"
[comparison]
scheme = "ABBA"
cycles = 3
reference = "S"
test = ["=X"]
[comparator]
id = "C1"
d = "0.1 mg"
[air]
buoyancy_limit = 1e-6
[[weights]]
id = "S"
nominal = "1 kg"
class = "E2"
[[weights]]
id = "=X"
nominal = "1 kg"
class = "M1"
"""


def simulated_events(folder, job=JOB):
    (folder / "job.toml").write_text(job, encoding="utf-8")
    return list(
        read_events(station.run(folder / "job.toml", simulate=True, record=folder / "run.jsonl").source)
    )


def write_record(path, events, *, day=0, simulated=False, errors=(1, 2, 3)):
    """The run moved to a day after 2020-01-01, with the test weight heavier by `errors` mg in its cycles."""
    shift = (
        datetime.fromisoformat("2020-01-01T08:00Z")
        + timedelta(day)
        - datetime.fromisoformat(events[0]["utc"])
    )
    prev, lines = FIRST_PREV, []
    for original in events:
        event = {key: value for key, value in original.items() if key != "hash"}
        event |= {"prev": prev, "utc": (datetime.fromisoformat(event["utc"]) + shift).isoformat()}
        if event["event"] == "start":
            event |= {"simulated": simulated, "utc_offset": 0}
        if event["event"] == "reading":
            heavier = errors[event["cycle"] - 1] if event["weight"] == "=X" else 0
            event |= {"reading": f"{Decimal(str(heavier)) / 1000:.4f}", "unit": "g"}
        line, prev = seal(event)
        lines.append(line)
    path.write_bytes(b"".join(lines))
    return path
