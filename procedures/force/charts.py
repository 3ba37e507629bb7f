"""The charts of a force calibration (DKD-R 3-3, figures 13 to 16)."""

from collections.abc import Iterator, Mapping

from procedures.directions import titled
from procedures.force.figures import Branch
from procedures.force.job import ForceJob
from procedures.polynomials import polynomial
from procedures.report import Chart, Series
from procedures.text import Text

_POINTS = 40
_MEASURED = Text("Measured", "Gemessen")


def curve(job: ForceJob, branches: Mapping[Text | None, Branch], part: str) -> Chart:
    series = []
    for name, branch in branches.items():
        forces = [step.force for step in branch.steps]
        grid = _grid(0.0, forces[-1])
        fitted = [polynomial(branch.fit.coefficients, force) for force in grid]
        series += [
            Series(name or _MEASURED, forces, [step.mean for step in branch.steps]),
            Series(of_branch(Text("Fit", "Ausgleichsfunktion"), name), grid, fitted, style="line"),
        ]
    what = Text("Indication", "Anzeige") if job.indicating else Text("Deflection", "Messsignal")
    title = titled(Text("Characteristic curve", "Kennlinie"), part)
    return Chart(title, _force(job), _axis(what, job.signal_unit), series)


def errors(job: ForceJob, branches: Mapping[Text | None, Branch], part: str) -> Chart:
    """An indicating instrument's errors. A transducer's deviations are in the chart of its single value."""
    series = [
        Series(
            name or _MEASURED,
            [step.force for step in branch.steps],
            [step.mean - step.force for step in branch.steps],
            error=[step.stated * step.force for step in branch.steps],
        )
        for name, branch in branches.items()
    ]
    title = titled(
        Text("Errors of indication with their uncertainty", "Anzeigeabweichungen mit Messunsicherheit"), part
    )
    return Chart(title, _force(job), _axis(Text("Error", "Abweichung"), job.unit), series)


def single_value(job: ForceJob, branch: Branch, name: Text | None, part: str) -> Chart:
    statement = branch.single_value
    low, high = statement.range
    grid = _grid(low, high)
    series = [
        Series(
            Text("Deviation with its uncertainty", "Abweichung mit Messunsicherheit"),
            [margin.force for margin in statement.steps],
            [100 * margin.deviation for margin in statement.steps],
            error=[100 * (margin.W_interval - abs(margin.deviation)) for margin in statement.steps],
        ),
        *_band(Text("Self-determined limit", "Selbstbestimmte Grenze"), [low, high], [statement.limit] * 2),
        *_band(
            Text("Hyperbolic limit", "Hyperbelartige Grenze"),
            grid,
            [statement.full_scale_limit * high / force for force in grid],
        ),
    ]
    title = titled(of_branch(Text("Limits of the single value", "Grenzen der Einwertangabe"), name), part)
    return Chart(title, _force(job), _axis(Text("Relative deviation", "Relative Abweichung"), "%"), series)


def of_branch(title: Text, branch: Text | None) -> Text:
    return Text.join(", ", [title, branch]) if branch else title


def _band(name: Text, forces: list[float], limits: list[float]) -> Iterator[Series]:
    for sign in (100, -100):
        yield Series(name, forces, [sign * limit for limit in limits], style="limit")


def _grid(low: float, high: float) -> list[float]:
    return [low + (high - low) * index / _POINTS for index in range(_POINTS + 1)]


def _force(job: ForceJob) -> Text:
    return _axis(Text("Force", "Kraft"), job.unit)


def _axis(name: Text, unit: str) -> Text:
    return Text("{name} in {unit}", name=name, unit=unit)
