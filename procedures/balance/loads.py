"""Test loads: what they are made of, and the order in which each method of 5.2 applies them."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import pairwise
from typing import Literal

from procedures.quantities import Quantity
from procedures.standards import Weight, ids_of
from procedures.steps import Piece

Direction = Literal["up", "down"]


@dataclass(frozen=True)
class Load:
    """`nominal` is in the job's unit. Pieces that are neither weights nor substitutes are uncalibrated."""

    text: str
    nominal: Decimal
    pieces: tuple[Piece, ...] = ()
    weights: tuple[Weight, ...] = ()
    substitutes: tuple[str, ...] = ()

    @property
    def ids(self) -> frozenset[str]:
        return frozenset(piece.id for piece in self.pieces)

    @property
    def empty(self) -> bool:
        return not self.pieces

    @property
    def known(self) -> bool:
        """Whether its value is traceable."""
        return len(self.pieces) == len(self.weights) + len(self.substitutes)


NO_LOAD = Load("0", Decimal(0))


@dataclass(frozen=True)
class Loading:
    """A step of the test for errors of indication.

    A "substitution" puts the substitute `new` in the place of the weights `replaced`, and is no result. Nor
    is a "no-load" reading between loads, or the "return" to zero at the end.
    """

    load: Load
    role: Literal["point", "substitution", "no-load", "return"] = "point"
    direction: Direction = "up"
    tare: Load = NO_LOAD
    new: str = ""
    replaced: tuple[Weight, ...] = ()


@dataclass
class Catalogue:
    """Reads loads. A substitute has a nominal value once a sequence has said what it replaces."""

    unit: str
    weights: dict[str, Weight]
    substitute_ids: Sequence[str] = ()
    _substitutes: dict[str, Decimal] = field(default_factory=dict)

    def load(self, text: str) -> Load:
        """ValueError if the text is neither ids joined by `+` nor a mass."""
        ids = ids_of(text, self.weights)
        unknown = [name for name in ids if name not in self.weights and name not in self._substitutes]
        if unknown:
            return self._uncalibrated(text.strip(), unknown[0])
        if len(set(ids)) < len(ids):
            raise ValueError(f'"{text}" names a weight twice')
        pieces = tuple(self._piece(name) for name in ids)
        return Load(
            "+".join(ids),
            sum((piece.nominal.to(self.unit).value for piece in pieces), Decimal(0)),
            pieces,
            tuple(self.weights[name] for name in ids if name in self.weights),
            tuple(name for name in ids if name in self._substitutes),
        )

    def known_load(self, text: str) -> Load:
        load = self.load(text)
        if not load.known:
            raise ValueError(f'errors of indication need standard weights: name "{text}" by their ids')
        return load

    def sequence(self, texts: Sequence[str], method: int) -> tuple[Loading, ...]:
        """One run. Methods 3 and 4 may list just the rising loads. ValueError if the order is not theirs."""
        steps: list[Loading] = []
        for text in texts:
            before = next((step.load for step in reversed(steps) if not step.load.empty), NO_LOAD)
            steps.append(self._substitution(text, before) or Loading(self.known_load(text)))
        if all(step.load.empty for step in steps):
            raise ValueError("name at least one load")
        if method == 1:
            return _with_no_load_roles(steps)
        if any(step.load.empty for step in steps[1:-1]):
            raise ValueError(f'method {method} does not unload between steps: "0" can only be first or last')
        return {2: _rising, 3: _rising_and_falling, 4: _falling}[method](steps)

    def _piece(self, name: str) -> Piece:
        if name in self.weights:
            return self.weights[name].piece
        return Piece(name, Quantity(self._substitutes[name], self.unit))

    def _uncalibrated(self, text: str, unknown: str) -> Load:
        try:
            mass = Quantity.parse(text, self.unit)
            nominal = mass.to(self.unit).value
        except ValueError:
            ids = ", ".join([*self.weights, *self.substitute_ids][:12]) or "none"
            what = "not" if "+" in text else "neither a mass nor"
            raise ValueError(f'"{unknown}" is {what} the id of a weight (ids: {ids})') from None
        if nominal < 0:
            raise ValueError(f'a load of "{text}" is negative')
        return Load(text, nominal, (Piece(str(mass), mass),)) if nominal else NO_LOAD

    def _substitution(self, text: str, before: Load) -> Loading | None:
        """4.3.3: where a substitute first appears, it stands for the weights that the step takes off."""
        ids = set(ids_of(text, self.weights))
        new = sorted(ids & set(self.substitute_ids) - set(self._substitutes))
        if not new:
            return None
        replaced = tuple(weight for weight in before.weights if weight.id not in ids)
        if len(new) > 1 or not replaced or ids - before.ids != set(new) or set(before.substitutes) - ids:
            raise ValueError(
                f'in "{text}", "{new[0]}" has no value yet: a substitute must first take the place of '
                "standard weights of the load before it, with nothing else changed (4.3.3)"
            )
        self._substitutes[new[0]] = sum((each.nominal.to(self.unit).value for each in replaced), Decimal(0))
        return Loading(self.load(text), "substitution", new=new[0], replaced=replaced)


def _with_no_load_roles(steps: Sequence[Loading]) -> tuple[Loading, ...]:
    first = next((step for step in steps if step.load.empty), None)
    return tuple(
        Loading(NO_LOAD, "no-load") if step.load.empty and step is not first else step for step in steps
    )


def _rises(steps: Sequence[Loading]) -> bool:
    return all(a <= b for a, b in pairwise(step.load.nominal for step in steps if not step.load.empty))


def _down(steps: Sequence[Loading]) -> tuple[Loading, ...]:
    return tuple(Loading(step.load, direction="down") for step in steps if step.role != "substitution")


def _rising(steps: Sequence[Loading]) -> tuple[Loading, ...]:
    if not _rises(steps):
        raise ValueError("method 2 needs the loads in rising order")
    return (*steps[:-1], Loading(NO_LOAD, "return")) if steps[-1].load.empty else tuple(steps)


def _rising_and_falling(steps: Sequence[Loading]) -> tuple[Loading, ...]:
    top = max(range(len(steps)), key=lambda index: (steps[index].load.nominal, index))
    rising, falling = steps[: top + 1], steps[top + 1 :]
    if not (_rises(rising) and _rises(falling[::-1])) or any(step.new for step in falling):
        raise ValueError("method 3 needs the loads in rising order, or rising and then falling")
    if all(step.load.empty for step in falling):
        back = rising[-2::-1]
        falling = back if back and back[-1].load.empty else [*back, *falling]
    return (*rising, *_down(falling))


def _falling(steps: Sequence[Loading]) -> tuple[Loading, ...]:
    if any(step.new for step in steps):
        raise ValueError("method 4 begins at Max, where no substitute has a value yet: use method 3")
    if _rises(steps):
        steps = steps[::-1]
    if not _rises(steps[::-1]):
        raise ValueError("method 4 needs the loads in falling order, or all in rising order")
    return (steps[0], *_down(steps[1:])) if steps[0].load.empty else _down(steps)
