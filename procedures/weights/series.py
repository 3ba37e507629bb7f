"""The order of the weighings, which both the plan and the reading of a sheet follow."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property

from procedures.tracking import nominal_name
from procedures.weights.loads import Load
from procedures.weights.tables import Comparison, Design, Scheme


@dataclass(frozen=True, eq=False, kw_only=True)
class Series:
    """Cycles that stand or fall together, numbered on from `first`.

    A group is what one cycle compares: A, then each B. A design has a group for each row, with A its plus
    side. Each group takes its `cycles` before the next begins. `rider` is the sensitivity weight that joins
    the second half of each cycle in a double substitution.
    """

    name: str
    table: Comparison | Design
    scheme: Scheme
    groups: Sequence[tuple[Load, ...]]
    cycles: int
    first: int
    rider: Load | None = None
    for_sensitivity: bool = False

    def __len__(self) -> int:
        return len(self.groups) * self.cycles

    def group(self, index: int) -> tuple[Load, ...]:
        return self.groups[index // self.cycles]

    def order(self, index: int) -> tuple[Load, ...]:
        """The loads of a cycle, counted from 0 within the series (R 111 C.4)."""
        a, *others = self.group(index)
        if self.rider:
            return a, others[0], others[0] + self.rider, a + self.rider
        if self.scheme == "ABBA":
            return a, others[0], others[0], a
        if self.scheme == "circular":
            return a, *others
        # Turning the order round in every other cycle cancels the drift that one cycle leaves.
        return a, *(reversed(others) if index % 2 else others), a

    def differences(self, loads: Sequence[Load], values: Sequence[Decimal]) -> dict[Load, Decimal]:
        """B - A for each B of one cycle, as indicated (R 111 C.4)."""
        if self.scheme == "ABBA":
            return {loads[1]: (values[1] + values[2] - values[0] - values[3]) / 2}
        if self.scheme == "circular":
            return {load: value - values[0] for load, value in zip(loads[1:], values[1:], strict=True)}
        a = (values[0] + values[-1]) / 2
        return {load: value - a for load, value in zip(loads[1:-1], values[1:-1], strict=True)}

    @cached_property
    def loads(self) -> list[Load]:
        return list(dict.fromkeys(load for i in range(0, len(self), self.cycles) for load in self.order(i)))

    @property
    def duty(self) -> str:
        """Its heaviest nominal load and its scheme: a standard deviation holds for these alone."""
        heaviest = max((group[-1] for group in self.groups), key=lambda load: load.nominal)
        return f"{nominal_name(heaviest.nominal_value)} {self.scheme}"

    @property
    def pre_cycles(self) -> int:
        return 0 if self.for_sensitivity else self.table.pre_cycles

    @property
    def scatter_limit(self) -> float | None:
        limit = None if self.for_sensitivity else self.table.scatter_limit
        return limit.number(self.groups[0][0].unit) if limit else None


def comparison_series(table: Comparison, load: Callable[[str], Load]) -> list[Series]:
    """ABBA and ABA take one test weight after the other. The sensitivity is measured last, in one cycle."""
    reference, tests = load(table.reference), [load(name) for name in table.weighed]
    together = [[test] for test in tests] if table.scheme in ("ABBA", "ABA") else [tests]
    found = [
        Series(
            name=", ".join(map(str, group)),
            table=table,
            scheme=table.scheme,
            groups=[(reference, *group)],
            cycles=table.cycles,
            first=1 + index * table.cycles,
        )
        for index, group in enumerate(together)
    ]
    if name := table.sensitivity_weight:
        groups, first = [(reference, reference + load(name))], 1 + len(found) * table.cycles
        found.append(
            Series(
                name=name,
                table=table,
                scheme="ABBA",
                groups=groups,
                cycles=1,
                first=first,
                for_sensitivity=True,
            )
        )
    return found


def design_series(tables: Sequence[Design], load: Callable[[str], Load]) -> list[Series]:
    found: list[Series] = []
    for number, table in enumerate(tables, 1):
        columns = [load(name) for name in table.weights]
        found.append(
            Series(
                name=table.name or str(number),
                table=table,
                scheme=table.scheme,
                groups=[(_side(columns, row, 1), _side(columns, row, -1)) for row in table.matrix],
                cycles=table.cycles,
                first=1 + sum(map(len, found)),
                rider=load(table.sensitivity_weight) if table.sensitivity_weight else None,
            )
        )
    return found


def _side(columns: Sequence[Load], row: Sequence[int], sign: int) -> Load:
    return Load.sum_of([column for column, entry in zip(columns, row, strict=True) if entry == sign])


def made_of(load: Load, columns: Sequence[Load]) -> list[Load] | None:
    """Those of the columns that together are the load, if there are such."""
    inside = [column for column in columns if column.ids <= load.ids]
    return inside if inside and Load.sum_of(inside) == load else None
