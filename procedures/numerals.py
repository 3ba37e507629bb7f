"""Numbers as people write them, and as a metrologist rounds and prints them."""

import re
from decimal import ROUND_HALF_UP, Context, Decimal

SPACES = re.compile("[\u00a0\u2009\u202f]")  # thin, or not breaking
_NUMBER = re.compile(
    r"""(?P<sign>[+-]?)\ *
        (?P<whole>\d{1,3}(?:\ \d{3})+|\d{1,3}(?:['’]\d{3})+|\d*)
        (?:(?P<mark>[.,])(?P<fraction>(?:\d{3}\ )+\d{1,4}|\d*))?
        (?:[eE](?P<exponent>[+-]?\d{1,2}))?""",
    re.VERBOSE | re.ASCII,
)
_GROUPED = {
    ".": re.compile(r"[+-]?[1-9]\d{0,2}(,\d{3})+\.\d+", re.ASCII),
    ",": re.compile(r"[+-]?[1-9]\d{0,2}(\.\d{3})+,\d+", re.ASCII),
}
_LONGEST = 60
_WIDE = Context(prec=400)


def parse_number(text: str, decimal_sign: str | None = None) -> Decimal:
    """Read `10 000,005` or `-1.5e-3`, keeping every digit; raise ValueError rather than guess.

    `decimal_sign` is "." or "," where the source is known to use that sign, and ".," where either is one
    and nobody groups digits, as at a keyboard. Otherwise a point is a decimal sign, and so is a comma unless
    it could be grouping thousands.
    """
    clean = SPACES.sub(" ", text).replace("\u2212", "-").strip()
    for mark, grouped in _GROUPED.items():
        if grouped.fullmatch(clean):
            clean = clean.replace("," if mark == "." else ".", "")
    found = _NUMBER.fullmatch(clean) if len(clean) <= _LONGEST else None
    if not found or not (found["whole"] or found["fraction"]):
        raise ValueError(f'"{text.strip()[:_LONGEST]}" is not a number')
    whole, fraction = found["whole"], found["fraction"] or ""
    could_group = re.fullmatch(r"[1-9]\d{0,2}", whole) and len(fraction) == 3 and not found["exponent"]
    if could_group and found["mark"] not in (decimal_sign or "."):
        raise ValueError(
            f'"{clean}" is ambiguous: "{found["mark"]}" may be a decimal sign or may group thousands. '
            f"Write {whole}{decimal_sign or '.'}{fraction} or {whole}{fraction}"
        )
    digits = re.sub("[ '’]", "", f"{whole or 0}.{fraction}").rstrip(".")
    return Decimal(f"{found['sign']}{digits}e{found['exponent'] or 0}")


def decimal_sign_shown_by(text: str) -> str | None:
    """The decimal sign of the number that `text` begins with, if it cannot be grouping thousands."""
    number = re.match(r"[-+\u2212]?[\d\s.,'’]*(?:[eE][-+]?\d+)?", text[:_LONGEST])
    marks = re.findall(r"[.,](?=\d)", number[0]) if number else []
    if not (number and marks):
        return None
    try:
        parse_number(number[0], "," if marks[-1] == "." else ".")
    except ValueError:
        return None
    return str(marks[-1])


def decimal(value: float | Decimal) -> Decimal:
    """The shortest decimal that stands for `value`."""
    return value if isinstance(value, Decimal) else Decimal(repr(float(value)))


def to_place(value: float | Decimal, place: Decimal) -> Decimal:
    """Round to the last decimal place of `place`; a half goes away from zero, and zero has no sign."""
    # Fifteen digits drop the binary noise that would otherwise decide a tie.
    exact = value if isinstance(value, Decimal) else Decimal(f"{value:.15g}")
    rounded = exact.quantize(place, ROUND_HALF_UP, _WIDE)
    return rounded if rounded else abs(rounded)


def significant(value: float | Decimal, digits: int = 2) -> Decimal:
    """Round to `digits` significant digits."""
    if not value:
        return Decimal(0)
    rough = to_place(value, Decimal(1).scaleb(decimal(value).adjusted() - digits + 1))
    # 0.0996 becomes 0.100, which is one digit too many.
    return to_place(rough, Decimal(1).scaleb(rough.adjusted() - digits + 1))


def with_uncertainty(value: float | Decimal, uncertainty: float) -> tuple[Decimal, Decimal]:
    """The uncertainty to two significant digits and the value to the same place (GUM 7.2.6)."""
    rounded = significant(uncertainty)
    return (to_place(value, rounded) if rounded else decimal(value)), rounded


def format_number(value: Decimal, language: str = "en", space: str = " ", minus: str = "-") -> str:
    """Every digit, with the language's decimal sign, in groups of three where a side has five or more."""
    whole, _, fraction = f"{value.copy_abs():f}".partition(".")
    if len(whole) > 4:
        whole = f"{int(whole):,}".replace(",", space)
    if len(fraction) > 4:
        fraction = space.join(fraction[i : i + 3] for i in range(0, len(fraction), 3))
    mark = "," if language == "de" else "."
    return (minus if value < 0 else "") + whole + (mark + fraction if fraction else "")
