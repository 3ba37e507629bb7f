"""Weighing designs by name. A row is a comparison: the weights marked + against those marked -."""

from itertools import combinations

Matrix = tuple[tuple[int, ...], ...]

_SIGNS = {"+": 1, "-": -1, "−": -1, "0": 0}
_MOST_EQUAL_WEIGHTS = 8
# From the NIST/SEMATECH e-Handbook 2.3.4 and from reports of the NIST Mass Code.
_NAMED = {
    "2,2,2,1,1": "+-000 +0-00 0+-00 +00-- 0+0-- 00+-- 000+-",
    "5,2,2,1,1": "+---0 0+-+- 0+--+ 0+-00 0+0-- 00+-- 000+-",
    "5,2,2,1,1,1": "+----+ +---+- +--+-- +-0--- +0---- 0+-+-0 0+--0+ 0+-0+-",
    "5,3,2,1,1,1": "+--+-0 +--0+- +---0+ +--000 +0---- 0+-+-- 0+--+- 0+---+ 00+--0 00+-0- 00+0--",
}


def parse_row(text: str) -> tuple[int, ...]:
    try:
        return tuple(_SIGNS[sign] for sign in "".join(text.split()))
    except KeyError:
        raise ValueError(f'write the row "{text}" with +, - and 0 only, one for each weight') from None


def named_design(name: str) -> Matrix:
    """Equal weights ("1,1,1") are compared in every pair."""
    sizes = "".join(name.split()).split(",")
    if set(sizes) == {"1"} and 2 <= len(sizes) <= _MOST_EQUAL_WEIGHTS:
        columns = range(len(sizes))
        return tuple(tuple((j == a) - (j == b) for j in columns) for a, b in combinations(columns, 2))
    if (rows := _NAMED.get(",".join(sizes))) is None:
        known = ", ".join(f'"{each}"' for each in ("1,1,1", "1,1,1,1", "1,1,1,1,1", *_NAMED))
        raise ValueError(f'there is no design "{name}": use {known}, or list rows such as ["+-0", "+0-"]')
    return tuple(parse_row(row) for row in rows.split())
