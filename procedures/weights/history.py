"""What a weights run adds to the laboratory's history, and what a job may take from it."""

import math
from collections.abc import Callable, Iterator
from copy import deepcopy
from dataclasses import replace
from functools import partial
from statistics import fmean, stdev
from typing import Any

from pydantic import ValidationError

from procedures import trends
from procedures.fields import Key, KeyFault
from procedures.numerals import decimal, significant
from procedures.quantities import Quantity
from procedures.results import Evaluation
from procedures.tracking import (
    CONVENTIONAL_MASS,
    FROM_HISTORY,
    STAND_IN,
    STANDARD_DEVIATION,
    Recall,
    Tracked,
    masses_of,
    nominal_name,
)
from procedures.weights.job import WeightsJob
from procedures.weights.results import WeightResult, WeightsResult
from procedures.weights.tables import CheckStandard

Data = dict[str, Any]
# Gives the keys that replace a "history" in its table, or raises ValueError.
Lookup = Callable[[WeightsJob, Recall], Data]


def track(job: WeightsJob, evaluation: Evaluation[WeightsResult]) -> list[Tracked]:
    """A run that is out of control shows on its check standard's chart, and gives no other figure."""
    result, unit = evaluation.parts[""], job.unit
    figures = []
    for check, found in zip((t.check for _, t in job.weighings if t.check), result.checks, strict=True):
        nominal, serial = _check_marks(job, check)
        figure = Tracked("check standard", check.name, CONVENTIONAL_MASS, found.observed, unit)
        figures.append(replace(figure, nominal=nominal_name(nominal), serial=serial))
    # Readings that never moved may be those of an empty pan, and would pull a pooled value towards zero.
    if not result.in_control or any(each.code == "identical_readings" for each in evaluation.deviations):
        return figures
    figures += [_item(job, each) for each in result.weights]
    for each in result.repeatability if job.comparator.id else ():
        figures.append(
            Tracked(
                "comparator", job.comparator.id, STANDARD_DEVIATION, each.s, unit, at=each.at, dof=each.dof
            )
        )
    return figures


def _item(job: WeightsJob, result: WeightResult) -> Tracked:
    """A weight without a serial number of its own has that of its set."""
    serial = _serial(job, result.id) or job.certificate.item.serial
    return Tracked(
        "item",
        result.id,
        CONVENTIONAL_MASS,
        result.conventional_mass,
        job.unit,
        U=result.U,
        nominal=nominal_name(job.load(result.id).nominal_value),
        serial=serial,
        customer="" if serial else job.certificate.customer.name,
    )


def _check_marks(job: WeightsJob, check: CheckStandard) -> tuple[Quantity, str]:
    return job.load(check.weight).nominal_value, _serial(job, check.weight, check.against)


def _serial(job: WeightsJob, *loads: str | None) -> str:
    serials = (weight.serial.strip() for name in loads if name for weight in job.load(name).weights)
    return ", ".join(dict.fromkeys(filter(None, serials)))


def recall(data: Data, past: Recall) -> Data:
    """Which figures apply depends on the loads, so the job is first read with stand-ins for them."""
    data = deepcopy(data)
    wanted = list(_wanted(data))
    for key, table, _ in wanted:
        table[str(key[-1])] = STAND_IN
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
        if isinstance(place, dict) and place.get(key[-1]) == FROM_HISTORY:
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
    figures = [each for each in past(name, STANDARD_DEVIATION) if each.figure.at == duty]
    if not any(each.figure.value for each in figures):
        raise ValueError(f'the history has no standard deviation of the comparator "{name}" for {duty}')
    return trends.pooled_sd(figures, job.unit)


def _pooled(job: WeightsJob, past: Recall) -> Data:
    merging = [index for index, design in enumerate(job.design) if not design.within_sd] or [0]
    if len(duties := dict.fromkeys(job.series[index].duty for index in merging)) > 1:
        raise ValueError(f"one value cannot hold for {' and '.join(duties)}: give each design its within_sd")
    pooled = _scatter(merging[0], job, past)
    return {"pooled_sd": _mass(job, pooled.s), "pooled_dof": pooled.dof}


def _within(index: int, job: WeightsJob, past: Recall) -> Data:
    pooled = _scatter(index, job, past)
    return {"within_sd": _mass(job, pooled.s), "within_dof": pooled.dof}


def _drift(index: int, job: WeightsJob, past: Recall) -> Data:
    weight = job.weights[index]
    if not any(weight.id in load.ids for load in job.references):
        return {"drift_limit": None}
    calibrations = masses_of(past, "item", weight.id, weight.nominal, weight.serial)
    return {"drift_limit": _mass(job, trends.drift(calibrations, job.unit).limit)}


def _accepted(index: int, job: WeightsJob, past: Recall) -> Data:
    """The mean of the values that were in control, and the scatter to expect of one more."""
    check = job.weighings[index][1].check
    assert check is not None
    values = trends.values_of(
        masses_of(past, "check standard", check.name, *_check_marks(job, check)), job.unit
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
