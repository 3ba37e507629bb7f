"""The directions of a force or torque. A job with two has a part for each."""

from collections.abc import Iterator, Sequence

from procedures.observations import DataError, Reading
from procedures.steps import Columns
from procedures.text import Text

DIRECTIONS = {
    "tension": Text("tension", "Zug"),
    "compression": Text("compression", "Druck"),
    "clockwise": Text("clockwise", "rechtsdrehend"),
    "anticlockwise": Text("anticlockwise", "linksdrehend"),
}


def titled(title: Text, part: str) -> Text:
    """Says which direction is meant, where a job has two."""
    return Text("{title} ({part})", title=title, part=DIRECTIONS[part]) if part else title


def part_columns(directions: Sequence[str], direction: str) -> Columns:
    return {"part": direction} if len(directions) > 1 else {}


def by_part(
    directions: Sequence[str], readings: Sequence[Reading]
) -> Iterator[tuple[str, str, list[Reading]]]:
    """Each direction with its part's name, which is empty where it is the only one, and its readings."""
    several = len(directions) > 1
    for reading in readings:
        part = reading.text("part")
        if part not in directions and (part or several):
            found = f'"{part}" is not a part of this job' if part else "the job has two directions"
            raise DataError(f'{found}: write {" or ".join(directions)} in the column "part"', reading.where)
    for direction in directions:
        own = [reading for reading in readings if reading.text("part") in ("", direction)]
        if not own:
            raise DataError(f"there are no readings for {direction}")
        yield direction if several else "", direction, own
