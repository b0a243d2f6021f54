"""From the `engine` section to a crank train, with what is known and what is lacking."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from crankcalc.mechanics.crank_train.model import CrankTrain
from crankcalc.mechanics.film.oil import Oil
from crankcalc.numerics.arrays import TURN
from crankcalc.spec.building.engine.cylinders import CylinderData, Need
from crankcalc.spec.building.engine.rods import Lack
from crankcalc.spec.building.pressure.working_cycles import NEEDED
from crankcalc.spec.models import engine as models

if TYPE_CHECKING:
    from crankcalc.spec.building.engine.crankshaft import BuiltCrankshaft

MASSES = Need.ROD_LENGTH, Need.PISTON_MASS, Need.ROD_MASS


@dataclass(frozen=True)
class Engine:
    section: models.Engine
    train: CrankTrain
    cylinders: dict[int, CylinderData]
    firing: dict[int, float]
    lacks: dict[Need, Lack]
    oil: Oil | None
    crankshaft: "BuiltCrankshaft | None"

    @property
    def has_pressure(self) -> bool:
        return any(data.pressure for data in self.cylinders.values())

    @property
    def lacks_pressure(self) -> bool:
        """Whether any cylinder is loaded by inertia only."""
        return not all(data.pressure for data in self.cylinders.values())

    @property
    def burns(self) -> bool:
        """Whether every cylinder with a pressure is one that could misfire."""
        return all(data.pressure.burns for data in self.cylinders.values() if data.pressure)

    @property
    def cycle_name(self) -> str:
        models = {data.pressure.section.model for data in self.cylinders.values() if data.pressure}
        if models and models <= NEEDED.keys():
            return " and ".join(sorted(map(str, models)))
        return "two-stroke" if self.train.cycle == TURN else "four-stroke"

    @property
    def major_order(self) -> float:
        """The firing order's own: working strokes for one turn."""
        return len(self.cylinders) * TURN / self.train.cycle
