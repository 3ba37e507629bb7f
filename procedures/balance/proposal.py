"""Proposes test loads from a weight set: near the targets of 5.1 to 5.3, with the fewest pieces."""

import math
from collections.abc import Sequence
from decimal import Decimal

from procedures.numerals import significant
from procedures.quantities import Quantity
from procedures.standards import Weight

# Smaller weights than this share of the span would add handling, and bring no load nearer its target.
_SMALLEST_SHARE = Decimal("0.002")
_CANDIDATES = 20


def spacing(low: Decimal, high: Decimal, count: int) -> tuple[list[Decimal], Decimal, Decimal]:
    """Even targets, how far a load may be from its target, and the least step between loads.

    For 5 and for 11 loads these are the figures of 5.2.
    """
    step = (high - low) / (count - 1)
    targets = [low + step * index for index in range(count)]
    return targets, min((high - low) / 10, step / 2), step * Decimal("0.8")


class Proposer:
    """For loads from `low` to `high`, in `unit`. Methods give loads as a job writes them."""

    def __init__(self, weights: Sequence[Weight], unit: str, low: Decimal, high: Decimal) -> None:
        self._unit, self._low, self._high = unit, low, high
        self._fewest: dict[Decimal, tuple[str, ...]] = {Decimal(0): ()}
        for weight in sorted(weights, key=lambda each: (-each.nominal.si, each.u_value())):
            nominal = weight.nominal.to(unit).value
            if nominal >= (high - low) * _SMALLEST_SHARE or nominal == low:
                self._add(weight.id, nominal)

    def _add(self, name: str, nominal: Decimal) -> None:
        for total, ids in list(self._fewest.items()):
            known = self._fewest.get(total + nominal)
            if total + nominal <= self._high and (known is None or len(ids) + 1 < len(known)):
                self._fewest[total + nominal] = (*ids, name)

    def _text(self, total: Decimal) -> str:
        return "+".join(self._fewest[total]) or "0"

    def _between(self, low: Decimal, high: Decimal, target: Decimal) -> list[Decimal]:
        """The fewest pieces first, and of those the nearest."""
        totals = [total for total in self._fewest if low <= total <= high]
        return sorted(totals, key=lambda total: (len(self._fewest[total]), abs(total - target)))

    def single(self, low: Decimal, high: Decimal, target: Decimal) -> str:
        """A load that need not be calibrated: a plain mass, where the weights cannot make it."""
        found = self._between(low, high, target)
        return self._text(found[0]) if found else str(Quantity(min(significant(target), high), self._unit))

    def errors(self, count: int) -> tuple[str, ...]:
        """ValueError if the weights cannot make `count` loads over the range."""
        targets, window, least = spacing(self._low, self._high, count)
        # For each last load, the cheapest way there: (steps that are too small, pieces, distance).
        paths: list[tuple[tuple[int, int, Decimal], list[Decimal]]] = [((0, 0, Decimal(0)), [])]
        for target in targets:
            totals = self._between(target - window, target + window, target)
            if target in (targets[0], targets[-1]):
                totals = sorted(totals, key=lambda total: abs(total - target))[:1]
            ways = [
                [
                    (
                        (
                            tight + bool(path and total - path[-1] < least),
                            pieces + len(self._fewest[total]),
                            distance + abs(total - target),
                        ),
                        [*path, total],
                    )
                    for (tight, pieces, distance), path in paths
                    if not path or total > path[-1]
                ]
                for total in totals[:_CANDIDATES]
            ]
            if not (paths := [min(each) for each in ways if each]):
                raise self._short_of(target)
        return tuple(self._text(total) for total in min(paths)[1])

    def with_substitutes(self, substitutes: Sequence[str], count: int) -> tuple[str, ...]:
        """(4.3.3-5b): the same steps of weights, on one more substitute each time."""
        block = self._high / (len(substitutes) + 1)
        top = max(total for total in self._fewest if total <= block)
        if top < block * Decimal("0.9"):
            raise self._short_of(block)
        targets, window, _ = spacing(Decimal(0), top, math.ceil((count - 1) / (len(substitutes) + 1)) + 1)
        steps = [each[0] for t in targets[1:-1] if (each := self._between(t - window, t + window, t))]
        loads = []
        for used in range(len(substitutes) + 1):
            loads.append("+".join(substitutes[:used]) or "0")
            loads += ["+".join([*substitutes[:used], self._text(total)]) for total in (*steps, top)]
        return tuple(loads)

    def _short_of(self, target: Decimal) -> ValueError:
        near = Quantity(significant(target, 3), self._unit)
        return ValueError(
            f"the weights make no load near {near}: add weights or substitutes, or list the loads"
        )
