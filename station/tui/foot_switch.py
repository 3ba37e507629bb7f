"""Tells a deliberate press of Enter or Space from a held or bouncing one.

A terminal reports no release, only the key again and again: first after up to a second, then in a stream.
"""

import math

REST = 1.05  # s after a press that counted, which outlasts the longest delay before a key repeats
GAP = 0.15  # s of silence before a press, which a stream of repeats never leaves
GLANCE = 0.25  # s for which an instruction must have been on the screen


class FootSwitch:
    """All times are in seconds on one clock."""

    def __init__(self, now: float) -> None:
        self._counted = self._seen = self._shown = now

    def used_elsewhere(self, now: float) -> None:
        """The key has just closed another screen, and may still be down."""
        self._counted = now

    def instruction_shown(self, now: float) -> None:
        self._shown = now

    def pressed(self, now: float, *, wanted: bool) -> bool:
        """Whether it counts. Call it for every press, also while none is `wanted`."""
        silence, self._seen = now - self._seen, now
        counts = wanted and silence >= GAP and now - self._counted >= REST and now - self._shown >= GLANCE
        # A press that came too early may be held too, and its first repeat is no new press.
        if counts or (not wanted and silence >= GAP):
            self._counted = now
        return counts

    def typed(self) -> None:
        """Whoever types has let go of the switch."""
        self._counted = self._seen = self._shown = -math.inf
