"""A physical bench with hidden true values, and the instruments' side of each wire protocol."""

from simulators.clock import VirtualClock
from simulators.faults import FAULTS
from simulators.laboratory import Laboratory, Served

__all__ = ["FAULTS", "Laboratory", "Served", "VirtualClock"]
