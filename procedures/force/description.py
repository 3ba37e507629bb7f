"""What section 8 of DKD-R 3-3 wants said about the item, the method, the standards and the set-up."""

from collections.abc import Iterator

from procedures.directions import DIRECTIONS
from procedures.force.figures import ForceResult
from procedures.force.job import ForceJob, HalfWidths
from procedures.force.preparation import CHECKS, RECORDS, zero_signal
from procedures.force.uncertainty import LABELS
from procedures.numerals import decimal, significant
from procedures.observations import Observations
from procedures.quantities import dimension_of
from procedures.report import Block, Facts, Paragraph, Section
from procedures.text import Printable, Text

Fact = tuple[Text, Printable]

EVALUATIONS = {
    "standard": Text("rising forces (standard evaluation)", "zunehmende Belastung (Standardauswertung)"),
    "separate": Text(
        "rising and falling forces, each by itself", "zu- und abnehmende Belastung, getrennt ausgewertet"
    ),
    "mean": Text("means of rising and falling forces", "Mittelwerte aus zu- und abnehmender Belastung"),
}
_ORIGINS = {
    "I": Text("type test in this laboratory", "Bauartprüfung in diesem Laboratorium"),
    "II": Text("earlier full calibration of this item", "frühere vollständige Kalibrierung des Gegenstandes"),
    "III": Text(
        "data sheet, upper limits to VDI/VDE/DKD 2638", "Datenblatt, Obergrenzen nach VDI/VDE/DKD 2638"
    ),
    "IV": Text("data sheet, upper limits", "Datenblatt, Obergrenzen"),
    "V": Text("data sheet, typical values", "Datenblatt, typische Werte"),
}
_TIMING = {
    "checked": Text("checked against the recorded times", "anhand der protokollierten Zeiten geprüft"),
    "partly checked": Text(
        "checked only as far as the times of the readings allow",
        "nur so weit geprüft, wie es die Uhrzeiten der Messwerte erlauben",
    ),
    "not checked": Text("not checked", "nicht geprüft"),
}
_OUTCOMES = {
    "yes": Text("passed", "bestanden"),
    "no": Text("not passed", "nicht bestanden"),
    "": Text("not recorded", "nicht aufgezeichnet"),
}
_MACHINE = Text("Force machine", "Kraft-Kalibriereinrichtung")
_AMPLIFIER = Text("Amplifier", "Messverstärker")


def describe(job: ForceJob, result: ForceResult, observations: Observations) -> list[Section]:
    item = [Facts(list(_item(job)))]
    standards: list[Block] = [Facts([(_MACHINE, job.machine.description), *_amplifier(job)])]
    if _bare(job):
        note = Text(
            "The transducer was calibrated with the laboratory's amplifier. The results apply directly only "
            "with an amplifier of the same design.",
            "Der Aufnehmer wurde mit dem Messverstärker des Laboratoriums kalibriert. Die Ergebnisse gelten "
            "unmittelbar nur mit einem bauartgleichen Messverstärker.",
        )
        standards.append(Paragraph(note))
    setup = [(name, value) for _, name, value in _required(job, observations) if value]
    return [
        Section(Text("Force device", "Kraftmessgerät"), "item", item),
        Section(Text("Procedure", "Kalibrierablauf"), "method", list(_method(job, result, observations))),
        Section(Text("Standards", "Normale"), "standards", standards),
        Section(Text("Set-up", "Messaufbau"), "conditions", [Facts([*setup, *_records(job, observations)])]),
    ]


def missing(job: ForceJob, observations: Observations) -> list[tuple[str, Text]]:
    lacking = job.machine.missing("machine", _MACHINE)
    if job.amplifier and not job.indicating:
        lacking += job.amplifier.missing("amplifier", _AMPLIFIER)
    if job.prior and job.layout.borrowed and not job.prior.source:
        lacking.append(
            ("prior.source", Text("Source of the borrowed values", "Quelle der übernommenen Werte"))
        )
    facts = _required(job, observations)
    return lacking + [(key, name) for key, name, value in facts if not value and _needed(job, key)]


def _bare(job: ForceJob) -> bool:
    """Case 1 of figure 2: a bridge with no amplifier of its own."""
    return dimension_of(job.signal_unit) == "bridge signal"


def _needed(job: ForceJob, key: str) -> bool:
    """The electrical facts are the laboratory's to state only where it supplies the bridge."""
    return _bare(job) or key in ("setup.fittings", "instrument.zero_signal")


def _item(job: ForceJob) -> Iterator[Fact]:
    instrument = job.instrument
    if job.indicating:
        kind = Text("force measuring instrument with display", "anzeigendes Kraftmessgerät")
    elif _bare(job):
        kind = Text("force transducer alone", "Kraftaufnehmer allein")
    else:
        kind = Text("force transducer with its amplifier", "Kraftaufnehmer mit Verstärker")
    yield Text("Kind", "Art"), kind
    yield Text("Capacity", "Nennkraft"), instrument.capacity
    if instrument.rated_output:
        yield Text("Rated output", "Nennkennwert"), instrument.rated_output
    if job.indicating:
        yield Text("Resolution", "Auflösung"), instrument.resolution


def _method(job: ForceJob, result: ForceResult, observations: Observations) -> Iterator[Block]:
    timing, positions = job.timing, job.layout.positions
    series = [
        Text.join(": ", [each.degrees, ", ".join(n for pair in each.series for n in pair if n)])
        for each in positions
    ]
    times = Text(
        "{checked}. Required: preloads of {preload}, and no reading sooner than {dwell} after a change of "
        "force or {zero} after unloading",
        "{checked}. Gefordert: Vorbelastungen von {preload}, Ablesung frühestens {dwell} nach dem "
        "Kraftwechsel und {zero} nach der Entlastung",
        preload=timing.preload,
        dwell=timing.dwell,
        zero=timing.zero,
        checked=_TIMING[result.timing],
    )
    rows: list[Fact] = [
        (Text("Sequence", "Ablauf"), job.loading.sequence),
        (Text("Positions and series", "Einbaustellungen, Messreihen"), Text.join("; ", series)),
        (
            Text("Direction of force", "Kraftrichtung"),
            Text.join(", ", map(DIRECTIONS.get, job.loading.direction)),
        ),
        (Text("Values evaluated", "Ausgewertete Messwerte"), EVALUATIONS[job.loading.evaluation]),
        (Text("Timing", "Zeitablauf"), times),
    ]
    yield Facts([*rows, *_borrowed(job), *_overrides(job)])
    if any("reference" in reading.columns for reading in observations.readings):
        yield Paragraph(
            Text(
                "The force was measured with a reference transducer, and each deflection was scaled to "
                "its step.",
                "Die Kraft wurde mit einem Referenzaufnehmer gemessen und jeder Messwert auf seine "
                "Kraftstufe umgerechnet.",
            )
        )


def _borrowed(job: ForceJob) -> Iterator[Fact]:
    if not (job.prior and job.layout.borrowed):
        return
    origin = Text(
        "{origin} (case {case}, factor {factor})",
        "{origin} (Fall {case}, Faktor {factor})",
        origin=_ORIGINS[job.prior.case],
        case=job.prior.case,
        factor=significant(job.prior.applied_factor, 3).normalize(),
    )
    yield Text("Not measured", "Nicht gemessen"), Text.join(", ", map(LABELS.get, job.layout.borrowed))
    yield Text("Taken from", "Übernommen aus"), Text.join(": ", filter(None, [origin, job.prior.source]))


def _overrides(job: ForceJob) -> Iterator[Fact]:
    usual = HalfWidths()
    changed = [
        Text(
            "{name} = {value}",
            name=name,
            value=str(value).lower() if isinstance(value, bool) else decimal(value),
        )
        for name, value in job.half_widths
        if value != getattr(usual, name)
    ]
    if changed:
        yield (
            Text("Half-widths set by the laboratory", "Halbweiten des Laboratoriums"),
            Text.join("; ", changed),
        )


def _amplifier(job: ForceJob) -> list[Fact]:
    return [(_AMPLIFIER, job.amplifier.description)] if job.amplifier and not job.indicating else []


def _required(job: ForceJob, observations: Observations) -> list[tuple[str, Text, Printable]]:
    setup, amplifier = job.setup, job.amplifier
    wires = setup.wires and Text("{wires}-wire", "{wires}-Leiter", wires=setup.wires)
    return [
        ("setup.fittings", Text("Force-introduction parts", "Krafteinleitungsteile"), setup.fittings),
        ("instrument.zero_signal", Text("Zero signal S_0", "Nullsignal S_0"), zero_signal(job, observations)),
        ("setup.excitation", Text("Excitation voltage", "Speisespannung"), setup.excitation),
        ("setup.wires", Text("Connection", "Anschlusstechnik"), wires),
        ("setup.cable_length", Text("Cable length", "Kabellänge"), setup.cable_length),
        (
            "amplifier.supply",
            Text("Carrier frequency or DC", "Trägerfrequenz oder DC"),
            amplifier.supply if amplifier else None,
        ),
        ("amplifier.filter", Text("Filter", "Filter"), amplifier.filter if amplifier else None),
    ]


def _records(job: ForceJob, observations: Observations) -> Iterator[Fact]:
    given = observations.answered
    for key, topic in RECORDS.items():
        if value := getattr(job.setup, key) or given.get(key):
            yield topic.name, value
    for key, topic in CHECKS.items():
        answer = "yes" if getattr(job.checks, key) else given.get(key, "")
        yield topic.name, _OUTCOMES[answer]
