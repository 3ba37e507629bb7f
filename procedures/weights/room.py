"""The air of each cycle, and the uncertainty of its density."""

from bisect import bisect
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean

from procedures import air, r111
from procedures.climate import AIR_DIFFERENCE_UNITS, AIR_UNITS, AirQuantity
from procedures.observations import Air, DataError, values_in
from procedures.results import Deviation
from procedures.text import Text
from procedures.weights.cycles import Cycle
from procedures.weights.job import WeightsJob
from procedures.weights.loads import Load


@dataclass(frozen=True)
class CycleAir:
    density: float = air.REFERENCE_AIR_DENSITY
    temperature: float = 20.0

    def adjustment(self, job: WeightsJob) -> float:
        """The mass that bears on the pan for each unit shown by a comparator adjusted with steel weights."""
        return 1 - self.density / air.REFERENCE_DENSITY if job.comparator.adjustment_buoyancy else 1.0

    def bearing(self, standard: Load) -> float:
        """Its true mass less the air that it displaces."""
        return (
            standard.value / standard.conventional_per_true * standard.buoyed(self.density, self.temperature)
        )


@dataclass(frozen=True)
class Room:
    """Where nothing is corrected, the air is the reference air."""

    by_reading: dict[int, CycleAir]
    u_density: float
    deviations: Sequence[Deviation] = ()

    def during(self, cycle: Cycle) -> CycleAir:
        return self.by_reading[id(cycle.readings[0])]

    def density(self, cycles: Sequence[Cycle]) -> float:
        return fmean(self.during(cycle).density for cycle in cycles)


def far_from_reference(density: float) -> bool:
    """Beyond 10 % R 111 calculates in true mass."""
    return abs(density / air.REFERENCE_AIR_DENSITY - 1) > 0.1


def room_of(job: WeightsJob, cycles: Sequence[Cycle], log: Sequence[Air]) -> Room:
    """`cycles` are in the order taken."""
    keys = [id(cycle.readings[0]) for cycle in cycles]
    if not job.air.measured:
        stated = CycleAir(job.air.density.si) if job.air.density else CycleAir()
        u = job.air.u_density.si if job.air.density and job.air.u_density else 0.0
        return Room(dict.fromkeys(keys, stated), u)
    gaps: set[int] = set()
    temperatures, pressures, humidities = (_per_cycle(cycles, quantity, gaps) for quantity in AIR_UNITS)
    states = [
        CycleAir(air.air_density(t, p, h, job.air.co2), t)
        for t, p, h in zip(temperatures, pressures, humidities, strict=True)
    ]
    deviations = [_interpolated(len(gaps), len(cycles))] if gaps else []
    if not (_within(temperatures, air.VALID_TEMPERATURE) and _within(pressures, air.VALID_PRESSURE)):
        deviations.append(_OUTSIDE_FORMULA)
    known = _u_density(job, fmean(state.density for state in states), log)
    if known is None:
        deviations.append(_NO_SENSOR_UNCERTAINTY)
    u = r111.U_UNMEASURED_AIR if known is None else known
    return Room(dict(zip(keys, states, strict=True)), u, deviations)


def _per_cycle(cycles: Sequence[Cycle], quantity: AirQuantity, gaps: set[int]) -> list[float]:
    """Each cycle's mean. One without a value is interpolated between its neighbours, and added to `gaps`."""
    known = {
        index: fmean(values)
        for index, cycle in enumerate(cycles)
        if (values := values_in(cycle.air, quantity))
    }
    if not known:
        raise DataError(
            f"the buoyancy correction needs the air, and no cycle has a {quantity}. Add the columns "
            "temperature, pressure and humidity, or give [air] density or [air] buoyancy_limit in the job"
        )
    indices, found = list(known), []
    for index in range(len(cycles)):
        if index in known:
            found.append(known[index])
            continue
        gaps.add(index)
        after = bisect(indices, index)
        low, high = indices[max(after - 1, 0)], indices[min(after, len(indices) - 1)]
        found.append(known[low] + (known[high] - known[low]) * (index - low) / (high - low or 1))
    return found


def _within(values: Sequence[float], limits: tuple[float, float]) -> bool:
    return limits[0] <= min(values) and max(values) <= limits[1]


def _u_density(job: WeightsJob, density: float, log: Sequence[Air]) -> float | None:
    """The job's figure, or else from the sensors: the job's for each, or else the bench's largest."""
    if job.air.u_density:
        return job.air.u_density.si
    sensors = []
    for quantity, unit in AIR_DIFFERENCE_UNITS.items():
        stated = getattr(job.air, f"u_{quantity}")
        logged = values_in(log, f"u_{quantity}")
        if not (stated or logged):
            return None
        sensors.append(stated.number(unit) if stated else max(logged))
    return air.u_air_density(density, *sensors)


def _interpolated(count: int, total: int) -> Deviation:
    message = Text(
        "The air was not read in full in {count} of {total} cycles; the neighbouring cycles stand in.",
        "In {count} von {total} Zyklen fehlen Luftdaten; sie wurden den benachbarten Zyklen entnommen.",
        count=count,
        total=total,
    )
    return Deviation("air_interpolated", message)


_OUTSIDE_FORMULA = Deviation(
    "air_outside_formula",
    Text(
        "The air was outside the range of the CIPM-2007 formula (15 °C to 27 °C, 600 hPa to 1100 hPa).",
        "Die Luft lag außerhalb des Bereichs der Formel CIPM-2007 (15 °C bis 27 °C, 600 hPa bis 1100 hPa).",
    ),
)
_NO_SENSOR_UNCERTAINTY = Deviation(
    "air_uncertainty_unknown",
    Text(
        "No uncertainty is stated for the air density or for all its sensors. The budget uses that of air "
        "which was not measured, 0.069 kg/m³.",
        "Weder für die Luftdichte noch für alle ihre Sensoren ist eine Unsicherheit angegeben. Das Budget "
        "verwendet die für nicht gemessene Luft, 0,069 kg/m³.",
    ),
    "OIML R 111-1 C.6",
)
