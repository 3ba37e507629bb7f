"""TOML files, with advice for the usual slips."""

import re
import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from station.errors import InputError
from station.files import limits
from station.files.text import decode, read_bytes

# The first pattern that is found in the line gives the advice.
_ADVICE = (
    (r"=\s*\[?\s*[“”„‘’]|=\s*\"[^\"]*[“”][^\"]*$", 'Use straight quotes ("), not typographic ones.'),
    (r'"[^"]*\\', "Put a path with backslashes in single quotes, or write it with /."),
    (r"=\s*[-+]?\d+,\d+\s*(#|$)", "Outside quotes, a number needs a decimal point."),
    (r"=\s*\d\d?[./]\d\d?[./]\d+", "Write a date as 2024-03-31."),
    (r"=\s*(True|False|TRUE|FALSE|[Yy]es|[Nn]o)\b", "Write true or false, in lower case."),
    (r"=\s*[-+]?[\d.,]+\s*[^\d\s.,#]", 'Put a value with its unit in quotes, such as "45 mg".'),
    (r"=\s*(?!true|false)[^\W\d]", "Put text in quotes."),
    (r"=\s*(#|$)", "Give the key a value, or remove the line."),
    (r"^[^=\[#]+$", 'A line is key = value, a [table], or a comment that begins with "#".'),
)
# Text pasted from mail or a manual has spaces that do not break, which TOML refuses outside quotes.
_AROUND_KEY = re.compile(r"^[^\S\n]*(?:[\w.-]+[^\S\n]*=[^\S\n]*)?|(?<=\S)[^\S\n]+$", re.MULTILINE)


def read_toml(path: Path | str) -> dict[str, Any]:
    path = Path(path)
    text = decode(read_bytes(path, limits.TOML_BYTES), path)
    if "\u00a0" in text:
        text = _AROUND_KEY.sub(lambda found: found[0].replace("\u00a0", " "), text)
    try:
        return tomllib.loads(text)
    except ValueError as error:
        raise InputError(_explain(path, text, str(error))) from None
    except RecursionError:
        raise InputError(f"{path}: lists or tables are nested too deeply. Is it the right file?") from None


def _explain(path: Path, text: str, error: str) -> str:
    found = re.fullmatch(r"(.*) \(at line (\d+), column \d+\)", error, re.DOTALL)
    if not found:
        return f"{path}: this is not valid TOML: {error}. Look for a quote or bracket that is not closed."
    cause, number = found[1], int(found[2])
    line = text.split("\n")[number - 1].strip()[:200]
    if re.search("overwrite|twice|immutable", cause):
        advice = (
            "A key or a [table] may be given only once; each entry of a list of tables begins with [[name]]."
        )
    else:
        fitting = (advice for pattern, advice in _ADVICE if re.search(pattern, line))
        advice = next(fitting, "Check the quotes, commas and brackets in this line and the one before.")
    return f"{path}, line {number}: this is not valid TOML: {cause}.\n    {line}\n{advice}"


def merged(base: Mapping[str, Any], over: Mapping[str, Any]) -> dict[str, Any]:
    """`over` laid on `base`, table by table."""
    result = {str(key): value for key, value in base.items()}
    for key, value in over.items():
        both_tables = isinstance(value, Mapping) and isinstance(result.get(key), Mapping)
        result[key] = merged(result[key], value) if both_tables else value
    return result
