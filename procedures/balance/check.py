"""What section 5 demands of a job, which refuses it, and what it advises, which only warns."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from itertools import pairwise

from procedures.balance.job import BalanceJob
from procedures.balance.loads import Load
from procedures.balance.parts import Part, parts_of
from procedures.balance.proposal import spacing
from procedures.numerals import significant
from procedures.results import Deviation, Finding
from procedures.text import Text
from procedures.traceability import overdue_weights

_HEAVY = 100  # kg, from which three loadings are enough
_VERY_HEAVY = 2000  # kg, "several 1000 kg", for which 5.1 allows a smaller load


def check(job: BalanceJob, today: date) -> list[Finding]:
    findings = [Finding(message, key, refuses=True) for key, _, message in _breaches(job)]
    for part in _ranges(job):
        for advice in (_advice_on_errors, _advice_on_other_tests, _advice_on_figures, _advice_on_weights):
            findings += advice(part)
    return list(dict.fromkeys([*findings, *_advice_on_job(job, today)]))


def departures(job: BalanceJob) -> list[Deviation]:
    """A sheet is evaluated without a check, so its result says what would have kept the job from running."""
    found = [Deviation("job_outside_guideline", message, clause) for _, clause, message in _breaches(job)]
    if job.uncertainty.coverage == "k2" and job.repeatability.count < 10:
        found.append(Deviation("coverage_factor", _TOO_FEW_FOR_K2, "B2"))
    return found


_TOO_FEW_FOR_K2 = Text(
    "k = 2 presumes at least 10 loadings for repeatability; with fewer the coverage may be below 95 %",
    "k = 2 setzt mindestens 10 Wiederholungen voraus; sonst kann die Überdeckung unter 95 % liegen",
)


def _ranges(job: BalanceJob) -> list[Part]:
    """As left repeats the loads of as found."""
    return [part for part in parts_of(job) if part.stage != "as left"]


def _loads_key(part: Part, table: str) -> str:
    return f"{table}.loads" if part.range_index is None else "instrument.ranges"


def _breaches(job: BalanceJob) -> Iterator[tuple[str, str, Text]]:
    """Each with its key and its clause."""
    for part in _ranges(job):
        for load in part.repeatability:
            least = 3 if part.mass(load.nominal).si >= _HEAVY else 5
            if job.repeatability.count < least:
                yield (
                    "repeatability.count",
                    "5.1",
                    Text(
                        "Repeatability at {load} needs at least {least} loadings (5.1)",
                        "Die Wiederholbarkeit bei {load} erfordert mindestens {least} Belastungen (5.1)",
                        load=load.text,
                        least=least,
                    ),
                )
        if len(part.test_loads) < 5 and not _is_reduced_range(part):
            yield (
                _loads_key(part, "errors"),
                "5.2",
                Text(
                    "Errors of indication need 5 different loads, zero included; over an agreed smaller "
                    "range, 3 that include its ends and are at most 0.15 Max apart (5.2)",
                    "Die Abweichungen erfordern 5 verschiedene Lasten einschließlich null; in einem "
                    "vereinbarten kleineren Bereich 3 mit dessen Grenzen und "
                    "höchstens 0,15 Max Abstand (5.2)",
                ),
            )
        for key, load, more in _all_loads(part):
            # A display goes a few intervals beyond Max, as in example H3.
            if load.nominal + more > part.max + 9 * part.scales[-1].d:
                yield (
                    key,
                    "4.1.1",
                    Text(
                        "With {load} the instrument carries more than its Max of {max}",
                        "Mit {load} trägt die Waage mehr als ihre Höchstlast von {max}",
                        load=load.text,
                        max=part.mass(part.max),
                    ),
                )


def _is_reduced_range(part: Part) -> bool:
    loads = [load for load in part.test_loads if part.span[0] <= load <= part.span[1]]
    return (
        part.job.errors.range is not None
        and len(loads) >= 3
        and (loads[0], loads[-1]) == part.span
        and all(upper - lower <= part.max * Decimal("0.15") for lower, upper in pairwise(loads))
    )


def _all_loads(part: Part) -> Iterator[tuple[str, Load, Decimal]]:
    """Each with its key, and with what else is on the load receptor."""
    job, nothing = part.job, Decimal(0)
    for step in part.loadings:
        yield _loads_key(part, "errors") if step.tare.empty else "errors.tares", step.load, step.tare.nominal
    for load in part.repeatability:
        yield _loads_key(part, "repeatability"), load, nothing
    if part.eccentricity:
        yield "eccentricity.load", part.eccentricity, nothing
    if part.rolling:
        yield "eccentricity.rolling_load", part.rolling, nothing
    if part.magnetism and job.magnetism:
        yield "magnetism.load", part.magnetism, job.magnetism.spacer.to(job.unit).value


def _advice_on_errors(part: Part) -> Iterator[Finding]:
    loads = [load for load in part.test_loads if load >= part.span[0]]
    targets, window, least = spacing(*part.span, max(2, len(loads)))
    far = any(abs(load - target) > window for load, target in zip(loads, targets, strict=False))
    if far or any(upper - lower < least for lower, upper in pairwise(loads)):
        message = Text(
            "5.2 advises loads that are spread evenly from {low} to {high}",
            "5.2 empfiehlt Lasten, die gleichmäßig von {low} bis {high} verteilt sind",
            low=part.mass(part.span[0]),
            high=part.mass(part.span[1]),
        )
        yield Finding(message, _loads_key(part, "errors"))
    for step in (step for series in part.net for step in series):
        if len(part.scales) > 1 and step.load.nominal > part.scales[0].max:
            message = Text(
                "5.2 advises net loads up to Max1, so that they are shown with the finest interval",
                "5.2 empfiehlt Nettolasten bis Max1, damit sie mit dem "
                "kleinsten Teilungswert angezeigt werden",
            )
            yield Finding(message, "errors.tares")


def _advice_on_other_tests(part: Part) -> Iterator[Finding]:
    low, high = part.span
    top = min(high, next(scale.max for scale in part.scales if scale.max > low))
    heavy = any(part.mass(load.nominal).si >= _VERY_HEAVY for load in part.repeatability)
    if not (heavy or any(top / 2 <= load.nominal <= top for load in part.repeatability)):
        message = Text(
            "5.1 advises a repeatability load from {half} to {top}",
            "5.1 empfiehlt für die Wiederholbarkeit eine Last von {half} bis {top}",
            half=part.mass(top / 2),
            top=part.mass(top),
        )
        yield Finding(message, _loads_key(part, "repeatability"))
    for key, load in (("load", part.eccentricity), ("rolling_load", part.rolling)):
        # "About" a third.
        if load and load.nominal < (low + (high - low) / 3) * Decimal("0.9"):
            message = Text(
                "5.3 advises an eccentric load of about a third of the range or more",
                "5.3 empfiehlt eine außermittige Last von etwa einem Drittel des Bereichs oder mehr",
            )
            yield Finding(message, f"eccentricity.{key}")


def _advice_on_figures(part: Part) -> Iterator[Finding]:
    """What the readings could not give is better known before they are taken."""
    job, count = part.job, len(part.test_loads)
    if 2 * len(job.fit.powers) > count:
        message = Text(
            "C2.2.1 advises at most half as many coefficients as loads",
            "C2.2.1 empfiehlt höchstens halb so viele Koeffizienten wie Lasten",
        )
        yield Finding(message, "fit.model", refuses=len(job.fit.powers) >= count)
    use, closed = job.in_use, part.errors[-1].role == "return"
    rising, falling = (
        {step.load.nominal for step in part.errors if step.role == "point" and step.direction == direction}
        for direction in ("up", "down")
    )
    if use and use.creep and not (use.creep_limit or closed or any(rising & falling)):
        message = Text(
            'Creep in use needs creep_limit, a load in both directions of method 3, or a closing "0" in '
            "method 2 (7.4.4.2)",
            "Kriechen im Gebrauch erfordert creep_limit, eine Last in beiden Richtungen von Methode 3 oder "
            '"0" am Ende von Methode 2 (7.4.4.2)',
        )
        yield Finding(message, "in_use.creep", refuses=True)


def _advice_on_weights(part: Part) -> Iterator[Finding]:
    """4.3.1 wants their MPE or U to suit d, and gives no figure: the limit is the job's."""
    limit = part.job.uncertainty.weights_within_d

    def intervals(load: Load) -> float:
        known_to = sum(each.U.si if each.U else each.permissible_error or 0 for each in load.weights)
        return known_to / part.mass(part.scale_at(load.nominal).d).si

    worst = max((step.load for step in part.loadings), key=intervals)
    if intervals(worst) > limit:
        message = Text(
            "The weights of {load} are known only to {n} d; 4.3.1 asks for weights that suit d or the "
            "customer's needs",
            "Die Gewichte von {load} sind nur auf {n} d bekannt; 4.3.1 verlangt Gewichte, die zu d oder zu "
            "den Anforderungen des Kunden passen",
            load=worst.text,
            n=significant(intervals(worst)),
        )
        yield Finding(message, "uncertainty.weights_within_d")


def _advice_on_job(job: BalanceJob, today: date) -> Iterator[Finding]:
    if job.eccentricity is None:
        message = Text(
            "Without a test of eccentricity (5.3) the uncertainty has no term for it",
            "Ohne Messung bei außermittiger Belastung (5.3) fehlt deren Beitrag zur Messunsicherheit",
        )
        yield Finding(message, "eccentricity")
    if job.uncertainty.coverage == "k2" and job.repeatability.count < 10:
        yield Finding(_TOO_FEW_FOR_K2, "uncertainty.coverage")
    if job.readings.drift_correction and job.errors.method != 1:
        message = Text(
            "The drift correction (4.4.1-1b) is for single loads, so the errors of "
            "a continuous run go without it",
            "Die Driftkorrektur (4.4.1-1b) gilt für Einzellasten, also nicht für kontinuierliche Belastung",
        )
        yield Finding(message, "readings.drift_correction")
    if job.instrument.changeover_steps and job.instrument.zero_tracking:
        message = Text(
            "Zero tracking may hide the small weights at no load, so that the display never changes over",
            "Die Nullnachführung kann die Zulagegewichte ohne Last verdecken, "
            "sodass die Anzeige nie umschlägt",
        )
        yield Finding(message, "instrument.zero_tracking")
    if job.uncertainty.drift_factor is not None and not 1 <= job.uncertainty.drift_factor <= 3:
        message = Text(
            "7.1.2.3 advises a drift factor from 1 to 3", "7.1.2.3 empfiehlt einen Driftfaktor von 1 bis 3"
        )
        yield Finding(message, "uncertainty.drift_factor")
    yield from (Finding(message, "weights") for message in overdue_weights(job.standards, today))
