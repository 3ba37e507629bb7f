"""The form for a comparison of weights. Designs and weight handlers are set in the job's file."""

from procedures.form import CERTIFICATE, Field, Form, Group, choice, general, such_as
from procedures.text import Text

FORM: Form = [
    general("g", "kg", "mg"),
    Group(
        Text("Comparison", "Vergleich"),
        [
            Field("comparison.reference", Text("Reference weight", "Normal"), kind="load", required=True),
            Field("comparison.test", Text("Test weights", "Prüfgewichte"), kind="weights", required=True),
            choice(
                "comparison.scheme",
                Text("Scheme", "Wägezyklus"),
                {
                    "ABBA": "ABBA",
                    "ABA": "ABA",
                    "AB1..BnA": "AB1..BnA",
                    "circular": Text("circular", "zyklisch"),
                },
            ),
            Field("comparison.cycles", Text("Cycles", "Zyklen"), kind="integer", default="3", required=True),
            Field(
                "comparison.pre_cycles",
                Text("Pre-cycles", "Vorzyklen"),
                Text("Weighed first, and discarded", "Werden gewogen und verworfen"),
                kind="integer",
            ),
            Field(
                "timing.settling",
                Text("Settling time", "Beruhigungszeit"),
                Text("From placing to reading", "Vom Auflegen bis zum Ablesen"),
                default="10 s",
            ),
        ],
    ),
    Group(
        Text("Comparator", "Komparator"),
        [
            Field(
                "comparator.id",
                Text("Name", "Bezeichnung"),
                Text("Its name in the history", "Sein Name in der Historie"),
            ),
            Field(
                "comparator.d", Text("Scale interval d", "Teilungswert d"), such_as("0.01 mg"), required=True
            ),
            Field(
                "comparator.pooled_sd",
                Text("Pooled standard deviation", "Gepoolte Standardabweichung"),
                Text(
                    "Of one cycle's difference, from earlier runs",
                    "Einer Zyklusdifferenz, aus früheren Läufen",
                ),
            ),
            Field(
                "comparator.pooled_dof",
                Text("Its degrees of freedom", "Deren Freiheitsgrade"),
                kind="integer",
            ),
            Field(
                "comparator.eccentricity_limit",
                Text("Eccentricity limit", "Grenze der Ecklast"),
                such_as("0.05 mg"),
            ),
        ],
    ),
    Group(
        Text("Air buoyancy", "Luftauftrieb"),
        [
            Field(
                "air.u_density",
                Text("u of the air density", "u der Luftdichte"),
                Text(
                    "Such as 0.001 kg/m3. Empty: from the bench's sensors",
                    "Zum Beispiel 0,0010 kg/m3. Leer: aus den Sensoren des Messplatzes",
                ),
            ),
            Field(
                "air.buoyancy_limit",
                Text("Or no correction, within", "Oder ohne Korrektur, Grenze"),
                Text("A fraction of the mass, such as 1e-6", "Ein Bruchteil der Masse, zum Beispiel 1e-6"),
            ),
        ],
    ),
    CERTIFICATE,
]
