"""New jobs: each form's keys against its job, and the way from an empty form to a run."""

import tomllib
from pathlib import Path

import pytest

from procedures import r111
from procedures.form import WEIGHT, form_of
from procedures.registry import NAMES
from procedures.text import render
from station.files import load_job
from station.tui.draft import Draft, Pick, Stock, job_faults
from station.tui.form import Row
from station.tui.job_form import JobPage
from station.tui.picking import PickPage, WeightPage
from tests.station.tui.driving import opened, piloted

SET = "id,nominal,class,conventional_mass,U,material\n" + "".join(
    f"E2-{g}g,{g} g,E2,{g}.00002 g,0.05 mg,stainless steel\n" for g in (10, 20, 50, 100, 200)
)
FORCE = {"instrument.capacity": "100 kN", "loading.steps": "20 kN; 62,5 kN, 100 kN", "machine.W": "0,02 %"}
USUAL = {
    "weights": {"comparator.d": "0.01 mg"},
    "balance": {"instrument.intervals.0.max": "220 g", "instrument.intervals.0.d": "0.1 mg"},
    "force": {**FORCE, "amplifier.W": "0.002 %"},
    "torque": {
        "instrument.capacity": "100 Nm",
        "instrument.display.digit": "0.1 Nm",
        "loading.steps": "20 Nm; 100 Nm",
        "machine.W": "0.2 %",
    },
}


@pytest.fixture(autouse=True)
def laboratory_set(home):
    (home / "weight-sets").mkdir()
    (home / "weight-sets" / "e2.csv").write_text(SET, encoding="utf-8")


def filled(name, **more):
    draft, stock = Draft(form_of(name)), Stock()
    picks = {pick.name: (pick,) for pick in stock.picks}
    typed = stock.add_typed({"id": "T", "nominal": "100 g", "class": "F1", "material": "stainless steel"})
    chosen = {
        "comparison.reference": picks["E2-100g"],
        "comparison.test": (typed,),
        "weights": picks["e2.csv"],
    }
    draft.values |= {key: value for key, value in chosen.items() if key in draft.values} | USUAL[name] | more
    return draft


@pytest.mark.parametrize("name", NAMES)
def test_every_field_is_a_key_of_its_job(name, tmp_path):
    text, faults = job_faults(filled(name), name)
    assert faults == {}
    (tmp_path / "job.toml").write_text(text, encoding="utf-8")
    assert load_job(tmp_path / "job.toml")[0].name == name
    draft = filled(name, **({"loading.sequence": "D", "prior.case": "I"} if name == "force" else {}))
    draft.values |= {
        key: "1" for key, value in draft.values.items() if value == "" and not draft.fields[key].choices
    }
    for group in form_of(name):
        alone = filled(
            name,
            **{key: draft.values[key] for key in ("loading.sequence", "prior.case") if key in draft.values},
        )
        alone.values |= {field.key: draft.values[field.key] for field in group.fields}
        assert "unknown key" not in str(job_faults(alone, name)[1])


def test_a_set_is_named_and_a_typed_weight_is_written_out():
    data = tomllib.loads(job_faults(filled("weights"), "weights")[0])
    assert (data["weight_sets"], [weight["id"] for weight in data["weights"]]) == (["e2.csv"], ["T"])


def test_a_comma_between_digits_is_a_decimal_sign_and_hidden_fields_are_left_out():
    more = {"instrument.kind": "indicating", "instrument.resolution": "1 N"}
    data, _ = filled("force", **more).data()
    assert data["loading"]["steps"] == ["20 kN", "62,5 kN", "100 kN"]
    assert "amplifier" not in data


@pytest.mark.parametrize(
    ("name", "key", "entry", "words"),
    [
        ("force", "loading.steps", "20 kN; 60 kN; 120 kN", "above the item's capacity"),
        ("force", "machine.W", "", "needed"),
        ("torque", "loading.count", "many", "whole number"),
        ("balance", "instrument.intervals.0.d", "0.1 N", "not a mass"),
        (
            "weights",
            "comparison.reference",
            (Pick(typed={"id": "R", "nominal": "1 kg"}, id="R"),),
            "same nominal",
        ),
    ],
)
def test_a_fault_goes_to_its_field(name, key, entry, words):
    faults = job_faults(filled(name, **{key: entry}), name)[1]
    assert list(faults) == [key]
    assert words in str(faults[key])


async def enter(user, key, *keys):
    control = next(row for row in user.app.screen.query(Row) if row.field.key == key).control
    control.focus()
    await user.until(lambda: control.has_focus)
    user.press(*keys)


@pytest.mark.usefixtures("hurried")
@piloted
async def test_from_an_empty_form_to_the_first_instruction():
    async with opened() as user:
        await user.choose("New job")
        await user.choose("Weights")
        form = await user.page(JobPage)
        await user.sees("Reference weight *")
        await enter(user, "title", *"[b]Ours", "enter")
        await user.sees("[b]Ours")
        user.press("ctrl+s")
        await user.sees("✗ This is needed")
        await enter(user, "comparison.reference", "enter")
        await user.choose("E2-100g")
        await user.sees("[x] E2-100g")
        user.press("escape")
        await user.page(JobPage)
        await enter(user, "comparison.test", "enter")
        await user.choose("Type in a weight")
        weight = await user.page(WeightPage)
        await user.sees("Nominal value")
        weight.draft.values |= {"id": "T", "class": "F1", "material": "stainless steel"}
        await enter(user, "nominal", *"100 g")
        await user.until(lambda: weight.draft.values["nominal"] == "100 g")
        user.press("ctrl+s")
        await user.page(PickPage)
        await user.sees("[x] T")
        user.press("escape")
        await user.page(JobPage)
        await enter(user, "timing.settling", "down", "enter", *"0,01 mg")  # typed ahead of the screen
        await user.until(lambda: form.draft.values["comparator.d"] == "0,01 mg")
        user.press("ctrl+s")
        await user.choose("A simulated bench")
        await user.sees(
            "Before the start · [b]Ours", "12 readings, about", "✓ SIM-", "Cycle 1 of 3", "✓ Ready"
        )
        user.press("enter")
        assert str((await user.prompt()).text) == "Place E2-100g (100 g)"
    [job] = Path("jobs").iterdir()
    assert load_job(job)[1].title == "[b]Ours"


@pytest.mark.usefixtures("hurried")
@piloted
async def test_the_instruments_are_looked_at_without_a_job():
    async with opened(language="de") as user:
        await user.choose("Geräte")
        await user.choose("simulierter Messplatz")
        await user.sees("SIMULIERT", "Waage", "● stabil", "Messverstärker", "hPa", "→ SI\\r\\n")


@pytest.mark.parametrize(
    ("typed", "german"),
    [
        ("1", "„1“ braucht eine Einheit"),
        ("{x}", "„{x}“ ist keine Zahl mit Einheit"),
        ("1 MG", "„MG“ ist keine bekannte Einheit. Etwa „mg“?"),
        ("1 zzzz", "„zzzz“ ist keine bekannte Einheit"),
        ("1 kN", "„1 kN“ hat die falsche Einheit. Möglich: kg"),
        ("-1 mg", "„-1 mg“ darf nicht negativ sein"),
        ("0 mg", "Muss größer als null sein"),
    ],
)
def test_a_common_slip_is_explained_in_german_too(typed, german):
    faults = job_faults(filled("weights", **{"comparator.d": typed}), "weights")[1]
    assert render(faults["comparator.d"], "de").replace("\u00a0", " ").startswith(german)


def test_every_material_is_on_offer():
    assert set(Draft(WEIGHT).fields["material"].choices) == {"", *r111.MATERIALS}


def test_a_set_that_comes_while_the_form_is_open_is_offered(home):
    stock = Stock()
    (home / "weight-sets" / "new.csv").write_text(SET.replace("E2-", "N-"), encoding="utf-8")
    stock.look_at_shelf()
    assert [pick.name for pick in stock.picks if pick.weight is None] == ["e2.csv", "new.csv"]


def test_a_percentage_without_its_sign_is_queried_in_german_too():
    faults = job_faults(filled("torque", **{"machine.W": "0,2"}), "torque")[1]
    assert "bedeutet" in render(faults["machine.W"], "de")
