"""Dates and times as people write them, in English and German."""

import re
from collections.abc import Iterable
from datetime import date, time
from typing import Literal

Order = Literal["day first", "month first"]

_MONTHS = (
    "jan january januar jänner",
    "feb february februar",
    "mar march mär märz mrz",
    "apr april",
    "may mai",
    "jun june juni",
    "jul july juli",
    "aug august",
    "sep sept september",
    "oct october okt oktober",
    "nov november",
    "dec december dez dezember",
)
_MONTH = {name: number for number, names in enumerate(_MONTHS, 1) for name in names.split()}
_WEEKDAY = re.compile(
    r"^(?:(?:mon|tue|wed|thu|fri|sat|sun|die|mit|don|fre|sam|son)[a-z]*|[mdfs][oira])\b[., ]*"
)
_YEAR_FIRST = re.compile(r"(\d{4})([-/.]?)(\d\d|(?<=\D)\d)\2(\d\d|(?<=\D)\d)")
_YEAR_LAST = re.compile(r"(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4}|\d\d)")
_DAY, _NAME, _YEAR = r"(?P<day>\d\d?)(?:st|nd|rd|th)?", r"(?P<month>[a-zä]+)", r"(?P<year>\d{4}|\d\d)"
_NAMED = (rf"{_DAY}[-./ ]*{_NAME}[-./, ]*{_YEAR}", rf"{_NAME}[-. ]*{_DAY}[-, ]+{_YEAR}")
_CLOCK = re.compile(
    r"""(?:^|[ ,]+|t)(?P<hour>\d\d?):(?P<minute>\d\d)(?::(?P<second>\d\d)(?:[.,](?P<fraction>\d{1,9}))?)?
        \ ?(?P<half>[ap]\.?m\.?)?(?:uhr)?\ ?(?:(?P<utc>z|utc|gmt)?(?P<offset>[-+]\d\d(?::?\d\d)?)?)$""",
    re.VERBOSE,
)
_YEARS = range(1900, 2200)
_EXAMPLE = "write it as 2024-03-31, or with the time as 2024-03-31 14:05:00"


def parse_moment(text: str, order: Order | None = None) -> tuple[date | None, time | None]:
    """A date, a time of day or both; ValueError rather than a guess. `order` settles `03/04/2024`."""
    day, clock = _split(text)
    try:
        if day or clock:
            return _date(day, order) if day else None, _time(clock) if clock else None
    except _Ambiguous:
        raise
    except ValueError:
        pass
    raise ValueError(f'"{text.strip()[:40]}" is not a date or time that exists: {_EXAMPLE}')


def parse_date(text: str, order: Order | None = None) -> date:
    day, _ = parse_moment(text, order)
    if day is None:
        raise ValueError(f'"{text.strip()}" has no date: write it as 2024-03-31')
    return day


def order_shown_by(texts: Iterable[str]) -> Order | None:
    """Whether the day or the month comes first, if some of these dates show it and none disagrees."""
    shown: set[Order] = set()
    for text in texts:
        if (found := _YEAR_LAST.fullmatch(_split(text)[0])) and found[2] != ".":
            if int(found[1]) > 12:
                shown.add("day first")
            if int(found[3]) > 12:
                shown.add("month first")
    return shown.pop() if len(shown) == 1 else None


class _Ambiguous(ValueError):
    pass


def _split(text: str) -> tuple[str, re.Match[str] | None]:
    plain = _WEEKDAY.sub("", " ".join(text[:100].lower().split()))
    clock = _CLOCK.search(plain)
    return plain[: clock.start()] if clock else plain, clock


def _date(text: str, order: Order | None) -> date:
    if found := _YEAR_FIRST.fullmatch(text):
        return _checked(found[1], int(found[3]), int(found[4]))
    if found := _YEAR_LAST.fullmatch(text):
        first, second, year = int(found[1]), int(found[3]), found[4]
        if found[2] == ".":
            return _checked(year, second, first)
        if found[2] == "-" and len(year) == 2:
            raise _Ambiguous(f'"{text}" is ambiguous: the year may come first or last; {_EXAMPLE}')
        if first != second and max(first, second) <= 12 and order is None:
            one, other = _checked(year, second, first), _checked(year, first, second)
            raise _Ambiguous(
                f'"{text}" is ambiguous: the day or the month may come first. Write {one} or {other}'
            )
        month_first = second > 12 or (first <= 12 and order == "month first")
        return _checked(year, first, second) if month_first else _checked(year, second, first)
    for pattern in _NAMED:
        if (found := re.fullmatch(pattern, text)) and found["month"] in _MONTH:
            return _checked(found["year"], _MONTH[found["month"]], int(found["day"]))
    raise ValueError(text)


def _checked(year: str, month: int, day: int) -> date:
    # Two digits mean 1969 to 2068, as in POSIX.
    number = int(year) + (0 if len(year) == 4 else 2000 if int(year) < 69 else 1900)
    if number not in _YEARS:
        raise ValueError(year)
    return date(number, month, day)


def _time(clock: re.Match[str]) -> time:
    hour = int(clock["hour"])
    if clock["half"]:
        if not 1 <= hour <= 12:
            raise ValueError(hour)
        hour = hour % 12 + (12 if clock["half"][0] == "p" else 0)
    zone = clock["offset"] or ("Z" if clock["utc"] else "")
    return time.fromisoformat(
        f"{hour:02}:{clock['minute']}:{clock['second'] or '00'}.{clock['fraction'] or 0}{zone}"
    )
