"""Steps in the operator's words."""

from procedures import steps
from procedures.quantities import Quantity
from procedures.text import Printable, Text

_POSITIONS = {
    "front-left": Text(" at the front left", " vorne links"),
    "back-left": Text(" at the back left", " hinten links"),
    "back-right": Text(" at the back right", " hinten rechts"),
    "front-right": Text(" at the front right", " vorne rechts"),
    "left": Text(" on the left", " links"),
    "right": Text(" on the right", " rechts"),
    "front": Text(" at the front", " vorne"),
    "back": Text(" at the back", " hinten"),
    "centre": Text(""),
}
_OPERATIONS = {
    "zero": Text("Zero the balance", "Waage nullstellen"),
    "tare": Text("Tare the balance", "Waage tarieren"),
    "adjust": Text("Adjust the balance", "Waage justieren"),
}
_KEYS = {
    "zero": Text("Zero", "Nullstellen"),
    "tare": Text("Tare", "Tarieren"),
    "adjust": Text("Adjust", "Justieren"),
}
_METERS = {
    "balance": Text("the balance", "Waage"),
    "amplifier": Text("the indication", "Anzeige"),
    "tool": Text("the tool", "Werkzeug"),
}
ROLE_NAMES = {
    "balance": Text("Balance", "Waage"),
    "amplifier": Text("Amplifier", "Messverstärker"),
    "tool": Text("Tool", "Werkzeug"),
    "handler": Text("Weight handler", "Lastwechsler"),
    "reference": Text("Reference transducer", "Referenzaufnehmer"),
    "machine": Text("Machine", "Belastungseinrichtung"),
    "climate": Text("Climate", "Klima"),
}


def as_text(words: Printable) -> Text:
    return words if isinstance(words, Text) else Text("{words}", words=words)


def role_name(name: str) -> Text:
    """For an instrument's name on the bench, such as "balance" or "climate 2"."""
    role, _, number = name.partition(" ")
    return Text.join(" ", filter(None, [ROLE_NAMES.get(role, role), number]))


def describe(step: steps.Step) -> Text:
    """Empty for a step that is nothing to the operator."""
    if instruction := getattr(step, "instruction", None):
        return as_text(instruction)
    match step:
        case steps.Checkpoint():
            return as_text(step.name)
        case steps.PlaceLoad() if step.pieces:
            return _placing(step)
        case steps.PlaceLoad():
            return Text("Empty the pan", "Waage entlasten")
        case steps.ApplyForce() if step.force.value:
            return Text("Apply {force}", "{force} aufbringen", force=step.force)
        case steps.ApplyForce():
            return Text("Unload fully", "Vollständig entlasten")
        case steps.Operate():
            return _OPERATIONS[step.action]
        case steps.Ask():
            return as_text(step.question)
        case steps.Wait():
            return as_text(step.reason or Text("Wait", "Warten"))
        case steps.Read():
            return Text("Read {meter}", "{meter} ablesen", meter=_METERS.get(step.role, step.role))
        case steps.ReadAir():
            return Text("Read the climate", "Klima ablesen")
    return Text("")


def gist(step: steps.Step) -> list[Printable]:
    """Ever shorter ways to put a step, for letters that are read from across the bench."""
    match step:
        case steps.PlaceLoad() if step.pieces and not step.instruction:
            names = [piece.label or piece.id for piece in step.pieces]
            return [_load(step), Text.join(" + ", names), Text.join("+", names), Text("Load", "Belasten")]
        case steps.PlaceLoad() if not step.instruction:
            return [Text("Unload", "Entlasten")]
        case steps.ApplyForce() if not step.instruction:
            return [step.force if step.force.value else Text("Unload", "Entlasten")]
        case steps.Mount():
            return [Text("Mount at {angle}°", "Einbau bei {angle}°", angle=step.angle), f"{step.angle}°"]
        case steps.Operate():
            return [_KEYS[step.action]]
        case steps.Read() | steps.ReadAir():
            return [Text("Read", "Ablesen")]
        case steps.Ask():
            return [Text("Question", "Frage")]
    return []


def _load(step: steps.PlaceLoad) -> Text:
    return Text.join(" + ", map(_piece, step.pieces))


def _where(step: steps.PlaceLoad) -> Text:
    return _POSITIONS.get(step.position, Text(" at {name}", " auf {name}", name=step.position))


def load_name(step: steps.PlaceLoad | steps.ApplyForce) -> Printable:
    """For a list: `100g+50g at the back left`."""
    if isinstance(step, steps.ApplyForce):
        return step.force
    names = Text.join("+", [piece.label or piece.id for piece in step.pieces])
    return Text.join("", [names, _where(step)]) if step.pieces else "0"


def _placing(step: steps.PlaceLoad) -> Text:
    load = _load(step)
    where = _where(step)
    if step.keep:
        return Text("Make the load {load}{where}", "Last auf {load}{where} bringen", load=load, where=where)
    return Text("Place {load}{where}", "{load}{where} auflegen", load=load, where=where)


def _piece(piece: steps.Piece) -> Printable:
    if piece.label:
        return piece.label
    try:
        if Quantity.parse(piece.id) == piece.nominal:
            return piece.nominal
    except ValueError:
        pass
    return Text("{id} ({nominal})", id=piece.id, nominal=piece.nominal)


def clock_time(seconds: float) -> str:
    """A duration as `45 s`, `12 min 05 s` or `3 h 20 min`."""
    minutes, rest = divmod(round(seconds), 60)
    if minutes >= 60:
        return f"{minutes // 60} h {minutes % 60:02} min"
    return f"{minutes} min {rest:02} s" if minutes else f"{rest} s"
