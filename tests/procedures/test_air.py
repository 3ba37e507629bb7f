import json
from importlib.resources import files

import pytest

from procedures.air import FORMULA_UNCERTAINTY, air_density, u_air_density


def test_nist_mass_code_at_twelve_conditions():
    case = json.loads((files("procedures") / "examples" / "air-density.json").read_text(encoding="utf-8"))
    found = list(map(air_density, case["temperature"], case["pressure"], case["humidity"]))
    assert found == pytest.approx(case["expect"]["density"]["value"], abs=5e-5)


def test_more_carbon_dioxide_makes_dry_air_heavier_by_its_molar_mass():
    ratio = air_density(20, 1013.25, 0, 0.0014) / air_density(20, 1013.25, 0)
    assert ratio == pytest.approx(1 + 0.012011 / 28.96546)


@pytest.mark.parametrize("step", [(0.1, 0, 0), (0, 0.5, 0), (0, 0, 2)])
def test_the_sensitivities_are_close_to_the_formulas_own(step):
    state = (20, 1013.25, 50)
    density = air_density(*state)
    change = air_density(*(a + b for a, b in zip(state, step, strict=True))) - density
    assert u_air_density(density, *step) == pytest.approx(abs(change), rel=0.2)
    assert u_air_density(density, 0, 0, 0) == density * FORMULA_UNCERTAINTY
