"""When a sheet's readings were taken."""

from dataclasses import dataclass
from datetime import date, datetime, time, timedelta

from station.files.grid import Row
from station.files.tables import UserTable

# Stands in for the day on a sheet that has only times of day; no clock is changed near it.
_SOME_DAY = date(2001, 1, 15)


@dataclass(frozen=True)
class Times:
    """`seconds` since the first time of day, by row number, for the rows that have one."""

    seconds: dict[int, float]
    started: datetime | None
    ended: datetime | None


def read_times(table: UserTable) -> Times:
    """A date holds for the rows below it. A time without a zone is this computer's local time."""
    stated = [(row, *_stated(table, row)) for row in table.rows]
    first_day = next((day for _, day, _ in stated if day), None)
    today = first_day or _SOME_DAY
    moments: list[datetime] = []
    timed: dict[int, datetime] = {}
    last: datetime | None = None
    for row, day, clock in stated:
        today = day or today
        if clock is not None:
            moment = _at(today, clock)
            if last and day is None and last - moment > timedelta(hours=12):
                today += timedelta(days=1)
                moment = _at(today, clock)
            if last and moment < last:
                message = "this is earlier than the row above. Correct it, or put the rows in the order taken"
                raise table.fault(row, "time" if "time" in table else "date", message)
            moments.append(last := timed.setdefault(row.number, moment))
        elif day:
            # At noon it is the same day in nearly every time zone that it may be shown in.
            moments.append(_at(day, time(12)))
    start = min(timed.values(), default=None)
    seconds = {number: (moment - start).total_seconds() for number, moment in timed.items() if start}
    return Times(seconds, *((min(moments), max(moments)) if first_day else (None, None)))


def _stated(table: UserTable, row: Row) -> tuple[date | None, time | None]:
    (day, clock), (other_day, other_clock) = table.moment(row, "time"), table.moment(row, "date")
    if day and other_day and day != other_day:
        raise table.fault(row, "date", 'the column "time" gives another day. Correct one of them')
    if (day := day or other_day) and day.year < 1971:
        raise table.fault(row, "time" if "time" in table else "date", f"{day} cannot be the day of a reading")
    return day, other_clock if clock is None else clock


def _at(day: date, clock: time) -> datetime:
    moment = datetime.combine(day, clock)
    return moment if moment.tzinfo else moment.astimezone()
