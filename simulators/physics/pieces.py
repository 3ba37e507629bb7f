"""Weights and other loads, with their true masses."""

from collections.abc import Mapping
from dataclasses import dataclass

from simulators.chance import Chance
from simulators.scene import PieceScene

# What defines conventional mass (OIML D 28), in kg/m³
REFERENCE_AIR, REFERENCE_DENSITY = 1.2, 8000.0
MADE_UP_LIMIT = 2e-6  # relative: how far a piece that the scene does not list is from its nominal value


@dataclass(frozen=True)
class Piece:
    id: str
    conventional_mass: float
    density: float

    def apparent_mass(self, air_density: float) -> float:
        """Archimedes: the mass, less that of the displaced air."""
        # In the reference air the piece balances a standard of its conventional mass.
        standard = self.conventional_mass - REFERENCE_AIR * self.conventional_mass / REFERENCE_DENSITY
        volume = standard / (self.density - REFERENCE_AIR)
        return volume * (self.density - air_density)


class Shelf:
    """A piece's truth depends on the seed and its id, and not on which others there are."""

    def __init__(self, scenes: Mapping[str, PieceScene], chance: Chance) -> None:
        self._chance = chance
        self._listed = set(scenes)
        self._nominals: dict[str, float] = {}  # of the pieces that were made up
        self._pieces = {name: self._draw(name, scene) for name, scene in scenes.items()}

    def __getitem__(self, name: str) -> Piece:
        if name not in self._pieces:
            raise ValueError(f"The piece {name!r} is not in the scene and has never been on the pan.")
        return self._pieces[name]

    def take(self, name: str, nominal: float) -> Piece:
        if name not in self._listed and self._nominals.get(name) != nominal:
            self._nominals[name] = nominal
            scene = PieceScene(mass=nominal, limit=abs(nominal) * MADE_UP_LIMIT)
            self._pieces[name] = self._draw(name, scene)
        return self._pieces[name]

    def _draw(self, name: str, scene: PieceScene) -> Piece:
        random = self._chance.lasting(f"piece/{name}")
        mass = scene.mass + random.gauss(0, scene.u) + random.uniform(-scene.limit, scene.limit)
        density = max(random.gauss(scene.density, scene.u_density), scene.density / 2)
        return Piece(name, mass, density)
