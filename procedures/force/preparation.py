"""What comes before the first load: the checks of 3.1, the zero signal, and the records of section 9."""

from dataclasses import dataclass

from procedures.directions import part_columns
from procedures.force.job import ForceJob
from procedures.force.rules import ZERO_SIGNAL
from procedures.observations import Answer, Observations
from procedures.quantities import Quantity
from procedures.steps import Ask, Checkpoint, Columns, Fitted, Instruct, Plan, Read
from procedures.text import Text


@dataclass(frozen=True)
class Topic:
    name: Text
    question: Text


CHECKS = {
    "condition": Topic(
        Text("Check of condition", "Beschaffenheitsprüfung"),
        Text(
            "Is the item undamaged, its nameplate legible, and are its documents at hand?",
            "Ist der Gegenstand unbeschädigt, das Typenschild lesbar, und liegen die Unterlagen vor?",
        ),
    ),
    "function": Topic(
        Text("Check of function", "Funktionsprüfung"),
        Text(
            "Does it work electrically, with the right sign of the signal and sound insulation?",
            "Sind elektrische Funktion, Signalrichtung und Isolationswiderstand in Ordnung?",
        ),
    ),
    "equilibrium": Topic(
        Text("Thermal equilibrium and warm-up", "Temperaturgleichgewicht und Einlaufzeit"),
        Text(
            "Has the item reached the room's temperature, and has the measuring chain warmed up?",
            "Hat der Gegenstand die Raumtemperatur erreicht, und ist die Messkette eingelaufen?",
        ),
    ),
}
RECORDS = {
    "orientation": Topic(
        Text("Orientation at 0°", "Einbaulage bei 0°"),
        Text(
            "How will the item stand at 0°, for example where does its cable point?",
            "Wie steht der Gegenstand bei 0°, zum Beispiel wohin zeigt der Kabelabgang?",
        ),
    ),
    "amplifier_slot": Topic(
        Text("Amplifier slot", "Steckplatz des Verstärkers"),
        Text(
            "Which slot or channel of the amplifier is the item connected to?",
            "An welchem Steckplatz oder Kanal des Verstärkers ist der Gegenstand angeschlossen?",
        ),
    ),
}


def prepare(job: ForceJob) -> Plan:
    yield Checkpoint(Text("Preparation", "Vorbereitung"))
    for key, topic in CHECKS.items():
        if not getattr(job.checks, key):
            answer: Answer = yield Ask(key, topic.question)
            if answer.value != "yes":
                question = Text(
                    "What is wrong? It will be listed as a deviation. Stop the run if the item is unfit.",
                    "Was ist zu beanstanden? Es wird als Abweichung aufgeführt. Ist der Gegenstand nicht "
                    "kalibrierfähig, bitte abbrechen.",
                )
                yield Ask(f"{key}_remark", question, kind="text", assumed="")
    if job.instrument.zero_signal is None and not job.setup.mounted:
        yield from _zero_signal(job)
    for key, topic in RECORDS.items():
        if not getattr(job.setup, key) and not (key == "amplifier_slot" and job.indicating):
            yield Ask(key, topic.question, kind="text", assumed="")


def _zero_signal(job: ForceJob) -> Plan:
    lay_down = Text(
        "Set the bare transducer down upright, unloaded and without fittings.",
        "Den Aufnehmer ohne Einbauteile unbelastet und aufrecht abstellen.",
    )
    # S0 belongs to no series, so a typed one is an answer, and an empty sheet has only the sequence's rows.
    if (yield Fitted("amplifier")):
        yield Instruct(lay_down)
        directions = job.loading.direction
        columns: Columns = {"series": ZERO_SIGNAL, "force": job.no_force}
        yield Read("amplifier", job.signal_unit, {**columns, **part_columns(directions, directions[0])})
    else:
        question = Text(
            "{lay_down} What is its zero signal in {unit}?",
            "{lay_down} Wie groß ist sein Nullsignal in {unit}?",
            lay_down=lay_down,
            unit=job.signal_unit,
        )
        yield Ask("zero_signal", question, kind="number", assumed="0")


def zero_signal(job: ForceJob, observations: Observations) -> Quantity | None:
    """S0 as it was read, or else answered, or else stated by the job."""
    for reading in reversed(observations.readings):
        if reading.text("series") == ZERO_SIGNAL:
            return Quantity(reading.to(job.signal_unit), job.signal_unit)
    if typed := observations.answered.get("zero_signal"):
        return Quantity.parse(typed, job.signal_unit)
    return job.instrument.zero_signal and job.instrument.zero_signal.to(job.signal_unit)
