"""What OIML R 111 asks of a job. A rule that a job breaks is a finding before the run, a deviation after."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date

from procedures import r111
from procedures.climate import ClimateLimits
from procedures.numerals import significant
from procedures.quantities import Quantity
from procedures.results import Deviation, Finding
from procedures.text import Text
from procedures.weights.job import WeightsJob
from procedures.weights.loads import Load
from procedures.weights.tables import Comparison

NO_SCATTER = Text(
    "Nothing shows the scatter of the comparator. Add cycles, or give [comparator] pooled_sd and pooled_dof.",
    "Die Streuung des Komparators ist unbekannt. Mehr Zyklen wägen oder [comparator] pooled_sd und "
    "pooled_dof angeben.",
)


@dataclass(frozen=True)
class Breach:
    code: str
    key: str
    message: Text
    clause: str = ""
    refuses: bool = False

    @property
    def deviation(self) -> Deviation:
        return Deviation(self.code, self.message, f"OIML R 111-1 {self.clause}" if self.clause else "")


def check(job: WeightsJob, today: date) -> list[Finding]:
    found = [Finding(each.message, each.key, each.refuses) for each in breaches(job, today)]
    if key := lacks_scatter(job):
        found.append(Finding(NO_SCATTER, key, refuses=True))
    return found + list(_advice(job))


def breaches(job: WeightsJob, day: date | None) -> Iterator[Breach]:
    if job.comparison:
        yield from _cycles(job, job.comparison)
    yield from _overdue(job, day)
    yield from _mismatches(job)
    if (best := best_class(job)) in ("E1", "E2") and not job.air.corrected:
        message = Text(
            "Class {best} asks for the air density to be measured; this job corrects no buoyancy.",
            "Klasse {best} verlangt die Messung der Luftdichte; dieser Auftrag korrigiert keinen Auftrieb.",
            best=best,
        )
        yield Breach("air_not_measured", "air.buoyancy_limit", message, "C.6")


def lacks_scatter(job: WeightsJob) -> str | None:
    """The key to blame if neither the readings nor the job can give a standard deviation."""
    if job.comparator.pooled_sd:
        return None
    if job.comparison and job.comparison.cycles < 2:
        return "comparison.cycles"
    return "design" if any(design.dof < 1 and not design.within_sd for design in job.design) else None


def best_class(job: WeightsJob) -> str | None:
    classes = [weight.class_ for load in job.items for weight in load.weights if weight.class_]
    return min(classes, key=r111.CLASSES.index, default=None)


def class_limits(job: WeightsJob) -> ClimateLimits:
    return r111.climate_limits(best) if (best := best_class(job)) else ClimateLimits()


def _cycles(job: WeightsJob, table: Comparison) -> Iterator[Breach]:
    best = best_class(job)
    if best and table.cycles < (least := r111.minimum_cycles(best, abba=table.scheme == "ABBA")):
        message = Text(
            "Class {best} needs at least {least} {scheme} cycles; the job has {cycles}.",
            "Klasse {best} verlangt mindestens {least} {scheme}-Zyklen; der Auftrag hat {cycles}.",
            best=best,
            least=least,
            scheme=table.scheme,
            cycles=table.cycles,
        )
        yield Breach("too_few_cycles", "comparison.cycles", message, "Table C.3", refuses=True)
    fine = best in ("E1", "E2", "F1")
    if table.scheme != "circular" and not job.comparator.pooled_sd and 1 < table.cycles < (5 if fine else 3):
        message = Text(
            "Without a pooled standard deviation the scatter should come from at least {least} cycles.",
            "Ohne gepoolte Standardabweichung sollte die Streuung aus mindestens {least} Zyklen stammen.",
            least=5 if fine else 3,
        )
        yield Breach("few_cycles_for_scatter", "comparison.cycles", message, "C.6")
    if fine and table.sd_from == "range":
        message = Text(
            "The estimate of the scatter from the range is meant for classes F2 and M.",
            "Die Schätzung der Streuung aus der Spannweite ist für die Klassen F2 und M gedacht.",
        )
        yield Breach("range_estimate", "comparison.sd_from", message, "C.6")
    if table.scheme == "AB1..BnA":
        yield from _many_in_a_cycle(job, table, best)


def _many_in_a_cycle(job: WeightsJob, table: Comparison, best: str | None) -> Iterator[Breach]:
    if len(table.weighed) > 5:
        message = Text(
            "An AB1..BnA cycle may hold five test weights at most; the job has {count}.",
            "Ein AB1..BnA-Zyklus darf höchstens fünf Prüflinge enthalten; der Auftrag hat {count}.",
            count=len(table.weighed),
        )
        yield Breach("too_many_test_weights", "comparison.test", message, "C.4", refuses=True)
    if best and best[0] in "EF" and len(table.weighed) > 1 and not job.handler:
        message = Text(
            "For class {best}, AB1..BnA is meant only for an automatic weight changer in a closed housing.",
            "Für Klasse {best} ist AB1..BnA nur mit Wechsler im geschlossenen Gehäuse vorgesehen.",
            best=best,
        )
        yield Breach("scheme_for_class", "comparison.scheme", message, "C.4")


def _overdue(job: WeightsJob, day: date | None) -> Iterator[Breach]:
    for load in job.references + job.sensitivity_weights:
        for weight in load.weights:
            if day and weight.due and weight.due < day:
                message = Text(
                    "The standard {id} is overdue: its calibration was due on {due}.",
                    "Das Normal {id} ist überfällig: Seine Kalibrierung war am {due} fällig.",
                    id=weight.id,
                    due=weight.due.isoformat(),
                )
                yield Breach("standard_overdue", f"weights.{weight.id}.due", message)


def _mismatches(job: WeightsJob) -> Iterator[Breach]:
    for series in job.series:
        if series.table.sensitivity_weight:
            continue
        for a, b in ((group[0], other) for group in series.groups for other in group[1:]):
            if a.nominal_value != b.nominal_value:
                message = Text(
                    "{a} is nominally {m} and {b} is {n}. The comparator's sensitivity, which is not "
                    "measured and not in the budget, carries the difference.",
                    "{a} hat den Nennwert {m} und {b} {n}. Die Empfindlichkeit des Komparators, die weder "
                    "gemessen wird noch im Budget steht, trägt die Differenz.",
                    a=str(a),
                    m=a.nominal_value,
                    b=str(b),
                    n=b.nominal_value,
                )
                yield Breach("nominal_values_differ", "design" if job.design else "comparison", message)


def _advice(job: WeightsJob) -> Iterator[Finding]:
    """Warnings that the result itself makes needless afterwards."""
    for item in job.items:
        if message := _too_coarse(job, _reference_of(job, item), item):
            yield Finding(message, "design" if job.design else "comparison.reference")
        for weight in item.weights:
            if weight.class_ and weight.permissible_error is None:
                message = Text(
                    "Class {name} has no weight of {nominal}, so {id} gets no verdict. Give its mpe for one.",
                    "Klasse {name} kennt kein Gewicht zu {nominal}; {id} erhält ohne mpe keine Bewertung.",
                    name=weight.class_,
                    nominal=weight.nominal,
                    id=weight.id,
                )
                yield Finding(message, f"weights.{weight.id}.class")
    if job.comparison and job.comparison.scheme == "circular" and job.comparator.pooled_sd:
        message = Text(
            "A circular weighing takes its scatter from the fit; pooled_sd does not enter its result.",
            "Eine zyklische Wägung entnimmt die Streuung der Ausgleichung; pooled_sd geht nicht ein.",
        )
        yield Finding(message, "comparator.pooled_sd")


def _reference_of(job: WeightsJob, item: Load) -> Load:
    if job.comparison:
        return job.references[0]
    index = max(index for index, design in enumerate(job.design) if item in job.columns(design))
    while source := job.handed_down(index):
        index = source[0]
    return job.load(job.design[index].restraint)


def _too_coarse(job: WeightsJob, reference: Load, item: Load) -> Text | None:
    expanded = 2 * reference.u_standard(job.uncertainty.drift_factor) * item.nominal / reference.nominal
    if item.mpe and expanded > item.mpe / 3:
        return Text(
            "The reference {reference} is too coarse for {item}: with its drift it alone gives U = {U}, and "
            "MPE/3 is {limit}.",
            "Das Normal {reference} ist für {item} zu grob: Mit seiner Drift ergibt es allein U = {U}, und "
            "MPE/3 ist {limit}.",
            reference=str(reference),
            item=str(item),
            U=Quantity(significant(expanded), job.unit),
            limit=Quantity(significant(item.mpe / 3), job.unit),
        )
    ranks = [[r111.CLASSES.index(w.class_) for w in load.weights if w.class_] for load in (reference, item)]
    if all(ranks) and max(ranks[0]) >= max(min(ranks[1]), 1):
        return Text(
            "The reference {reference} is too coarse for {item}: it should be of a better class.",
            "Das Normal {reference} ist für {item} zu grob: Es sollte einer besseren Klasse angehören.",
            reference=str(reference),
            item=str(item),
        )
    return None
