"""The steps of a calibration: preparation (4.1.3), then the tests of section 5 for each part."""

from collections.abc import Generator, Sequence
from typing import Any

from procedures.balance.job import BalanceJob
from procedures.balance.loads import NO_LOAD, Load, Loading
from procedures.balance.parts import ROLLING_PASSES, SPACER_POSITIONS, Part, parts_of
from procedures.balance.preconditions import PRECONDITIONS, ZERO_TRACKING
from procedures.balance.tables import CENTRE
from procedures.balance.weighing import Weighing
from procedures.climate import AIR_UNITS, AirQuantity
from procedures.steps import (
    Ask,
    Checkpoint,
    Hold,
    Instruct,
    Operate,
    Piece,
    Plan,
    ReadAir,
    SetDisplay,
    Step,
    Wait,
)
from procedures.text import Text


def plan(job: BalanceJob) -> Plan:
    parts = parts_of(job)
    tracking = yield from _prepare(job, max(parts, key=lambda part: part.max))
    stage = None
    for part in parts:
        if part.stage != stage and part.adjusted:
            yield from _adjust(part)
        stage = part.stage
        yield from _calibrate(part, tracking)
    yield Checkpoint(Text("Finish", "Abschluss"))
    yield from Weighing(parts[-1], "").place(NO_LOAD)
    yield _read_air(parts[-1])
    if parts[-1].sets_display:
        yield SetDisplay(Text("Put the display back as it was", "Anzeige wieder wie zuvor einstellen"))


def _prepare(job: BalanceJob, largest: Part) -> Generator[Step, Any, bool]:
    """Returns whether zero tracking is on."""
    yield Checkpoint(Text("Preconditions", "Voraussetzungen"))
    if not job.preparation.confirmed:
        for key, statement in PRECONDITIONS.items():
            yield Ask(key, Text("{statement}?", statement=statement))
    tracking = job.instrument.zero_tracking
    if tracking is None:
        question = Text(
            "Is automatic zero tracking on?", "Ist die automatische Nullnachführung eingeschaltet?"
        )
        tracking = (yield Ask(ZERO_TRACKING, question, assumed="no")).value == "yes"
    if (remaining := job.acclimatisation - job.preparation.acclimatised_for.si) > 0:
        began = yield Instruct(
            Text("Set the weights out beside the instrument", "Gewichte neben der Waage aufstellen")
        )
        # In a stretch of its own, so that an interruption does not begin the wait anew.
        yield Checkpoint(Text("Acclimatisation", "Akklimatisierung"))
        yield Wait(began + remaining, Text("The weights acclimatise", "Die Gewichte akklimatisieren sich"))
    yield Checkpoint(Text("Preloading", "Vorbelastung"))
    if largest.range_index is not None:
        yield _set_display(largest)
    weighing = Weighing(largest, "preload")
    top = max((step.load for step in largest.errors), key=lambda load: load.nominal)
    yield from weighing.start(read=False)
    for _ in range(job.preparation.preloads):
        yield from weighing.place(top, rough=bool(top.substitutes))
        yield from weighing.place(NO_LOAD)
    return tracking


def _adjust(part: Part) -> Plan:
    adjustment = part.job.adjustment
    yield Checkpoint(Text("Adjustment", "Justierung"))
    yield from Weighing(part, "adjustment").place(NO_LOAD)
    instructions = {
        "internal": None,
        "external": Text("Adjust with {weight}", "Mit {weight} justieren", weight=adjustment.weight),
        None: Text("Adjust the instrument as its user does", "Waage wie im Gebrauch üblich justieren"),
    }
    yield Operate("adjust", instruction=instructions[adjustment.method])


def _set_display(part: Part) -> SetDisplay:
    service, words = part.job.instrument.d_test, []
    if part.range_index is not None:
        top = part.job.instrument.ranges[part.range_index].max
        words.append(Text("Select the range up to {max}", "Bereich bis {max} wählen", max=top))
    if service:
        words.append(Text("Switch the display to {d}", "Anzeige auf {d} umschalten", d=service))
    return SetDisplay(Text.join(". ", words), range=part.range_index, d=service)


def _read_air(part: Part) -> ReadAir:
    """5.4 asks for the temperature at least."""
    needed: tuple[AirQuantity, ...] = tuple(AIR_UNITS) if part.job.must_measure_air else ("temperature",)
    return ReadAir({"part": part.name} if part.name else {}, needed=needed)


def _calibrate(part: Part, tracking: bool) -> Plan:
    job = part.job
    yield Checkpoint(part.titled(Text("Conditions", "Bedingungen")))
    yield Hold()
    yield _read_air(part)
    if part.sets_display:
        yield _set_display(part)
    for load in part.repeatability:
        yield from _repeatability(part, load)
    if job.eccentricity and part.eccentricity:
        yield from _eccentricity(
            part, part.eccentricity, job.eccentricity.method, job.eccentricity.positions, tracking
        )
    if part.rolling:
        yield from _rolling(part, part.rolling)
    for run in range(1, job.errors.runs + 1):
        yield from _errors(part, run)
    if job.magnetism and part.magnetism:
        yield from _magnetism(part, part.magnetism, Piece("spacer", job.magnetism.spacer))


def _repeatability(part: Part, load: Load) -> Plan:
    """5.1."""
    yield Checkpoint(
        part.titled(Text("Repeatability at {load}", "Wiederholbarkeit bei {load}", load=load.text))
    )
    weighing = Weighing(part, "repeatability")
    yield from weighing.singly([(Loading(load), "")] * part.job.repeatability.count)


def _eccentricity(part: Part, load: Load, method: int, positions: Sequence[str], tracking: bool) -> Plan:
    """5.3."""
    yield Checkpoint(part.titled(Text("Eccentricity", "Außermittige Belastung")))
    weighing = Weighing(part, "eccentricity")
    if method == 3:
        yield from weighing.singly([(Loading(load), position) for position in positions])
        return
    if method == 4:
        positions = [each for position in positions[1:] for each in (CENTRE, position)]
    tared = method in (2, 4)
    if tared and tracking:
        yield Instruct(Text("Switch zero tracking off", "Nullnachführung ausschalten"))
    yield from weighing.start(read=False)
    for index, position in enumerate(positions):
        yield from weighing.place(load, position=position)
        if tared and index == 0:
            yield from weighing.tare(load)
        yield from weighing.read(load, position)
    if tared:
        yield from weighing.start(read=False)
    if tared and tracking:
        yield Instruct(Text("Switch zero tracking on again", "Nullnachführung wieder einschalten"))


def _rolling(part: Part, load: Load) -> Plan:
    """As in example H3: zero is set before each direction."""
    yield Checkpoint(part.titled(Text("Eccentricity, rolling load", "Außermittige Belastung, rollende Last")))
    weighing = Weighing(part, "rolling")
    for positions in ROLLING_PASSES:
        yield from weighing.start(read=False)
        for position in positions:
            yield from weighing.place(load, position=position)
            yield from weighing.read(load, position)


def _errors(part: Part, run: int) -> Plan:
    """5.2."""
    job, title = part.job, Text("Errors of indication", "Abweichungen der Anzeige")
    if job.errors.runs > 1:
        title = Text("{title}, run {run}", "{title}, Durchlauf {run}", title=title, run=run)
    yield Checkpoint(part.titled(title))
    weighing = Weighing(part, "errors")
    if job.errors.method == 1:
        yield from weighing.singly([(step, "") for step in part.errors])
    else:
        yield from weighing.start(read=job.reads_no_load and not part.errors[0].load.empty)
        for index, step in enumerate(part.errors):
            yield from weighing.weigh(step, place=bool(index) or not step.load.empty, keep=True)
    for series in part.net:
        tare = series[0].tare
        yield Checkpoint(
            part.titled(Text("{title}, tare {tare}", "{title}, Tara {tare}", title=title, tare=tare.text))
        )
        weighing = Weighing(part, "errors", tare)
        yield from weighing.singly([(step, "") for step in series])
        yield from Weighing(part, "errors", shown_empty=-tare.nominal).start(read=False)


def _magnetism(part: Part, load: Load, spacer: Piece) -> Plan:
    """5.4."""
    yield Checkpoint(part.titled(Text("Magnetism", "Magnetismus")))
    weighing = Weighing(part, "magnetism")
    nominal = load.nominal + spacer.nominal.to(part.job.unit).value
    both = Load(load.text, nominal, (*load.pieces, spacer))
    instructions = (
        Text(
            "Place the spacer, and {load} on it", "Abstandshalter auflegen und darauf {load}", load=load.text
        ),
        Text(
            "Place {load}, and the spacer on it",
            "{load} auflegen und darauf den Abstandshalter",
            load=load.text,
        ),
    )
    for position, instruction in zip(SPACER_POSITIONS, instructions, strict=True):
        yield from weighing.start(read=False)
        yield from weighing.place(both, instruction=instruction)
        yield from weighing.read(both, position)
