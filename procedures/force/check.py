"""What DKD-R 3-3 advises against. What it forbids, the job's model has already refused."""

from collections.abc import Iterator
from datetime import date
from itertools import pairwise

from procedures.directions import DIRECTIONS
from procedures.force.job import ForceJob
from procedures.force.rules import CHARACTERISTICS, LONGEST_PRELOAD
from procedures.numerals import significant
from procedures.results import Finding
from procedures.text import Text


def check(job: ForceJob, today: date) -> list[Finding]:
    return [*overdue(job, today), *_loading(job), *_unused(job), *prior_findings(job)]


def overdue(job: ForceJob, day: date) -> list[Finding]:
    amplifier = job.amplifier.overdue("amplifier", day) if job.amplifier and not job.indicating else []
    return job.machine.overdue("machine", day) + amplifier


def _loading(job: ForceJob) -> Iterator[Finding]:
    gaps = [upper - lower for lower, upper in pairwise(step.si for step in job.steps)]
    if max(gaps) > 2.001 * min(gaps):
        message = Text(
            "The steps should be spread as evenly as possible over the range",
            "Die Kraftstufen sollen möglichst gleichmäßig über den Bereich verteilt sein",
        )
        yield Finding(message, "loading.steps")
    if job.timing.preload.si > LONGEST_PRELOAD:
        message = Text(
            "The guideline's figures show preloads of 60 s to 90 s; a longer one is listed as a deviation",
            "Die Richtlinie zeigt Vorbelastungen von 60 s bis 90 s; eine längere gilt als Abweichung",
        )
        yield Finding(message, "timing.preload")
    if job.setup.mounted and job.instrument.zero_signal is None:
        message = Text(
            "The zero signal S0 cannot be measured on a mounted item: state it",
            "Das Nullsignal S0 lässt sich im eingebauten Zustand nicht messen: bitte angeben",
        )
        yield Finding(message, "instrument.zero_signal")


def _unused(job: ForceJob) -> Iterator[Finding]:
    for name in CHARACTERISTICS:
        if job.prior and getattr(job.prior, name) is not None and name not in job.layout.borrowed:
            message = Text(
                "Sequence {sequence} measures this, so the prior value is not used",
                "Ablauf {sequence} misst diese Größe; der Vorwissenswert wird nicht verwendet",
                sequence=job.loading.sequence,
            )
            yield Finding(message, f"prior.{name}")
    if job.prior and job.prior.specimens and job.prior.case != "I":
        message = Text(
            "Only the factor of case I depends on the specimens, so this is not used",
            "Nur der Faktor von Fall I hängt von der Zahl der Exemplare ab; dies wird nicht verwendet",
        )
        yield Finding(message, "prior.specimens")
    if job.indicating and job.amplifier:
        message = Text(
            "An indicating instrument has its own amplifier, so this table is not used",
            "Ein anzeigendes Messgerät hat seinen eigenen Verstärker; diese Tabelle wird nicht verwendet",
        )
        yield Finding(message, "amplifier")
    if not job.indicating and job.instrument.resolution:
        message = Text(
            "For a transducer the resolution is part of the amplifier's W, so this is not used",
            "Beim Aufnehmer ist die Auflösung im W des Verstärkers enthalten; dies wird nicht verwendet",
        )
        yield Finding(message, "instrument.resolution")


def prior_findings(job: ForceJob) -> Iterator[Finding]:
    """Where the borrowed values rest on less than 7.4 and annex A ask for."""
    prior = job.prior
    if prior is None or not job.layout.borrowed:
        return
    # Student's t is tabled to two places, so 2.26 will do for 2.262.
    if prior.factor is not None and prior.factor < round(prior.table_factor, 2):
        message = Text(
            "The factor {factor} is below the {table} of table 11; the quality manual must justify it",
            "Der Faktor {factor} liegt unter dem Wert {table} aus Tabelle 11; das QM-Handbuch muss ihn "
            "begründen",
            factor=significant(prior.applied_factor, 3),
            table=significant(prior.table_factor, 3),
        )
        yield Finding(message, "prior.factor")
    for direction in job.loading.direction:
        if prior.case == "II" and prior.earlier(direction) is None:
            message = Text(
                "The test of annex A is left out: the earlier certificate's values in {sense} are not given",
                "Die Prüfung nach Anhang A entfällt: Die früheren Messwerte für {sense} fehlen",
                sense=DIRECTIONS[direction],
            )
            yield Finding(message, f"prior.{direction}")
