"""What each command that reads engine files is called, says of itself, and takes."""

import inspect
from typing import NamedTuple

from crankcalc.cli.options import ACCELERATION, CYLINDER, SPEED, STEP, option, switch


class Command(NamedTuple):
    purpose: str
    example: str
    tables: str
    figures: str
    options: tuple[inspect.Parameter, ...]


def _order(default: str) -> inspect.Parameter:
    return option("--order", "N", f"Up to this order; {default} if absent.")


_IDLE_STEP = option("--step", "DEGREES", "No table of this command goes by crank angle.")

COMMANDS = {
    "kinematics": Command(
        "Piston and rod motion, true dead centres, stroke and compression.",
        "kinematics bramo-323 --plot motion.png",
        "cylinders peaks cycle points layout",
        "mechanism motion",
        (CYLINDER, ACCELERATION, SPEED, STEP),
    ),
    "pressure": Command(
        "Each cylinder's pressure cycle, with its peak and mean.",
        "pressure fbl-413 --table cycle --cylinder 1 --format csv",
        "cylinders cycle",
        "pressure",
        (CYLINDER, SPEED, STEP),
    ),
    "forces": Command(
        "Forces at the big end, link pin, piston pin and liner.",
        "forces fbl-413 --table cycle --joint big_end --frame crank",
        "peaks cycle",
        "forces",
        (
            option(
                "--frame", ("engine", "cylinder", "crank", "rod"), "Of x and y; engine if absent."
            ),
            CYLINDER,
            option("--joint", ("big_end", "link_pin", "piston_pin", "liner"), "Only this joint."),
            *(ACCELERATION, SPEED, STEP),
        ),
    ),
    "harmonics": Command(
        "Inertia forces and torque by order.",
        "harmonics bramo-323 --order 5",
        "coefficients orders masses sources",
        "coefficients orders",
        (_order("6"), option("--throw", "N", "Whose coefficients; 1 if absent."), SPEED, STEP),
    ),
    "torque": Command(
        "Crankshaft torque, power, and the flywheel.",
        "torque inline-4 --irregularity 1/200",
        "summary cycle",
        "torque",
        (
            option("--flywheel", "INERTIA", "Of all that turns, such as '0.2 kg*m^2'."),
            option("--irregularity", "SHARE", "Size the flywheel for this, such as 1/100."),
            *(SPEED, STEP),
        ),
    ),
    "balance": Command(
        "Free forces and couples, and the weights that cancel them.",
        "balance inline-4 --radius 20mm",
        "free verdict remedies paste throws anti_vibrator vectors",
        "loci orders",
        (
            _order("6"),
            option("--radius", "LENGTH", "Of the remedies' masses; the crank's if absent."),
            option(
                "--planes",
                "NEAR FAR",
                "Where weights against a couple stand; at the end throws if absent.",
                tuple[str, str],
            ),
            *(SPEED, STEP),
        ),
    ),
    "bearings": Command(
        "Loads on main and rod bearings, and where to feed their oil.",
        "bearings inline-4 --bearing main --plot mains.png",
        "peaks cycle",
        "polar",
        (
            option("--bearing", "NAME", "One, such as 'main 2', or a kind, such as big_end."),
            *(ACCELERATION, SPEED, STEP),
        ),
    ),
    "rod": Command(
        "The rod's inertia forces, stresses, buckling and safety factor.",
        "rod hahn-steam --angle 45 --axial-force '15000 kgf'",
        "strength stresses cycle inertia sliding_mass",
        "stress",
        (
            CYLINDER,
            option("--angle", "DEGREES", "At this crank angle, in place of the worst."),
            option("--axial-force", "FORCE", "In place of the real one; compression is positive."),
            *(SPEED, STEP),
        ),
    ),
    "torsion": Command(
        "A shaft line's modes, critical speeds, stresses and barred ranges.",
        "torsion marine-two-stroke --misfire worst",
        "modes shapes criticals response synthesis phasing shafts barred reversals verdict heat "
        "amplitudes motion misfire excitation masses links",
        "shapes campbell stress phasing",
        (
            option("--order", "N", "The engine's orders up to this; 12 if absent."),
            option("--points", "N", "Even speeds, beside the resonances; 200 if absent."),
            option(
                "--misfire",
                "N|worst",
                "This cylinder compresses but does not fire; N@MASS on twin engines.",
            ),
            option("--speed", "RPM", "This one speed, in place of the range."),
            _IDLE_STEP,
        ),
    ),
    "propulsion": Command(
        "Wake, thrust deduction, efficiencies and the propeller's harmonics.",
        "propulsion marine-two-stroke --plot wake.png",
        "coefficients wake harmonics field",
        "wake harmonics efficiency",
        (_order("four times the blade count"), SPEED, _IDLE_STEP),
    ),
    "firing-orders": Command(
        "The firing orders that are open to an engine, ranked.",
        "firing-orders inline-6 --rank-by torsion",
        "orders",
        "ranking",
        (
            switch("--any-crank", "Every even-firing order of an inline engine, on any crank."),
            option("--rank-by", ("couples", "bearings", "torsion"), "Couples if absent."),
            option("--top", "N", "Keep only the best N, and the file's own."),
            *(SPEED, _IDLE_STEP),
        ),
    ),
    "check": Command(
        "Validate files and test their limits; exit 1 if one is exceeded.",
        "check inline-4 --junit limits.xml",
        "limits inputs",
        "margins",
        (option("--junit", "PATH", "Also write the outcome as JUnit XML."), SPEED, _IDLE_STEP),
    ),
    "sweep": Command(
        "Any results over any keys, and the best point within the limits.",
        "sweep inline-4 --vary engine.rod.length=130mm:160mm:4 \\\n "
        "   --show torque.summary.max_Nm",
        "points best",
        "sweep",
        (
            option("--vary", "KEY=VALUES", "As first:last:count or a,b,c; repeatable.", list[str]),
            option(
                "--show",
                "RESULT",
                "As command.table.column[column=value], perhaps inside max(), min(), mean() or "
                "abs(); repeatable.",
                list[str],
            ),
            option("--where", "COLUMN=VALUE", "Filter the rows of every result.", list[str]),
            option(
                "--option", "COMMAND.NAME=VALUE", "Such as torsion.order=6.", list[str], "options"
            ),
            option("--minimize", "RESULT", "Refine the point where this is least."),
            option("--maximize", "RESULT", "Refine the point where this is greatest."),
            *(SPEED, _IDLE_STEP),
        ),
    ),
    "report": Command(
        "One HTML page with every analysis that applies.",
        "report v8-crossplane --output report.html",
        "",
        "",
        (SPEED,),
    ),
}
