"""Best estimates and characteristic values from the deflections (DKD-R 3-3, 6, 7.4 and annex B)."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from statistics import fmean

from procedures.force.job import ForceJob
from procedures.force.rules import Characteristic
from procedures.loading import at_step

Deflections = Mapping[str, Sequence[float]]


@dataclass(frozen=True)
class Estimate:
    """One step's best estimate with its relative b, b' and v."""

    mean: float
    reproducibility: float
    repeatability: float
    reversibility: float


def rising(job: ForceJob, series: Deflections, index: int) -> Estimate:
    layout = job.layout
    averaged = [series[name][index] for name in layout.averaged]
    spans = [abs(series[down][index] / series[up][index] - 1) for up, down in _pairs(job).items()]
    measured: dict[Characteristic, float] = {
        "reproducibility": _span(averaged),
        "repeatability": _span([series[name][index] for name in layout.repeated]),
        "reversibility": fmean(spans or [0.0]),
    }
    measured |= {name: _borrowed(job, name, index) for name in layout.borrowed}
    return Estimate(fmean(averaged), *measured.values())


def falling(job: ForceJob, series: Deflections, index: int) -> Estimate:
    """The rising estimate, moved by the mean difference between each falling series and its rising one.

    In B and C that is the mean of the falling series. In A, where only two positions have one, it keeps the
    effect of rotation out of the difference between the branches.
    """
    estimate, pairs = rising(job, series, index), _pairs(job)
    shift = fmean(series[down][index] - series[up][index] for up, down in pairs.items())
    repeated = [series[pairs[name]][index] for name in job.layout.repeated if name in pairs]
    repeatability = _span(repeated) if repeated else estimate.repeatability
    return replace(estimate, mean=estimate.mean + shift, repeatability=repeatability)


def halfway(job: ForceJob, series: Deflections, index: int) -> Estimate:
    up, down = rising(job, series, index), falling(job, series, index)
    return replace(
        up, mean=(up.mean + down.mean) / 2, repeatability=(up.repeatability + down.repeatability) / 2
    )


def _pairs(job: ForceJob) -> dict[str, str]:
    return {up: down for position in job.layout.positions for up, down in position.series if down}


def _span(values: Sequence[float]) -> float:
    return (max(values) - min(values)) / abs(fmean(values)) if values else 0.0


def _borrowed(job: ForceJob, name: Characteristic, index: int) -> float:
    """A prior value, relative to the reading (7.4, note 1) and multiplied by its factor (table 11)."""
    prior = job.prior
    assert prior is not None
    scale = job.instrument.capacity.si / job.steps[index].si if prior.relative_to == "full scale" else 1.0
    return at_step(getattr(prior, name), index) * scale * prior.applied_factor
