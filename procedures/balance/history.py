"""What a calibration adds to the laboratory's history, and the drift that later jobs take from it."""

from copy import deepcopy
from itertools import pairwise
from typing import Any

from pydantic import ValidationError

from procedures import trends
from procedures.balance.evaluate import BalanceResult
from procedures.balance.job import BalanceJob
from procedures.fields import KeyFault
from procedures.numerals import significant
from procedures.quantities import Quantity
from procedures.results import Evaluation
from procedures.standards import Weight
from procedures.tracking import FROM_HISTORY, STAND_IN, STANDARD_DEVIATION, Recall, Tracked, masses_of

_ERROR_AT_MAX = "error at the largest load"


def track(job: BalanceJob, evaluation: Evaluation[BalanceResult]) -> list[Tracked]:
    """An instrument is known by its serial number, and without one it has no history."""
    serial, unit = job.certificate.item.serial, job.unit
    if not serial:
        return []
    figures = []
    for name, result in evaluation.parts.items():
        for test in result.repeatability:
            at = ", ".join(filter(None, (name, str(Quantity(test.nominal, unit)))))
            figures.append(Tracked("item", serial, STANDARD_DEVIATION, test.s, unit, at=at, dof=test.n - 1))
        top = max((point for point in result.points if not point.tare), key=lambda p: p.nominal, default=None)
        if top:
            figures.append(Tracked("item", serial, _ERROR_AT_MAX, float(top.error), unit, at=name, U=top.U))
    return figures


def recall(data: dict[str, Any], past: Recall) -> dict[str, Any]:
    """Puts figures in the place of "history", as `[in_use] drift` and as a weight's `drift_limit`."""
    data = deepcopy(data)
    if isinstance(use := data.get("in_use"), dict) and use.get("drift") == FROM_HISTORY:
        use["drift"] = _instrument_drift(data, past)
    weights = data["weights"] if isinstance(data.get("weights"), list) else []
    wanted = [
        n
        for n, each in enumerate(weights)
        if isinstance(each, dict) and each.get("drift_limit") == FROM_HISTORY
    ]
    for index in wanted:
        # A stand-in lets the job be read, which shows whether the weight is used at all.
        weights[index]["drift_limit"] = STAND_IN
    try:
        used = {each.id: each for each in BalanceJob.model_validate(data).standards} if wanted else {}
    except ValidationError:
        return data  # the caller's own validation fails alike, and words the fault
    for index in wanted:
        name = weights[index]["id"].strip()
        weights[index]["drift_limit"] = _weight_drift(index, used[name], past) if name in used else None
    return data


def _instrument_drift(data: dict[str, Any], past: Recall) -> str:
    """7.4.3.3: the largest change of E(Max) from the end of one calibration to the start of the next."""
    try:
        serial = data["certificate"]["item"]["serial"]
    except (KeyError, TypeError):
        raise KeyFault(("in_use", "drift"), '"history" needs [certificate.item] serial') from None
    runs: dict[str, dict[str, float]] = {}
    for each in past(str(serial), _ERROR_AT_MAX):
        # Of several ranges the largest comes last, and so stays.
        stage = "as left" if each.figure.at.startswith("as left") else "as found"
        runs.setdefault(each.record, {})[stage] = trends.in_unit(each.figure.value, each.figure.unit, "g")
    changes = [
        abs(later["as found"] - earlier.get("as left", earlier["as found"]))
        for earlier, later in pairwise(runs.values())
    ]
    if not changes:
        raise KeyFault(
            ("in_use", "drift"), f"a drift needs two calibrations, and the history has {len(runs)}"
        )
    return str(Quantity(significant(max(changes), 3), "g"))


def _weight_drift(index: int, weight: Weight, past: Recall) -> str:
    """7.1.2.3."""
    try:
        calibrations = masses_of(past, "item", weight.id, weight.nominal, weight.serial)
        return str(Quantity(significant(trends.drift(calibrations, "g").limit, 3), "g"))
    except ValueError as error:
        raise KeyFault(
            ("weights", index, "drift_limit"), f'{error}. Give a value instead of "history"'
        ) from None
