"""What the readings and results show to be amiss, as deviations."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from itertools import pairwise
from statistics import fmean

from procedures.air import REFERENCE_AIR_DENSITY, air_density
from procedures.budget import Budget
from procedures.climate import ClimateLimits
from procedures.numerals import significant
from procedures.observations import Air
from procedures.quantities import Quantity
from procedures.results import Deviation
from procedures.text import Text
from procedures.weights.cycles import Cycle
from procedures.weights.expectation import plausible_difference
from procedures.weights.job import WeightsJob
from procedures.weights.loads import Load
from procedures.weights.results import WeightsResult
from procedures.weights.room import far_from_reference
from procedures.weights.rules import best_class, class_limits
from procedures.weights.scatter import Scatter
from procedures.weights.series import Series

Weighed = dict[Series, list[Cycle]]


def _mass(job: WeightsJob, value: float) -> Quantity:
    return Quantity(significant(value, 3), job.unit)


def _some(numbers: Sequence[int]) -> str:
    return ", ".join(map(str, numbers[:10])) + (", …" if len(numbers) > 10 else "")


def out_of_control(job: WeightsJob, weighed: Weighed, result: WeightsResult) -> Iterator[Deviation]:
    for series, cycles in weighed.items():
        if series.scatter_limit is None:
            continue
        scatter = Scatter(series)
        for cycle in cycles:
            scatter.add(cycle.loads, cycle.values)
        if scatter.too_wide:
            message = Text(
                "Series {name} failed its scatter limit: s = {s}, and the limit is {limit}.",
                "Die Reihe {name} verfehlt ihre Streugrenze: s = {s}, zulässig sind {limit}.",
                name=series.name,
                s=_mass(job, scatter.sd),
                limit=series.table.scatter_limit,
            )
            yield Deviation("scatter_limit", message)
    for test in (each for each in result.f_tests if not each.passed):
        message = Text(
            "Series {name} failed the F-test: s = {s} against the usual {accepted}.",
            "Die Reihe {name} besteht den F-Test nicht: s = {s} statt üblich {accepted}.",
            name=test.series,
            s=_mass(job, test.s),
            accepted=_mass(job, test.accepted),
        )
        yield Deviation("f_test", message)
    for check in (each for each in result.checks if not each.passed):
        message = Text(
            "The check standard {name} failed the t-test: it is {offset} from its accepted value.",
            "Das Kontrollnormal {name} besteht den t-Test nicht: Es weicht um {offset} vom Sollwert ab.",
            name=check.id,
            offset=_mass(job, check.observed - check.accepted),
        )
        yield Deviation("check_standard", message)


def timing(weighed: Weighed) -> Iterator[Deviation]:
    uneven: list[int] = []
    for series, cycles in weighed.items():
        stretches = [cycles] if series.scheme == "circular" else [[cycle] for cycle in cycles]
        for stretch in stretches:
            times = [each.t for cycle in stretch for each in cycle.readings if each.t is not None]
            gaps = [later - earlier for earlier, later in pairwise(times)]
            if len(times) < len(stretch) * len(stretch[0].readings):
                continue
            if series.scheme == "ABBA" and not series.rider:
                del gaps[1]  # the drift cancels whatever time passes between the two B
            if max(gaps) - min(gaps) > 0.25 * fmean(gaps) + 2:
                uneven += [cycle.number for cycle in stretch]
    if uneven:
        message = Text(
            "The readings were not equally far apart, so drift does not cancel in full. Cycles: {cycles}.",
            "Die Ablesungen hatten ungleiche Abstände, die Drift hebt sich nicht ganz auf. Zyklen: {cycles}.",
            cycles=_some(uneven),
        )
        yield Deviation("unequal_intervals", message, "OIML R 111-1 C.4")


def implausible(job: WeightsJob, weighed: Weighed) -> Iterator[Deviation]:
    numbers = []
    for cycle in (cycle for cycles in weighed.values() for cycle in cycles):
        first = cycle.loads[0]
        for load, value in zip(cycle.loads[1:], cycle.values[1:], strict=True):
            off = float(value - cycle.values[0]) - (load.nominal - first.nominal)
            if abs(off) > plausible_difference(job, first, load):
                numbers.append(cycle.number)
                break
    if numbers:
        message = Text(
            "Readings differ by far more than the weights should: check the weights and the unit. "
            "Cycles: {cycles}.",
            "Die Ablesungen unterscheiden sich weit stärker, als die Gewichte erwarten lassen: Gewichte und "
            "Einheit prüfen. Zyklen: {cycles}.",
            cycles=_some(numbers),
        )
        yield Deviation("implausible_difference", message)


def thousandfold(job: WeightsJob, weighed: Weighed) -> Iterator[Deviation]:
    """A wrong unit, or ten thousand written as 10.000, shrinks each difference and leaves it plausible."""
    for series, cycles in weighed.items():
        shown = [pair for cycle in cycles for pair in zip(cycle.loads, cycle.values, strict=True)]
        if any(reading.source != "sheet" for cycle in cycles for reading in cycle.readings):
            continue
        whole = all(abs(1000 * float(value) / load.nominal - 1) < 0.01 for load, value in shown)
        steps = [value / d.to(job.unit).value for _, value in shown] if (d := job.d(series)) else []
        too_fine = not _integers(steps) and _integers([1000 * each for each in steps])
        if whole or too_fine:
            message = Text(
                "The readings of series {name} would fit the job if they were 1000 times as large: check "
                "their unit and the scale interval, and that no point groups thousands.",
                "Die Ablesungen der Reihe {name} würden tausendfach größer zum Auftrag passen: Einheit und "
                "Teilungswert prüfen, und dass kein Punkt Tausender trennt.",
                name=series.name,
            )
            yield Deviation("scale_of_readings", message)


def _integers(values: Sequence[Decimal]) -> bool:
    return all(value == int(value) for value in values)


def unchanging(weighed: Weighed) -> Iterator[Deviation]:
    """An empty pan or a stuck holder gives the test weight the reference's value, with a fine scatter."""
    for series, cycles in weighed.items():
        if len({value for cycle in cycles for value in cycle.values}) == 1:
            message = Text(
                "Every reading of series {name} is the same: check that the weights reached the pan.",
                "Alle Ablesungen der Reihe {name} sind gleich: Prüfen, ob die Gewichte aufgelegt wurden.",
                name=series.name,
            )
            yield Deviation("identical_readings", message)


def climate(job: WeightsJob, air: Sequence[Air]) -> Iterator[Deviation]:
    """`air` covers the time of the weighings."""
    limits = class_limits(job)
    if any(each.t is None for each in air):
        # Readings without times cannot show a change per hour: each quantity's longest window holds them all.
        limits = ClimateLimits(limits.ranges, tuple({s.quantity: s for s in limits.stabilities}.values()))
    for breach in limits.breaches(air):
        message = Text(
            "Class {best}: {breach}.", "Klasse {best}: {breach}.", best=best_class(job), breach=breach
        )
        yield Deviation("climate", message, "OIML R 111-1 Table C.1")


def uncorrected_buoyancy(job: WeightsJob, air: Sequence[Air]) -> Iterator[Deviation]:
    """Whether what is known of the air and the densities belies the job's `buoyancy_limit`."""
    densities = [
        air_density(each.temperature, each.pressure, each.humidity)
        for each in air
        if each.temperature is not None and each.pressure is not None and each.humidity is not None
    ]
    if job.air.buoyancy_limit is None or not densities:
        return
    density = fmean(densities)
    pairs = [
        (g[0], b) for series in job.series if not series.for_sensitivity for g in series.groups for b in g[1:]
    ]
    known = [(a, b) for a, b in pairs if a.has_density and b.has_density]
    worst = max((abs(a.volume() / a.nominal - b.volume() / b.nominal) for a, b in known), default=0.0)
    exceeded = worst * abs(density - REFERENCE_AIR_DENSITY) > job.air.buoyancy_limit
    if exceeded or (far_from_reference(density) and len(known) < len(pairs)):
        message = Text(
            "Buoyancy was not corrected, and at an air density of {density} it {does} exceed its stated "
            "limit.",
            "Der Auftrieb wurde nicht korrigiert und {does} bei der Luftdichte {density} seine "
            "angegebene Grenze.",
            density=Quantity(significant(density, 4), "kg/m3"),
            does=Text("does", "überschreitet") if exceeded else Text("may", "überschreitet womöglich"),
        )
        yield Deviation("buoyancy_limit", message)


def second_order_left_out(job: WeightsJob, load: Load, budget: Budget, term: float) -> Iterator[Deviation]:
    """First-order propagation misses the product of the air's and the volumes' errors (JCGM 101, 9.3)."""
    full = (budget.u**2 + term**2) ** 0.5
    if not job.air.second_order and full > 1.05 * budget.u:
        message = Text(
            "The first-order buoyancy formula understates the uncertainty of {load}: with the second-order "
            "term ([air] second_order) u is {full}, not {u}.",
            "Die Auftriebsformel erster Ordnung unterschätzt die Unsicherheit von {load}: Mit dem Glied "
            "zweiter Ordnung ([air] second_order) ist u = {full} statt {u}.",
            load=str(load),
            full=_mass(job, full),
            u=_mass(job, budget.u),
        )
        yield Deviation("buoyancy_second_order", message, "JCGM 101 9.3")


def inconsistent_references(job: WeightsJob) -> Iterator[Deviation]:
    for reference in job.references if job.air.corrected else ():
        if abs(reference.u_volume_certified) > reference.u_value:
            message = Text(
                "The uncertainty of {load} is smaller than its density alone allows at its calibration air "
                "density: check U, u_density and calibration_air_density.",
                "Die Unsicherheit von {load} ist kleiner, als allein seine Dichte bei der Luftdichte seiner "
                "Kalibrierung zulässt: U, u_density und calibration_air_density prüfen.",
                load=str(reference),
            )
            yield Deviation("reference_inconsistent", message, "OIML R 111-1 C.6")


def no_scatter(name: str, cycles: Sequence[Cycle], s: float) -> Iterator[Deviation]:
    """For a series without a rounding term. Far below the last digit, `s` is only the noise of arithmetic."""
    if s < 1e-3 * 10.0 ** min(int(value.as_tuple().exponent) for cycle in cycles for value in cycle.values):
        message = Text(
            "Series {name} shows no scatter and the job states no scale interval, so U holds nothing for the "
            "comparator and is too small. Give [comparator] d.",
            "Die Reihe {name} zeigt keine Streuung und der Auftrag nennt keinen Teilungswert. U enthält "
            "nichts für den Komparator und ist zu klein: [comparator] d angeben.",
            name=name,
        )
        yield Deviation("no_scatter", message)


def uncancelled_drift(
    job: WeightsJob, load: Load, cycles: Sequence[Cycle], expanded: float
) -> Iterator[Deviation]:
    """AB1..BnA cancels a steady drift only for a weight whose mean place is the middle of the cycle."""
    bias = fmean(
        float(cycle.values[-1] - cycle.values[0]) * (cycle.loads.index(load) / (len(cycle.loads) - 1) - 0.5)
        for cycle in cycles
    )
    if abs(bias) > expanded / 3:
        message = Text(
            "Drift shifts the result of {load} by about {bias}. An even number of cycles, every other one in "
            "reverse order, cancels it.",
            "Die Drift verschiebt das Ergebnis von {load} um etwa {bias}. Eine gerade Zahl von Zyklen, jeder "
            "zweite in umgekehrter Reihenfolge, hebt sie auf.",
            load=str(load),
            bias=_mass(job, bias),
        )
        yield Deviation("drift_not_cancelled", message, "OIML R 111-1 C.4")


def sensitivity(factor: float) -> Iterator[Deviation]:
    if abs(factor - 1) > 0.05:
        message = Text(
            "The sensitivity weight scales the differences by {factor}: check it and the readings' unit.",
            "Das Empfindlichkeitsgewicht skaliert die Differenzen mit {factor}: Gewicht und Einheit prüfen.",
            factor=significant(factor, 4),
        )
        yield Deviation("sensitivity", message)
