"""What befell a run, whatever its procedure, as deviations: voids, typed values, queries and faults."""

from collections import Counter
from collections.abc import Iterable, Iterator

from procedures.observations import Observations
from procedures.results import Deviation
from procedures.text import Text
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
                "{name}: showed signs of a restart, an adjustment or an exchange during the run",
                "{name}: Anzeichen für Neustart, Justierung oder Austausch während der Messung",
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
