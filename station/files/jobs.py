"""A job file, as the validated job of its procedure."""

from pathlib import Path
from typing import Any

from procedures.fields import KeyFault
from procedures.procedure import AnyProcedure
from procedures.registry import ALL_NAMES, NAMES, procedure_named
from procedures.tracking import Past
from station.errors import InputError
from station.files.models import Fault, refusal, validate
from station.files.spelling import fold, nearest
from station.files.toml import read_toml
from station.files.weight_sets import merge_weight_sets


def load_job(path: Path | str, *, simulated: bool = False) -> tuple[AnyProcedure, Any]:
    """The job stands alone afterwards: it holds its sets' weights and what it took from the history.

    `simulated` says which of the two histories that is.
    """
    path = Path(path)
    data = read_toml(path)
    procedure = _procedure(data, path)
    data["procedure"] = procedure.name
    if "weights" in procedure.job.model_fields:
        for key in data:
            if key != "weight_sets" and nearest(key, ["weight_sets", "weights"], 0.8) == "weight_sets":
                raise InputError(f'{path}: {key}: unknown key. Did you mean "weight_sets"?')
        if "weight_sets" in data:
            data = merge_weight_sets(data, path)
    if procedure.recall:

        def recall(identifier: str, quantity: str) -> list[Past]:
            from station import history

            return history.figures(identifier, quantity, simulated=simulated)

        try:
            data = procedure.recall(data, recall)
        except ValueError as error:
            fault = Fault(error.key if isinstance(error, KeyFault) else (), str(error))
            raise refusal([fault], data, str(path)) from None
    return procedure, validate(procedure.job, data, str(path))


def _procedure(data: dict[str, Any], path: Path) -> AnyProcedure:
    choices = ", ".join(f'"{name}"' for name in NAMES)
    if "procedure" not in data:
        if near := nearest("procedure", data, 0.75):
            raise InputError(f'{path}: {near}: unknown key. Did you mean "procedure"?')
        raise InputError(
            f"{path}: procedure: this is missing. A job names one of {choices} above its first [table]. "
            "Is this a job file?"
        )
    name = fold(str(data["procedure"]))
    if name not in ALL_NAMES:
        advice = f'Did you mean "{near}"?' if (near := nearest(name, NAMES)) else f"Use one of {choices}."
        raise InputError(f'{path}: procedure: there is no procedure "{name[:40]}". {advice}')
    return procedure_named(name)
