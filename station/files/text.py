"""From a path to bytes, and from bytes to lines of text, however they were saved."""

import codecs
import re
import unicodedata
from pathlib import Path

from station.errors import InputError
from station.files import limits
from station.files.spelling import nearest

# UTF-32 comes first, since its little-endian mark begins like that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_UTF8_LETTER = re.compile(rb"[\xc2\xc3][\x80-\xbf]|\xe2[\x80-\x88][\x80-\xbf]")
# What Cyrillic, Greek, East Asian or Polish text looks like in Windows-1252, and Western text does not.
_OTHER_CODE_PAGE = re.compile(
    rb"([\xa1-\xff])(?!\1)[\xa1-\xff]{3}|(?:\x83[\x40-\x96]){2}|[a-zA-Z][\xb3\xb9\xbf][a-z]"
)
_CONTROL = re.compile("[\x00-\x08\x0e-\x1f]")
_INVISIBLE = re.compile("[\ufeff\u200b\u200e\u200f\u2060]")


def read_bytes(path: Path, limit: int) -> bytes:
    try:
        with path.open("rb") as file:
            content = file.read(limit + 1)
    except (OSError, ValueError) as error:
        raise InputError(f"{path}: {_why_unreadable(path, error)}") from None
    if len(content) > limit:
        raise InputError(
            f"{path}: the file is larger than the limit of {limit // 10**6} MB. Is it the right one?"
        )
    return content


def _why_unreadable(path: Path, error: Exception) -> str:
    if isinstance(error, FileNotFoundError):
        try:
            near = nearest(path.name, [each.name for each in path.parent.iterdir() if each.name != path.name])
        except OSError:
            near = None
        return "there is no such file. " + (
            f'Did you mean "{near}"?' if near else "Check its name and folder."
        )
    # Windows refuses to open a folder with a PermissionError.
    if isinstance(error, IsADirectoryError | PermissionError) and _is_folder(path):
        return "this is a folder. Name the file in it."
    reason = getattr(error, "strerror", None) or error
    return (
        f"the file cannot be read ({reason}). Check its name and permissions, and close it in other programs."
    )


def _is_folder(path: Path) -> bool:
    try:
        return path.is_dir()
    except OSError:
        return False


def decode(content: bytes, path: Path) -> str:
    """Text in composed form, with every line ended by a line feed alone."""
    try:
        text = content.decode(_encoding(content))
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise InputError(
            f"{path}, line {line}: this is not text in UTF-8, UTF-16 or Windows-1252, or it mixes them. "
            "Save the file as UTF-8 text."
        ) from None
    text = _INVISIBLE.sub("", re.sub("\r?\r\n|\r", "\n", text.rstrip("\x1a\x00")))
    if found := _CONTROL.search(text):
        line = text.count("\n", 0, found.start()) + 1
        raise InputError(f"{path}, line {line}: this is not plain text. Save the file as UTF-8 text.")
    for number, each in enumerate(text.split("\n"), 1):
        if len(each) > limits.LINE_CHARACTERS:
            raise InputError(
                f"{path}, line {number}: the line is longer than the limit of {limits.LINE_CHARACTERS} "
                "characters. Is it the right file?"
            )
    return unicodedata.normalize("NFC", text)


def _encoding(content: bytes) -> str:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    start = content[:400]
    for encoding, high_bytes in (("utf-16-le", start[1::2]), ("utf-16-be", start[::2])):
        if high_bytes.count(0) > len(start) / 4:
            return encoding
    try:
        content.decode("utf-8")
    except UnicodeDecodeError:
        # Read as Windows-1252, these would have their names garbled without a word.
        if not (_UTF8_LETTER.search(content) or _OTHER_CODE_PAGE.search(content)):
            return "cp1252"
    return "utf-8"
