"""A remedy's masses as the engine file gives them, and the lines that say so."""

import cmath
import math
from collections.abc import Iterator
from typing import NamedTuple

from crankcalc.mechanics.crank_train.model import AntiVibrator, CrankTrain, Throw, Weight
from crankcalc.numerics.arrays import degrees
from crankcalc.spec.building.engine.weights import anti_vibrator_direction, pin_direction


class Part(NamedTuple):
    """One mass of a remedy. Its angle is the one that the engine file takes."""

    place: str
    order: int
    position: float
    mass: float
    radius: float
    angle: float


def _angle(vector: complex, reference: complex) -> float:
    return round(float(degrees(cmath.phase(vector / reference))), 6) % 360


def weight_part(train: CrankTrain, weight: Weight, radius: float, on_crank: bool) -> Part:
    reference = pin_direction(train.throws[weight.throw or 0]) if on_crank else 1
    place = "crankshaft" if weight.throw is None else f"throw {weight.throw + 1}"
    mass = abs(weight.unbalance) / radius
    angle = _angle(weight.unbalance, reference)
    return Part(
        place if on_crank else "balance shaft", weight.order, weight.position, mass, radius, angle
    )


def bob_part(index: int, throw: Throw, bob: AntiVibrator) -> Part:
    angle = _angle(bob.eccentricity, anti_vibrator_direction(throw))
    return Part(f"crank pin {index + 1}", 2, throw.position, bob.mass, abs(bob.eccentricity), angle)


class Writer(NamedTuple):
    """Writes whole keys of the `engine` section."""

    radius: float
    digits: int

    def _number(self, value: float) -> str:
        return f"{float(f'{round(value, 12) + 0.0:.{self.digits}g}'):.12g}"

    def _entry(self, part: Part, arm: str = "radius", **leading: object) -> str:
        if "position" in leading:
            leading["position"] = f"{self._number(part.position * 1e3)} mm"
        keys = {
            **leading,
            "mass": f"{self._number(part.mass)} kg",
            arm: f"{self._number(part.radius * 1e3)} mm",
            "angle": f"{self._number(part.angle)} deg",
        }
        entries = [f"{name}: {value}" for name, value in keys.items()]
        one_line = f"    - {{{', '.join(entries)}}}"
        if len(one_line) <= 80:
            return one_line
        return f"    - {{{', '.join(entries[:-3])},\n       {', '.join(entries[-3:])}}}"

    def _counterweights(self, train: CrankTrain) -> Iterator[str]:
        yield "  counterweight:"
        for weight in train.counterweights:
            where: dict[str, object] = {} if weight.throw is None else {"throw": weight.throw + 1}
            if weight.throw is None or weight.position != train.throws[weight.throw].position:
                where["position"] = weight.position
            # One that the file has keeps its radius, on which its inertia depends.
            part = weight_part(train, weight, weight.radius or self.radius, on_crank=True)
            yield self._entry(part, "radius", **where)

    def _balancers(self, train: CrankTrain) -> Iterator[str]:
        yield "  balancers:"
        for weight in train.balancers:
            centre = {"x": weight.centre.real, "y": weight.centre.imag}
            yield self._entry(
                weight_part(train, weight, self.radius, on_crank=False),
                order=abs(weight.order),
                direction="forward" if weight.order > 0 else "backward",
                position=weight.position,
                **{name: f"{self._number(at * 1e3)} mm" for name, at in centre.items() if at},
            )

    def _anti_vibrators(self, train: CrankTrain) -> Iterator[str]:
        yield "  anti_vibrator:"
        for index, throw in enumerate(train.throws):
            if bob := throw.anti_vibrator:
                yield self._entry(bob_part(index, throw, bob), "eccentricity", throw=index + 1)

    def lines(self, before: CrankTrain, after: CrankTrain, balance_factor: float = math.nan) -> str:
        """Of the keys that differ."""
        if math.isfinite(balance_factor):
            return f"  counterweight: {{balance_factor: {self._number(100 * balance_factor)} %}}"
        lines: list[str] = []
        if after.throws != before.throws:
            lines += self._anti_vibrators(after)
        if after.counterweights != before.counterweights:
            lines += self._counterweights(after)
        if after.balancers != before.balancers:
            lines += self._balancers(after)
        return "\n".join(lines)
