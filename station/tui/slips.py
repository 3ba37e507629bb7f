"""The commonest slips in a form's field, which a file's reader reports in English only, in both languages."""

import re

from procedures.text import Printable, Text

REQUIRED = Text("This is needed", "Das wird benötigt")
_GERMAN = {
    r'"(.*)" needs a unit': r"„\1“ braucht eine Einheit",
    r'"(.*)" is not a number with its unit': r"„\1“ ist keine Zahl mit Einheit",
    r'"(.*)" is not a known unit(\. Use an SI unit)?': r"„\1“ ist keine bekannte Einheit",
    r'"(.*)" is not a known unit\. Did you mean "(.*)"\?.*': r"„\1“ ist keine bekannte Einheit. Etwa „\2“?",
    r'"(.*)" is not a [\w ]+: use (.*)': r"„\1“ hat die falsche Einheit. Möglich: \2",
    r'"(.*)" must not be negative': r"„\1“ darf nicht negativ sein",
    r'(.*) is a fraction and means (.*): write "(.*)" if meant': r"\1 bedeutet \2. Etwa „\3“?",
    r"must be above zero": "Muss größer als null sein",
    r"write a date, such as (.*)": r"Ein Datum wie \1 eingeben",
}


def worded(message: str) -> Printable:
    """Any other message stays as it is."""
    if message == "this is missing: add it":
        return REQUIRED
    for pattern, german in _GERMAN.items():
        if found := re.fullmatch(pattern, message):
            return Text("{en}", "{de}", en=message, de=found.expand(german))
    return message
