"""Everything random comes from the seed."""

from random import Random


class Chance:
    def __init__(self, seed: int, start: float) -> None:
        self._seed = seed
        self._start = start

    def lasting(self, name: str) -> Random:
        """For what stays true when a run is resumed: a weight's mass, an instrument's errors."""
        return Random(f"{self._seed}/{name}")

    def passing(self, name: str) -> Random:
        """For noise and faults, which must not come again in the same order after a restart."""
        return Random(f"{self._seed}/{name}/{self._start!r}")


def given_or_drawn(given: float | None, random: Random, size: float, *, signed: bool = True) -> float:
    """An error from the scene, or else one between half of `size` and `size`.

    The draw is made either way, so that giving one error leaves the others as they were.
    """
    drawn = size * random.uniform(0.5, 1.0) * (random.choice((-1, 1)) if signed else 1)
    return drawn if given is None else given
