from datetime import date

import pytest
from pydantic import ValidationError

from procedures.fields import Date, Mass, Relative, Table
from procedures.quantities import Quantity, canonical_unit


@pytest.mark.parametrize(
    ("text", "unit"),
    [
        ("ug", "µg"),
        ("\u03bcg", "µg"),
        ("N·m", "Nm"),
        ("N m", "Nm"),
        ("kg/m³", "kg/m3"),
        ("℃", "°C"),
        ("KG", "kg"),
    ],
)
def test_spellings_of_a_unit(text, unit):
    assert canonical_unit(text) == unit


@pytest.mark.parametrize("text", ["Mg", "MG", "mn", "nm", "lb"])
def test_a_unit_that_could_be_another_is_refused(text):
    with pytest.raises(ValueError, match="not a known unit"):
        canonical_unit(text)


def test_conversion_keeps_the_digits():
    assert str(Quantity.parse("45.0 mg").to("g")) == "0.0450 g"
    assert Quantity.parse("1 kg") == Quantity.parse("1 000,0 g")
    with pytest.raises(ValueError, match="is a mass"):
        Quantity.parse("1 kg").to("N")


class Example(Table):
    mass: Mass = Quantity.parse("1 g")
    share: Relative = 0.0
    due: Date | None = None


def test_a_model_comes_back_equal_from_a_record():
    model = Example(mass="0,50 mg", share="0.1 %", due="31.12.2026")
    assert (str(model.mass), model.share, model.due) == ("0.50 mg", 0.001, date(2026, 12, 31))
    assert Example.model_validate(model.model_dump(mode="json")) == model


@pytest.mark.parametrize(
    ("key", "value", "cause"),
    [
        ("mass", 45, "with its unit"),
        ("mass", "45", "needs a unit"),
        ("mass", "1 N", "not a mass"),
        ("mass", "-1 g", "negative"),
        ("mass", "10,000 g", "ambiguous"),
        ("share", True, "percentage"),
        ("share", float("nan"), "percentage"),
        ("due", 20261231, "write a date"),
    ],
)
def test_a_bad_field_gives_its_cause(key, value, cause):
    with pytest.raises(ValidationError, match=cause):
        Example(**{key: value})
