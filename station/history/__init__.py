"""The laboratory's history: an index of its records, which can always be made again from them."""

from station.history.index import Run
from station.history.queries import figures, rebuild, remember, runs

__all__ = ["Run", "figures", "rebuild", "remember", "runs"]
