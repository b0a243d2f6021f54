"""This module writes the lines that fit a remedy, for pasting into the engine file."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from crankcalc.analyses.balance.masses import RemedyMass, anti_vibrator_mass, weight_mass
from crankcalc.mechanics.crank_train.model import CrankTrain


class RemedyWriter(NamedTuple):
    """A remedy writer gives whole keys of the `engine` section, with the entries they had."""

    radius: float  # m, of the weights that have none of their own
    digits: int  # significant ones

    def _number(self, value: float) -> str:
        """Return a value to the writer's digits, without round-off or a sign on zero."""
        return f"{float(f'{round(value, 12) + 0.0:.{self.digits}g}'):.12g}"

    def _entry(self, part: RemedyMass, radius_key: str = "radius", **leading: object) -> str:
        """Return one item of a YAML list, on two lines if it is longer than 80 columns.

        `radius_key` is the key of its radius, and the keys in `leading` come first.
        """
        if "position" in leading:
            leading["position"] = f"{self._number(part.position * 1e3)} mm"
        keys = {
            **leading,
            "mass": f"{self._number(part.mass)} kg",
            radius_key: f"{self._number(part.radius * 1e3)} mm",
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
            # A weight that the file has keeps its radius, on which its inertia depends.
            part = weight_mass(train, weight, weight.radius or self.radius, on_crank=True)
            yield self._entry(part, "radius", **where)

    def _balancers(self, train: CrankTrain) -> Iterator[str]:
        yield "  balancers:"
        for weight in train.balancers:
            centre = {"x": weight.centre.real, "y": weight.centre.imag}
            yield self._entry(
                weight_mass(train, weight, self.radius, on_crank=False),
                order=abs(weight.order),
                direction="forward" if weight.order > 0 else "backward",
                position=weight.position,
                **{name: f"{self._number(at * 1e3)} mm" for name, at in centre.items() if at},
            )

    def _anti_vibrators(self, train: CrankTrain) -> Iterator[str]:
        yield "  anti_vibrator:"
        for index, throw in enumerate(train.throws):
            if bob := throw.anti_vibrator:
                yield self._entry(
                    anti_vibrator_mass(index, throw, bob), "eccentricity", throw=index + 1
                )

    def lines(self, before: CrankTrain, after: CrankTrain, balance_factor: float = math.nan) -> str:
        """Return the YAML of the keys in which `after` differs from `before`.

        If `balance_factor` is not NaN, that one key says it all, and is returned alone.
        """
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
