"""A run that is cut off and resumed must not rest on anything that the instrument may have forgotten."""

import json

import pytest

import station
from tests.procedures.balance.jobs import run

SUBSTITUTION = {
    "method": 2,
    "substitutes": ["box"],
    "loads": ["0", "50g", "100g", "box", "box+50g", "box+100g"],
}
BALANCE = {"sensitivity_error": 1.04e-4, "corner_error": 7e-5}


def events(record):
    return [json.loads(line) for line in record.read_text(encoding="utf-8").splitlines()]


def resumed(folder, last):
    """Cuts the record after the first event like `last`. Gives the result, and the events that followed."""
    whole, cut = folder / "run.jsonl", folder / "cut.jsonl"
    count = next(n for n, event in enumerate(events(whole), 1) if last.items() <= event.items())
    cut.write_bytes(b"".join(whole.read_bytes().splitlines(keepends=True)[:count]))
    return station.resume(cut), events(cut)[count:]


def errors(result):
    found = result.as_json()
    return [[point["error"] for point in part["points"]] for part in found.get("parts", [found])]


@pytest.mark.parametrize(
    ("tables", "last", "actions"),
    [
        ({"errors": {"method": 3}}, {"test": "errors", "load": "200g"}, ["zero"]),
        ({"errors": SUBSTITUTION}, {"event": "reading", "load": "box"}, ["zero"]),
        ({"errors": {"tares": [{"tare": "100g", "loads": ["20g"]}]}}, {"action": "tare"}, ["zero", "tare"]),
        ({"instrument": {"d_test": "0.1 mg"}}, {"test": "errors", "load": "100g"}, ["zero"]),
        (
            {"instrument": {"d_test": "0.1 mg"}},
            {"event": "reading", "position": "front-right"},
            ["zero"],
        ),
        ({"adjustment": {"as_found": True}}, {"name": "Adjustment"}, ["adjust", "zero"]),
        ({"adjustment": {"as_found": True}}, {"action": "adjust"}, ["zero"]),
    ],
)
def test_the_instrument_is_set_up_anew_and_the_errors_are_the_same(tables, last, actions, tmp_path):
    whole = run(tmp_path, balance=BALANCE, **tables)
    result, after = resumed(tmp_path, last)
    first = next(n for n, event in enumerate(after) if event["event"] == "reading")
    assert [e["action"] for e in after[:first] if e.get("action") in ("zero", "tare", "adjust")] == actions
    assert errors(result) == errors(whole)


def test_the_weights_do_not_begin_to_acclimatise_anew(tmp_path):
    run(tmp_path, preparation={"temperature_difference": "10 K"}, uncertainty={"convection": "5 K"})
    _, after = resumed(tmp_path, {"name": "Acclimatisation"})
    begun = [
        next(event["t"] for event in some if event.get("name") == "Preloading")
        for some in (events(tmp_path / "run.jsonl"), after)
    ]
    assert begun[1] == pytest.approx(begun[0])
