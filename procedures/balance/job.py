"""The job of a balance calibration. Loads that it leaves out are proposed here, so a record holds them."""

from collections.abc import Sequence
from decimal import Decimal
from typing import Annotated, Literal, Self

from pydantic import model_validator

from procedures.balance import convection, tables
from procedures.balance.loads import Catalogue, Load
from procedures.balance.proposal import Proposer
from procedures.fields import Key, KeyFault, blame, unit_of
from procedures.job import Job
from procedures.standards import Weight, by_id, ids_of


class BalanceJob(Job):
    procedure: Literal["balance"]
    unit: Annotated[str, unit_of("mass")]
    instrument: tables.Instrument
    preparation: tables.Preparation = tables.Preparation()
    adjustment: tables.Adjustment = tables.Adjustment()
    readings: tables.Readings = tables.Readings()
    repeatability: tables.Repeatability = tables.Repeatability()
    eccentricity: tables.Eccentricity | None = None
    errors: tables.Errors = tables.Errors()
    magnetism: tables.Magnetism | None = None
    uncertainty: tables.Uncertainty = tables.Uncertainty()
    air: tables.AirData = tables.AirData()
    fit: tables.Fit = tables.Fit()
    in_use: tables.InUse | None = None
    weights: list[Weight]

    @model_validator(mode="after")
    def _resolved(self) -> Self:
        _check_tables(self)
        job = self.model_copy(update=_proposals(self))
        _check_loads(job)
        _check_standards(job)
        _check_specifications(job)
        return job

    def catalogue(self) -> Catalogue:
        return Catalogue(self.unit, by_id(self.weights), self.errors.substitutes)

    def span(self, scale: tables.Interval) -> tuple[Decimal, Decimal]:
        """From where to where an instrument with this Max is calibrated (4.1.1)."""
        low, high = self.errors.range or (None, scale.max)
        return low.to(self.unit).value if low else Decimal(0), high.to(self.unit).value

    @property
    def standards(self) -> list[Weight]:
        """The weights whose values enter the errors of indication."""
        texts = [*self.errors.loads, *(text for each in self.errors.tares for text in each.loads)]
        texts += [text for each in self.instrument.ranges if each.calibrate for text in each.loads]
        known = {weight.id for weight in self.weights}
        used = {name for text in texts for name in ids_of(text, known)}
        return [weight for weight in self.weights if weight.id in used]

    @property
    def reads_no_load(self) -> bool:
        """4.4.2 advises changeover points at no load too, and a restless display has no sure zero."""
        readings = self.readings
        refined = bool(self.instrument.changeover_steps) or readings.samples > 1
        return readings.no_load or readings.drift_correction or refined

    @property
    def must_measure_air(self) -> bool:
        """Unless the job says, it must where the buoyancy term could be had in no other way."""
        air = self.air
        if air.measured is not None or air.assumed_density:
            return bool(air.measured)
        return air.u_density is not None or any(
            weight.known_density and weight.permissible_error is None for weight in self.standards
        )

    @property
    def corrects_buoyancy(self) -> bool:
        """Whether it does so whatever the bench; air readings may also make it possible."""
        return bool(self.air.assumed_density) or self.must_measure_air

    @property
    def acclimatisation(self) -> float:
        """The seconds that the heaviest standard needs to come within the stated difference (annex F1)."""
        initial, final = self.preparation.temperature_difference, self.uncertainty.convection
        if not (initial and final):
            return 0.0
        heaviest = max(weight.nominal.si for weight in self.standards)
        enclosed = self.preparation.enclosed
        return convection.acclimatisation_time(heaviest, initial.si, final.si, enclosed=enclosed)

    def demand_data(self, weight: Weight) -> None:
        """ValueError if the job lacks something that the budget needs of this weight."""
        weight.u_value()
        weight.drift(self.uncertainty.drift_factor)
        corrected = self.corrects_buoyancy
        if corrected and not weight.known_density:
            raise ValueError(
                f'the buoyancy of "{weight.id}" needs its density and u_density, or its material'
            )
        correctable = corrected or (weight.known_density and self.air.measured is None)
        if not correctable and weight.permissible_error is None:
            raise ValueError(
                f'without an air density, the buoyancy of "{weight.id}" follows from its MPE: '
                "give its class or mpe, or its density and that of the air"
            )


def _check_tables(job: BalanceJob) -> None:
    errors, ids = job.errors, by_id(job.weights)
    for index, name in enumerate(errors.substitutes):
        if (
            name in ids
            or name in ("", "0", *errors.substitutes[:index])
            or "+" in name
            or name != name.strip()
        ):
            raise KeyFault(
                ("errors", "substitutes", index), 'a substitute needs an id of its own, without "+"'
            )
    if job.instrument.ranges and (errors.loads or errors.range or job.repeatability.loads):
        raise KeyFault(
            ("instrument", "ranges"),
            "give loads and repeatability_loads in each range, and neither loads nor a range in "
            "[errors] or [repeatability]",
        )
    if errors.range and errors.range[1].si > job.instrument.scales[-1].max.si:
        raise KeyFault(("errors", "range"), f"Max' is above Max = {job.instrument.scales[-1].max}")
    if job.adjustment.method and not (job.adjustment.as_found or job.instrument.adjusted_before):
        raise KeyFault(
            ("adjustment", "method"), "say when: as_found = true, or [instrument] adjusted_before = true"
        )
    if job.adjustment.as_found and job.instrument.adjusted_before:
        raise KeyFault(
            ("instrument", "adjusted_before"),
            "adjusting first would destroy the state as found: leave this out (as left counts as adjusted)",
        )
    if job.readings.samples > 1 and job.instrument.changeover_steps:
        raise KeyFault(("readings", "samples"), "a display that never settles has no changeover points")
    initial, final = job.preparation.temperature_difference, job.uncertainty.convection
    for key, value in (
        (("preparation", "temperature_difference"), initial),
        (("uncertainty", "convection"), final),
    ):
        if value and value.si > convection.LARGEST_DIFFERENCE:
            raise KeyFault(key, "the tables of annex F end at 20 K")
    if initial and not (final and final.si >= 1):
        raise KeyFault(
            ("uncertainty", "convection"), "give the difference to wait for: 1 K or more (annex F1)"
        )


def _proposals(job: BalanceJob) -> dict[str, object]:
    """The tables with what they leave out filled in. A job that lists its loads may omit eccentricity."""
    instrument, eccentricity = job.instrument, job.eccentricity
    ranges = [each for each in instrument.ranges if each.calibrate]
    if eccentricity is None and not (job.errors.loads or any(each.loads for each in ranges)):
        eccentricity = tables.Eccentricity()
    if eccentricity and not (eccentricity.load or eccentricity.rolling_load):
        largest = (ranges or instrument.intervals)[-1]
        low, high = job.span(largest)
        third = low + (high - low) / 3
        load = _proposer(job, largest).single(third, min(high, 2 * third), third)
        eccentricity = eccentricity.model_copy(update={"load": load})
    if not ranges:
        loads = job.errors.loads or _error_loads(job, instrument.intervals[-1], "errors")
        repeated = job.repeatability.loads or _repeatability_loads(job, instrument.intervals)
        return {
            "eccentricity": eccentricity,
            "errors": job.errors.model_copy(update={"loads": loads}),
            "repeatability": job.repeatability.model_copy(update={"loads": repeated}),
        }
    filled = list(instrument.ranges)
    for index, each in enumerate(filled):
        if each.calibrate:
            loads = each.loads or _error_loads(job, each, "instrument", "ranges", index)
            repeated = each.repeatability_loads or _repeatability_loads(job, [each])
            filled[index] = each.model_copy(update={"loads": loads, "repeatability_loads": repeated})
    return {
        "eccentricity": eccentricity,
        "instrument": instrument.model_copy(update={"ranges": tuple(filled)}),
    }


def _proposer(job: BalanceJob, scale: tables.Interval) -> Proposer:
    def usable(weight: Weight) -> bool:
        try:
            job.demand_data(weight)
        except ValueError:
            return False
        return True

    return Proposer([weight for weight in job.weights if usable(weight)], job.unit, *job.span(scale))


def _error_loads(job: BalanceJob, scale: tables.Interval, *table: str | int) -> tuple[str, ...]:
    errors, proposer = job.errors, _proposer(job, scale)
    try:
        if errors.substitutes:
            loads = proposer.with_substitutes(errors.substitutes, errors.points)
        else:
            loads = proposer.errors(errors.points)
    except ValueError as error:
        # A weight that lacks data was passed over, which is the likelier cause.
        _demand_data(job, job.weights)
        raise KeyFault((*table, "loads"), str(error)) from None
    return (*loads, "0") if errors.method == 2 else loads


def _repeatability_loads(job: BalanceJob, intervals: Sequence[tables.Interval]) -> tuple[str, ...]:
    """One in the upper half of each interval (5.1)."""
    proposer, (start, end) = _proposer(job, intervals[-1]), job.span(intervals[-1])
    loads, below = [], Decimal(0)
    for interval in intervals:
        top = min(end, interval.max.to(job.unit).value)
        if top > max(start, below):
            loads.append(
                proposer.single(max(top / 2, start, below + interval.d.to(job.unit).value), top, top)
            )
        below = top
    return tuple(loads)


def _check_loads(job: BalanceJob) -> None:
    ranges = [(index, each) for index, each in enumerate(job.instrument.ranges) if each.calibrate]
    lists: list[tuple[Key, Sequence[str], Key, Sequence[str]]] = [
        (
            ("instrument", "ranges", index, "loads"),
            each.loads,
            ("instrument", "ranges", index, "repeatability_loads"),
            each.repeatability_loads,
        )
        for index, each in ranges
    ] or [(("errors", "loads"), job.errors.loads, ("repeatability", "loads"), job.repeatability.loads)]
    for errors_key, errors, repeated_key, repeated in lists:
        catalogue = job.catalogue()
        with blame(*errors_key):
            catalogue.sequence(errors, job.errors.method)
        nominals = [_some_load(catalogue, text, *repeated_key).nominal for text in repeated]
        if len(set(nominals)) < len(nominals):
            raise KeyFault(repeated_key, "each load is tested once: raise the count instead")
    # What follows is done in the largest range, whose catalogue is the last.
    for key in ("load", "rolling_load"):
        if text := getattr(job.eccentricity, key, ""):
            _some_load(catalogue, text, "eccentricity", key)
    if job.magnetism:
        _some_load(catalogue, job.magnetism.load, "magnetism", "load")
    for index, test in enumerate(job.errors.tares):
        tare = _some_load(catalogue, test.tare, "errors", "tares", index, "tare")
        with blame("errors", "tares", index, "loads"):
            for load in map(catalogue.known_load, test.loads):
                if load.empty or load.substitutes or load.ids & tare.ids:
                    raise ValueError(f'"{load.text}" must be standard weights that are not in the tare')


def _some_load(catalogue: Catalogue, text: str, *key: str | int) -> Load:
    with blame(*key):
        if (load := catalogue.load(text)).empty:
            raise ValueError("this test needs a load above zero")
    return load


def _demand_data(job: BalanceJob, weights: Sequence[Weight]) -> None:
    for weight in weights:
        with blame("weights", job.weights.index(weight)):
            job.demand_data(weight)


def _check_standards(job: BalanceJob) -> None:
    _demand_data(job, job.standards)
    heaviest = max(weight.nominal.si for weight in job.standards)
    if job.preparation.temperature_difference and heaviest > convection.LARGEST_MASS:
        raise KeyFault(("preparation", "temperature_difference"), "the times of annex F1 end at 50 kg")


def _check_specifications(job: BalanceJob) -> None:
    calibrated = [each for each in job.instrument.ranges if each.calibrate] or job.instrument.intervals
    low, high = job.span(calibrated[-1])
    for index, each in enumerate(job.in_use.conformity if job.in_use else ()):
        if (each.min and each.min.to(job.unit).value > high) or (
            each.max and each.max.to(job.unit).value < low
        ):
            raise KeyFault(("in_use", "conformity", index), "this lies outside the calibrated range")
