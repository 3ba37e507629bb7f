"""A form for a new job, as neutral data. Each procedure's `form` module has a `FORM`.

A form covers the usual job. Whatever else a job may say is added in its file.
"""

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from importlib import import_module
from typing import Literal

from procedures import r111
from procedures.fields import Key
from procedures.text import Printable, Text

Value = str | int | bool
# "load" is one or more weights that act as one, "weights" are several each by itself, and "stock" is
# whole sets and single weights for the procedure to choose from.
Kind = Literal["text", "integer", "number", "list", "choice", "load", "weights", "stock"]


@dataclass(frozen=True)
class Field:
    """`key` is its place in the job, with dots; a number in it is a place in a list.

    An empty field is left out. With `when`, it is shown only while that other key has one of those values.
    """

    key: str
    label: Text
    hint: Printable = None
    _: KW_ONLY
    kind: Kind = "text"
    default: str = ""
    required: bool = False
    choices: Mapping[Value, Printable] = field(default_factory=dict)
    when: tuple[str, Sequence[Value]] | None = None

    @property
    def path(self) -> Key:
        return tuple(int(part) if part.isdigit() else part for part in self.key.split("."))


@dataclass(frozen=True)
class Group:
    title: Text
    fields: Sequence[Field]


Form = Sequence[Group]


def form_of(procedure: str) -> Form:
    found: Form = import_module(f"procedures.{procedure}.form").FORM
    return found


def choice(
    key: str,
    label: Text,
    choices: Mapping[Value, Printable] | Sequence[Value],
    hint: Printable = None,
    when: tuple[str, Sequence[Value]] | None = None,
) -> Field:
    """The first is the default, and "" leaves the key out."""
    named = choices if isinstance(choices, Mapping) else {each: str(each) or "-" for each in choices}
    return Field(key, label, hint, kind="choice", choices=named, when=when)


def such_as(en: str, de: str | None = None) -> Text:
    return Text("Such as {example}", "Zum Beispiel {example}", example=Text(en, de or en.replace(".", ",")))


def general(*units: str) -> Group:
    title = Field("title", Text("Title", "Titel"), Text("Its name in lists", "Sein Name in Listen"))
    return Group(
        Text("Job", "Auftrag"),
        [title, choice("unit", Text("Unit of the results", "Einheit der Ergebnisse"), units)],
    )


def standard(table: str, example: str, when: tuple[str, Sequence[Value]] | None = None) -> list[Field]:
    """For a piece of the laboratory's equipment."""
    return [
        Field(
            f"{table}.W",
            Text("Uncertainty W (k = 2)", "Unsicherheit W (k = 2)"),
            such_as(example),
            required=True,
            when=when,
        ),
        Field(f"{table}.name", Text("Name", "Bezeichnung"), when=when),
        Field(f"{table}.certificate", Text("Its certificate", "Kalibrierschein"), when=when),
    ]


def specification(example: str) -> Group:
    hint = Text(
        "{example}; leave it empty for no verdict",
        "{example}; leer für keine Aussage",
        example=such_as(example),
    )
    return Group(
        Text("Conformity", "Konformität"),
        [
            Field("specification.limit", Text("Limit", "Grenzwert"), hint),
            Field(
                "specification.source",
                Text("Who set it", "Festgelegt durch"),
                such_as("the data sheet", "das Datenblatt"),
            ),
        ],
    )


YES_NO: Mapping[Value, Printable] = {False: Text("no", "nein"), True: Text("yes", "ja")}
CERTIFICATE = Group(
    Text("For the certificate (without these it is a draft)", "Für den Kalibrierschein (sonst ein Entwurf)"),
    [
        Field("certificate.number", Text("Certificate number", "Nummer des Scheins")),
        Field("certificate.operator", Text("Operator", "Bearbeitung")),
        Field("certificate.place", Text("Place of calibration", "Ort der Kalibrierung")),
        Field("certificate.customer.name", Text("Customer", "Auftraggeber")),
        Field("certificate.customer.street", Text("Street", "Straße")),
        Field("certificate.customer.postcode", Text("Postcode", "Postleitzahl")),
        Field("certificate.customer.city", Text("City", "Ort")),
        Field("certificate.item.description", Text("Item", "Gegenstand")),
        Field("certificate.item.manufacturer", Text("Manufacturer", "Hersteller")),
        Field("certificate.item.model", Text("Model", "Typ")),
        Field("certificate.item.serial", Text("Serial number", "Seriennummer")),
    ],
)
# The names of `r111.MATERIALS`, the commonest first.
_MATERIALS = {
    "stainless steel": "nichtrostender Stahl",
    "brass": "Messing",
    "nickel silver": "Neusilber",
    "aluminium": "Aluminium",
    "grey cast iron": "Grauguss",
    "white cast iron": "weißes Gusseisen",
    "carbon steel": "Kohlenstoffstahl",
    "iron": "Eisen",
    "platinum": "Platin",
}
# The keys of one `[[weights]]` table.
WEIGHT: Form = [
    Group(
        Text("The weight", "Das Gewichtstück"),
        [
            Field("id", Text("Id", "Kennung"), such_as("F1-200g"), required=True),
            Field("nominal", Text("Nominal value", "Nennwert"), such_as("200 g"), required=True),
            choice("class", Text("OIML class", "OIML-Klasse"), ["", *r111.CLASSES]),
            choice(
                "material",
                Text("Material", "Werkstoff"),
                {"": "-", **{name: Text(name, german) for name, german in _MATERIALS.items()}},
                Text("Or give the density", "Oder die Dichte angeben"),
            ),
            Field("density", Text("Density", "Dichte"), such_as("7950 kg/m3")),
            Field("u_density", Text("u of the density", "u der Dichte"), such_as("70 kg/m3")),
            Field("serial", Text("Serial number", "Seriennummer")),
        ],
    ),
    Group(
        Text("For a standard, from its certificate", "Für ein Normal, aus seinem Kalibrierschein"),
        [
            Field(
                "conventional_mass",
                Text("Conventional mass", "Konventioneller Wägewert"),
                such_as("200.00009 g"),
            ),
            Field("U", Text("Uncertainty U (k = 2)", "Unsicherheit U (k = 2)"), such_as("0.10 mg")),
            Field(
                "drift_limit",
                Text("Drift limit", "Driftgrenze"),
                Text("Empty: the MPE of its class", "Leer: die Fehlergrenze seiner Klasse"),
            ),
            Field("certificate", Text("Its certificate", "Kalibrierschein")),
            Field("due", Text("Due", "Fällig"), such_as("2030-12-31")),
        ],
    ),
]
