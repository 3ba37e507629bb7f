"""A run's readings, results and budgets as plain tables."""

import dataclasses
from collections.abc import Callable, Iterator, Mapping, Sequence
from decimal import Decimal
from functools import partial
from pathlib import Path

from procedures import report
from procedures.budget import Budget
from procedures.climate import AIR_UNITS
from procedures.observations import Air
from procedures.quantities import symbol
from procedures.results import to_json
from procedures.text import Language, Printable, render
from station.errors import InputError
from station.files.writing import is_workbook, write_table, write_workbook
from station.record import Event, read_events, summary
from station.record.entries import Entries
from station.restoring import recorded_job
from station.results import Result, evaluate
from station.terminal import SIMULATED
from station.version import __version__

Row = Sequence[object]
Tables = dict[str, list[Row]]

# The key that tells one entry of a list of results from the next, in the order of preference.
_LABELS = ("name", "id", "force", "torque", "reference")


def tables_of(source: Path, sheet: Path | None = None, language: Language = "en") -> Tables:
    """By name, each with its header. An unfinished record gives only what was measured."""
    found = summary(source) if sheet is None else None
    tables: Tables
    simulated = bool(found and found.simulated)
    if found and found.state != "finished":
        about = [("record", source.name), ("state", f"{found.state}: there are no results")]
        tables = {"about": [("key", "value"), *about], **_recorded(source, found.header)}
        return {name: _marked(rows, simulated) for name, rows in tables.items()}
    result = evaluate(source, sheet)
    tables = {
        "about": _about(result, language),
        **(_recorded(source, found.header) if found else _from_sheet(result)),
        "figures": [("part", "key", "value"), *_by_part(result, _figure)],
        "budgets": [_BUDGET_HEADER, *_by_part(result, partial(_budget, language))],
        "deviations": [
            ("code", "clause", "deviation"),
            *((each.code, each.clause, each.message.render(language)) for each in result.deviations),
        ],
    }
    tables = {name: _marked(rows, simulated) for name, rows in tables.items()}
    return {"about": tables.pop("about"), "results": list(_results(result, language)), **tables}


def write_tables(out: Path | None, tables: Tables) -> None:
    """A workbook has a worksheet for each. CSV has them one below the other, each under its name."""
    if out and is_workbook(out):
        write_workbook(out, {name.capitalize(): rows for name, rows in tables.items()})
        return
    if len(tables) == 1:
        [rows] = tables.values()
    else:
        rows = [row for name, table in tables.items() for row in ([], [f"# {name}"], *table)][1:]
    write_table(out, [str(title) for title in rows[0]], rows[1:])


def only(tables: Tables, name: str, source: Path) -> Tables:
    if name not in tables:
        raise InputError(f"{source}: the run is unfinished, so it has no {name}. See `station status`.")
    return {name: tables[name]}


def _marked(rows: Sequence[Row], simulated: bool) -> list[Row]:
    """On every row, since rows get sorted, filtered and pasted elsewhere."""
    return [[*rows[0], "simulated"], *([*row, simulated] for row in rows[1:])]


def _about(result: Result, language: Language) -> list[Row]:
    job, observations = result.job, result.observations
    return [
        ("key", "value"),
        ("procedure", result.procedure.name),
        ("title", job.title),
        ("certificate", job.certificate.number),
        ("customer", job.certificate.customer.name),
        ("item", job.certificate.item.description),
        ("serial", job.certificate.item.serial),
        ("method", result.report.method.render(language)),
        ("unit", job.unit),
        ("started", observations.started and observations.started.isoformat(timespec="seconds")),
        ("ended", observations.ended and observations.ended.isoformat(timespec="seconds")),
        ("record" if result.header else "sheet", result.source.name),
        ("sha256", result.digest),
        ("software", __version__),
        *(("note", note) for note in result.notes),
    ]


def _recorded(record: Path, header: Event) -> Tables:
    procedure, job = recorded_job(header, record)
    entries = Entries(procedure, job.unit)
    readings, air, reasons = [], [], {}
    for event in read_events(record):
        if event["event"] == "reading":
            readings.append((event, entries.reading(event)))
        elif event["event"] == "air":
            air.append(entries.air(event))
        elif event["event"] == "void":
            reasons.update(dict.fromkeys(event["seqs"], event["reason"]))
    names = _names([each.name for each in procedure.columns], [each.columns for _, each in readings])
    rows: list[Row] = [("seq", "t", "time", *names, "reading", "unit", "source", "raw", "voided", "reason")]
    for event, each in readings:
        value = (each.value.value, each.value.unit, each.source, event.get("raw"))
        voided = (each.seq in reasons, reasons.get(each.seq))
        rows.append((each.seq, _clean(each.t), event["utc"], *map(each.columns.get, names), *value, *voided))
    return {"readings": rows, "air": _air(air)}


def _from_sheet(result: Result) -> Tables:
    readings = result.observations.readings
    names = _names([each.name for each in result.procedure.columns], [each.columns for each in readings])
    rows: list[Row] = [("seq", "t", *names, "reading", "unit", "source")]
    rows += [
        (
            each.seq,
            _clean(each.t),
            *map(each.columns.get, names),
            each.value.value,
            each.value.unit,
            each.source,
        )
        for each in readings
    ]
    return {"readings": rows, "air": _air(result.observations.air)}


def _clean(value: float | None) -> float | None:
    """A time or a corrected air reading, without the binary noise of the sum that it came from."""
    return None if value is None else round(value, 6)


def _names(declared: Sequence[str], columns: Sequence[Mapping[str, object]]) -> list[str]:
    """A script's plan has columns that no procedure declares."""
    return list(dict.fromkeys([*declared, *(name for each in columns for name in each)]))


def _air(air: Sequence[Air]) -> list[Row]:
    rows: list[Row] = [("seq", "t", *(f"{name} [{unit}]" for name, unit in AIR_UNITS.items()))]
    values = ((each, [getattr(each, name) for name in AIR_UNITS]) for each in air)
    return rows + [
        (each.seq, *map(_clean, (each.t, *measured))) for each, measured in values if measured != [None] * 3
    ]


def _results(result: Result, language: Language) -> Iterator[Row]:
    """Rounded and laid out as on the certificate."""

    def cell(value: Printable) -> object:
        return value if isinstance(value, Decimal | int) else render(value, language)

    def heading(column: report.Column) -> str:
        return column.title.render(language) + (f" [{unit}]" if (unit := symbol(column.unit)) else "")

    shown = result.report
    yield [shown.title.render(language)]
    if result.simulated:
        yield [SIMULATED.render(language)]
    yield from ([cell(line)] for line in shown.summary)
    yield from ([cell(each.statement), cell(each.rule)] for each in shown.verdicts)
    yield from ([f"! {each.message.render(language)}"] for each in result.deviations)
    for section in (each for each in shown.sections if each.role in ("results", "in_use")):
        yield from ([], [cell(section.title)])
        for block in section.blocks:
            match block:
                case report.Table():
                    yield from ([], [cell(block.title)]) if block.title else ([],)
                    yield [heading(column) for column in block.columns]
                    yield from ([cell(each) for each in row] for row in block.rows)
                case report.Facts():
                    yield from ([cell(label), cell(value)] for label, value in block.rows)
                case report.Paragraph():
                    yield [cell(block.text)]


def _by_part(result: Result, rows: Callable[[str, str, object], Iterator[Row]]) -> Iterator[Row]:
    for name, part in result.evaluation.parts.items():
        for key, label, leaf in _leaves(part, "", ""):
            yield from ((name, *row) for row in rows(key, label, leaf))


def _leaves(node: object, key: str, label: str) -> Iterator[tuple[str, str, object]]:
    """Each figure or whole budget, with its key in the JSON result and the label of what holds it."""
    children = None if isinstance(node, Budget) else _members(node)
    if children is None:
        yield key, label, node
        return
    label = next((str(to_json(children[name])) for name in _LABELS if name in children), label)
    for name, child in children.items():
        yield from _leaves(child, f"{key}.{name}".lstrip("."), label)


def _members(node: object) -> Mapping[str, object] | None:
    """One level of what `to_json` gives, which would turn a budget into a list and lose its unit."""
    if hasattr(node, "as_json"):
        node = node.as_json()
    if isinstance(node, Mapping):
        return {str(name): child for name, child in node.items()}
    if isinstance(node, list | tuple):
        return {str(index): child for index, child in enumerate(node)}
    if dataclasses.is_dataclass(node) and isinstance(converted := to_json(node), dict):
        return {name: getattr(node, name if hasattr(node, name) else f"{name}_") for name in converted}
    return None


def _figure(key: str, _label: str, leaf: object) -> Iterator[Row]:
    if not isinstance(leaf, Budget):
        yield key, to_json(leaf)


_BUDGET_HEADER = (
    *("part", "key", "of", "term", "description", "u", "unit of u", "distribution", "sensitivity"),
    *("contribution", "unit", "dof", "share"),
)


def _budget(language: Language, key: str, label: str, leaf: object) -> Iterator[Row]:
    if not isinstance(leaf, Budget):
        return
    for term in leaf.terms:
        given = (term.name, term.label.render(language), term.u, term.unit or leaf.unit, term.distribution)
        yield key, label, *given, term.sensitivity, term.contribution, leaf.unit, term.dof, leaf.share(term)
    yield key, label, "combined", None, None, None, None, None, leaf.u, leaf.unit, leaf.dof, 1.0
