"""The tables of a force calibration, rounded for print."""

from collections.abc import Sequence
from decimal import Decimal

from procedures.force.charts import of_branch
from procedures.force.figures import Branch, Conformity
from procedures.force.job import ForceJob
from procedures.force.series import Cycle
from procedures.numerals import decimal, significant, to_place, with_uncertainty
from procedures.percentages import in_percent, percent_place
from procedures.polynomials import coefficient_table
from procedures.report import Column, Table
from procedures.text import Printable, Text, render

_FORCE = Text("Force", "Kraft")
_WIDEST_READING = 10


def per_force(job: ForceJob) -> str:
    unit = job.signal_unit
    return f"({unit})/{job.unit}" if "/" in unit else f"{unit}/{job.unit}"


def plain(value: float) -> Decimal:
    """A force or a limit, which has no more digits than it needs."""
    return decimal(round(value, 12)).normalize()


def results(job: ForceJob, branch: Branch, title: Text) -> Table:
    """Where there is an interval, it is the uncertainty that is stated (footnotes 6 and 13)."""
    interval = branch.steps[0].W_interval is not None
    unit = job.signal_unit
    stated = Column(Text("U′"), unit, "interval") if interval else Column(Text("U"), unit, "uncertainty")
    columns = [Column(_FORCE, job.unit, "reference")]
    if job.indicating:
        columns += [
            Column(Text("Indication", "Anzeige"), unit, "measured"),
            Column(Text("Error", "Abweichung"), unit, "error"),
            *[Column(Text("U"), unit)] * interval,
            stated,
        ]
    else:
        columns += [
            Column(Text("Deflection", "Messsignal"), unit, "measured"),
            *[Column(Text("U"), unit)] * interval,
            stated,
            Column(Text("E"), per_force(job)),
        ]
    columns += [Column(Text("W"), "%"), *([Column(Text("W′"), "%")] if interval else [])]
    rows: list[list[Printable]] = []
    for step in branch.steps:
        absolute = step.stated * (step.force if job.indicating else abs(step.mean))
        mean, uncertainty = with_uncertainty(step.mean, absolute)
        if step.error is not None and step.U is not None:
            error = to_place(mean - plain(step.force), mean)
            figures = [mean, error, *[significant(step.U)] * interval, uncertainty]
        else:
            ratio = with_uncertainty(step.mean / step.force, absolute / step.force)[0]
            figures = [mean, *[significant(step.W * abs(step.mean))] * interval, uncertainty, ratio]
        rows.append(
            [plain(step.force), *figures, in_percent(step.W), *([in_percent(step.stated)] * interval)]
        )
    return Table(columns, rows, title)


def characteristics(job: ForceJob, branch: Branch, title: Text) -> Table:
    symbols = {
        "reproducibility": "b",
        "repeatability": "b′",
        "reversibility": "v",
        "interpolation_error": "f_c",
    }
    columns = [
        Column(Text(symbol + " *" * (name in job.layout.borrowed)), "%") for name, symbol in symbols.items()
    ]
    place = percent_place(getattr(step, name) for step in branch.steps for name in symbols)
    rows = [
        [plain(step.force), *(to_place(100 * getattr(step, name), place) for name in symbols)]
        for step in branch.steps
    ]
    return Table([Column(_FORCE, job.unit, "reference"), *columns], rows, title)


def readings(job: ForceJob, cycles: Sequence[Cycle]) -> list[Table]:
    """One table, unless the six series of A have too many digits to stand side by side."""
    widest = max(len(render(each.to(job.signal_unit))) for cycle in cycles for each in cycle.loaded)
    first, turned = [cycle for cycle in cycles if not cycle.angle], [cycle for cycle in cycles if cycle.angle]
    if not turned or widest <= _WIDEST_READING:
        return [_readings(job, cycles, Text("Readings", "Messwerte"))]
    return [
        _readings(job, first, Text("Readings at 0°", "Messwerte bei 0°")),
        _readings(job, turned, Text("Readings at 120° and 240°", "Messwerte bei 120° und 240°")),
    ]


def _readings(job: ForceJob, cycles: Sequence[Cycle], title: Text) -> Table:
    """As they were read, a column for each series, between the zeros before and after loading."""
    series = {}
    for cycle in cycles:
        if cycle.falling_name:
            series[cycle.name] = [cycle.opening, *cycle.rising, None]
            series[cycle.falling_name] = [None, *reversed(cycle.falling), None, cycle.closing]
        elif not cycle.preload:
            series[cycle.name] = [cycle.opening, *cycle.rising, cycle.closing]
    forces = [Decimal(0), *(step.value.normalize() for step in job.steps), Decimal(0)]
    unit = job.signal_unit
    rows = [
        [force, *(reading and reading.to(unit) for reading in row)]
        for force, *row in zip(forces, *series.values(), strict=True)
    ]
    columns = [Column(Text(name.replace("'", "′")), unit) for name in series]
    return Table([Column(_FORCE, job.unit, "reference"), *columns], rows, title)


def fit(job: ForceJob, branch: Branch, name: Text | None) -> list[Table]:
    top, units = branch.steps[-1], (job.unit, job.signal_unit)
    direct = of_branch(Text("Coefficients of X(F)", "Koeffizienten von X(F)"), name)
    inverse = of_branch(Text("Coefficients of F(X)", "Koeffizienten von F(X)"), name)
    return [
        coefficient_table("a", branch.fit.coefficients, top.force, units, direct),
        coefficient_table("b", branch.fit.inverse, top.mean, units[::-1], inverse),
    ]


def coefficient(branch: Branch) -> Decimal:
    """The single value, to the place of the smallest uncertainty of a step."""
    return with_uncertainty(
        branch.sensitivity, abs(branch.sensitivity) * min(step.W for step in branch.steps)
    )[0]


def single_value(job: ForceJob, branch: Branch, title: Text) -> Table:
    statement = branch.single_value
    columns = [
        Column(Text("From", "Von"), job.unit),
        Column(Text("To", "Bis"), job.unit),
        Column(Text("Limit, of reading", "Grenze, vom Messwert"), "%"),
        Column(Text("Limit, of top force", "Grenze, vom Endwert"), "%"),
    ]
    row = [
        *map(plain, statement.range),
        plain(100 * statement.limit),
        plain(100 * statement.full_scale_limit),
    ]
    if job.indicating:
        return Table(columns, [row], title)
    return Table(
        [Column(Text("E"), per_force(job), "measured"), *columns], [[coefficient(branch), *row]], title
    )


def conformity(job: ForceJob, found: Conformity, title: Text) -> Table:
    columns = [
        Column(_FORCE, job.unit, "reference"),
        Column(Text("Deviation", "Abweichung"), "%"),
        Column(Text("|Deviation| + uncertainty", "|Abweichung| + Unsicherheit"), "%"),
        Column(Text("Limit", "Grenze"), "%"),
        Column(Text("Within limit", "Eingehalten")),
    ]
    place = significant(100 * min(margin.W_interval for margin in found.steps), 3)
    rows: list[list[Printable]] = [
        [
            plain(margin.force),
            *(to_place(100 * value, place) for value in (margin.deviation, margin.W_interval, limit)),
            Text("yes", "ja") if margin.W_interval <= limit else Text("no", "nein"),
        ]
        for margin, limit in zip(found.steps, found.limits, strict=True)
    ]
    return Table(columns, rows, title)
