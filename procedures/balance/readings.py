"""From rows of readings to indications (4.4), refusing what is not this job's."""

import statistics
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal

from procedures.balance.loads import NO_LOAD, Load
from procedures.balance.parts import Part, part_name
from procedures.balance.plausibility import plainly_wrong, scatter, tolerance
from procedures.balance.tables import position_name
from procedures.observations import DataError, Reading
from procedures.results import Deviation
from procedures.text import Text

TESTS = ("repeatability", "eccentricity", "rolling", "errors", "magnetism")
# Rows of these go with the row before them.
CHANGEOVER, SAMPLE = "changeover", "sample"


@dataclass(frozen=True)
class Row:
    """`value` is the indication in the job's unit: as displayed, from its changeover point, or a mean."""

    test: str
    load: Load
    position: str
    tare: Load
    value: Decimal
    reading: Reading
    samples: tuple[Decimal, ...] = ()

    @property
    def where(self) -> str:
        return self.reading.where


@dataclass(frozen=True)
class Fluctuation:
    """Of a display that never settles (4.4.1): the largest spread, and change from first to last sample."""

    samples: int
    spread: Decimal
    drift: Decimal


@dataclass
class Log:
    """The rows of one part, and what was doubtful about them."""

    part: Part
    rows: list[Row] = field(default_factory=list)
    deviations: list[Deviation] = field(default_factory=list)

    def of(self, test: str, *, planned: bool = True) -> list[Row]:
        rows = [row for row in self.rows if row.test == test]
        if rows and not planned:
            raise self.fault(f"the job has no {test} test here", rows[0])
        if planned and not rows:
            raise self.fault(f"the readings of the {test} test are missing")
        return rows

    def fluctuation(self) -> Fluctuation | None:
        if not (taken := [row.samples for row in self.rows if len(row.samples) > 1]):
            return None
        spread = max(max(each) - min(each) for each in taken)
        return Fluctuation(max(map(len, taken)), spread, max((each[-1] - each[0] for each in taken), key=abs))

    def fault(self, message: str, row: Row | None = None) -> DataError:
        message = f"{self.part.name}: {message}" if self.part.name else message
        return DataError(message, row.where if row else "")

    def verify(self, row: Row, expected: Decimal, *, rough: bool = False) -> None:
        """Holds a sheet's row against its load. A run has put that question to the operator already."""
        part, error = self.part, row.value - expected
        if row.reading.source != "sheet" or abs(error) <= tolerance(part, row.load, rough=rough):
            return
        shown, wanted = row.reading.value, part.mass(expected)
        if plainly_wrong(part, row.load, error, rough=rough):
            raise self.fault(
                f'{shown} is not the load "{row.load.text}", which should show about {wanted}. Check the '
                "row; "
                "if the instrument is truly that far out, raise [instrument] plausible_error",
                row,
            )
        message = Text(
            "{where}: {shown} is unusually far from the expected {wanted}",
            "{where}: {shown} weicht ungewöhnlich stark vom erwarteten Wert {wanted} ab",
            where=row.where,
            shown=shown,
            wanted=wanted,
        )
        self.deviations.append(Deviation("implausible_indication", message))

    def verify_alike(self, rows: Sequence[Row]) -> None:
        """A load whose mass is known only roughly must still be the same load each time."""
        typical = statistics.median_low(row.value for row in rows)
        for row in rows:
            if row.reading.source == "sheet" and abs(row.value - typical) > 2 * scatter(self.part, row.load):
                raise self.fault(
                    f'{row.reading.value} is not the load "{row.load.text}", which otherwise shows about '
                    f"{self.part.mass(typical)}. Check the row",
                    row,
                )

    def less_no_load(self, rows: Sequence[Row], index: int, *, drift: bool) -> Decimal:
        """(4.4.1-1a) or, with `drift`, (4.4.1-1b). With no reading just before, the display was zeroed."""
        row = rows[index]
        before, after = (
            [each.value for each in near if each.load.empty and each.tare.nominal == row.tare.nominal]
            for near in (rows[max(0, index - 1) : index], rows[index + 1 : index + 2])
        )
        start = sum(before, Decimal(0))
        if not drift:
            return row.value - start
        if not after:
            raise self.fault('the drift correction needs a reading of the load "0" after this one', row)
        return row.value - (start + after[0]) / 2


def logs_of(parts: Sequence[Part], readings: Sequence[Reading]) -> list[Log]:
    by_name: dict[str, list[Reading]] = {part.name: [] for part in parts}
    written = [part_name(reading.text("part")) for reading in readings]
    for reading, name in zip(readings, written, strict=True):
        # The only calibration of a job may go by any one name.
        name = "" if len(parts) == 1 and name == written[0] else name or "?"
        if name not in by_name:
            names = " or ".join(f'"{each}"' for each in by_name)
            remedy = "the job has one calibration; for two, set [adjustment] as_found = true"
            raise DataError(f'the column "part" must be {names}' if len(parts) > 1 else remedy, reading.where)
        by_name[name].append(reading)
    logs = [Log(part) for part in parts]
    for log in logs:
        log.rows = list(_rows(log, by_name[log.part.name]))
        _audit_resolution(log)
    return logs


def _rows(log: Log, readings: Sequence[Reading]) -> Iterator[Row]:
    steps = log.part.job.instrument.changeover_steps
    groups: list[list[Reading]] = []
    for reading in readings:
        if groups and _test(reading) == (CHANGEOVER if steps else SAMPLE):
            groups[-1].append(reading)
        else:
            groups.append([reading])
    for reading, *further in groups:
        row = _row(log.part, reading)
        yield _at_changeover(log, row, further, steps) if steps else _averaged(log, row, further)


def _test(reading: Reading) -> str:
    return reading.text("test").strip().lower()


def _row(part: Part, reading: Reading) -> Row:
    if (test := _test(reading)) not in TESTS:
        raise DataError(f'the test "{test}" is none of {", ".join(TESTS)}', reading.where)
    if not reading.text("load"):
        raise DataError('the load is missing: write "0" for none', reading.where)
    try:
        load = part.catalogue.load(reading.text("load"))
        tare = part.catalogue.load(reading.text("tare")) if reading.text("tare") else NO_LOAD
    except ValueError as error:
        raise DataError(str(error), reading.where) from None
    return Row(test, load, position_name(reading.text("position")), tare, reading.to(part.job.unit), reading)


def _averaged(log: Log, row: Row, further: Sequence[Reading]) -> Row:
    """4.4.1: the mean, where the display does not settle."""
    if row.reading.text("added"):
        raise DataError('"added" needs [instrument] changeover_steps in the job', row.where)
    if not further:
        return row
    rows = [row, *(replace(row, value=each.to(log.part.job.unit), reading=each) for each in further)]
    log.verify_alike(rows)
    samples = tuple(each.value for each in rows)
    return replace(row, value=statistics.mean(samples), samples=samples)


def _at_changeover(log: Log, row: Row, probes: Sequence[Reading], steps: int) -> Row:
    """(4.4.2-1). A run reads after each small weight; a sheet may give their number as `added` instead."""
    part, last = log.part, (row.reading, *probes)[-1]
    stated = last.text("added") or row.reading.text("added")
    if probes and last.to(part.job.unit) <= row.value:
        if last.source == "sheet":
            raise DataError(f"the display has not changed over from {row.reading.value}", last.where)
        # The operator was asked and went on, and a record cannot be mended as a sheet can.
        message = Text(
            "{where}: no changeover point was found at {load}, so that indication is rounded to d and its "
            "stated uncertainty is too small",
            "{where}: Bei {load} wurde kein Umschaltpunkt gefunden; diese Anzeige ist auf d gerundet und "
            "ihre angegebene Unsicherheit zu klein",
            where=row.where,
            load=row.load.text,
        )
        log.deviations.append(Deviation("resolution", message, "4.4.2"))
        return row
    # The one row that an empty sheet provides says nothing of how many weights were needed.
    if not stated and len(probes) < (2 if last.source == "sheet" else 1):
        raise DataError('the column "added" needs the number of small weights at the changeover', last.where)
    if stated and not (stated.isdecimal() and 1 <= int(stated) <= 3 * steps):
        raise DataError(f'"added" counts small weights of d/{steps}, and cannot be "{stated}"', last.where)
    # The step that is crossed is the one above the display, which matters at the end of an interval.
    scale = part.scale_at(row.value + part.scales[0].d_test)
    return replace(row, value=row.value + scale.d / 2 - int(stated or len(probes)) * scale.d_test)


def _audit_resolution(log: Log) -> None:
    """The budget's rounding terms hold only if the display had the interval that the job states."""
    part, service = log.part, log.part.job.instrument.d_test
    shown = [(row, row.reading.to(part.job.unit)) for row in log.rows]
    steps = [scale.d_test if service else scale.d for scale in part.scales]
    odd = [row for row, value in shown if row.reading.source == "sheet" and all(value % d for d in steps)]
    if odd:
        message = Text(
            "{where}: {shown} is no multiple of the scale interval (readings like it: {count})",
            "{where}: {shown} ist kein Vielfaches des Teilungswerts (solche Ablesungen: {count})",
            where=odd[0].where,
            shown=odd[0].reading.value,
            count=len(odd),
        )
        log.deviations.append(Deviation("resolution", message, "4.4.2"))
    elif steps[0] < part.scales[0].d and not any(value % part.scale_at(value).d for _, value in shown):
        message = Text(
            "Every reading is a multiple of d: the service resolution of {d} may not have been in use",
            "Alle Ablesungen sind Vielfache von d: Die Auflösung {d} war möglicherweise nicht eingeschaltet",
            d=service,
        )
        log.deviations.append(Deviation("resolution", message, "4.4.2"))
