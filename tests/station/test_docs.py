"""The manual's examples run as they are printed, and its links lead somewhere."""

import importlib
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

from simulators import Laboratory
from station import InputError, Interrupted, resume, run
from station.bench import load_bench
from tests.station.command import TEN_KG, station
from tests.station.runner.people import Onlooker, after, events

ROOT = Path(__file__).resolve().parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    text = (ROOT / "docs" / page).read_text("utf-8")
    return re.findall(rf"^```{language}\n(.*?)^```", text, re.DOTALL | re.MULTILINE)


@pytest.fixture
def examples(tmp_path, monkeypatch):
    """The blocks of the Python page that begin with a file's name, as files in the working folder."""
    for block in blocks("python.md", "(?:python|toml)"):
        if named := re.match(r"# (\S+\.\w+)\n", block):
            (tmp_path / named[1]).write_text(block, "utf-8")
    monkeypatch.chdir(tmp_path)
    return tmp_path


def test_a_balance_is_read_in_three_lines(capsys):
    with Laboratory() as laboratory:
        exec(blocks("python.md", "python")[0].replace("COM3", laboratory.serve("mt-sics").address))
    assert float(capsys.readouterr().out) == pytest.approx(0, abs=0.01)


def test_the_creep_test_runs_and_is_exported(examples):
    for line in blocks("python.md", "sh")[0].splitlines():
        station(*shlex.split(line)[1:])
    placed = events("creep.jsonl", "placed")[1]["t"]
    asked = [each["asked"] - placed for each in events("creep.jsonl", "reading")[:4]]
    assert asked == pytest.approx([60, 300, 900, 1800], abs=0.01)
    assert (examples / "creep.xlsx").exists()


def test_a_users_own_tests_pass(examples):
    done = subprocess.run([sys.executable, "-m", "pytest", "-q"], capture_output=True, text=True, check=False)
    assert "3 passed" in done.stdout, done.stdout


def test_a_script_resumes_only_as_it_was(examples):
    script = examples / "creep.py"
    operator = Onlooker(after("reading", 2, lambda operator: operator.stop("Enough.")))
    with pytest.raises(Interrupted):
        operator.run(Path("creep.toml"), None, examples / "run.jsonl", script=script)
    original = script.read_bytes()
    script.write_bytes(original + b"raise SystemExit\n")
    with pytest.raises(InputError, match="has changed"):
        resume("run.jsonl")
    script.write_bytes(original)
    assert len(resume("run.jsonl").as_json()["readings"]) == 5
    assert len(events("run.jsonl", "reading")) == 7


@pytest.mark.parametrize(
    ("source", "said"),
    [
        ("def plan(job:\n", "SyntaxError"),
        ("x = 1\n", "must define"),
        ("def plan(job):\n    return 1\n", "must yield"),
        ("def plan(job):\n    yield 'weigh'\n", "must yield steps"),
        ("def plan(job):\n    yield job.parameters['nope']\n", "line 2: KeyError"),
        ("from procedures import *\ndef plan(job):\n    yield Read('balance', 'g')\n    1 / 0\n", "line 4"),
        ("from procedures import *\ndef plan(job):\n    yield Read('balance', 'g', {'t': 1})\n", "Rename"),
        ("from procedures import *\ndef plan(job):\n    yield Read('scales', 'g')\n", "amplifier"),
        ("from procedures import *\ndef plan(job):\n    yield Read('balance', 'furlong')\n", "furlong"),
    ],
)
def test_a_faulty_script_is_named_with_its_cause(examples, source, said):
    (examples / "bad.py").write_text(source, "utf-8")
    with pytest.raises(InputError, match=said):
        run("creep.toml", script="bad.py", simulate=True)


def test_a_job_alone_runs_no_code(examples):
    assert "--script" in station("run", "creep.toml", "--simulate", "--unattended", status=2).stderr


def test_a_script_on_a_procedures_job_gives_no_calibration_result(examples):
    source = "from procedures import Read\ndef plan(job):\n    yield Read('balance', job.unit)\n"
    (examples / "once.py").write_text(source, "utf-8")
    result = run(TEN_KG / "job.toml", script="once.py", simulate=True).as_json()
    assert (result["procedure"], len(result["readings"]), "weights" in result) == ("script", 1, False)


def test_the_record_pages_check(tmp_path):
    names = {}
    exec(blocks("record.md", "python")[0], names)
    record = run(TEN_KG / "job.toml", simulate=True, record=tmp_path / "run.jsonl").source
    assert names["intact"](record)
    record.write_bytes(record.read_bytes().replace(b"Cycle 2", b"Cycle 9"))
    assert not names["intact"](record)


def test_the_bench_pages_file(tmp_path):
    (tmp_path / "bench.toml").write_text(blocks("bench.md", "toml")[0], "utf-8")
    assert load_bench(tmp_path / "bench.toml").fitted == {"balance", "handler", "climate"}


@pytest.mark.parametrize("package", ["station", "drivers", "procedures", "simulators"])
def test_every_public_name_exists_and_is_in_the_manual(package):
    module, page = importlib.import_module(package), (ROOT / "docs/python.md").read_text("utf-8")
    for name in module.__all__:
        assert hasattr(module, name)
        assert re.search(rf"\b{name}\b", page), name


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w\- ]", "", each.lower()).replace(" ", "-") for each in headings]
