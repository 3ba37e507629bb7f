"""What a weights run adds to the laboratory's history, and what a job may take from it."""

import math
from collections.abc import Callable, Iterator
from copy import deepcopy
from functools import partial
from statistics import fmean, stdev
from typing import Any

from pydantic import ValidationError

from procedures import trends
from procedures.fields import KeyFault
from procedures.numerals import decimal, significant
from procedures.quantities import Quantity
from procedures.results import Evaluation
from procedures.tracking import Recall, Tracked
from procedures.weights.job import Key, WeightsJob
from procedures.weights.results import WeightsResult

_MASS, _SCATTER = "conventional mass", "standard deviation"
_HISTORY, _STAND_IN = "history", "1 mg"

Data = dict[str, Any]
# Gives the keys that replace a "history" in its table, or raises ValueError.
Lookup = Callable[[WeightsJob, Recall], Data]


def track(job: WeightsJob, evaluation: Evaluation[WeightsResult]) -> list[Tracked]:
    """A run that is out of control shows on its check standard's chart, and gives no other figure."""
    result, unit = evaluation.parts[""], job.unit
    figures = [Tracked("check standard", check.id, _MASS, check.observed, unit) for check in result.checks]
    if not result.in_control:
        return figures
    figures += [Tracked("item", w.id, _MASS, w.conventional_mass, unit, U=w.U) for w in result.weights]
    for each in result.repeatability if job.comparator.id else ():
        figures.append(
            Tracked("comparator", job.comparator.id, _SCATTER, each.s, unit, at=each.at, dof=each.dof)
        )
    return figures


def recall(data: Data, past: Recall) -> Data:
    """Which figures apply depends on the loads, so the job is first read with stand-ins for them."""
    data = deepcopy(data)
    wanted = list(_wanted(data))
    for key, table, _ in wanted:
        table[str(key[-1])] = _STAND_IN
        if key[-1] == "pooled_sd":
            table["pooled_dof"] = 1
    if not wanted:
        return data
    try:
        job = WeightsJob.model_validate(data)
    except ValidationError:
        return data  # the caller's own validation fails alike, and words the fault
    for key, table, lookup in wanted:
        try:
            table.update(lookup(job, past))
        except ValueError as error:
            raise KeyFault(key, f'{error}. Give a value instead of "history"') from None
    return data


def _wanted(data: Data) -> Iterator[tuple[Key, Data, Lookup]]:
    places: list[tuple[Key, object, Lookup]] = [
        (("comparator", "pooled_sd"), data.get("comparator"), _pooled)
    ]
    for index, weight in enumerate(_tables(data.get("weights"))):
        places.append((("weights", index, "drift_limit"), weight, partial(_drift, index)))
    for table in _tables(data.get("comparison")):
        places.append((("comparison", "check", "accepted"), table.get("check"), partial(_accepted, 0)))
    for index, table in enumerate(_tables(data.get("design"))):
        places.append((("design", index, "within_sd"), table, partial(_within, index)))
        places.append((("design", index, "check", "accepted"), table.get("check"), partial(_accepted, index)))
    for key, place, lookup in places:
        if isinstance(place, dict) and place.get(key[-1]) == _HISTORY:
            yield key, place, lookup


def _tables(value: object) -> list[Data]:
    return [
        each if isinstance(each, dict) else {} for each in (value if isinstance(value, list) else [value])
    ]


def _mass(job: WeightsJob, value: float) -> str:
    return str(Quantity(significant(value, 4), job.unit))


def _scatter(index: int, job: WeightsJob, past: Recall) -> trends.Pooled:
    name, duty = job.comparator.id, job.series[index].duty
    if not name:
        raise ValueError("the history knows a comparator by [comparator] id, and the job gives none")
    figures = [each for each in past(name, _SCATTER) if each.figure.at == duty]
    if not any(each.figure.value for each in figures):
        raise ValueError(f'the history has no standard deviation of the comparator "{name}" for {duty}')
    return trends.pooled_sd(figures, job.unit)


def _pooled(job: WeightsJob, past: Recall) -> Data:
    pooled = _scatter(0, job, past)
    return {"pooled_sd": _mass(job, pooled.s), "pooled_dof": pooled.dof}


def _within(index: int, job: WeightsJob, past: Recall) -> Data:
    pooled = _scatter(index, job, past)
    return {"within_sd": _mass(job, pooled.s), "within_dof": pooled.dof}


def _drift(index: int, job: WeightsJob, past: Recall) -> Data:
    weight = job.weights[index]
    if not any(weight.id in load.ids for load in job.references):
        return {"drift_limit": None}
    calibrations = [each for each in past(weight.id, _MASS) if each.figure.kind == "item"]
    return {"drift_limit": _mass(job, trends.drift(calibrations, job.unit).limit)}


def _accepted(index: int, job: WeightsJob, past: Recall) -> Data:
    """The mean of the values that were in control, and the scatter to expect of one more."""
    check = job.weighings[index][1].check
    assert check is not None
    values = trends.values_of(
        [p for p in past(check.name, _MASS) if p.figure.kind == "check standard"], job.unit
    )
    standings = trends.control_chart(values).standings
    kept = [value for value, standing in zip(values, standings, strict=True) if standing != "out of control"]
    if len(kept) < 2 or not (s := stdev(kept)):
        raise ValueError(f'the history needs two different values of the check standard "{check.name}"')
    found: Data = {"accepted": str(Quantity(decimal(fmean(kept)), job.unit))}
    return (
        found
        if check.sd
        else found | {"sd": _mass(job, s * math.sqrt(1 + 1 / len(kept))), "dof": len(kept) - 1}
    )
