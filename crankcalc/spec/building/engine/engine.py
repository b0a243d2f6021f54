"""An `Engine` is the checked `engine` section as the analyses use it."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from crankcalc.mechanics.crank_train.model import CrankTrain
from crankcalc.mechanics.film.oil import Oil
from crankcalc.numerics.arrays import REVOLUTION
from crankcalc.spec.building.engine.cylinders import BuiltCylinder
from crankcalc.spec.building.engine.needs import MissingKey, Need
from crankcalc.spec.building.pressure.working_cycles import REQUIRED_KEYS
from crankcalc.spec.models import engine as models

if TYPE_CHECKING:
    from crankcalc.spec.building.engine.crankshaft import BuiltCrankshaft

# What the inertia forces need.
MASSES = Need.ROD_LENGTH, Need.PISTON_MASS, Need.ROD_MASS

# Only a piston with a crosshead has any of these keys.
_CROSSHEAD_KEYS = (
    *("rod_diameter", "crosshead_mass", "min_reversal"),
    *("max_tension", "max_compression", "max_gas_load"),
)


@dataclass(frozen=True)
class Engine:
    """An engine is a crank train with its cylinders' gas, its firing angles and its oil.

    A size or a mass that the file does not give is NaN in `train`, and `missing_keys` names its
    key. `build_engine` in `assembly.py` makes one.
    """

    section: models.EngineSection
    train: CrankTrain
    cylinders: dict[int, BuiltCylinder]  # by rising number
    firing: dict[int, float]  # each cylinder's firing TDC, in rad; empty if they are unknown
    missing_keys: dict[Need, MissingKey]  # what the file leaves out, though some analyses need it
    oil: Oil | None
    crankshaft: "BuiltCrankshaft | None"

    @property
    def has_pressure(self) -> bool:
        """Return whether any cylinder has a source of pressure."""
        return any(data.pressure for data in self.cylinders.values())

    @property
    def lacks_pressure(self) -> bool:
        """Return whether any cylinder has no pressure, and so is loaded by inertia only."""
        return not all(data.pressure for data in self.cylinders.values())

    @property
    def is_combustion_engine(self) -> bool:
        """Return whether every cylinder with a pressure has combustion, and so could misfire.

        It is false for a compressor or a steam engine, and true for an engine with no pressure at
        all.
        """
        return all(
            data.pressure.has_combustion for data in self.cylinders.values() if data.pressure
        )

    @property
    def has_compressor(self) -> bool:
        """Return whether any cylinder is a compressor's. A measured one needs its bore and rod."""
        return any(
            data.pressure and data.pressure.is_compressor(data.chamber)
            for data in self.cylinders.values()
        )

    def has_crosshead(self, number: int) -> bool:
        """Return whether a cylinder's piston keys, or the crankshaft's, show a crosshead."""
        piston, crankshaft = self.cylinders[number].piston, self.section.crankshaft
        has_crosshead_key = any(getattr(piston, key) for key in _CROSSHEAD_KEYS)
        return has_crosshead_key or bool(crankshaft and crankshaft.crosshead)

    @property
    def cycle_name(self) -> str:
        """Return the cycle's name for messages: two-stroke, four-stroke, steam or compressor."""
        cycle_models = {
            data.pressure.section.model for data in self.cylinders.values() if data.pressure
        }
        if cycle_models and cycle_models <= REQUIRED_KEYS.keys():
            return " and ".join(sorted(map(str, cycle_models)))
        return "two-stroke" if self.train.cycle == REVOLUTION else "four-stroke"

    @property
    def major_order(self) -> float:
        """Return the lowest major order, which is the number of working cycles per revolution."""
        return len(self.cylinders) * REVOLUTION / self.train.cycle
