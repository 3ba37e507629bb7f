"""What the station itself has to say of a run, whatever its procedure: incidents, air and instruments."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

from procedures.climate import AIR_DIFFERENCE_UNITS, AIR_NAMES, air_value
from procedures.job import Job
from procedures.numerals import significant
from procedures.observations import Air, Observations, values_in
from procedures.quantities import Quantity
from procedures.report import Column, Facts, Paragraph, Section, Table
from procedures.results import Deviation
from procedures.text import Printable, Text
from station.bench import MANUAL
from station.record import Event
from station.runner.wording import role_name

_VOID_CAUSES = {
    "fault": Text("an instrument fault", "Gerätestörung"),
    "interruption": Text("an interruption", "Unterbrechung"),
    "pause": Text("a pause", "Pause"),
    "query": Text("a reading that did not fit the load", "unplausibler Messwert"),
}


def incidents(
    header: Event, events: Iterable[Event], observations: Observations
) -> tuple[list[Deviation], list[str]]:
    """The run's deviations, and the operator's notes."""
    voided: Counter[Text] = Counter()
    found: dict[Deviation, None] = {}
    notes = []
    counting = {reading.seq for reading in observations.readings}
    accepted: Event | None = None
    typed = 0
    for event in events:
        match event["event"]:
            case "void" if event["seqs"]:
                voided[_void_reason(event)] += len(event["seqs"])
            case "accepted":
                accepted = event
            case "reading":
                if event["seq"] in counting:
                    typed += (
                        event["source"] == "keyboard"
                        and header["bench"].get(event["role"], {}).get("driver", MANUAL) != MANUAL
                    )
                    if accepted:
                        found[_accepted(accepted)] = None
                accepted = None
            case "note":
                notes.append(event["text"])
            case _:
                found.update(dict.fromkeys(_disturbances(event)))
    deviations = [
        Deviation(
            "void", Text("Readings voided: {n} ({why})", "Verworfene Messwerte: {n} ({why})", n=n, why=why)
        )
        for why, n in voided.items()
    ]
    if typed:
        text = Text(
            "Readings typed because the instrument's link failed: {n}",
            "Wegen gestörter Verbindung von Hand eingegebene Messwerte: {n}",
            n=typed,
        )
        deviations.append(Deviation("typed", text))
    return [*deviations, *found], notes


def _void_reason(event: Event) -> Text:
    if event["cause"] == "repeat":
        return Text("repeated by the operator: {why}", "vom Bediener wiederholt: {why}", why=event["reason"])
    return _VOID_CAUSES.get(event["cause"]) or _stored(event)


def _stored(event: Event) -> Text:
    return Text("{en}", "{de}", en=event["reason"], de=event.get("reason_de", event["reason"]))


def _accepted(event: Event) -> Deviation:
    text = Text(
        "A queried reading was accepted: {why}",
        "Ein hinterfragter Messwert wurde übernommen: {why}",
        why=_stored(event),
    )
    return Deviation("query_accepted", text)


def _disturbances(event: Event) -> Iterator[Deviation]:
    name = role_name(event.get("instrument", ""))
    match event["event"]:
        case "unit":
            text = Text(
                "{name}: the unit changed from {before} to {after}; the readings were converted",
                "{name}: Die Einheit wechselte von {before} zu {after}; die Messwerte wurden umgerechnet",
                name=name,
                before=event["before"],
                after=event["after"],
            )
            yield Deviation("unit_changed", text)
        case "fault" if event.get("disturbed"):
            text = Text(
                "{name}: restarted, adjusted itself or was exchanged during the run",
                "{name}: Neustart, Selbstjustierung oder Austausch während der Messung",
                name=name,
            )
            yield Deviation("instrument_disturbed", text)
        case "fault" if event["instrument"].startswith("climate"):
            text = Text(
                "The climate log has gaps: an instrument failed",
                "Die Klimaaufzeichnung hat Lücken: Gerätestörung",
            )
            yield Deviation("climate_gap", text)
        case "cleared" if event.get("waived"):
            text = Text(
                "The operator went on although the room was out of limits",
                "Die Messung wurde trotz Raumklima außerhalb der Grenzen fortgesetzt",
            )
            yield Deviation("hold_waived", text)


def air_while_measuring(observations: Observations) -> Sequence[Air]:
    """From the last air reading before the first reading that counts. Holds before that did no harm."""
    if not observations.readings:
        return observations.air
    first = observations.readings[0].seq
    before = [air for air in observations.air if air.seq < first]
    return [*before[-1:], *(air for air in observations.air if air.seq >= first)]


def climate_deviations(job: Job, observations: Observations) -> list[Deviation]:
    air, limits = air_while_measuring(observations), job.climate.limits
    found = [Deviation("job_climate", breach) for breach in limits.breaches(air)]
    for limit in limits.ranges:
        if not values_in(air, limit.quantity):
            text = Text(
                "{name} was not recorded, so the job's limits for it were not checked",
                "{name} wurde nicht aufgezeichnet; die Grenzen des Auftrags sind ungeprüft",
                name=AIR_NAMES[limit.quantity],
            )
            found.append(Deviation("job_climate_not_checked", text))
    return found


def sections(header: Event | None, observations: Observations, notes: Sequence[str]) -> Iterator[Section]:
    if rows := list(_air_rows(air_while_measuring(observations))):
        titles = (Text("Lowest", "Minimum"), Text("Highest", "Maximum"), Text("U (k = 2)"))
        columns = [Column(Text("Quantity", "Größe"), meaning="label"), *map(Column, titles)]
        table = Table(columns, rows).without_empty_columns()
        yield Section(Text("Ambient conditions", "Umgebungsbedingungen"), "conditions", [table])
    if header and header["instruments"]:
        facts = [(role_name(name), _instrument(each)) for name, each in header["instruments"].items()]
        yield Section(Text("Instruments", "Messgeräte"), "standards", [Facts(facts)])
    if notes:
        blocks = [Paragraph(Text("{note}", note=note)) for note in notes]
        yield Section(Text("Operator's notes", "Notizen des Bedieners"), "conditions", blocks)


def _air_rows(air: Sequence[Air]) -> Iterator[list[Printable]]:
    for quantity, unit in AIR_DIFFERENCE_UNITS.items():
        if values := values_in(air, quantity):
            u = max(values_in(air, f"u_{quantity}"), default=0.0)
            expanded = Quantity(significant(2 * u), unit) if u else None
            yield [
                AIR_NAMES[quantity],
                air_value(quantity, min(values)),
                air_value(quantity, max(values)),
                expanded,
            ]


def _instrument(recorded: Event) -> Text:
    serial = recorded["serial"] and Text(
        "serial no. {serial}", "Serien-Nr. {serial}", serial=recorded["serial"]
    )
    parts = [part for part in (recorded["description"], recorded["model"], serial) if part]
    return Text.join(", ", parts or [recorded["driver"]])
