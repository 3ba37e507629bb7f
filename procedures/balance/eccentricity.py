"""The effect of eccentric loading (5.3, 6.3)."""

import statistics
from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

from procedures.balance.loads import Load
from procedures.balance.parts import ROLLING_PASSES
from procedures.balance.readings import Log, Row
from procedures.balance.tables import CENTRE


@dataclass(frozen=True)
class Position:
    position: str
    indication: Decimal
    difference: Decimal


@dataclass(frozen=True)
class EccentricityTest:
    """`method` is None for a rolling load."""

    load: str
    nominal: Decimal
    method: int | None
    positions: tuple[Position, ...]
    max_difference: Decimal


@dataclass(frozen=True)
class EccentricityResult:
    """`max_difference` is that of the test with the larger `relative` effect, |ΔI|max / L."""

    max_difference: Decimal
    relative: float
    tests: tuple[EccentricityTest, ...]


def eccentricity(log: Log) -> EccentricityResult | None:
    part, table = log.part, log.part.job.eccentricity
    placed = log.of("eccentricity", planned=part.eccentricity is not None)
    rolled = log.of("rolling", planned=part.rolling is not None)
    tests = []
    if table and part.eccentricity:
        positions = _placed(log, placed, part.eccentricity, table.method, table.positions)
        tests.append(_test(part.eccentricity, table.method, positions))
    if part.rolling:
        tests.append(_test(part.rolling, None, _rolled(log, rolled, part.rolling)))
    if not tests:
        return None
    worst = max(tests, key=lambda test: test.max_difference / test.nominal)
    return EccentricityResult(worst.max_difference, float(worst.max_difference / worst.nominal), tuple(tests))


def _test(load: Load, method: int | None, positions: Sequence[Position]) -> EccentricityTest:
    largest = max(abs(position.difference) for position in positions)
    return EccentricityTest(load.text, load.nominal, method, tuple(positions), largest)


def _loaded(log: Log, rows: Sequence[Row], load: Load, method: int) -> list[Row]:
    """The rows under load, with their no-load readings taken off where the method has them (6.3-2)."""
    loaded: list[Row] = []
    # A display near zero shows that the load was tared.
    tared = method in (2, 4) and any(not row.load.empty and abs(row.value) < load.nominal / 2 for row in rows)
    for index, row in enumerate(rows):
        if row.load.empty:
            if not tared:
                log.verify(row, Decimal(0))
            continue
        if row.load.nominal != load.nominal:
            raise log.fault(f'this test is made with "{load.text}", not with "{row.load.text}"', row)
        before_taring = tared and not loaded and row.value > load.nominal / 2
        log.verify(row, Decimal(0) if tared and not before_taring else load.nominal)
        if before_taring:
            row = replace(row, value=Decimal(0))
        elif method == 3:
            row = replace(
                row, value=log.less_no_load(rows, index, drift=log.part.job.readings.drift_correction)
            )
        loaded.append(row)
    if loaded:
        log.verify_alike(loaded)
    return loaded


def _placed(log: Log, rows: Sequence[Row], load: Load, method: int, names: Sequence[str]) -> list[Position]:
    """(6.3-1) to (6.3-3), for positions in any order. Where there is no centre, their mean stands for it."""
    loaded = _loaded(log, rows, load, method)
    if not loaded or (CENTRE in names and loaded[0].position != CENTRE):
        raise log.fault(f"the eccentricity test begins with the load at the {names[0]}", (loaded or rows)[0])
    centre = loaded[0].value if CENTRE in names else statistics.mean(row.value for row in loaded)
    positions: list[Position] = []
    for index, row in enumerate(loaded):
        seen = [each.position for each in positions]
        if row.position not in names:
            raise log.fault(f'the position "{row.position}" is none of {", ".join(names)}', row)
        if row.position == CENTRE:
            if method == 4 or set(seen) == {CENTRE}:
                centre = row.value
        elif row.position in seen:
            raise log.fault(f'the position "{row.position}" was read already', row)
        elif method == 4 and loaded[index - 1].position != CENTRE:
            raise log.fault("method 4 needs a reading at the centre before each position", row)
        # The centre read again is no effect of eccentricity.
        positions.append(
            Position(row.position, row.value, row.value - centre if row.position != CENTRE else Decimal(0))
        )
    if missing := [name for name in names if name not in {each.position for each in positions}]:
        raise log.fault(f"the eccentricity test lacks the reading at {', '.join(missing)}", rows[-1])
    return positions


def _rolled(log: Log, rows: Sequence[Row], load: Load) -> list[Position]:
    """As in example H3: along the load receptor and back, each pass against its own centre."""
    loaded = _loaded(log, rows, load, 1)
    order = [name for each in ROLLING_PASSES for name in each]
    if [row.position for row in loaded] not in (order, order[3:] + order[:3]):
        wrong = next(
            (row for row, name in zip(loaded, order, strict=False) if row.position != name), rows[-1]
        )
        raise log.fault(f"a rolling load is read at {', '.join(order)}", wrong)
    return [
        Position(row.position, row.value, row.value - one_pass[1].value)
        for one_pass in (loaded[:3], loaded[3:])
        for row in one_pass
    ]
