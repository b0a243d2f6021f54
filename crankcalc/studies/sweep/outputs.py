"""An output of a sweep is one result to show, which is reduced to one number at each point."""

import re
from collections.abc import Callable, Mapping
from typing import NamedTuple

import numpy as np

from crankcalc.commands.addresses import MachineResults, ResultAddress, parse_address
from crankcalc.commands.run import CommandRun
from crankcalc.errors import InputError
from crankcalc.numerics.arrays import Reals

_REDUCTIONS: dict[str, Callable[[Reals], float]] = {
    "max": np.max,
    "min": np.min,
    "mean": np.mean,
    "abs": lambda values: np.abs(values).max(),
}
_REDUCED_ADDRESS = re.compile(rf"({'|'.join(_REDUCTIONS)})\((.*)\)")
_LOWEST_IS_WORST = re.compile("safety|^reversal_|film_m$|film_ratio")  # matches a column's name


class SweepOutput(NamedTuple):
    """A sweep output addresses a column of a command's table, and says how to reduce its rows."""

    label: str  # as it was typed, which is also the name of its column in the sweep
    address: ResultAddress
    reduction: str | None  # "max", "min", "mean" or "abs"; None takes the worst row

    def applicable_filters(
        self, results: MachineResults, where: Mapping[str, str]
    ) -> dict[str, str]:
        """Return those of the sweep's shared filters whose column this output's table has."""
        columns = {name.lower() for name in results.table(self.address)}
        return {name: text for name, text in where.items() if name.lower() in columns}

    def read(self, results: MachineResults, filters: Mapping[str, str], run: CommandRun) -> float:
        """Return the output's value for one machine, in its column's unit.

        The worst row is the lowest for a safety factor, a film, a load reversal or a yes-or-no
        column, and otherwise the highest. A note to `run` says which was taken. Raises InputError
        if no row has a value.
        """
        address = self.address._replace(where=(*filters.items(), *self.address.where))
        rows, column = results.rows(address)
        is_flag = rows[column].dtype.kind == "b"
        lowest_is_worst = (is_flag and column != "unbounded") or _LOWEST_IS_WORST.search(column)
        reduction = self.reduction or ("min" if lowest_is_worst else "max")
        if rows.row_count > 1 and not self.reduction:
            extreme = "lowest" if lowest_is_worst else "highest"
            run.note(f"{self.label} has several rows; the {extreme} is shown.")
        return float(_REDUCTIONS[reduction](rows[column].astype(float)))


def _parse_output(label: str, options: Mapping[str, str]) -> SweepOutput:
    match = _REDUCED_ADDRESS.fullmatch(label)
    address = match[2] if match else label
    prefix = f"{address.split('.')[0].strip()}."
    own_options = {
        name.removeprefix(prefix): value
        for name, value in options.items()
        if name.startswith(prefix)
    }
    return SweepOutput(label, parse_address(address, {}, own_options), match[1] if match else None)


def parse_outputs(labels: list[str], options: Mapping[str, str]) -> list[SweepOutput]:
    """Return the output for each text such as "max(forces.peaks.max_N[joint=big_end])".

    Each takes the `options` that start with its command, such as "harmonics.order". Raises
    InputError for a text that is no result, and for an option that no output takes.
    """
    outputs = [_parse_output(label, options) for label in labels]
    commands = {output.address.command for output in outputs}
    for name in options:
        if name.split(".")[0] not in commands:
            raise InputError(
                f"option '{name}' is for none of the commands shown; write it like harmonics.order"
            )
    return outputs
