"""A weight as a job or a laboratory's weight set describes it."""

import math
import re
from collections.abc import Container, Sequence
from typing import Annotated, Self

from pydantic import AfterValidator, Field, model_validator

from procedures import r111
from procedures.air import PLAUSIBLE_DENSITY
from procedures.fields import AboveZero, CoverageFactor, Date, Density, KeyFault, Mass, Table
from procedures.quantities import Quantity
from procedures.steps import Piece

DriftFactor = Annotated[float, Field(ge=0, le=100, strict=True)]


def _material(text: str) -> str:
    name = " ".join(re.split(r"[\s_-]+", text.strip().lower()))
    name = name.replace("gray", "grey").replace("aluminum", "aluminium")
    if name not in r111.MATERIALS:
        raise ValueError(f"use one of {', '.join(r111.MATERIALS)}; or give density and u_density")
    return name


def _identifier(text: str) -> str:
    name, parts = text.strip(), ids_of(text)
    if name in ("", "0"):
        raise ValueError('an id must not be empty or "0", which is no load')
    if not all(parts) or "+".join(parts) != name or len(set(parts)) < len(parts):
        raise ValueError('"+" joins weights, so in an id it may stand only between different words, as "a+b"')
    return name


class Weight(Table):
    """Methods give kg and kg/m³."""

    id: Annotated[str, AfterValidator(_identifier)]
    nominal: Annotated[Mass, AboveZero]
    class_: Annotated[str, AfterValidator(r111.canonical_class)] | None = Field(None, alias="class")
    mpe: Annotated[Mass, AboveZero] | None = None
    conventional_mass: Mass | None = None
    U: Mass | None = None
    k: CoverageFactor = 2.0
    drift_limit: Mass | None = None
    drift_factor: DriftFactor | None = None
    density: Annotated[Density, AboveZero] | None = None
    u_density: Density | None = None
    material: Annotated[str, AfterValidator(_material)] | None = None
    cubic_expansion: Annotated[float, Field(ge=0, le=1e-3, strict=True)] = 0.0  # per K
    calibration_air_density: Density = Quantity.parse("1.2 kg/m3")
    serial: str = ""
    certificate: str = ""
    calibrated: Date | None = None
    due: Date | None = None

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.conventional_mass is not None:
            if self.U is None:
                raise KeyFault(("U",), "a conventional_mass needs its expanded uncertainty U")
            if abs(self.conventional_mass.si / self.nominal.si - 1) > 0.1:
                message = f"{self.conventional_mass} is far from the nominal {self.nominal}"
                raise KeyFault(("conventional_mass",), f"{message}: give the whole value, not the deviation")
        elif self.U is not None:
            raise KeyFault(("conventional_mass",), "U needs the conventional_mass that it belongs to")
        if self.density is not None and not 500 <= self.density.si <= 23_000:
            raise KeyFault(("density",), f"no weight has a density of {self.density}: check the unit")
        if self.density is not None and self.u_density is None:
            raise KeyFault(("u_density",), "a density needs its standard uncertainty u_density")
        if self.calibration_air_density.si > PLAUSIBLE_DENSITY[1]:
            raise KeyFault(("calibration_air_density",), "air is about 1.2 kg/m3: check the unit")
        return self

    @property
    def piece(self) -> Piece:
        return Piece(self.id, self.nominal)

    @property
    def permissible_error(self) -> float | None:
        """The stated `mpe`, or else that of its class, if the class has such a weight."""
        found = self.mpe or (
            r111.maximum_permissible_error(self.nominal, self.class_) if self.class_ else None
        )
        return found.si if found else None

    @property
    def value(self) -> Quantity:
        """What it counts as when it is used as a standard."""
        return self.conventional_mass or self.nominal

    @property
    def known_density(self) -> tuple[float, float] | None:
        """Density and standard uncertainty, as stated or as R 111 assumes them for the material."""
        if self.density and self.u_density:
            return self.density.si, self.u_density.si
        if self.material:
            density, expanded = r111.MATERIALS[self.material]
            return density, self.u_density.si if self.u_density else expanded / 2
        return None

    def u_value(self) -> float:
        """Of its calibrated value, or else of its nominal value within the MPE."""
        return self.U.si / self.k if self.U else self._mpe("conventional_mass and U") / math.sqrt(3)

    def drift(self, factor: float | None) -> float:
        """The half-width: `drift_limit`, else U × its own or the job's drift factor, else the MPE."""
        if self.drift_limit:
            return self.drift_limit.si
        factor = factor if self.drift_factor is None else self.drift_factor
        return factor * self.U.si if factor is not None and self.U else self._mpe("drift_limit")

    def _mpe(self, instead: str) -> float:
        if (mpe := self.permissible_error) is None:
            raise ValueError(f'weight "{self.id}" has no MPE in OIML R 111: give its {instead}, class or mpe')
        return mpe


def by_id(weights: Sequence[Weight]) -> dict[str, Weight]:
    """For a job's validator: refuses an id that is given twice, or that could be a sum."""
    found: dict[str, Weight] = {}
    for index, weight in enumerate(weights):
        if found.setdefault(weight.id, weight) is not weight:
            raise KeyFault(("weights", index, "id"), f'"{weight.id}" is the id of two weights')
    for index, weight in enumerate(weights):
        if "+" in weight.id and not found.keys().isdisjoint(ids_of(weight.id)):
            raise KeyFault(("weights", index, "id"), f'"{weight.id}" reads as a sum of other weights')
    return found


def ids_of(load: str, known: Container[str] = ()) -> list[str]:
    """The ids that `+` joins in a load. A `known` id that holds a `+` of its own stays whole."""
    parts, ids = [part.strip() for part in load.split("+")], []
    while parts:
        count = next((count for count in range(len(parts), 1, -1) if "+".join(parts[:count]) in known), 1)
        ids.append("+".join(parts[:count]))
        del parts[:count]
    return ids
