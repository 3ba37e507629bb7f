"""The instrument and the procedure, as 8.1 and 8.2 want them stated."""

from collections.abc import Iterator, Sequence

from procedures.balance import wording
from procedures.balance.evaluate import BalanceResult
from procedures.balance.job import BalanceJob
from procedures.balance.parts import Part
from procedures.balance.preconditions import PRECONDITIONS, ZERO_TRACKING
from procedures.balance.reference import Buoyancy
from procedures.numerals import with_uncertainty
from procedures.observations import Observations
from procedures.quantities import Quantity
from procedures.report import Facts, Section
from procedures.text import Printable, Text

Rows = Iterator[tuple[Text, Printable]]

_LOADING = {
    1: Text("single loads, with unloading between them", "Einzellasten mit Entlastung zwischen den Stufen"),
    2: Text("rising in steps, without unloading", "stufenweise steigend, ohne Entlastung"),
    3: Text(
        "rising and falling in steps, without unloading", "stufenweise steigend und fallend, ohne Entlastung"
    ),
    4: Text("falling in steps from the largest load", "stufenweise fallend ab der größten Last"),
}
_AIR_SOURCES = {
    "stated": Text("stated", "angegeben"),
    "measured": Text("measured", "gemessen"),
    "altitude": Text("from the altitude", "aus der Höhenlage"),
}


def instrument(job: BalanceJob, observations: Observations) -> Section:
    table = job.instrument
    rows: list[tuple[Text, Printable]] = []
    for number, scale in enumerate(table.scales, 1):
        label = Text("Max / d")
        if table.ranges:
            label = Text("Max / d, range {n}", "Max / d, Bereich {n}", n=number)
        elif len(table.scales) > 1:
            label = Text("Max / d, partial range {n}", "Max / d, Teilbereich {n}", n=number)
        rows.append((label, Text("{max} / {d}", max=scale.max, d=scale.d)))
    rows.append((Text("Adjustment", "Justierung"), _adjustment(job)))
    answers = {key: value == "yes" for key, value in observations.answered.items()}
    if (tracking := answers.get(ZERO_TRACKING, table.zero_tracking)) is not None:
        rows.append(
            (Text("Zero tracking", "Nullnachführung"), Text("on", "ein") if tracking else Text("off", "aus"))
        )
    if table.settings:
        rows.append((Text("Settings", "Einstellungen"), table.settings))
    return Section(Text("Weighing instrument", "Waage"), "item", [Facts(rows)])


def _adjustment(job: BalanceJob) -> Text:
    adjustment = job.adjustment
    if job.instrument.adjusted_before:
        when = Text("immediately before the calibration", "unmittelbar vor der Kalibrierung")
    elif adjustment.as_found:
        when = Text("between the calibrations as found and as left", "zwischen den beiden Kalibrierungen")
    elif "adjusted_before" not in job.instrument.model_fields_set:
        # The default is a safe assumption for the budget, and no fact for a certificate.
        return Text("not stated; evaluated as not adjusted", "nicht angegeben; als nicht justiert bewertet")
    else:
        return Text("not adjusted before the calibration", "vor der Kalibrierung nicht justiert")
    means = {
        "internal": Text("with the built-in weight", "mit dem eingebauten Gewicht"),
        "external": Text(
            "with the external weight {id}", "mit dem externen Gewicht {id}", id=adjustment.weight
        ),
        None: Text("as is usual in use", "wie im Gebrauch üblich"),
    }
    return Text.join(", ", [when, means[adjustment.method]])


def method(parts: Sequence[tuple[Part, BalanceResult]], observations: Observations) -> Section:
    job = parts[0][0].job
    rows = [*_preparation(job, observations), *_loading(job), *_weights(job)]
    rows += [
        (part.titled(Text("Air buoyancy", "Luftauftrieb")), _buoyancy(job, r.buoyancy)) for part, r in parts
    ]
    return Section(Text("Procedure", "Verfahren"), "method", [Facts(rows)])


def _preparation(job: BalanceJob, observations: Observations) -> Rows:
    answers = [value for key, value in observations.answered.items() if key in PRECONDITIONS]
    if "no" in answers:
        state = Text(
            "not all met: see the deviations", "nicht alle erfüllt: siehe Abweichungen vom Verfahren"
        )
    elif answers or job.preparation.confirmed:
        state = Text("checked and met", "geprüft und erfüllt")
    else:
        state = Text("not recorded", "nicht aufgezeichnet")
    yield Text("Preconditions (4.1.3)", "Voraussetzungen (4.1.3)"), state
    if observations.changes:
        yield Text("Preloadings", "Vorbelastungen"), job.preparation.preloads


def _loading(job: BalanceJob) -> Rows:
    errors, steps = job.errors, job.instrument.changeover_steps
    if errors.range:
        agreed = Text("{low} to {high}", "{low} bis {high}", low=errors.range[0], high=errors.range[1])
        yield Text("Agreed range", "Vereinbarter Bereich"), agreed
    how = Text(
        "{how} (5.2, method {n})", "{how} (5.2, Methode {n})", how=_LOADING[errors.method], n=errors.method
    )
    yield Text("Loading", "Belastung"), how
    if errors.runs > 1:
        yield Text("Runs", "Durchläufe"), errors.runs
    if errors.substitutes:
        yield Text("Substitution loads (4.3.3)", "Ersatzlasten (4.3.3)"), ", ".join(errors.substitutes)
    if job.readings.drift_correction:
        words = Text(
            "read before and after each single load, and corrected for drift (4.4.1-1b)",
            "vor und nach jeder Einzellast abgelesen, mit Driftkorrektur (4.4.1-1b)",
        )
        yield Text("No-load indication", "Nulllastanzeige"), words
    if job.readings.dwell.si:
        yield Text("Time from loading to reading", "Zeit vom Belasten bis zum Ablesen"), job.readings.dwell
    label = Text("Resolution of the readings", "Auflösung der Ablesungen")
    if job.instrument.d_test:
        yield label, Text("{d}, in service mode", "{d}, im Servicemodus", d=job.instrument.d_test)
    if steps:
        yield label, Text("d/{n}, from changeover points", "d/{n}, nach dem Zulageverfahren", n=steps)


def _weights(job: BalanceJob) -> Rows:
    label, difference = (
        Text("Temperature of the weights", "Temperatur der Gewichte"),
        job.uncertainty.convection,
    )
    if difference:
        yield label, Text("within {dT} of the air's", "höchstens {dT} von der Lufttemperatur", dT=difference)
    if seconds := job.acclimatisation:
        yield (
            Text("Acclimatisation (annex F)", "Akklimatisierung (Anhang F)"),
            Text(
                "{time}, from a difference of {dT}",
                "{time}, ab einer Differenz von {dT}",
                time=Quantity(wording.rounded_up(seconds / 60, 2), "min"),
                dT=job.preparation.temperature_difference,
            ),
        )


def _buoyancy(job: BalanceJob, buoyancy: Buoyancy) -> Text:
    if buoyancy.air_density and buoyancy.source:
        density, u = with_uncertainty(buoyancy.air_density, buoyancy.u_air_density or 0)
        return Text(
            "corrected for an air density of {density} ({source}, u = {u}); uncertainty by (7.1.2-5b)",
            "korrigiert für eine Luftdichte von {density} ({source}, u = {u}); Unsicherheit nach (7.1.2-5b)",
            density=Quantity(density, "kg/m3"),
            source=_AIR_SOURCES[buoyancy.source],
            u=Quantity(u, "kg/m3"),
        )
    words = [
        Text(
            "not corrected; uncertainty by ({f})",
            "nicht korrigiert; Unsicherheit nach ({f})",
            f=buoyancy.formula,
        )
    ]
    if buoyancy.formula == "7.1.2-5e":
        span = job.air.temperature_range
        words.append(
            Text("for a temperature range of {dT} at the site", "für {dT} Temperaturspanne am Ort", dT=span)
        )
    return Text.join(" ", words)
