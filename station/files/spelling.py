"""Names that differ only in how they were typed."""

import re
import unicodedata
from collections.abc import Iterable
from difflib import get_close_matches


def fold(text: str) -> str:
    """The same for `X4′` and `x4'`, and for `E₂` and `e2`."""
    plain = re.sub("[′’‘´`ʹ]", "'", re.sub("[‐‑–−]", "-", text))
    return " ".join(unicodedata.normalize("NFKC", plain).casefold().split())


def nearest(name: str, known: Iterable[str], cutoff: float = 0.6) -> str | None:
    """The known name that was most likely meant, if any is alike."""
    by_folded = {fold(each): each for each in known}
    found = get_close_matches(fold(name[:100]), by_folded, 1, cutoff)
    return by_folded[found[0]] if found else None
