"""Which column of a user's table is which."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from procedures.quantities import is_unit
from station.files.spelling import fold, nearest

_BRACKETED = re.compile(r"(.*?)\s*[\[(]\s*(?:in\s+)?([^\[\]()]*?)\s*[\])]")
_BEFORE_UNIT = re.compile(r"\s+in\s+|\s*[/,_]\s*|\s+")


@dataclass(frozen=True)
class Heading:
    """A column that a table may have. `aliases` are its other usual titles."""

    name: str
    required: bool = False
    numeric: bool = False
    dated: bool = False
    aliases: Sequence[str] = ()


@dataclass(frozen=True)
class Title:
    """A cell of the header. `heading` is None for a column that is not ours."""

    text: str
    heading: Heading | None
    unit: str = ""


def _key(text: str) -> str:
    return re.sub(r"[\W_]", "", fold(text))


class Headings:
    def __init__(self, headings: Sequence[Heading]) -> None:
        self.required = [each.name for each in headings if each.required]
        self._by_key = {_key(alias): each for each in headings for alias in each.aliases}
        self._by_key |= {_key(each.name): each for each in headings}
        self._beginnings = tuple(self._by_key)

    def title(self, text: str) -> Title:
        """Reads `Reading [g]`, `reading (g)`, `Reading / g`, `reading in g` and `reading_g` alike."""
        text = " ".join(text[:100].split())
        splits = [(text[: gap.start()], text[gap.end() :]) for gap in _BEFORE_UNIT.finditer(text)]
        splits = [(name, unit) for name, unit in splits[-3:] if unit != "1" and is_unit(unit)]
        if bracketed := _BRACKETED.fullmatch(text):
            splits = [(bracketed[1], bracketed[2])]
        for name, unit in [*splits, (text, "")]:
            if heading := self._by_key.get(_key(name)):
                return Title(name, heading, unit)
        name, unit = splits[0] if splits else (text, "")
        return Title(name, None, unit)

    def count(self, texts: Sequence[str]) -> int:
        """How many of our columns these cells name."""
        # Most lines that are tried are no header, and are ruled out at little cost.
        likely = (text for text in texts[:200] if _key(text[:40]).startswith(self._beginnings))
        return len({heading.name for text in likely if (heading := self.title(text).heading)})

    def resembled(self, title: Title, present: Sequence[str]) -> str | None:
        """The column that an unknown title seems to mean, so that its values must not be passed over."""
        key = _key(title.text)
        numbered = self._by_key.get(key.rstrip("0123456789"))
        if numbered and numbered.numeric:
            return numbered.name
        absent = {known: each.name for known, each in self._by_key.items() if each.name not in present}
        # One slip in a short word leaves as little alike as "step" and "temp", but spares the first letter.
        candidates = [known for known in absent if len(known) > 3]
        same_start = [known for known in candidates if known[0] == key[:1]]
        if near := nearest(key, candidates, 0.8) or nearest(key, same_start, 0.75):
            return absent[near]
        words = re.findall(r"[^\W_]{4,}", fold(title.text))
        names = [each.name for each in self._by_key.values() if each.numeric and each.name not in present]
        # "drift" is drift_limit and "room temperature" is temperature, but "calibration lab" is no density.
        names = [name for name in names if len(words) == 1 or "_" not in name]
        return next((name for name in names for word in words if name.startswith(word)), None)
