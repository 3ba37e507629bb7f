"""Checks a file's data against its model, and words each fault by its key."""

import re
from collections.abc import Iterator, Mapping, Sequence
from copy import deepcopy
from dataclasses import dataclass
from typing import Any, TypeVar, get_args

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from procedures.fields import Key, KeyFault
from station.errors import InputError
from station.files.spelling import fold, nearest

M = TypeVar("M", bound=BaseModel)

_MOST_SHOWN = 10
_REMEDIES = {
    "missing": "this is missing: add it",
    "string_type": "write this as text in quotes",
    "bool_type": "write true or false, without quotes",
    "bool_parsing": "write true or false, without quotes",
    **dict.fromkeys(("int_type", "int_parsing", "int_from_float"), "write a whole number, without quotes"),
    **dict.fromkeys(("float_type", "float_parsing"), "write a number with a decimal point, without quotes"),
    **dict.fromkeys(
        ("list_type", "tuple_type"), "this must be a list: [a, b], or [[tables]] in double brackets"
    ),
    **dict.fromkeys(("model_type", "dict_type"), "this must be one table: [name] with its keys below it"),
}


@dataclass(frozen=True)
class Fault:
    key: Key
    message: str


def validate(model: type[M], data: object, source: str, prefix: Sequence[str | int] = ()) -> M:
    """InputError lists each fault with `source` and its key. `prefix` is where `data` stands in the file."""
    outcome = examine(model, data)
    if isinstance(outcome, list):
        raise refusal(outcome, data, source, prefix)
    return outcome


def refusal(
    faults: Sequence[Fault], data: object, source: str, prefix: Sequence[str | int] = ()
) -> InputError:
    lines = []
    for fault in faults[:_MOST_SHOWN]:
        key = _spelt((*prefix, *fault.key)) + _named_entry(data, fault.key)
        lines.append(": ".join(part for part in (source, key, fault.message) if part))
    if len(faults) > _MOST_SHOWN:
        lines.append(f"{source}: there are further faults")
    return InputError("\n".join(lines))


def examine(model: type[M], data: object) -> M | list[Fault]:
    """The model, or what is wrong with the data. A choice among words may be in any letter case."""
    try:
        return model.model_validate(data)
    except ValidationError as error:
        details = error.errors(include_url=False)
    respelt = deepcopy(data)
    if sum(_respell(respelt, detail) for detail in details):
        return examine(model, respelt)
    # A mistyped key also makes the right one missing, which is no second fault.
    details.sort(key=lambda detail: detail["type"] != "extra_forbidden")
    messages: dict[Key, list[str]] = {}
    meant: set[Key] = set()
    for detail in details[: 10 * _MOST_SHOWN]:
        key = _key_in(data, detail)
        if detail["type"] == "extra_forbidden":
            near, message = _unknown(model, key)
            meant.add((*key[:-1], near))
        elif detail["type"] == "missing" and key in meant:
            continue
        elif detail["type"] == "too_short" and any(each[:-1] == key for each in messages):
            continue  # pydantic counts only the items that it accepted
        else:
            below, message = _cause(detail)
            key += below
        messages.setdefault(key, []).append(message)
    return [Fault(key, "; or ".join(dict.fromkeys(each))) for key, each in messages.items()]


def _respell(data: Any, detail: ErrorDetails) -> bool:
    key: tuple[Any, ...] = _key_in(data, detail)
    if detail["type"] != "literal_error" or not key or not isinstance(written := detail["input"], str):
        return False
    choices = [
        each for each in re.findall("'([^']*)'", detail["ctx"]["expected"]) if fold(each) == fold(written)
    ]
    for part in key[:-1]:
        data = data[part]
    if len(choices) != 1 or not isinstance(data, dict | list) or data[key[-1]] != written:
        return False
    data[key[-1]] = choices[0]
    return True


def _child(data: object, part: str | int) -> object:
    """None where there is none; TOML has no such value."""
    if isinstance(data, Mapping):
        return data.get(part)
    return (
        data[part] if isinstance(data, list | tuple) and isinstance(part, int) and part < len(data) else None
    )


def _key_in(data: object, detail: ErrorDetails) -> Key:
    """The place in the file, without the names that pydantic gives the members of a union."""
    key: list[str | int] = []
    for number, part in enumerate(detail["loc"], 1):
        if (child := _child(data, part)) is not None:
            data = child
            key.append(part)
        elif number == len(detail["loc"]) and detail["type"] in ("missing", "extra_forbidden"):
            key.append(part)
    return tuple(key)


def _cause(detail: ErrorDetails) -> tuple[Key, str]:
    error = detail.get("ctx", {}).get("error")
    if isinstance(error, Exception):
        return error.key if isinstance(error, KeyFault) else (), str(error)
    if detail["type"] in _REMEDIES:
        return (), _REMEDIES[detail["type"]]
    message = re.sub(r"^\w+ should", "must", detail["msg"]).replace(" after validation", "").replace("'", '"')
    written = detail["input"]
    if isinstance(written, str | int | float):
        message += f', not "{written[:40]}"' if isinstance(written, str) else f", not {str(written).lower()}"
    return (), message


def _unknown(model: type[BaseModel], key: Key) -> tuple[str, str]:
    """The key that was likely meant, and the message."""
    models = [model]
    for part in key[:-1]:
        models = [inner for each in models for inner in _keys(each).get(str(part), [])] or models
    known = [name for each in models for name in _keys(each)]
    name = str(key[-1])
    near = nearest(name, known) or next((each for each in known if name.lower() in each.split("_")), "")
    homes = [f"[{table}]" for table, inner in _keys(model).items() if any(name in _keys(m) for m in inner)]
    if name in _keys(model):
        homes = ["the top of the file, above the first [table]"]
    advice = [f'Did you mean "{near}"?'] if near else []
    advice += [f"A key of this name belongs in {' or '.join(homes)}."] if homes else []
    return near, "unknown key. " + (" ".join(advice) or f"The keys here are {', '.join(known)}.")


def _keys(model: type[BaseModel]) -> dict[str, list[type[BaseModel]]]:
    """Each key of a table, with the models of the tables that it may hold."""
    return {
        each.alias or name: list(_models_in(each.annotation)) for name, each in model.model_fields.items()
    }


def _models_in(annotation: object) -> Iterator[type[BaseModel]]:
    if arguments := get_args(annotation):
        for argument in arguments:
            yield from _models_in(argument)
    elif isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation


def _spelt(key: Key) -> str:
    """Entries of a list count from 1."""
    return "".join(f"[{part + 1}]" if isinstance(part, int) else f".{part}" for part in key).lstrip(".")


def _named_entry(data: object, key: Key) -> str:
    label = ""
    for part in key:
        data = _child(data, part)
        for name in ("name", "id") if isinstance(part, int) else ():
            if isinstance(value := _child(data, name), str):
                label = f' ({name} "{value}")'
    return label
