"""The example jobs with some of their keys changed, on a simulated bench."""

import tomllib

import tomli_w

from station import examples
from station.files.toml import merged
from station.setup import prepare


def example(tmp_path, kind, changes=None, bench=None, seed=1):
    job, bench_file = examples.write_example(kind, tmp_path)
    job.write_text(tomli_w.dumps(merged(tomllib.loads(job.read_text("utf-8")), changes or {})), "utf-8")
    bench_file.write_text(tomli_w.dumps(bench or {}), "utf-8")
    return prepare(job, bench_file if bench else None, simulate=True, seed=seed)


def weights(tmp_path, d="0.01 mg", bench=None, **comparison):
    changes = {
        "comparison": {"cycles": 2, **comparison},
        "comparator": {"d": d},
        "air": {"u_density": "0.001 kg/m3"},
    }
    return example(tmp_path, "weights", changes, bench)
