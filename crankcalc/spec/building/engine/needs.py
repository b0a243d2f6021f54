"""A file may leave out keys that only some commands need, and these types say which."""

from enum import Enum, auto
from typing import NamedTuple

from crankcalc.readers.yaml_tree import Path


class MissingKey(NamedTuple):
    """A missing key is an error only for the analyses that need it. `reason` tells the user why."""

    path: Path
    reason: str


class Need(Enum):
    """A need is an input that a file may leave out, until an analysis asks for it."""

    ROD_LENGTH = auto()
    ROD_MASS = auto()  # with its centre of gravity
    PISTON_MASS = auto()
    BORE = auto()
    COMPRESSION = auto()  # the compression ratio
    FIRING = auto()  # every cylinder's firing angle
    POSITIONS = auto()  # of the throws along the crankshaft
    CRANK = auto()  # the throws' angles, given or from a firing order
