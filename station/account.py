"""The sections that the station adds to every report: the air, the instruments and the operator's notes."""

from collections.abc import Iterator, Sequence

from procedures.climate import AIR_DIFFERENCE_UNITS, AIR_NAMES, air_value
from procedures.numerals import significant
from procedures.observations import Air, Observations, values_in
from procedures.quantities import Quantity
from procedures.report import Column, Facts, Paragraph, Section, Table
from procedures.text import Printable, Text
from station.ambient import air_while_measuring
from station.record import Event
from station.runner.wording import role_name


def sections(header: Event | None, observations: Observations, notes: Sequence[str]) -> Iterator[Section]:
    if rows := list(_air_rows(air_while_measuring(observations))):
        titles = (Text("Lowest", "Minimum"), Text("Highest", "Maximum"), Text("U (k = 2)"))
        columns = [Column(Text("Quantity", "Größe"), meaning="label"), *map(Column, titles)]
        table = Table(columns, rows).without_empty_columns()
        yield Section(Text("Ambient conditions", "Umgebungsbedingungen"), "conditions", [table])
    if header and header["instruments"]:
        facts = [(role_name(name), _instrument(each)) for name, each in header["instruments"].items()]
        yield Section(Text("Instruments", "Messgeräte"), "standards", [Facts(facts)])
    if notes:
        blocks = [Paragraph(Text("{note}", note=note)) for note in notes]
        yield Section(Text("Operator's notes", "Notizen des Bedieners"), "conditions", blocks)


def _air_rows(air: Sequence[Air]) -> Iterator[list[Printable]]:
    for quantity, unit in AIR_DIFFERENCE_UNITS.items():
        if values := values_in(air, quantity):
            u = max(values_in(air, f"u_{quantity}"), default=0.0)
            expanded = Quantity(significant(2 * u), unit) if u else None
            yield [
                AIR_NAMES[quantity],
                air_value(quantity, min(values)),
                air_value(quantity, max(values)),
                expanded,
            ]


def _instrument(recorded: Event) -> Text:
    serial = recorded["serial"] and Text(
        "serial no. {serial}", "Serien-Nr. {serial}", serial=recorded["serial"]
    )
    parts = [part for part in (recorded["description"], recorded["model"], serial) if part]
    return Text.join(", ", parts or [recorded["driver"]])
