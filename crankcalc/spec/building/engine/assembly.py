"""This module builds an `Engine` from the `engine` section, step by step, and checks it."""

from dataclasses import replace
from typing import NamedTuple

from crankcalc.mechanics.crank_train.linkage import dead_centres
from crankcalc.mechanics.crank_train.model import CrankTrain
from crankcalc.numerics.arrays import TURN
from crankcalc.readers.document import Findings
from crankcalc.spec.building.engine.cylinder_overrides import with_changes
from crankcalc.spec.building.engine.cylinders import Builder, CylinderData, Need
from crankcalc.spec.building.engine.engine import Engine
from crankcalc.spec.building.engine.firing import (
    resolve_firing,
    tell_of_uneven_firing,
    whole_intervals,
)
from crankcalc.spec.building.engine.layouts.errors import (
    FIRING_ORDER,
    LAYOUT,
    ClashError,
    LayoutError,
    NoOrderError,
)
from crankcalc.spec.building.engine.layouts.names import name_cylinders
from crankcalc.spec.building.engine.layouts.plans import Context, Place
from crankcalc.spec.building.engine.layouts.readings import (
    as_keys,
    check_keys,
    expand,
    readings,
    some_even_order,
    warn_of_other_readings,
)
from crankcalc.spec.building.engine.lubrication import build_oil, check_bearing
from crankcalc.spec.building.engine.pistons import check_pistons
from crankcalc.spec.building.engine.unusual import warn_of_unusual
from crankcalc.spec.building.engine.weights import with_weights
from crankcalc.spec.building.pressure.cycle_checks import check_pressure
from crankcalc.spec.building.pressure.working_cycles import works_once_a_turn
from crankcalc.spec.models import engine as models


def _check_options(section: models.Engine, findings: Findings) -> None:
    if section.flywheel and len(section.flywheel.given("inertia", "irregularity")) == 2:
        findings.error(("engine", "flywheel"), "give the inertia or the irregularity, not both")
    places = section.bearings and section.bearings.main and section.bearings.main.positions
    if isinstance(places, list) and (len(places) < 2 or places != sorted(set(places))):
        findings.error(
            ("engine", "bearings", "main", "positions"), "give two or more, in rising order"
        )
    if bearings := section.bearings:
        for name in bearings.given(*type(bearings).model_fields):
            check_bearing(getattr(bearings, name), ("engine", "bearings", name), findings)
    if section.speed_range and section.speed_range[0] >= section.speed_range[1]:
        findings.error(("engine", "speed_range"), "give the lower speed first, then a higher one")


def _cycle(section: models.Engine) -> float:
    """Steam engines and compressors work once a turn, and need not say so."""
    if "cycle" in section.model_fields_set:
        return TURN if section.cycle == "two-stroke" else 2 * TURN
    throws = (section.layout and section.layout.throws) or []
    pressures = [section.pressure]
    pressures += [cylinder.pressure for throw in throws for cylinder in throw.cylinders]
    pressures += [changes.pressure for changes in section.cylinders]
    once = any(pressure and works_once_a_turn(pressure) for pressure in pressures)
    return TURN if once else 2 * TURN


class _Arranged(NamedTuple):
    train: CrankTrain
    firing: dict[int, float] | None
    places: list[Place]


def _arrange(builder: Builder, context: Context) -> _Arranged:
    section = builder.section
    plans = with_changes(expand(context), section)
    train = CrankTrain(
        tuple(map(builder.throw, plans)), context.cycle, reduction_ratio=section.reduction_ratio
    )
    places = [place for plan in plans for place in plan.places]
    is_stated = section.firing_order is not None
    firing = resolve_firing(train, places, context, is_stated)
    return _Arranged(train, firing, places)


def _fits(builder: Builder, context: Context) -> bool:
    quiet = Findings(context.findings.document)
    trial = replace(
        builder, findings=quiet, lacks={}, cylinders={}, rods={}, pressures=dict(builder.pressures)
    )
    try:
        _arrange(trial, replace(context, findings=quiet))
    except LayoutError:
        return False
    return True


def _as_it_fits(builder: Builder, context: Context) -> _Arranged:
    """The usual reading, or the one other that the firing order fits."""
    others = [
        replace(context, reading=reading) for reading in readings(context.layout, context.names)[1:]
    ]
    try:
        arranged = _arrange(builder, context)
    except NoOrderError as error:
        # Only the search for an order can work on the crank that is made up here.
        if (order := some_even_order(context)) is None:
            raise
        builder.lack(Need.CRANK, FIRING_ORDER, error.args[1].removeprefix("missing; "))
        return _arrange(builder, replace(context, names=context.names._replace(order=order)))
    except ClashError:
        if not (fitting := [other for other in others if _fits(builder, other)]):
            raise
        if len(fitting) > 1:
            choices = " or ".join(map(as_keys, fitting))
            raise LayoutError(
                LAYOUT, f"the firing order fits in several ways; say which: {choices}"
            ) from None
        context.findings.note(
            "layout",
            f"The layout is read as {as_keys(fitting[0])}, which alone fits the firing order.",
        )
        return _arrange(builder, fitting[0])
    warn_of_other_readings(context)
    return arranged


def _with_ratings(
    cylinders: dict[int, CylinderData], speed: float | None, builder: Builder
) -> dict[int, CylinderData]:
    """A power is the whole engine's, so a rated cycle waits until all cylinders are known."""
    sources = dict.fromkeys(data.pressure for data in cylinders.values())
    if not (rated := [source for source in sources if source and source.is_rated]):
        return cylinders
    from crankcalc.spec.building.pressure.rating import EngineSize, build_rating

    chambers = [data.chamber for data in cylinders.values()]
    swept = sum(chamber.area * dead_centres(chamber.linkage).stroke for chamber in chambers)
    size = EngineSize(swept, 2 * builder.radius, builder.cycle)
    for source in rated:
        rating = build_rating(source.section, source.path, speed, size, builder.findings)
        sources[source] = replace(source, rating=rating)
    return {
        number: data._replace(pressure=sources[data.pressure] or data.pressure)
        for number, data in cylinders.items()
    }


def _warn(engine: Engine, speed: float | None, findings: Findings) -> None:
    warn_of_unusual(engine, speed, findings)
    cylinders = engine.cylinders
    sources = {
        data.pressure: data.chamber for data in reversed(cylinders.values()) if data.pressure
    }
    for source, chamber in sources.items():
        check_pressure(source, chamber, speed, findings)
    if sources and (idle := [n for n, data in cylinders.items() if not data.pressure]):
        findings.warn(
            ("engine", "pressure"), f"missing, so cylinder {idle[0]} carries inertia only"
        )


def build_engine(section: models.Engine, speed: float | None, findings: Findings) -> Engine | None:
    if section.crankshaft:
        from crankcalc.spec.building.engine.crankshaft import with_shared_diameters

        section = with_shared_diameters(section, findings)
    cycle = _cycle(section)
    layout = section.layout
    builder = Builder(section, (section.stroke or 0.0) / 2, cycle, findings)
    _check_options(section, findings)
    oil = build_oil(section.oil, findings) if section.oil else None
    for name in section.given("rod", "link_rod"):
        builder.rod_at(("engine", name), getattr(section, name))
    if findings.faulty("engine", "cycle"):
        return None
    for name, reason in (
        ("stroke", "give twice the crank radius"),
        ("layout", "such as {type: inline, cylinders: 1}"),
    ):
        if getattr(section, name) is None and not findings.faulty("engine", name):
            findings.error(("engine", name), f"missing; {reason}")
    # Where every cylinder completes it, the engine's block may lack keys.
    if not any(changes.pressure for changes in section.cylinders):
        builder.pressure_at(("engine", "pressure"), section.pressure)
    if layout is None or findings.faulty(*LAYOUT):
        return None
    try:
        check_keys(layout)
        names = name_cylinders(layout, section.firing_order, findings)
        if section.stroke is None:
            return None
        intervals = whole_intervals(section.firing_intervals, names.order, cycle)
        usual = readings(layout, names)[0]
        context = Context(layout, names, cycle, findings, usual, builder.tdc_shift, intervals)
        train, firing, places = _as_it_fits(builder, context)
    except LayoutError as error:
        if not findings.faulty(*error.args[0]):
            findings.error(*error.args)
        return None
    if firing is None:
        builder.lack(Need.FIRING, FIRING_ORDER, "gas forces need it")
    cylinders = _with_ratings(dict(sorted(builder.cylinders.items())), speed, builder)
    train = with_weights(train, section, findings)
    crankshaft = None
    if section.crankshaft:
        from crankcalc.spec.building.engine.crankshaft import build_crankshaft

        crankshaft = build_crankshaft(section, train, findings)
    engine = Engine(section, train, cylinders, firing or {}, builder.lacks, oil, crankshaft)
    if not findings.errors:
        check_pistons(engine, findings)
        _warn(engine, speed, findings)
        if firing and engine.burns and Need.CRANK not in builder.lacks:
            tell_of_uneven_firing(firing, places, context)
    return engine
