"""Decides when a fault strikes, and keeps the list of those that did."""

from collections.abc import Collection, Mapping
from random import Random

WIRE_FAULTS = ("no_reply", "late_reply", "split_line", "noise", "stray_line", "dropped_link")
BALANCE_FAULTS = ("restart", "unit_change", "adjustment", "never_settles", "other_instrument")
FAULTS = (*WIRE_FAULTS, *BALANCE_FAULTS, "jam", "dead_climate")


def check_name(name: str) -> None:
    if name not in FAULTS:
        raise ValueError(f"There is no fault {name!r}. Choose from: {', '.join(sorted(FAULTS))}.")


class Faults:
    def __init__(self, chances: Mapping[str, float], random: Random) -> None:
        self._chances = sorted(chances.items())
        self._forced: list[str] = []
        self.random = random
        self.suspended = False
        self.injected: list[tuple[float, str]] = []

    def force(self, name: str) -> None:
        check_name(name)
        self._forced.append(name)

    def draw(self, possible: Collection[str], now: float) -> str | None:
        """At most one of the `possible` faults, for one reading or move."""
        if self.suspended:
            return None
        name = next((name for name in self._forced if name in possible), None)
        if name:
            self._forced.remove(name)
        else:
            hits = [n for n, chance in self._chances if n in possible and self.random.random() < chance]
            if not hits:
                return None
            name = self.random.choice(hits)
        self.injected.append((now, name))
        return name
