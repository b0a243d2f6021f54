"""`balance` gives the free forces and couples by order, and the remedies that cancel them."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from crankcalc.analyses.balance import COMMAND
from crankcalc.analyses.balance.remedies import Remedy, RemedyDesigner
from crankcalc.analyses.balance.stagger import Stagger, staggers
from crankcalc.analyses.balance.throws import (
    AntiVibratorEffect,
    anti_vibrator_effects,
    bobweight_and_factor,
    equivalent_masses,
)
from crankcalc.analyses.balance.yaml_lines import RemedyWriter
from crankcalc.commands.options import OptionValue, parse_highest_order, parse_positive
from crankcalc.errors import InputError
from crankcalc.mechanics.crank_train.balance import (
    Unbalance,
    axis_amplitudes,
    carried_masses,
)
from crankcalc.numerics.arrays import RPM
from crankcalc.operation.engine_run import EngineRun
from crankcalc.readers.quantities import LENGTH, parse_option
from crankcalc.results.tables import (
    Columns,
    Result,
    from_named_tuples,
    from_records,
    table,
    with_heading,
)
from crankcalc.spec.building.engine.engine import MASSES
from crankcalc.spec.building.engine.needs import Need
from crankcalc.spec.machine import MachineSource

# Significant digits in the lines to paste: enough to cancel exactly, and enough for a drawing.
_EXACT_DIGITS, _DRAWN_DIGITS = 8, 4


def _remedy_columns(remedies: list[Remedy]) -> Columns:
    """Return the columns that say which remedy each row belongs to."""
    return {
        "remedy": [remedy.name for remedy in remedies],
        "order": [remedy.order for remedy in remedies],
        "cancels": [remedy.cancels for remedy in remedies],
    }


@dataclass(frozen=True)
class BalanceTables:
    """This class makes the tables of `balance` for one engine."""

    run: EngineRun
    designer: RemedyDesigner
    fit: list[str]  # the labels of the remedies that the user names

    @cached_property
    def _remedies(self) -> list[Remedy]:
        return self.designer.all_remedies()

    @cached_property
    def _plan(self) -> list[Remedy]:
        """Return the remedies that the user names, or else the first that is worth fitting."""
        if self.fit:
            return self.designer.in_sequence(self.fit)
        first = self.designer.first_worth_fitting()
        return [first] if first else []

    @cached_property
    def _after_plan(self) -> RemedyDesigner:
        """Return the designer for the engine with the whole plan fitted."""
        return self.designer.after(self._plan[-1]) if self._plan else self.designer

    def _amplitude_columns(self, free: Unbalance) -> Columns:
        """Return the amplitudes by order at the run's speed: along the axes, and as vectors."""
        orders = np.arange(1, self.designer.highest + 1)
        force, couple = (self.run.speed**2 * part for part in free[:2])
        force_x, force_y = axis_amplitudes(force[orders], force[-orders])
        pitch, yaw = axis_amplitudes(couple[orders], couple[-orders])
        shares = free.shares(orders) + free.shares(-orders)
        return {
            "order": orders,
            with_heading("force_x_N", "force along x"): force_x,
            with_heading("force_y_N", "force along y"): force_y,
            with_heading("force_forward_N", "force turning forward"): np.abs(force[orders]),
            with_heading("force_backward_N", "force turning backward"): np.abs(force[-orders]),
            "pitch_Nm": pitch,
            "yaw_Nm": yaw,
            with_heading("couple_forward_Nm", "couple turning forward"): np.abs(couple[orders]),
            with_heading("couple_backward_Nm", "couple turning backward"): np.abs(couple[-orders]),
            "force_share": shares[0],
            "couple_share": shares[1],
        }

    def _mass_columns(self, chosen: list[Remedy]) -> Columns:
        """Return a row for each mass of these remedies. Its speed is NaN if none is given."""
        remedies = [remedy for remedy in chosen for _ in remedy.masses]
        parts = [part for remedy in chosen for part in remedy.masses]
        return {
            **_remedy_columns(remedies),
            "place": [part.place for part in parts],
            "position_m": [part.position for part in parts],
            "speed_rpm": [abs(p.order) * (self.run.given_speed or math.nan) / RPM for p in parts],
            "direction": ["forward" if part.order > 0 else "backward" for part in parts],
            "mass_kg": [part.mass for part in parts],
            "radius_m": [part.radius for part in parts],
            "unbalance_kg_m": [part.mass * part.radius for part in parts],
            "angle_deg": [part.angle for part in parts],
            "balance_factor": [remedy.balance_factor for remedy in remedies],
        }

    @table("Free forces and couples", "order")
    def free(self) -> Columns:
        """Return the free forces and couples of the engine as the file has it."""
        return self._amplitude_columns(self.designer.free)

    @table("The balance of each order, in words", "order")
    def verdict(self) -> Columns:
        """Return for each order whether it is balanced, and if not, how what is free moves."""
        free = self.designer.free
        rows = []
        for order in range(1, self.designer.highest + 1):
            left = []
            for word, has, vectors in (
                ("force", free.has_force, free.force),
                ("couple", free.has_couple, free.couple),
            ):
                forward, backward = abs(vectors[order]), abs(vectors[-order])
                if has(order) and has(-order):
                    straight = math.isclose(forward, backward, rel_tol=1e-6)
                    left.append(f"a free {word} {'in one plane' if straight else 'on an ellipse'}")
                elif has(order) or has(-order):
                    left.append(
                        f"a free {word} that turns {'forward' if has(order) else 'backward'}"
                    )
            words = " and ".join(left) or "balanced"
            rows.append({"order": order, "balanced": not left, "verdict": words})
        return from_records(rows)

    @table("Remedies, each sized to be used on its own", "remedy order place")
    def remedies(self) -> Columns:
        """Return the masses of every remedy that has something to cancel."""
        return self._mass_columns(self._remedies)

    @table("Lines to paste under engine:, in place of the same keys", "remedy order")
    def paste(self) -> Columns:
        """Return each remedy's lines for the engine file, with the digits to cancel exactly."""
        writer = RemedyWriter(self.designer.radius, _EXACT_DIGITS)
        lines = [writer.lines(self.run.train, r.fitted, r.balance_factor) for r in self._remedies]
        return {**_remedy_columns(self._remedies), "yaml": lines}

    @table("Each throw's masses at the crank radius", "throw")
    def throws(self) -> Columns:
        """Return each throw's unbalances as masses, and the balance factor that they make."""
        rows = []
        for index in range(len(self.run.train.throws)):
            masses = equivalent_masses(self.run.train, index)
            row = {
                "throw": index + 1,
                "crank_kg": masses.crank,
                "rotating_kg": masses.rotating,
                with_heading("sliding_kg", "reciprocating"): masses.reciprocating,
                "counterweight_kg": masses.counterweight,
                "balance_factor": masses.balance_factor,
                "bobweight_kg": bobweight_and_factor(self.run.engine, index)[0],
            }
            rows.append(row)
        return from_records(rows)

    @table("Each throw's bobweight", "throw")
    def bobweights(self) -> Columns:
        """Return each throw's bobweight, with the masses that it is made up of."""
        rows = []
        for index, throw in enumerate(self.run.train.throws):
            masses = carried_masses(throw)
            bobweight, factor = bobweight_and_factor(self.run.engine, index)
            row = {
                "throw": index + 1,
                "big_ends_kg": masses.big_ends,
                with_heading("anti_vibrator_kg", "anti-vibrator"): masses.anti_vibrator,
                "pistons_kg": masses.pistons,
                "small_ends_kg": masses.small_ends,
                "balance_factor": factor,
                "bobweight_kg": bobweight,
            }
            rows.append(row)
        return from_records(rows)

    @table("The anti-vibrator's effect on the coefficients", "throw symbol order")
    def anti_vibrator(self) -> Columns:
        """Return the coefficients that the fitted or the proposed anti-vibrator changes."""
        effects = anti_vibrator_effects(self.run.train, self.designer.anti_vibrators())
        return from_named_tuples(AntiVibratorEffect, effects)

    @table("Rotating vectors at crank angle 0", "order")
    def vectors(self) -> Columns:
        """Return each rotating force and couple at crank angle 0; a negative order is backward."""
        orders = np.outer(np.arange(1, self.designer.highest + 1), [1, -1]).ravel()
        force, couple = (self.run.speed**2 * part[orders] for part in self.designer.free[:2])
        return {
            "order": orders,
            "force_x_N": force.real,
            "force_y_N": force.imag,
            "pitch_Nm": couple.real,
            "yaw_Nm": couple.imag,
        }

    @table("What to fit", "remedy order place")
    def plan(self) -> Columns:
        """Return the masses of the plan, each sized with the earlier remedies in place."""
        return self._mass_columns(self._plan)

    @table("Free forces and couples with that fitted", "order")
    def left(self) -> Columns:
        """Return the free forces and couples that remain once the plan is fitted."""
        return self._amplitude_columns(self._after_plan.free)

    @table("Lines to paste for all of it, and what to fit next")
    def fitted(self) -> Columns:
        """Return one row: the plan as `--fit` takes it, its YAML, and the next remedy to fit."""
        following = self._after_plan.first_worth_fitting()
        return {
            "fit": [",".join(remedy.label for remedy in self._plan)],
            "yaml": [
                RemedyWriter(self.designer.radius, _DRAWN_DIGITS).lines(
                    self.run.train, self._after_plan.train
                )
            ],
            "next": [following.label if following else ""],
        }

    @table("Where shafts of order 2 also cancel its roll")
    def stagger(self) -> Columns:
        """Return the shafts' centres in one row, or no row if they cannot cancel a roll."""
        return from_named_tuples(Stagger, staggers(self.run, self._remedies))


def _end_planes(
    run: EngineRun, planes: tuple[OptionValue, OptionValue] | None
) -> tuple[float, float]:
    """Return the two positions, in m, of weights against a couple: as given, or the end throws'.

    If all throws lie in one plane, the positions are a crank radius to each side of it.
    """
    if planes is not None:
        near, far = (parse_option("planes", plane, LENGTH) for plane in planes)
        if near == far:
            raise InputError("planes: a couple needs two different planes")
        return near, far
    positions = [throw.position for throw in run.train.throws]
    margin = run.train.throws[0].radius if min(positions) == max(positions) else 0.0
    return min(positions) - margin, max(positions) + margin


def balance(
    machine: MachineSource,
    *,
    order: OptionValue = 6,
    speed: OptionValue | None = None,
    step: OptionValue = 1.0,
    radius: OptionValue | None = None,
    planes: tuple[OptionValue, OptionValue] | None = None,
    fit: str | None = None,
) -> Result:
    """Find an engine's free forces and couples by order, and the remedies that cancel them.

    The table `free` holds the amplitudes, `remedies` every way to cancel them, `plan` the masses to
    fit, and `left` what then remains.

    Args:
        machine: A `Machine`, the path of an engine file, an example's name, or a mapping of keys.
        order: The highest order to include.
        speed: The engine's speed, in rpm or as text with a unit; the file's if None.
        step: A crank angle in degrees, as the other commands take it. No table here depends on it.
        radius: The radius of the remedies' masses, in m or with a unit; the crank radius if None.
        planes: The two positions along the crankshaft, in m or with a unit, of weights against a
            couple; those of the end throws if None.
        fit: The remedies to size together, in turn, such as "throw-counterweights,lanchester:2".
            If None, the plan is the first remedy that is worth fitting.

    Raises:
        InputError: An argument is wrong, or the file lacks the masses or the throws' positions.
    """
    run = EngineRun(machine, speed, step)
    run.need(*MASSES, Need.POSITIONS)
    run.note(*run.machine.notes_on("firing", "balance"))
    highest = int(parse_highest_order(order))
    mass_radius = (
        run.train.throws[0].radius if radius is None else parse_positive("radius", radius, LENGTH)
    )
    designer = RemedyDesigner(run.train, highest, mass_radius, _end_planes(run, planes))
    return run.result(COMMAND, BalanceTables(run, designer, fit.split(",") if fit else []))
