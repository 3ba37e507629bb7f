"""A weights job: one comparison, or a chain of weighing designs. It refuses what makes no sense."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import combinations
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from procedures.fields import Key, KeyFault, OneOrSeveral, blame, unit_of
from procedures.job import Job
from procedures.quantities import Quantity
from procedures.standards import Weight, by_id, ids_of
from procedures.weights.fits import undetermined
from procedures.weights.loads import Load
from procedures.weights.series import Series, comparison_series, design_series, made_of
from procedures.weights.tables import (
    MOST_READINGS,
    AirTable,
    Comparator,
    Comparison,
    Design,
    Handler,
    Timing,
    Uncertainty,
    Weighing,
)

# Beyond this fraction two loads are no substitution: the comparator's scale would carry the result.
_LARGEST_MISMATCH = 0.01


class WeightsJob(Job):
    procedure: Literal["weights"]
    unit: Annotated[str, unit_of("mass")]
    comparison: Comparison | None = None
    design: Annotated[list[Design], OneOrSeveral] = Field([])
    comparator: Comparator = Comparator()
    air: AirTable = AirTable()
    timing: Timing = Timing()
    handler: Handler | None = None
    uncertainty: Uncertainty = Uncertainty()
    weights: list[Weight]

    def load(self, name: str) -> Load:
        known = {weight.id: weight for weight in self.weights}
        return Load(tuple(known[each] for each in ids_of(name, known)), self.unit)

    def columns(self, design: Design) -> list[Load]:
        return [self.load(name) for name in design.weights]

    def d(self, series: Series) -> Quantity | None:
        return (series.table.d if isinstance(series.table, Design) else None) or self.comparator.d

    @cached_property
    def series(self) -> list[Series]:
        if self.comparison:
            return comparison_series(self.comparison, self.load)
        return design_series(self.design, self.load)

    @property
    def weighings(self) -> list[tuple[Key, Weighing]]:
        if self.comparison:
            return [(("comparison",), self.comparison)]
        return [(("design", index), design) for index, design in enumerate(self.design)]

    @property
    def used(self) -> list[Weight]:
        ids = {each for series in self.series for load in series.loads for each in load.ids}
        return [weight for weight in self.weights if weight.id in ids]

    @cached_property
    def references(self) -> list[Load]:
        """The standards whose values enter the results: not a restraint that is handed down."""
        if self.comparison:
            return [self.load(self.comparison.reference)]
        restraints = [self.load(design.restraint) for design in self.design]
        return [load for index, load in enumerate(restraints) if self.handed_down(index) is None]

    @property
    def sensitivity_weights(self) -> list[Load]:
        names = [table.sensitivity_weight for _, table in self.weighings]
        return list(dict.fromkeys(self.load(name) for name in names if name))

    @cached_property
    def items(self) -> list[Load]:
        """What is calibrated. A sum whose parts a later design determines is only a step on the way."""
        if self.comparison:
            return [self.load(name) for name in self.comparison.test]
        checks = [design.check for design in self.design if design.check]
        known = [self.load(name) for check in checks for name in (check.weight, check.against) if name]
        standards = {each for load in self.references + known for each in load.ids}
        columns = list(dict.fromkeys(column for design in self.design for column in self.columns(design)))
        return [
            column
            for column in columns
            if not column.ids & standards and not made_of(column, [c for c in columns if c != column])
        ]

    def handed_down(self, index: int) -> tuple[int, list[Load]] | None:
        """The latest earlier design that determines this one's restraint, and its columns that make it up."""
        restraint = self.load(self.design[index].restraint)
        for earlier in reversed(range(index)):
            if parts := made_of(restraint, self.columns(self.design[earlier])):
                return earlier, parts
        return None

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if bool(self.comparison) == bool(self.design):
            raise KeyFault(("comparison",), "a job has either [comparison] or [[design]]: give one of them")
        known = by_id(self.weights)
        for key, name in self._names():
            if unknown := [each for each in ids_of(name, known) if each not in known]:
                listed = ", ".join(list(known)[:12])
                raise KeyFault(key, f'no weight has the id "{unknown[0]}". The job knows {listed}')
        if self.comparison:
            self._validate_comparison(self.comparison)
        for index, design in enumerate(self.design):
            self._validate_design(index, design)
        if not self.items:
            raise KeyFault(
                ("design",), "it calibrates nothing: each weight is a restraint or a check standard"
            )
        self._validate_length()
        self._validate_standards()
        self._validate_densities()
        if self.handler:
            self._validate_positions(self.handler)
        return self

    def _names(self) -> Iterator[tuple[Key, str]]:
        for key, table in self.weighings:
            if isinstance(table, Comparison):
                yield (*key, "reference"), table.reference
                yield from (((*key, "test", index), name) for index, name in enumerate(table.test))
            if isinstance(table, Design):
                yield from (((*key, "weights", index), name) for index, name in enumerate(table.weights))
                yield (*key, "restraint"), table.restraint
            if table.sensitivity_weight:
                yield (*key, "sensitivity_weight"), table.sensitivity_weight
            if table.check:
                yield (*key, "check", "weight"), table.check.weight
                if table.check.against:
                    yield (*key, "check", "against"), table.check.against
        for name in self.handler.positions if self.handler else ():
            yield ("handler", "positions", name), name

    def _validate_comparison(self, table: Comparison) -> None:
        self._once(("comparison", "test"), [table.reference, *table.weighed, table.sensitivity_weight])
        for name in table.weighed:
            _balanced(("comparison", "reference"), self.load(table.reference), self.load(name))

    def _validate_design(self, index: int, design: Design) -> None:
        key, columns = ("design", index), self.columns(design)
        self._once((*key, "weights"), [*design.weights, design.sensitivity_weight])
        for row, (plus, minus) in enumerate(self.series[index].groups):
            _balanced((*key, "matrix", row), plus, minus)
        restraint = made_of(self.load(design.restraint), columns)
        if restraint is None:
            raise KeyFault((*key, "restraint"), "it must be one of this design's weights, or a sum of them")
        weighed = {each for earlier in self.design[:index] for c in self.columns(earlier) for each in c.ids}
        whole = Load.sum_of(restraint)
        if whole.ids & weighed and not (self.handed_down(index) or whole.calibrated):
            message = "no earlier design determines it as a whole: make it one of that design's weights"
            raise KeyFault((*key, "restraint"), message)
        if loose := undetermined(design.matrix, [column in restraint for column in columns]):
            names = ", ".join(design.weights[each] for each in loose)
            raise KeyFault((*key, "matrix"), f"the design does not determine {names}: add a comparison")
        if check := design.check:
            sides = [made_of(self.load(name), columns) for name in (check.weight, check.against) if name]
            if None in sides:
                raise KeyFault((*key, "check"), "the check standard must be among this design's weights")
            if sides == [restraint]:
                raise KeyFault((*key, "check"), "the restraint cannot check itself: name another weight")

    def _validate_length(self) -> None:
        readings = sum((len(each) + each.pre_cycles) * len(each.order(0)) for each in self.series)
        if readings > MOST_READINGS:
            message = f"the job would take {readings} readings, and the limit is {MOST_READINGS}"
            raise KeyFault((*self.weighings[-1][0], "cycles"), f"{message}: give fewer cycles, or split it")

    def _validate_standards(self) -> None:
        for load in self.references + self.sensitivity_weights:
            for weight in load.weights:
                with blame("weights", self.weights.index(weight)):
                    weight.u_value()
                    if load in self.references:
                        weight.drift(self.uncertainty.drift_factor)
        for key, table in self.weighings:
            if (check := table.check) and check.accepted is None:
                if all(self.load(name).calibrated for name in (check.weight, check.against) if name):
                    continue
                message = "give the accepted value here, or the check standard's conventional_mass and U"
                raise KeyFault((*key, "check", "accepted"), message)

    def _validate_densities(self) -> None:
        # An error in the density of so small a weight does not show in the result.
        riders = {each for load in self.sensitivity_weights for each in load.ids}
        for weight in self.used if self.air.corrected else ():
            if not weight.known_density and weight.id not in riders:
                raise KeyFault(
                    ("weights", self.weights.index(weight), "density"),
                    f'the buoyancy correction needs the density of "{weight.id}": give density and '
                    "u_density, or material. To correct nothing, give [air] buoyancy_limit",
                )

    def _validate_positions(self, handler: Handler) -> None:
        key = ("handler", "positions")
        if self.sensitivity_weights:
            raise KeyFault(("handler",), "a weight handler cannot add a sensitivity weight: leave one out")
        loads = list(dict.fromkeys(load for series in self.series for load in series.loads))
        for a, b in combinations(loads, 2):
            if shared := a.ids & b.ids:
                raise KeyFault(
                    ("handler",),
                    f'each load needs a position of its own, but "{min(shared)}" is part of both "{a}" and '
                    f'"{b}", and the handler cannot regroup weights. Weigh this design by hand, without '
                    "[handler], or use one in which each weight is always part of the same load",
                )
        self._once(key, list(handler.positions))
        if len(set(handler.positions.values())) < len(handler.positions):
            raise KeyFault(key, 'two loads have one position: write weights that share it as "A+B"')
        placed = {self.load(name) for name in handler.positions}
        for load in loads:
            if load not in placed:
                raise KeyFault(key, f'"{load}" has no position on the handler: add "{load}" = its number')

    def _once(self, key: Key, names: Sequence[str | None]) -> None:
        ids = [weight.id for name in names if name for weight in self.load(name).weights]
        for each in ids:
            if ids.count(each) > 1:
                raise KeyFault(key, f'"{each}" is named twice, but a weight has only one place and one role')


def _balanced(key: Key, a: Load, b: Load) -> None:
    if abs(a.nominal - b.nominal) > _LARGEST_MISMATCH * max(a.nominal, b.nominal):
        message = f"{a} ({a.nominal_value}) cannot be compared with {b} ({b.nominal_value})"
        raise KeyFault(key, f"{message}: both sides need the same nominal value")
