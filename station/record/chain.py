"""One line of a record, sealed with its hash."""

import hashlib
import json
from typing import Any

FORMAT_VERSION = 1
FIRST_PREV = "0" * 64
Event = dict[str, Any]

_SEAL = b', "hash": "%s"}'
_SEAL_LENGTH = len(_SEAL % (b"0" * 64))


def seal(event: Event) -> tuple[bytes, str]:
    """The line, with its line end, and its hash: the SHA-256 of all that stands before `, "hash"`."""
    # An undecodable file name reaches us with lone surrogates, which only an escape can carry.
    body = json.dumps(event, ensure_ascii=False, allow_nan=False)[:-1].encode("utf-8", "backslashreplace")
    # Some readers take these three for line ends.
    for character in "\x85\u2028\u2029":
        body = body.replace(character.encode(), b"\\u%04x" % ord(character))
    digest = hashlib.sha256(body).hexdigest()
    return body + _SEAL % digest.encode() + b"\n", digest


def unseal(line: bytes) -> Event | None:
    """The event, or None if the line does not match its own hash."""
    line = line.removesuffix(b"\n").removesuffix(b"\r")
    body = line[:-_SEAL_LENGTH]
    if line[-_SEAL_LENGTH:] != _SEAL % hashlib.sha256(body).hexdigest().encode():
        return None
    try:
        event: Event = json.loads(line)
    except ValueError:
        return None
    return event if {"seq", "t", "utc", "event", "prev"} <= event.keys() else None
