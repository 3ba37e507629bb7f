import pytest
from pydantic import ValidationError

from procedures import r111
from procedures.observations import Air
from procedures.quantities import Quantity
from procedures.standards import Weight
from procedures.traceability import missing_traceability, standards_section

CALIBRATED = {"conventional_mass": "1000.0004 g", "U": "0.6 mg"}


def weight(**keys):
    return Weight.model_validate({"id": "S", "nominal": "1 kg", "class": "e₂"} | keys)


def test_the_mpe_table_is_the_reference_sheets(shared):
    lines = (shared / "reference" / "weights.md").read_text(encoding="utf-8").splitlines()
    rows = [cells[1:-1] for line in lines if len(cells := line.split("|")) == 12][2:]
    assert len(rows) == 30
    for nominal, *cells in rows:
        found = [r111.maximum_permissible_error(Quantity.parse(nominal), name) for name in r111.CLASSES]
        assert found == [Quantity.parse(cell, "mg") if cell else None for cell in cells]


def test_the_uncertainty_is_the_certificates_or_else_the_mpe():
    assert weight(**CALIBRATED, k=3).u_value() == pytest.approx(0.2e-6)
    assert weight().u_value() == pytest.approx(1.6e-6 / 3**0.5)


def test_the_drift_is_the_limit_or_else_a_multiple_of_u_or_else_the_mpe():
    assert weight(**CALIBRATED, drift_limit="0 mg").drift(2) == 0
    assert weight(**CALIBRATED).drift(2) == pytest.approx(1.2e-6)
    assert weight(**CALIBRATED).drift(None) == weight().drift(2) == pytest.approx(1.6e-6)


def test_a_material_gives_the_density_and_its_standard_uncertainty():
    assert weight(material="Gray cast iron").known_density == (7100, 300)


@pytest.mark.parametrize(
    "keys",
    [
        {"conventional_mass": "0.4 mg", "U": "0.6 mg"},
        {"conventional_mass": "1 kg"},
        {"density": "8 kg/m3", "u_density": "1 kg/m3"},
        {"density": "8000 kg/m3"},
        {"id": "A + B"},
        {"cubic_expansion": 45},
    ],
)
def test_a_likely_slip_is_refused(keys):
    with pytest.raises(ValidationError):
        weight(**keys)


@pytest.mark.parametrize(("name", "count"), [("E1", 3), ("E2", 1), ("F1", 0), ("M2", 0)])
def test_climate_limits_by_class(name, count):
    air = [Air(t=0, temperature=17.9, humidity=50), Air(t=1800, temperature=18.5, humidity=50)]
    assert len(r111.climate_limits(name).breaches(air)) == count


def test_a_standard_without_a_certificate_is_missing_its_traceability():
    weights = [weight(**CALIBRATED, certificate="C-1"), weight(id="T")]
    assert [row[-1] for row in standards_section(weights).blocks[0].rows] == ["C-1", ""]
    assert [key for key, _ in missing_traceability(weights)] == ["weights.T.certificate"]


def test_the_weights_of_a_set_share_their_row_of_traceability():
    weights = [weight(id=name, certificate="C-1", due="31.12.2030") for name in "ST"]
    assert standards_section(weights).blocks[1].rows == [["S, T", "C-1", "2030-12-31"]]
