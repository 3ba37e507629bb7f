"""A record's events as lines for people."""

from procedures.climate import AIR_UNITS
from station.record import Event
from station.record.entries import columns_of
from station.runner.wording import clock_time


def event_line(event: Event) -> str:
    hours, rest = divmod(event["t"], 3600)
    when = f"{int(hours):2}:{int(rest // 60):02}:{int(rest % 60 * 10) / 10:04.1f}"
    return f"{event['seq']:5} {when}  {event['event']:<10} {event_text(event)}".rstrip()


def event_text(event: Event) -> str:
    cells = ", ".join(f"{name} {cell}" for name, cell in columns_of(event).items())
    match event["event"]:
        case "start":
            mark = "SIMULATED " if event["simulated"] else ""
            return f"{mark}{event['job']['procedure']}, {event['utc']}, software {event['software']}"
        case "reading":
            remarks = ", ".join(filter(None, [cells, "typed" * (event["source"] == "keyboard")]))
            return f"{event['reading']} {event['unit']}" + (f"  ({remarks})" if remarks else "")
        case "air":
            return (
                ", ".join(f"{event[name]:g} {unit}" for name, unit in AIR_UNITS.items() if name in event)
                or "not measured"
            )
        case "checkpoint":
            return str(event["name"]) + (f" (attempt {event['attempt']})" if event["attempt"] > 1 else "")
        case "place" | "placed":
            where = f" at {event['position']}" if event["position"] != "centre" else ""
            return f"{' + '.join(event['pieces']) or 'empty pan'}{where}, by the {event['by']}"
        case "load" | "loaded":
            return f"{event['target']}, by the {event['by']}  ({cells})"
        case "void":
            return f"readings {', '.join(map(str, event['seqs'])) or 'none'}: {event['reason']}"
        case "answer":
            return f"{event['question']} {event['value']}"
        case "fault":
            return f"{event['instrument']}: {event['message']}"
        case "wait":
            return f"{event['reason']}, {clock_time(event['until'] - event['t'])}"
        case "cleared":
            return f"after a hold of {clock_time(event['held'])}" if event["held"] else "no hold"
        case "unit":
            return f"{event['instrument']}: {event['before']} to {event['after']}"
        case "end":
            return f"{event['readings']} readings count. {event.get('undone', '')}"
    return str(event.get("reason") or event.get("text") or "")
