"""What the guidelines say. These names are what a laboratory's own plan is written with."""

from procedures.quantities import Quantity
from procedures.steps import (
    ApplyForce,
    Ask,
    Checkpoint,
    Expect,
    Instruct,
    Operate,
    Piece,
    PlaceLoad,
    Plan,
    Read,
    ReadAir,
    Wait,
)
from procedures.text import Text

__all__ = [
    "ApplyForce",
    "Ask",
    "Checkpoint",
    "Expect",
    "Instruct",
    "Operate",
    "Piece",
    "PlaceLoad",
    "Plan",
    "Quantity",
    "Read",
    "ReadAir",
    "Text",
    "Wait",
]
