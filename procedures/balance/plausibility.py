"""How far a reading may be from its load. These limits are the station's: the guideline sets none."""

from decimal import Decimal

from procedures.balance.loads import Load
from procedures.balance.parts import Part
from procedures.numerals import decimal

# Of a load that is known only roughly, such as a vehicle or a substitute before it is trimmed.
_ROUGH = Decimal("0.1")


def tolerance(part: Part, load: Load, *, rough: bool = False) -> Decimal:
    """Beyond this a reading is queried: it allows an unadjusted instrument, but no missing piece."""
    d = part.scale_at(load.nominal).d
    allowed = decimal(part.job.instrument.plausible_error) * load.nominal
    floor = max(10 * d, part.max / 50_000)
    if load.empty:
        return floor
    if rough or not load.known:
        return max(_ROUGH * load.nominal, allowed, 3 * d)
    smallest = min(piece.nominal.to(part.job.unit).value for piece in load.pieces)
    return max(min(allowed + floor, smallest / 2), allowed / 10, 3 * d)


def scatter(part: Part, load: Load) -> Decimal:
    """Beyond this a reading is queried that differs from an earlier one of the same load."""
    allowed = decimal(part.job.instrument.plausible_error) * load.nominal / 2
    return min(tolerance(part, load), allowed + 10 * part.scale_at(load.nominal).d)


def plainly_wrong(part: Part, load: Load, error: Decimal, *, rough: bool = False) -> bool:
    """Whether a reading that is `error` away from its load cannot be of that load at all."""
    queried = tolerance(part, load, rough=rough)
    if abs(error) <= queried:
        return False
    allowed = decimal(part.job.instrument.plausible_error)
    if abs(error) > 2 * max(queried, allowed * (load.nominal or part.max / 10)):
        return True
    pieces = [piece.nominal.to(part.job.unit).value for piece in load.pieces]
    return any(abs(error + piece) < piece / 20 for piece in pieces)
