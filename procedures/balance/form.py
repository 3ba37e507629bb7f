"""The form for a balance with one or two intervals. The loads that it leaves out are proposed."""

from procedures.form import CERTIFICATE, YES_NO, Field, Form, Group, choice, general, such_as
from procedures.text import Text

_PROPOSED = Text(
    "Empty: proposed. Or ids, such as 50g; 100g+50g", "Leer: Vorschlag. Oder Kennungen wie 50g; 100g+50g"
)
_MULTI = Text("Only for a multi-interval instrument", "Nur für eine Mehrteilungswaage")

FORM: Form = [
    general("g", "kg", "mg", "t"),
    Group(
        Text("Instrument", "Waage"),
        [
            Field("instrument.intervals.0.max", Text("Max"), such_as("220 g"), required=True),
            Field(
                "instrument.intervals.0.d",
                Text("Scale interval d", "Teilungswert d"),
                such_as("0.1 mg"),
                required=True,
            ),
            Field("instrument.intervals.1.max", Text("Second Max", "Zweites Max"), _MULTI),
            Field("instrument.intervals.1.d", Text("Second d", "Zweites d"), _MULTI),
            choice("instrument.adjusted_before", Text("Adjust it first", "Zuerst justieren"), YES_NO),
        ],
    ),
    Group(
        Text("Weights and loads", "Gewichtstücke und Lasten"),
        [
            Field("weights", Text("Weights to use", "Verwendete Gewichtstücke"), kind="stock", required=True),
            Field(
                "uncertainty.drift_factor",
                Text("Their drift, in U", "Deren Drift, in U"),
                Text("Such as 1.5. Empty: the MPE", "Zum Beispiel 1,5. Leer: die Fehlergrenze"),
                kind="number",
            ),
            Field(
                "errors.loads",
                Text("Loads for the errors", "Lasten für die Abweichungen"),
                _PROPOSED,
                kind="list",
            ),
            choice(
                "errors.method",
                Text("Applied", "Aufgebracht"),
                {
                    1: Text("singly, unloading between", "einzeln, mit Entlastung"),
                    2: Text("rising", "steigend"),
                    3: Text("rising and falling", "steigend und fallend"),
                    4: Text("falling", "fallend"),
                },
            ),
            Field(
                "repeatability.loads",
                Text("Loads for repeatability", "Lasten für Wiederholbarkeit"),
                _PROPOSED,
                kind="list",
            ),
            Field(
                "repeatability.count",
                Text("Loadings of each", "Belastungen je Last"),
                kind="integer",
                default="5",
            ),
            Field(
                "eccentricity.load",
                Text("Load for eccentricity", "Außermittige Last"),
                Text(
                    "Empty: proposed, if the loads for the errors are too",
                    "Leer: Vorschlag, wenn auch die Lasten für die Abweichungen leer sind",
                ),
            ),
        ],
    ),
    Group(
        Text("Site and use", "Aufstellort und Gebrauch"),
        [
            Field(
                "air.temperature_range",
                Text("Temperature range", "Temperaturspanne"),
                Text("At the site over the year, such as 5 K", "Am Ort über das Jahr, zum Beispiel 5 K"),
            ),
            Field(
                "in_use.tolerance",
                Text("Process tolerance", "Prozesstoleranz"),
                Text("For the minimum weight, such as 0.1 %", "Für die Mindesteinwaage, zum Beispiel 0,1 %"),
            ),
        ],
    ),
    CERTIFICATE,
]
