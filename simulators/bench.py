"""Everything physical in one laboratory, which its instruments share."""

from simulators.chance import Chance
from simulators.faults import Faults
from simulators.physics.balance import Balance
from simulators.physics.pieces import Shelf
from simulators.physics.room import Room
from simulators.physics.transducer import Transducer
from simulators.scene import Scene
from simulators.wire.agenda import Agenda


class Bench:
    def __init__(self, scene: Scene, seed: int, agenda: Agenda, start: float) -> None:
        self.scene = scene
        self.agenda = agenda
        self.chance = Chance(seed, start)
        self.faults = Faults(scene.faults, self.chance.passing("faults"))
        self.room = Room(scene.room, self.chance.lasting("room"))
        self.shelf = Shelf(scene.pieces, self.chance)
        self.balance = Balance(scene.balance, self.room, self.chance, agenda.now)
        self.balance.pan.start_with([self.shelf[name] for name in scene.pan])
        self.transducer = Transducer(scene.transducer, self.chance, agenda.now)
