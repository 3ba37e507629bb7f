"""What a calibration adds to the laboratory's history, and the drift that later jobs take from it."""

from typing import Any

from procedures import trends
from procedures.balance.evaluate import BalanceResult
from procedures.balance.job import BalanceJob
from procedures.fields import KeyFault
from procedures.numerals import significant
from procedures.quantities import Quantity
from procedures.results import Evaluation
from procedures.tracking import Recall, Tracked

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
            figures.append(Tracked("item", serial, "standard deviation", test.s, unit, at=at, dof=test.n - 1))
        top = max((point for point in result.points if not point.tare), key=lambda p: p.nominal, default=None)
        if top:
            figures.append(Tracked("item", serial, _ERROR_AT_MAX, float(top.error), unit, at=name, U=top.U))
    return figures


def recall(data: dict[str, Any], past: Recall) -> dict[str, Any]:
    """Puts figures in the place of `[in_use] drift = "history"` and of a weight's `drift_limit = "history"`."""
    data = dict(data)
    if isinstance(use := data.get("in_use"), dict) and use.get("drift") == "history":
        data["in_use"] = {**use, "drift": _instrument_drift(data, past)}
    if isinstance(weights := data.get("weights"), list):
        data["weights"] = [_with_drift(weight, past) for weight in weights]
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
        for earlier, later in zip(runs.values(), list(runs.values())[1:], strict=False)
    ]
    if not changes:
        raise KeyFault(
            ("in_use", "drift"), f"a drift needs two calibrations, and the history has {len(runs)}"
        )
    return str(Quantity(significant(max(changes), 3), "g"))


def _with_drift(weight: Any, past: Recall) -> Any:
    """7.1.2.3. Without two calibrations the weight has the drift that holds where nothing is known."""
    if not (isinstance(weight, dict) and weight.get("drift_limit") == "history"):
        return weight
    try:
        limit = trends.drift(past(str(weight.get("id")), "conventional mass"), "g").limit
    except ValueError:
        return {key: value for key, value in weight.items() if key != "drift_limit"}
    return {**weight, "drift_limit": str(Quantity(significant(limit, 3), "g"))}
