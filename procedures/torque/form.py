"""The form for an indicating torque tool."""

from procedures.directions import DIRECTIONS
from procedures.form import CERTIFICATE, Field, Form, Group, choice, general, specification, standard, such_as
from procedures.text import Text

FORM: Form = [
    general("Nm", "cNm", "kNm"),
    Group(
        Text("Tool", "Werkzeug"),
        [
            Field(
                "instrument.capacity",
                Text("Capacity", "Messbereichsendwert"),
                such_as("100 Nm"),
                required=True,
            ),
            Field(
                "instrument.display.digit",
                Text("Last digit of the display", "Ziffernschritt der Anzeige"),
                such_as("0.1 Nm"),
            ),
            Field(
                "instrument.resolution",
                Text("Or its resolution", "Oder die Auflösung"),
                Text(
                    "For a pointer: the least that can be told apart",
                    "Bei einem Zeiger: der kleinste ablesbare Schritt",
                ),
            ),
        ],
    ),
    Group(
        Text("Loading", "Belastung"),
        [
            choice(
                "loading.direction",
                Text("Direction", "Richtung"),
                {
                    "clockwise": DIRECTIONS["clockwise"],
                    "anticlockwise": DIRECTIONS["anticlockwise"],
                    "both": Text("both", "beide"),
                },
            ),
            Field(
                "loading.steps",
                Text("Steps", "Stufen"),
                such_as("20 Nm; 60 Nm; 100 Nm"),
                kind="list",
                required=True,
            ),
            Field(
                "loading.count",
                Text("Loadings at each step", "Belastungen je Stufe"),
                kind="integer",
                default="5",
            ),
            Field("loading.preloads", Text("Preloads", "Vorbelastungen"), kind="integer", default="3"),
        ],
    ),
    Group(Text("Calibration device", "Kalibriereinrichtung"), standard("machine", "0.2 %")),
    Group(
        Text("Set-up", "Aufbau"),
        [
            Field("setup.fittings", Text("Adapters", "Adapter")),
            Field(
                "setup.orientation",
                Text("Orientation", "Einbaulage"),
                such_as("axis vertical", "Achse senkrecht"),
            ),
            Field("setup.lever_length", Text("Lever length", "Hebellänge"), such_as("400 mm")),
        ],
    ),
    specification("4 %"),
    CERTIFICATE,
]
