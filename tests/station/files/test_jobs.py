import pytest

from station.errors import InputError
from station.files import load_job, load_weight_set
from tests.station.files.samples import saved, workbook

TOML = """
[[weights]]
id = "S"
nominal = "1 kg"
class = "E2"
conventional_mass = "1000.00032 g"
U = "0.50 mg"
due = 2027-03-14
"""
CSV = (
    "Set 4\nID;Nominal value;Class;Conventional mass [g];U (µg);Due;Maker\n"
    "S;1 kg;E₂;1 000,000 32;500;14.03.2027;x\n"
)
JOB = """
procedure = "Weights"
unit = "g"
weight_sets = ["sets\\\\e2.csv"]
[comparison]
scheme = "ABBA"
cycles = 3
reference = "S"
test = ["X"]
[air]
buoyancy_limit = 1e-6
[[weights]]
id = "X"
nominal = "1 kg"
class = "M1"
"""


@pytest.fixture
def job(tmp_path):
    (tmp_path / "sets").mkdir()
    saved(tmp_path, CSV.replace("₂", "2").encode("cp1252"), "sets/e2.csv")
    return lambda text=JOB: load_job(saved(tmp_path, text, "job.toml"))[1]


def test_every_form_of_a_weight_set_gives_the_same_weights(tmp_path):
    expected = load_weight_set(saved(tmp_path, TOML, "set.toml"))
    assert str(expected[0].conventional_mass) == "1000.00032 g"
    assert load_weight_set(saved(tmp_path, CSV)) == expected
    rows = [["id", "nominal [kg]", "class", "deviation [mg]", "U [mg]", "k", "due"]]
    assert (
        load_weight_set(workbook(tmp_path, [*rows, ["S", 1, "e2", 0.32, 0.5, 2, expected[0].due]]))
        == expected
    )


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("id,nominal\nA,100", "cell B2.*has no unit"),
        ("id,nominal,class\nA,1 g,E3", 'row 2, column "class", cell C2.*not a class'),
        ("id,nominal,conventional_mass\nA,1 g,1.0001 g", "row 2, U: .*needs its expanded uncertainty"),
        ("id,nominal\nA,1 g\nA,2 g", 'row 3: the id "A" is already in .*row 2'),
        ("id,nominal,conventional_mass,u\nA,1 g,1 g,1 mg", "standard uncertainty"),
        ("id,nominal,true value\nA,1 g,1.001 g", "cell C1: unknown column of values"),
        ("id,nominal,drift\nA,1 g,", 'Did you mean "drift_limit"'),
        ("id,nominal,conventional_mass,deviation,U\nA,1 g,1 g,2 mg,1 mg", "this gives 1.002 g"),
        ("id,nominal,due\nA,1 g,03/04/2027", "cell C2.*ambiguous"),
        ("id,nominal,conventional_mass,U (k=3)\nA,1 g,1 g,1 mg", 'cell D1: "k=3" is not a known unit'),
        ("id,nominal,cubic_expansion\nA,1 g,48", "cell C2: must be less than"),
        ("id,nominal", "has no weights"),
    ],
)
def test_a_fault_in_a_weight_set_is_named(tmp_path, content, message):
    with pytest.raises(InputError, match=message):
        load_weight_set(saved(tmp_path, content))


def test_a_job_takes_its_sets_from_beside_it_or_from_home(job, tmp_path, home):
    beside = job()
    assert [weight.id for weight in beside.weights] == ["X", "S"]
    (home / "weight-sets").mkdir()
    (tmp_path / "sets").rename(home / "weight-sets" / "sets")
    assert job() == beside


def test_a_weight_may_be_repeated_but_not_changed(job):
    assert job(JOB + TOML) == job()
    with pytest.raises(InputError, match=r'weights\[2\]: the weight "S" is also in .*row 3, with another U'):
        job(JOB + TOML.replace("0.50", "0.05"))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("e2.csv", "e1.csv", "weight_sets: there is no file"),
        ("weight_sets", "weight_set", 'Did you mean "weight_sets"'),
        ('"Weights"', '"weigths"', 'Did you mean "weights"'),
        ("procedure", "Procedure", 'Did you mean "procedure"'),
        ('procedure = "Weights"', "", "Is this a job file"),
        (
            "[air]",
            '[comparator]\nid = "C"\npooled_sd = "history"\n[air]',
            "comparator.pooled_sd: the history has no",
        ),
    ],
)
def test_a_fault_in_a_job_is_named(job, old, new, message):
    with pytest.raises(InputError, match=f"job.toml: .*{message}"):
        job(JOB.replace(old, new))


def test_a_list_of_wrong_items_is_not_also_called_empty(tmp_path):
    path = tmp_path / "job.toml"
    path.write_text('procedure = "torque"\nunit = "Nm"\n[loading]\nsteps = ["5 furlong"]\n', encoding="utf-8")
    with pytest.raises(InputError, match="furlong") as caught:
        load_job(path)
    assert "at least 1 item" not in str(caught.value)
