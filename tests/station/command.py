"""The `station` command, in this process or as a process of its own."""

import json
import subprocess
import sys
from importlib.resources import files
from pathlib import Path

from click.testing import CliRunner

from station.cli import station as group

TEN_KG = Path(str(files("procedures"))) / "weights/examples/published/ea-4-02-10kg"


def station(*arguments, status=0):
    result = CliRunner().invoke(group, list(map(str, arguments)), catch_exceptions=False)
    assert result.exit_code == status, result.output
    return result


def json_lines(text):
    return [json.loads(line) for line in text.splitlines()]


def command(*arguments):
    return [sys.executable, "-m", "station", *map(str, arguments)]


def process(*arguments, typed="", status=0, **options):
    done = subprocess.run(command(*arguments), input=typed, capture_output=True, encoding="utf-8", **options)
    assert done.returncode == status, done.stderr
    assert "Traceback" not in done.stderr
    return done
