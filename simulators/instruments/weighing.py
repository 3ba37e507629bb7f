"""What balances have in common, whichever protocol they speak."""

from abc import abstractmethod
from collections.abc import Generator, Mapping
from functools import partial

from simulators.bench import Bench
from simulators.faults import BALANCE_FAULTS, WIRE_FAULTS
from simulators.instruments.base import Instrument
from simulators.physics.balance import Balance
from simulators.wire.port import Port

DOOR_TIME = 1.5  # s


class WeighingInstrument(Instrument):
    roles = ("balance",)
    faults = (*WIRE_FAULTS, *BALANCE_FAULTS)

    def __init__(self, bench: Bench, port: Port, role: str, settings: Mapping[str, object]) -> None:
        self.balance = bench.balance
        # The bytes that real balances send for a micro sign are not known.
        self.usual_unit = self.unit = bench.scene.balance.unit.replace("µ", "u")
        self.doors = 0  # closed; otherwise the protocol's number for those that are open
        super().__init__(bench, port, role, settings)

    @abstractmethod
    def greet(self) -> None:
        """Send what the balance sends when it has started up."""

    def settle(self, limit: float) -> Generator[float, None, bool]:
        """Wait until the value is stable or out of range; False if that takes more than `limit` seconds."""
        end = self.now() + limit
        while self.now() < self.balance.stable_at() and not self.balance.out_of_range():
            if self.now() >= end:
                return False
            yield min(self.balance.stable_at(), end) - self.now() + 1e-6  # never short by a rounding
        return True

    def move_doors(self, doors: int) -> None:
        if doors != self.doors:
            self.doors = doors
            self.balance.pan.touch(self.now() + DOOR_TIME)

    def restart(self) -> None:
        booting = self.random.uniform(4, 10)
        self.fall_silent(booting)
        self.port.send(self.junk(), None)
        self.switch_on()
        self.balance.switch_on()
        self._shift()
        self.agenda.after(booting, self.greet)

    def suffer(self, fault: str) -> None:
        if fault == "restart":
            self.restart()
        elif fault == "unit_change":
            self.unit = self.random.choice([unit for unit in ("g", "mg", "kg", "ct") if unit != self.unit])
            self.agenda.after(self.random.uniform(60, 300), partial(self._restore_unit, self.unit))
        elif fault == "adjustment":
            self.balance.adjust(self.random.uniform(15, 45))
            self._shift()
        elif fault == "never_settles":
            self.balance.restless_until = self.now() + self.random.uniform(70, 180)
        else:
            if fault == "other_instrument":
                self.balance = Balance(self.balance.scene, self.bench.room, self.bench.chance, self.now)
                self._shift()
            super().suffer(fault)

    def _shift(self) -> None:
        """Far enough to spoil a comparison, yet too little to look absurd."""
        scatter = max(1.0, self.balance.errors.sd / self.balance.d)
        size = self.random.uniform(30, 100) * scatter if self.balance.scene.comparator else 3
        self.balance.shift(self.random.choice((-1, 1)) * size)

    def _restore_unit(self, changed_to: str) -> None:
        if self.unit == changed_to:
            self.unit = self.usual_unit
