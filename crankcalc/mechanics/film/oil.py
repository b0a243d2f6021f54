"""An oil's viscosity follows from its temperature and two points of its data sheet."""

import math
from typing import NamedTuple

import numpy as np

from crankcalc.numerics.arrays import Reals

HEAT_CAPACITY = 2000.0  # J/(kg·K), of a warm mineral oil
USUAL_DENSITY = 860.0  # kg/m³
AT_40, AT_100 = 313.15, 373.15  # K, the data sheet's 40 °C and 100 °C
_CENTISTOKES = 1e-6  # m²/s

# The typical kinematic viscosities of each grade, in cSt at 40 °C and at 100 °C.
GRADES = {
    "SAE 0W-16": (35, 7.2),
    "SAE 0W-20": (45, 8.5),
    "SAE 5W-20": (48, 8.6),
    "SAE 0W-30": (55, 10.2),
    "SAE 5W-30": (63, 10.8),
    "SAE 10W-30": (70, 10.8),
    "SAE 0W-40": (75, 13.5),
    "SAE 5W-40": (85, 14),
    "SAE 10W-40": (95, 14.3),
    "SAE 15W-40": (108, 14.4),
    "SAE 5W-50": (105, 17.5),
    "SAE 15W-50": (130, 18),
    "SAE 20W-50": (160, 18.5),
    "SAE 10W-60": (160, 23.5),
    "SAE 20": (62, 8.2),
    "SAE 30": (100, 11.3),
    "SAE 40": (145, 14.5),
    "SAE 50": (225, 19),
    "SAE 60": (310, 24),
    "ISO VG 32": (32, 5.4),
    "ISO VG 46": (46, 6.8),
    "ISO VG 68": (68, 8.7),
    "ISO VG 100": (100, 11.2),
    "ISO VG 150": (150, 14.7),
    "ISO VG 220": (220, 19),
    "ISO VG 320": (320, 24),
}


class Oil(NamedTuple):
    """An oil has either one fixed viscosity in the film, or kinematic ones at two temperatures.

    A value that is not known is NaN.
    """

    fixed: float  # Pa·s, whatever the temperature
    at_40: float  # m²/s, at 40 °C
    at_100: float  # m²/s, at 100 °C
    supply_temperature: float  # K
    supply_pressure: float  # Pa, above the crankcase's
    density: float  # kg/m³

    def viscosity(self, temperature: Reals) -> Reals:
        """Return the dynamic viscosity in Pa·s at each temperature in K.

        Unless it is fixed, it follows ASTM D341: log log(ν + 0.7) is straight against log T, with
        the kinematic viscosity ν in cSt.
        """
        if self.fixed > 0:
            return np.full(temperature.shape, self.fixed)
        cool, hot = np.log(np.log(np.array([self.at_40, self.at_100]) / _CENTISTOKES + 0.7))
        share = np.log(temperature / AT_40) / math.log(AT_100 / AT_40)
        return (np.exp(np.exp(cool + share * (hot - cool))) - 0.7) * _CENTISTOKES * self.density
