"""The form for a force transducer or an indicating instrument."""

from procedures.directions import DIRECTIONS
from procedures.force.rules import SEQUENCES
from procedures.form import CERTIFICATE, Field, Form, Group, choice, general, specification, standard, such_as
from procedures.text import Text

_TRANSDUCER = ("instrument.kind", ["transducer"])
_BORROWING = ("loading.sequence", [name for name, layout in SEQUENCES.items() if layout.borrowed])


def _borrowed(name: str, label: Text) -> Field:
    sequences = [each for each, layout in SEQUENCES.items() if name in layout.borrowed]
    return Field(
        f"prior.{name}", label, such_as("0.02 %"), required=True, when=("loading.sequence", sequences)
    )


FORM: Form = [
    general("kN", "N", "MN"),
    Group(
        Text("Item", "Gegenstand"),
        [
            choice(
                "instrument.kind",
                Text("Kind", "Art"),
                {
                    "transducer": Text("transducer", "Aufnehmer"),
                    "indicating": Text("indicating instrument", "anzeigendes Messgerät"),
                },
            ),
            Field("instrument.capacity", Text("Capacity", "Nennkraft"), such_as("100 kN"), required=True),
            choice(
                "instrument.signal_unit",
                Text("Unit of the signal", "Einheit des Signals"),
                ["mV/V", "V", "mA"],
                when=_TRANSDUCER,
            ),
            Field(
                "instrument.rated_output",
                Text("Rated output", "Nennkennwert"),
                such_as("2 mV/V"),
                when=_TRANSDUCER,
            ),
            Field(
                "instrument.resolution",
                Text("Resolution", "Auflösung"),
                such_as("1 N"),
                required=True,
                when=("instrument.kind", ["indicating"]),
            ),
        ],
    ),
    Group(
        Text("Loading", "Belastung"),
        [
            choice(
                "loading.sequence",
                Text("Sequence", "Ablauf"),
                list(SEQUENCES),
                Text(
                    "B to D are shorter, and borrow what they do not measure",
                    "B bis D sind kürzer und übernehmen, was sie nicht messen",
                ),
            ),
            choice(
                "loading.direction",
                Text("Direction", "Kraftrichtung"),
                {
                    "compression": DIRECTIONS["compression"],
                    "tension": DIRECTIONS["tension"],
                    "both": Text("both", "beide"),
                },
            ),
            Field(
                "loading.steps",
                Text("Steps", "Kraftstufen"),
                such_as("20 kN; 60 kN; 100 kN"),
                kind="list",
                required=True,
            ),
            choice("fit.degree", Text("Degree of the fit", "Grad der Ausgleichsfunktion"), [1, 3]),
        ],
    ),
    Group(
        Text("What the sequence does not measure", "Was der Ablauf nicht misst"),
        [
            choice(
                "prior.case",
                Text("Case", "Fall"),
                ["V", "IV", "III", "II", "I"],
                Text(
                    "I type test, II earlier calibration, III to V data sheet",
                    "I Typprüfung, II frühere Kalibrierung, III bis V Datenblatt",
                ),
                _BORROWING,
            ),
            Field(
                "prior.specimens",
                Text("Specimens in the type test", "Exemplare der Typprüfung"),
                kind="integer",
                required=True,
                when=("prior.case", ["I"]),
            ),
            Field("prior.source", Text("Source", "Quelle"), when=_BORROWING),
            _borrowed("reproducibility", Text("Reproducibility", "Vergleichpräzision")),
            _borrowed("repeatability", Text("Repeatability", "Wiederholpräzision")),
            _borrowed("reversibility", Text("Reversibility", "Umkehrspanne")),
        ],
    ),
    Group(Text("Force machine", "Kraft-Bezugsnormalmesseinrichtung"), standard("machine", "0.02 %")),
    Group(
        Text("Amplifier", "Messverstärker"),
        [
            *standard("amplifier", "0.002 %", _TRANSDUCER),
            Field(
                "amplifier.supply",
                Text("Carrier frequency", "Trägerfrequenz"),
                such_as("225 Hz, or DC", "225 Hz oder DC"),
                when=_TRANSDUCER,
            ),
            Field("amplifier.filter", Text("Filter"), such_as("0.1 Hz Bessel"), when=_TRANSDUCER),
        ],
    ),
    Group(
        Text("Set-up", "Aufbau"),
        [
            Field("setup.fittings", Text("Force introduction parts", "Krafteinleitungsteile")),
            Field("setup.excitation", Text("Excitation", "Speisespannung"), such_as("5 V"), when=_TRANSDUCER),
            choice("setup.wires", Text("Wires", "Leiter"), ["", 6, 4, 3, 2], when=_TRANSDUCER),
            Field("setup.cable_length", Text("Cable length", "Kabellänge"), such_as("3 m"), when=_TRANSDUCER),
        ],
    ),
    specification("0.2 %"),
    CERTIFICATE,
]
