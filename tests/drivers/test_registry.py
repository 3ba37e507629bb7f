import re
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

import drivers
from drivers import SettingsError, registry
from tests.drivers.scripted import only, served

MANUAL = (Path(__file__).parents[2] / "docs" / "instruments.md").read_text(encoding="utf-8")
[PLUGIN] = [code for code in re.findall(r"```python\n(.*?)```", MANUAL, re.DOTALL) if "class Gauge" in code]
MACHINE = {"apply_command": "F {force} {unit}", "unload_command": "U", "done_reply": "OK"}


@pytest.mark.parametrize(
    ("driver", "framing"),
    [("mt-sics", "9600 8N1"), ("sbi", "1200 7O1"), ("hbm-dmp41", "9600 8E1"), ("vaisala-ptb330", "4800 7E1")],
)
def test_factory_settings(driver, framing):
    assert registry.prepare(driver, None, {})[1].framing == framing


@pytest.mark.parametrize(("given", "seconds"), [(3, 3), ("30 s", 30), ("2 min", 120), ("0.5", 0.5)])
def test_times(given, seconds):
    assert registry.resolve("sbi", "balance", {"timeout": given})["timeout"] == seconds


@pytest.mark.parametrize(
    ("driver", "role", "settings", "key", "words"),
    [
        ("mt-sic", None, {}, "driver", "Did you mean 'mt-sics'"),
        ("sbi", "climate", {}, "driver", "fluke-1620a"),
        ("sbi", None, {"baud_rate": 1}, "baud_rate", "Did you mean 'baudrate'"),
        *(("sbi", None, {"timeout": bad}, "timeout", "timeout") for bad in (0, "soon", True, float("nan"))),
        ("sbi", None, {"parity": "mark"}, "parity", "'odd'"),
        ("scpi", None, {}, "query", "query, unit"),
        ("scpi", None, {"query": "µ→", "unit": "V"}, "query", "Latin-1"),
        ("scpi", "climate", {"pressure_query": "P?", "pressure_unit": "K"}, "", "pressure_unit"),
        ("hbm-dmp41", "amplifier", {"coefficients": [1], "load_unit": "kN"}, "", "reference"),
        ("hbm-dmp41", "reference", {"coefficients": [1]}, "", "load_unit"),
        ("text-machine", None, MACHINE | {"apply_command": "F {force} {x}"}, "apply_command", "placeholder"),
        ("text-machine", None, MACHINE | {"apply_command": "force {unit}"}, "apply_command", "{force}"),
        ("text-machine", None, MACHINE | {"apply_command": "F {force}"}, "", "unit"),
        ("text-machine", None, MACHINE | {"done_reply": "("}, "done_reply", "regular expression"),
        ("text-machine", None, MACHINE | {"done_reply": ""}, "", "status_command"),
        ("text-machine", None, MACHINE | {"capacity": "1 kg"}, "capacity", "force or torque"),
    ],
)
def test_a_wrong_setting_is_named(driver, role, settings, key, words):
    with pytest.raises(SettingsError) as caught:
        registry.resolve(driver, role, settings)
    assert caught.value.key == key
    assert words in str(caught.value)


def test_a_driver_from_another_package(tmp_path, monkeypatch):
    (tmp_path / "own_gauge.py").write_text(PLUGIN, encoding="utf-8")
    folder = tmp_path / "own_gauge-1.dist-info"
    folder.mkdir()
    (folder / "METADATA").write_text("Name: own-gauge\nVersion: 1\n", encoding="utf-8")
    entries = f"[{registry.ENTRY_POINTS}]\ngauge = own_gauge:Gauge\nbroken = own_gauge:Missing\n"
    (folder / "entry_points.txt").write_text(entries, encoding="utf-8")
    monkeypatch.syspath_prepend(tmp_path)
    assert registry.names("tool") == ["scpi", "gauge"]
    with served(only("V", ["12.5\n"])) as (address, _), drivers.connect("gauge", address) as gauge:
        assert gauge.read() == drivers.Measurement(12.5, "N·m", True, "12.5")
    with pytest.raises(SettingsError, match="does not load"):
        registry.roles("broken")


def test_importing_the_package_loads_no_heavy_library():
    code = "import sys, drivers; print({'pydantic', 'pyvisa', 'serial'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


def test_the_manual_names_every_setting():
    for driver in registry.names():
        for role in registry.roles(driver):
            with pytest.raises(SettingsError, match="Choose from") as caught:
                registry.resolve(driver, role, {"?": 0})
            keys = str(caught.value).split("Choose from: ")[1].rstrip(".").split(", ")
            assert [key for key in keys if f"`{key}`" not in MANUAL and not key.endswith("_field")] == []


@pytest.mark.parametrize("role", ["amplifier", "machine"])
def test_the_examples_in_the_manual_are_valid(role):
    [example] = re.findall(rf"```toml\n(\[{role}\].*?)```", MANUAL, re.DOTALL)
    settings = tomllib.loads(example)[role]
    driver, _ = settings.pop("driver"), settings.pop("address")
    assert settings.items() <= registry.resolve(driver, role, settings).items()
