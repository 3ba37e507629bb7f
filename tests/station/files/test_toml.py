from typing import Literal

import pytest
from pydantic import Field, model_validator

from procedures.fields import KeyFault, Mass, Table
from procedures.standards import Weight
from station.errors import InputError
from station.files import read_toml, validate
from tests.station.files.samples import saved


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_encodings_and_pasted_spaces(tmp_path, encoding):
    path = saved(tmp_path, '[a]\r\n\u00a0d\u00a0=\u00a0"1 µg"\r\n'.encode(encoding))
    assert read_toml(path) == {"a": {"d": "1 µg"}}


@pytest.mark.parametrize(
    ("line", "advice"),
    [
        ("U = 45 mg", "unit in quotes"),
        ("k = 2,5", "decimal point"),
        ("id = “A”", "straight quotes"),
        ("id = A", "text in quotes"),
        ("x = True", "lower case"),
        ("due = 31.12.2026", "Write a date"),
        (r'set = "C:\sets"', "single quotes"),
        ("a = 2", "only once"),
        ("Title", "key = value"),
    ],
)
def test_a_slip_gets_its_line_and_advice(tmp_path, line, advice):
    with pytest.raises(InputError, match=f"(?s)job.toml, line 2: .*{advice}"):
        read_toml(saved(tmp_path, f"a = 1\n{line}\n", "job.toml"))


def test_endless_nesting_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"nested too deeply|not valid TOML"):
        read_toml(saved(tmp_path, "a = " + "[" * 5000))


class Comparison(Table):
    scheme: Literal["ABBA", "ABA"] = "ABBA"
    cycles: int = Field(ge=1)
    d: Mass | Literal["none"] = "none"


class Example(Table):
    unit: str = "g"
    comparison: Comparison | None = None
    weights: tuple[Weight, ...] = ()

    @model_validator(mode="after")
    def _unit(self):
        if self.unit == "N":
            raise KeyFault(("unit",), "use a mass")
        return self


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ({"comparison": {"cycels": 3}}, 'comparison.cycels: unknown key. Did you mean "cycles"?'),
        ({"comparison": {}}, "comparison.cycles: this is missing: add it"),
        ({"comparison": {"cycles": 0}}, "comparison.cycles: must be greater than or equal to 1, not 0"),
        ({"cycles": 3}, "cycles: unknown key. A key of this name belongs in [comparison]."),
        ({"zzz": 3}, "zzz: unknown key. The keys here are unit, comparison, weights."),
        (
            {"comparison": {"cycles": 1, "d": "1"}},
            'comparison.d: "1" needs a unit; or must be "none", not "1"',
        ),
        ({"unit": "N"}, "unit: use a mass"),
        (
            {"weights": [{"id": "S", "nominal": "1 g", "u": "1 mg"}]},
            'weights[1].u (id "S"): unknown key. Did you mean "U"?',
        ),
    ],
)
def test_a_fault_is_named_by_its_key(data, message):
    with pytest.raises(InputError) as caught:
        validate(Example, data, "job.toml")
    assert str(caught.value) == f"job.toml: {message}"


def test_a_prefix_places_the_table_and_a_choice_may_be_in_any_case():
    assert validate(Comparison, {"scheme": "aba", "cycles": 1}, "job.toml").scheme == "ABA"
    with pytest.raises(InputError, match=r"job.toml: parts\[2\].cycles"):
        validate(Comparison, {}, "job.toml", ("parts", 1))
