"""A laboratory's weight sets, from TOML, CSV or xlsx, and their merging into a job."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from procedures.fields import Table
from procedures.quantities import Quantity, dimension_of, is_unit, split_quantity
from procedures.standards import Weight
from procedures.tracking import FROM_HISTORY
from station.errors import InputError
from station.files import limits
from station.files.grid import Row
from station.files.headers import Heading
from station.files.models import examine, validate
from station.files.spelling import fold
from station.files.tables import UserTable, read_table
from station.files.toml import read_toml
from station.home import weight_sets_folder

_MASSES = ("nominal", "mpe", "conventional_mass", "deviation", "U", "drift_limit")
_DENSITIES = ("density", "u_density", "calibration_air_density")
_NUMBERS = ("k", "drift_factor", "cubic_expansion")
_DATES = ("calibrated", "due")
_ALIASES = {
    "id": ("weight", "weight id", "identification", "Kennung"),
    "nominal": ("nominal value", "nominal mass", "Nennwert"),
    "class": ("OIML class", "accuracy class", "Klasse"),
    "conventional_mass": ("konventioneller Wägewert",),
    "deviation": ("Abweichung",),
    "U": ("expanded uncertainty",),
    "k": ("coverage factor",),
    "density": ("Dichte",),
    "serial": ("serial number", "serial no", "Seriennummer"),
    "certificate": ("certificate number", "certificate no", "Kalibrierschein"),
    "calibrated": ("calibration date",),
    "due": ("due date",),
    "unit": ("Einheit",),
}
_FROM_HISTORY = ("drift_limit", FROM_HISTORY)


class _WeightSet(Table):
    title: str = ""
    weights: list[dict[str, Any]]


@dataclass(frozen=True)
class _Entry:
    """`data` is as a job would hold it. `weight` is that, less what has yet to come from the history."""

    data: dict[str, Any]
    weight: Weight
    where: str

    @property
    def recalls(self) -> bool:
        return _FROM_HISTORY in self.data.items()


def load_weight_set(path: Path | str) -> list[Weight]:
    """Only a job can take a drift from the history: here such a weight has no `drift_limit`."""
    return [entry.weight for entry in _read(Path(path))]


def merge_weight_sets(data: dict[str, Any], job: Path) -> dict[str, Any]:
    """A job's data with the weights of its `weight_sets` after its own."""
    names, own = data["weight_sets"], data.get("weights", [])
    names = [names] if isinstance(names, str) else names
    if not isinstance(names, list) or not all(isinstance(name, str) for name in names):
        raise InputError(f'{job}: weight_sets: write a list of file names, such as ["e2-set.csv"]')
    if not isinstance(own, list) or not all(isinstance(each, dict) for each in own):
        raise InputError(f"{job}: weights: begin each weight with [[weights]], in double brackets")
    inline = {str(each.get("id")).strip(): index for index, each in enumerate(own)}
    merged: dict[str, _Entry] = {}
    for name in dict.fromkeys(names):
        for entry in _read(_locate(name, job)):
            _require_same(merged.setdefault(entry.weight.id, entry), entry)
    for identifier, index in inline.items():
        if identifier in merged:
            _require_same(_toml_entry(own[index], job, index), merged.pop(identifier))
    rest = {key: value for key, value in data.items() if key != "weight_sets"}
    return {**rest, "weights": [*own, *(entry.data for entry in merged.values())]}


def _locate(name: str, job: Path) -> Path:
    # A job written on Windows must find its sets elsewhere too.
    places = [folder / name.replace("\\", "/") for folder in (job.parent, weight_sets_folder())]
    try:
        return next(place for place in places if place.exists())
    except (StopIteration, OSError):
        raise InputError(
            f"{job}: weight_sets: there is no file {places[0]}, nor {places[1]}. Check the name."
        ) from None


def _require_same(one: _Entry, other: _Entry) -> None:
    fields = Weight.model_fields
    keys = [
        each.alias or name
        for name, each in fields.items()
        if getattr(one.weight, name) != getattr(other.weight, name)
    ]
    if keys := keys or (["drift_limit"] if one.recalls != other.recalls else []):
        raise InputError(
            f'{one.where}: the weight "{one.weight.id}" is also in {other.where}, with another '
            f"{', '.join(keys)}. Keep one of the two, or give them different ids."
        )


def _read(path: Path) -> list[_Entry]:
    found: dict[str, _Entry] = {}
    for entry in _from_toml(path) if path.suffix.lower() == ".toml" else _from_table(path):
        if (first := found.setdefault(entry.weight.id, entry)) is not entry:
            raise InputError(
                f'{entry.where}: the id "{entry.weight.id}" is already in {first.where}. '
                "Give each weight its own."
            )
        if len(found) > limits.WEIGHTS:
            raise InputError(
                f"{path}: there are more weights than the limit of {limits.WEIGHTS}. Split the file."
            )
    if not found:
        raise InputError(f"{path}: the weight set has no weights. Add them, or take it out of the job.")
    return list(found.values())


def _known_now(data: dict[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in data.items() if (key, value) != _FROM_HISTORY}


def _toml_entry(data: dict[str, Any], path: Path, index: int) -> _Entry:
    weight = validate(Weight, _known_now(data), str(path), ("weights", index))
    return _Entry(data, weight, f"{path}: weights[{index + 1}]")


def _from_toml(path: Path) -> Iterator[_Entry]:
    for index, data in enumerate(validate(_WeightSet, read_toml(path), str(path)).weights):
        yield _toml_entry(data, path, index)


def _from_table(path: Path) -> Iterator[_Entry]:
    keys = [each.alias or name for name, each in Weight.model_fields.items()] + ["deviation"]
    headings = [
        Heading(
            key,
            key in ("id", "nominal"),
            key in (*_MASSES, *_DENSITIES, *_NUMBERS),
            key in _DATES,
            _ALIASES.get(key, ()),
        )
        for key in (*keys, "unit")
    ]
    table = read_table(path, headings)
    _check_titles(table)
    for row in table.rows:
        data = {key: value for key in keys if (value := _value(table, row, key)) is not None}
        if "deviation" in data:
            _apply_deviation(table, row, data)
        weight = examine(Weight, _known_now(data))
        if isinstance(weight, list):
            raise table.fault(row, str(weight[0].key[0]) if weight[0].key else "id", weight[0].message)
        yield _Entry(data, weight, table.where(row))


def _check_titles(table: UserTable) -> None:
    if table.title("U").text == "u" and "k" not in table:
        message = '"u" means a standard uncertainty and "U" an expanded one. Name it "U", or add a column "k"'
        raise table.fault(table.header, "U", message)
    for index, title in enumerate(table.titles):
        # Without its calibrated value a weight would count at its nominal value, and nobody would notice.
        if title.heading is None and any(
            is_unit(unit) and dimension_of(unit) in ("mass", "density", "volume")
            for unit in (title.unit, *(_unit_in(row.cell(index).text) for row in table.rows))
        ):
            names = ", ".join((*_MASSES, *_DENSITIES))
            raise table.fault(
                table.header, index, f"unknown column of values. Remove it, or name it one of {names}"
            )


def _unit_in(text: str) -> str:
    try:
        return split_quantity(text)[1]
    except ValueError:
        return ""


def _value(table: UserTable, row: Row, key: str) -> object:
    text = table.text(row, key)
    if text is None or text in ("-", "–", "—"):
        return None
    if (key, fold(text)) == _FROM_HISTORY:
        return fold(text)
    if key in (*_MASSES, *_DENSITIES):
        return table.quantity(row, key, table.unit(row, "unit") if key in _MASSES else None)
    if key in _DATES:
        return table.moment(row, key)[0] or text
    return float(table.number(row, key) or 0) if key in _NUMBERS else text


def _apply_deviation(table: UserTable, row: Row, data: dict[str, Any]) -> None:
    """Certificates often give the conventional mass as the nominal value and a deviation from it."""
    deviation, nominal = data.pop("deviation"), data.get("nominal")
    if nominal is None:
        return
    if deviation.dimension != nominal.dimension:
        raise table.fault(row, "deviation", f"{deviation} cannot be added to {nominal}. Check the units")
    mass = Quantity(nominal.value + deviation.to(nominal.unit).value, nominal.unit)
    if data.setdefault("conventional_mass", mass) != mass:
        raise table.fault(
            row, "deviation", f"this gives {mass}, not the conventional_mass. Correct one of them"
        )
