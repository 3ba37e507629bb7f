"""The parts of the report that say what was weighed, and how."""

from collections.abc import Iterator, Sequence

from procedures.numerals import significant, with_uncertainty
from procedures.quantities import Quantity
from procedures.report import Block, Column, Facts, Table
from procedures.standards import Weight
from procedures.text import Printable, Text
from procedures.weights.job import WeightsJob
from procedures.weights.results import (
    DesignResult,
    WeightsResult,
)
from procedures.weights.room import far_from_reference
from procedures.weights.tables import Comparison, Design

Rows = Iterator[tuple[Text, Printable]]
WEIGHT = Text("Weight", "Gewicht")
DRIFT_NAMES = {
    "none": Text("none", "keine"),
    "linear": Text("linear"),
    "quadratic": Text("quadratic", "quadratisch"),
    "cubic": Text("cubic", "kubisch"),
}


def method(job: WeightsJob) -> Text:
    if job.design:
        return Text(
            "Weighing design, solved by least squares with a restraint; OIML R 111-1:2004, annex C",
            "Wägeschema, Ausgleichsrechnung mit Nebenbedingung; OIML R 111-1:2004, Anhang C",
        )
    if job.series[0].scheme == "circular":
        return Text(
            "Circular weighing against a reference with fitted drift; OIML R 111-1:2004, annex C.5 and C.6",
            "Zyklische Wägung gegen Normale mit ausgeglichener Drift; OIML R 111-1:2004, Anhang C.5 und C.6",
        )
    return Text(
        "Substitution weighing against reference weights, OIML R 111-1:2004, annex C",
        "Substitutionswägung gegen Normale, OIML R 111-1:2004, Anhang C",
    )


def items(job: WeightsJob) -> Table:
    columns = [
        Column(WEIGHT, meaning="label"),
        Column(Text("Nominal", "Nennwert"), meaning="nominal"),
        Column(Text("Class", "Klasse")),
        Column(Text("Serial number", "Seriennummer")),
        Column(Text("Density ± U", "Dichte ± U"), "kg/m3"),
    ]
    weights = {weight.id: weight for load in job.items for weight in load.weights}.values()
    rows: list[list[Printable]] = [
        [w.id, w.nominal, w.class_, w.serial or None, _density(w)] for w in weights
    ]
    return Table(
        columns, rows, Text("Weights calibrated", "Kalibrierte Gewichtstücke")
    ).without_empty_columns()


def _density(weight: Weight) -> Text | None:
    if not weight.known_density:
        return None
    value, expanded = with_uncertainty(weight.known_density[0], 2 * weight.known_density[1])
    if weight.density:
        return Text("{value} ± {U}", value=value, U=expanded)
    return Text("{value} ± {U} (assumed)", "{value} ± {U} (angenommen)", value=value, U=expanded)


def procedure(job: WeightsJob, result: WeightsResult) -> list[Block]:
    rows = list(_comparison(job.comparison) if job.comparison else _designs(job.design, result.designs))
    if job.comparator.id:
        rows.append((Text("Comparator", "Komparator"), job.comparator.id))
    if job.comparator.d:
        rows.append((Text("Scale interval d", "Teilungswert d"), job.comparator.d))
    if result.sensitivity:
        factor = with_uncertainty(result.sensitivity.factor, result.sensitivity.u_relative)[0]
        rows.append((Text("Sensitivity factor", "Empfindlichkeitsfaktor"), factor))
    rows += _buoyancy(job, result)
    definition = Text(
        "Mass of a weight of 8000 kg/m³ that balances it at 20 °C in air of 1.2 kg/m³",
        "Masse eines Gewichts von 8000 kg/m³, das ihm bei 20 °C in Luft von 1,2 kg/m³ das Gleichgewicht hält",
    )
    return [Facts([*rows, (Text("Conventional mass", "Konventioneller Wägewert"), definition)])]


def _comparison(table: Comparison) -> Rows:
    scheme = Text("circular", "zyklisch") if table.scheme == "circular" else table.scheme
    yield Text("Scheme", "Wägezyklus"), scheme
    yield Text("Cycles", "Zyklen"), table.cycles
    yield Text("Reference", "Normal"), table.reference
    if table.scheme == "circular":
        yield Text("Drift fitted", "Ausgeglichene Drift"), DRIFT_NAMES[table.drift or "linear"]


def _designs(tables: Sequence[Design], results: Sequence[DesignResult]) -> Rows:
    for table, result in zip(tables, results, strict=True):
        text = Text(
            "{rows} comparisons of {weights} weights, {cycles} × {scheme}; restraint {restraint}{source}",
            "{rows} Vergleiche von {weights} Gewichten, {cycles} × {scheme}; Bezug {restraint}{source}",
            rows=len(table.matrix),
            weights=len(table.weights),
            cycles=table.cycles,
            scheme=Text("double substitution", "Doppelsubstitution")
            if table.sensitivity_weight
            else table.scheme,
            restraint=result.restraint,
            source=Text(" (handed down)", " (weitergegeben)") if result.handed_down else "",
        )
        yield Text("Design {name}", "Wägeschema {name}", name=result.name), text


def _buoyancy(job: WeightsJob, result: WeightsResult) -> Rows:
    label = Text("Air buoyancy", "Luftauftrieb")
    if result.air_density is None:
        limit = significant((job.air.buoyancy_limit or 0.0) * 1e6, 3).normalize()
        yield (
            label,
            Text(
                "not corrected; within ±{limit} mg/kg",
                "nicht korrigiert; innerhalb ±{limit} mg/kg",
                limit=limit,
            ),
        )
        return
    if job.air.measured:
        how = Text("corrected in each cycle, CIPM-2007", "in jedem Zyklus korrigiert, CIPM-2007")
    else:
        how = Text("corrected with the stated air density", "mit der angegebenen Luftdichte korrigiert")
    if job.design or far_from_reference(result.air_density):
        how = Text("{how}; calculated in true mass", "{how}; über die Masse berechnet", how=how)
    yield label, how
    value, u = with_uncertainty(result.air_density, result.u_air_density or 0.0)
    density = Quantity(value if u else significant(value, 5), "kg/m3")
    yield (
        Text("Mean air density", "Mittlere Luftdichte"),
        Text("{value}, u = {u}", value=density, u=Quantity(u, "kg/m3")),
    )
